"""An independent answer for `sort exact`: one ray a sample, every hit sorted, in double precision.

It shares no method with the renderer: there is no projection, clipping, rasterising or tiling.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from support.blending import OVER, State, numbers, to_encoded, to_linear

SQUARE = np.array([[-0.5, -0.5, 0], [0.5, -0.5, 0], [0.5, 0.5, 0], [-0.5, 0.5, 0]])
UVS = np.array([[0, 1], [1, 1], [1, 0], [0, 0]], float)
# A pixel is "at an edge" when moving its ray this far, in pixels, changes what it hits or the order.
EDGE_DISTANCE = 0.01
# Where llvmpipe, like most GPUs, puts four samples; y is up.
FOUR_SAMPLES = [(0.375, 0.125), (0.875, 0.375), (0.125, 0.625), (0.625, 0.875)]


def rotation(degrees):
    (sx, sy, sz), (cx, cy, cz) = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
    about_x = np.array([[1, 0, 0], [0, cx, -sx], [0, sx, cx]])
    about_y = np.array([[cy, 0, sy], [0, 1, 0], [-sy, 0, cy]])
    about_z = np.array([[cz, -sz, 0], [sz, cz, 0], [0, 0, 1]])
    return about_z @ about_y @ about_x


@dataclass
class Shape:
    geometry: str  # as the scene says it
    quads: list  # each 4x3, in world space
    colors: np.ndarray  # RGBA, or one for each corner
    state: State = OVER
    source1: tuple = (1, 1, 1, 1)
    textured: bool = False
    discard: float = 0
    cull: str = "none"
    plane: int = None  # shapes that share a number are coplanar
    channels: str = "rgba"
    scissor: tuple = None
    masked: str = None  # "" or "invert", for the scene's mask
    halves: tuple = ([0, 1, 2], [0, 2, 3])
    shade: object = None  # from colours, corner weights and the view to sources; NaN drops one

    def text(self):
        if self.shade:  # a model's triangle, which the scene's own text places
            return self.geometry
        colors = f"color{'s' if np.ndim(self.colors) == 2 else ''} {numbers(self.colors)}"
        return (
            f"{self.state.text()}discard {self.discard}\ncull {self.cull}\n"
            f"color-mask {self.channels}\nscissor {' '.join(map(str, self.scissor or ['off']))}\n"
            f"mask {'off' if self.masked is None else 'mask.png ' + self.masked}\n"
            f"{self.geometry} {colors} src1 {numbers(self.source1)}{' texture t' if self.textured else ''}\n"
        )


def quad(at, size, degrees, colors, **more):
    corners = (SQUARE * [*size, 1]) @ rotation(degrees).T + at
    return Shape(
        f"quad at {numbers(at)} size {numbers(size)} rotate {numbers(degrees)}",
        [corners],
        colors,
        **more,
    )


def corners(points, colors, **more):
    return Shape(f"quad corners {numbers(points)}", [np.array(points, float)], colors, **more)


def cube(at, size, degrees, colors, **more):
    turns = [(0, 0, 0), (0, 180, 0), (0, 90, 0), (0, -90, 0), (-90, 0, 0), (90, 0, 0)]
    sides = [
        ((SQUARE + [0, 0, 0.5]) @ rotation(turn).T * size) @ rotation(degrees).T + at
        for turn in turns
    ]
    return Shape(
        f"cube at {numbers(at)} size {numbers(size)} rotate {numbers(degrees)}",
        sides,
        colors,
        **more,
    )


@dataclass
class Scene:
    shapes: list
    size: tuple = (100, 75)
    eye: tuple = (0, 0, 3)
    near: float = 0.1
    far: float = 100
    ortho_height: float = None
    multisampled: bool = False
    linear: bool = False
    peel: int = None
    mask: np.ndarray = field(default=None, repr=False)  # alpha bytes of mask.png, one a pixel
    clear: tuple = (0.2, 0.3, 0.4, 0.5)
    texels: np.ndarray = field(default=None, repr=False)  # bytes of the file texture.png

    def text(self):
        kind = f"ortho height {self.ortho_height}" if self.ortho_height else "perspective"
        return (
            f"size {self.size[0]} {self.size[1]}\nclear {numbers(self.clear)}\nalpha raw\n"
            f"samples {4 if self.multisampled else 1}\n"
            f"sort {f'peel {self.peel}' if self.peel else 'exact'}\n"
            f"blend-space {'linear' if self.linear else 'encoded'}\n"
            f"camera {kind} eye {numbers(self.eye)} near {self.near} far {self.far}\n"
            + (
                "texture t texture.png filter nearest defringe off\n"
                if self.texels is not None
                else ""
            )
            + "".join(shape.text() for shape in self.shapes)
        )

    def _rays(self, offset):
        """Each direction advances one unit of depth."""
        width, height = self.size
        eye = np.array(self.eye, float)
        forward = -eye / np.linalg.norm(eye)
        right = np.cross(forward, [0, 1, 0])
        right /= np.linalg.norm(right)
        y, x = np.mgrid[height - 1 : -1 : -1, :width].reshape(2, -1, 1)
        across = (
            (x + offset[0] - width / 2) * right
            + (y + offset[1] - height / 2) * np.cross(right, forward)
        ) / height
        if self.ortho_height:
            return eye + across * self.ortho_height, np.broadcast_to(forward, across.shape)
        return np.broadcast_to(eye, across.shape), forward + across * 2 * np.tan(np.radians(22.5))

    def _hit(self, shape, points, indices, origins, directions):
        """Depth (infinite for a miss), source colour and texel number, for one triangle."""
        a, b, c = points[indices]
        normal = np.cross(b - a, c - a)
        facing = directions @ normal
        with np.errstate(all="ignore"):
            depth = (a - origins) @ normal / facing
        inside = origins + directions * np.nan_to_num(depth)[:, None] - a
        u, v = (
            inside @ axis / (normal @ normal)
            for axis in (np.cross(c - a, normal), np.cross(normal, b - a))
        )
        hit = (u >= 0) & (v >= 0) & (u + v <= 1) & (depth >= self.near) & (depth <= self.far)
        hit &= {"none": True, "back": facing < 0, "front": facing > 0}[shape.cull]
        weights = np.stack([1 - u - v, u, v], 1)[hit]
        source = np.zeros((len(depth), 4))
        source[hit] = weights @ np.broadcast_to(shape.colors, (len(points), 4))[indices]
        if shape.shade:
            source[hit] = shape.shade(
                source[hit], weights, -np.array(self.eye) / np.linalg.norm(self.eye)
            )
        elif self.linear:
            source[:, :3] = to_linear(source[:, :3])
        texel = np.zeros(len(depth), int)
        if shape.textured:
            rows, columns = self.texels.shape[:2]
            column, row = (
                np.minimum(weights @ UVS[indices] * [columns, rows], [columns - 1, rows - 1])
                .astype(int)
                .T
            )
            source[hit] *= self.texels[row, column] / 255
            texel[hit] = row * columns + column
        if shape.masked is not None:
            share = np.abs(bool(shape.masked) - self.mask.ravel() / 255)
            source[:, 3] *= share
            hit &= share > 0
        if shape.scissor:
            (left, top, width, height), (y, x) = shape.scissor, np.divmod(
                np.arange(len(hit)), self.size[0]
            )
            hit &= (x >= left) & (x < left + width) & (y >= top) & (y < top + height)
        return np.where(hit & (source[:, 3] >= shape.discard), depth, np.inf), source, texel

    def _cast(self, offset, blend):
        """The colours, and for each pixel a number that stands for its whole sequence of hits."""
        rays = self._rays(offset)
        owners, depths, sources, texels, plane_depths = [], [], [], [], {}
        for number, shape in enumerate(self.shapes):
            for points in shape.quads:
                for indices in shape.halves:
                    depth, source, texel = self._hit(shape, points, indices, *rays)
                    if shape.plane is not None:  # one depth for all, so that file order decides
                        shared = plane_depths.setdefault(shape.plane, depth.copy())
                        shared[np.isinf(shared)] = depth[np.isinf(shared)]
                        depth = np.where(np.isinf(depth), depth, shared)
                    owners.append(number), depths.append(depth), sources.append(
                        source
                    ), texels.append(texel)
        owners, depths, sources, texels = map(np.array, (owners, depths, sources, texels))
        pixels = np.arange(depths.shape[1])
        color = np.tile(np.array(self.clear, float), (len(pixels), 1))
        if self.linear:
            color[:, :3] = to_linear(color[:, :3])
        signature = np.zeros(len(pixels), np.int64)
        if self.peel:
            clear = np.array(
                [np.min(np.asarray(shape.colors)[..., 3]) < 1 for shape in self.shapes]
            )[owners]
            nearer = np.argsort(
                np.argsort(np.where(clear[:, None], depths, np.inf), axis=0), axis=0
            )
            depths[clear[:, None] & (nearer >= self.peel)] = np.inf
        states = [(shape.state, tuple(shape.source1), shape.channels) for shape in self.shapes]
        kinds = np.array([states.index(state) for state in states])[owners]
        layers = np.argsort(np.where(np.isinf(depths), np.inf, -depths), axis=0, kind="stable")
        for layer in layers[: np.isfinite(depths).sum(0).max()]:
            present = np.isfinite(depths[layer, pixels])
            signature = np.where(
                present, signature * 1000003 + (layer + 1) * 4099 + texels[layer, pixels], signature
            )
            for kind in np.unique(kinds[layer[present]]) if blend else ():
                here = present & (kinds[layer] == kind)
                state, source1, channels = states[kind]
                blended = state.apply(sources[layer[here], pixels[here]], color[here], source1)
                color[here] = np.where(
                    [letter in channels for letter in "rgba"], blended, color[here]
                )
        return color, signature

    @cached_property
    def expected(self):
        """The image out of 255, and a mask of the pixels that are away from edges and crossings."""
        colors, steady = [], True
        for x, y in FOUR_SAMPLES if self.multisampled else [(0.5, 0.5)]:
            color, signature = self._cast((x, y), blend=True)
            colors.append(color)
            for dx, dy in ((1, 1), (1, -1), (-1, 1), (-1, -1)):
                steady = steady & (
                    self._cast((x + dx * EDGE_DISTANCE, y + dy * EDGE_DISTANCE), False)[1]
                    == signature
                )
        shape = (self.size[1], self.size[0])
        color = np.mean(colors, 0)
        if self.linear:
            color[:, :3] = to_encoded(color[:, :3])
        return np.round(color * 255).reshape(*shape, 4), steady.reshape(shape)


def assert_matches(tool, scene, *options, **run_options):
    if scene.texels is not None:
        tool.write_image("texture.png", scene.texels)
    if scene.mask is not None:
        tool.write_image("mask.png", np.dstack([scene.mask] * 4))
    expected, steady = scene.expected
    error = np.abs(tool.render(scene.text(), *options, **run_options) - expected).max(axis=2)
    assert (
        len(np.unique(expected[steady], axis=0)) > 5
    ), "the scene shows too little to test anything"
    assert not np.argwhere(steady & (error > 1)).tolist()
    # Hardly any pixel may hide behind being at an edge.
    assert (error > 1).mean() < 0.01
