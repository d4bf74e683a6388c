"""Seeded random glTF files, whose right picture is worked out from the same numbers."""

import numpy as np
import pytest
from support import raycast
from support.blending import numbers, to_encoded, to_linear
from support.gltf import Gltf
from support.raycast import Scene, Shape, assert_matches
from support.tool import assert_close

UNLIT = {"KHR_materials_unlit": {}}


def quaternion_matrix(quaternion):
    *axis, w = quaternion
    cross = np.cross(np.eye(3), axis)
    return np.eye(3) + 2 * w * cross + 2 * cross @ cross


def random_node(rng):
    quaternion = rng.normal(size=4)
    quaternion /= np.linalg.norm(quaternion)
    scale = rng.uniform(0.7, 1.2, 3) * rng.choice([-1, 1], 3)
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = quaternion_matrix(quaternion) * scale, rng.uniform(-0.3, 0.3, 3)
    if rng.random() < 0.5:
        return {"matrix": matrix.T.ravel().tolist()}, matrix
    parts = {"rotation": quaternion, "scale": scale, "translation": matrix[:3, 3]}
    return {key: value.tolist() for key, value in parts.items()}, matrix


def shader(mode, lit, normals, emission, tint, linear):
    def shade(base, weights, forward):
        normal = weights @ normals
        facing = np.abs(normal @ forward) / np.linalg.norm(normal, axis=1)
        color = base[:, :3] * (0.25 + 0.75 * facing[:, None] if lit else 1) + emission
        color = color * to_linear(tint[:3]) if linear else to_encoded(color) * tint[:3]
        alpha = {
            "OPAQUE": np.ones(len(base)),
            "MASK": np.where(base[:, 3] >= 0.4, 1, np.nan),
            "BLEND": base[:, 3],
        }
        return np.column_stack([np.minimum(color, 1), alpha[mode] * tint[3]])

    return shade


def add_primitive(gltf, rng, world, light, tint, linear, flat):
    mode, unlit, both_sides = rng.choice(["OPAQUE", "MASK", "BLEND", "BLEND"]), *(
        rng.random(2) < 0.4
    )
    points, normals = rng.uniform(-0.8, 0.8, (6, 3)), rng.normal(size=(6, 3)) * 0.3 + [0, 0, 1]
    colors = rng.uniform(0.1, 1, (6, 4)) if rng.random() < 0.6 and not flat else None
    factor, emission = rng.uniform(0.4, 1, 4), rng.random(3) * 0.2 * (rng.random() < 0.3)
    smooth = rng.random() < 0.5 and not flat
    indices = np.array([rng.permutation(6)[:3] for _ in range(3)])
    indices = indices[np.unique(np.sort(indices), axis=0, return_index=True)[1]]
    material = gltf.material(
        factor,
        alphaMode=mode,
        alphaCutoff=0.4,
        doubleSided=bool(both_sides),
        emissiveFactor=emission.tolist(),
        extensions=UNLIT if unlit else {},
    )
    attributes = ({"NORMAL": normals} if smooth else {}) | (
        {} if colors is None else {"COLOR_0": colors}
    )
    placed = points @ world[:3, :3].T + world[:3, 3]
    normals = normals @ np.linalg.inv(world[:3, :3])
    normals /= np.linalg.norm(normals, axis=1, keepdims=True)
    shapes = []
    for corners in indices if np.linalg.det(world) > 0 else indices[:, ::-1]:
        a, b, c = placed[corners]
        own_normals = normals[corners] if smooth else np.tile(np.cross(b - a, c - a), (3, 1))
        lit = light == "on" or (light == "auto" and not unlit)
        shapes.append(
            Shape(
                "",
                [placed[corners]],
                factor * (1 if colors is None else colors[corners]),
                cull="none" if both_sides else "back",
                halves=([0, 1, 2],),
                shade=shader(mode, lit, own_normals, emission * (not unlit), tint, linear),
            )
        )
    return gltf.primitive(points, indices.ravel(), material, **attributes), shapes


def random_scene(tool, seed):
    rng = np.random.default_rng(seed)
    light, linear = ["auto", "on", "off"][seed % 3], seed % 2 == 0
    tint = np.append(rng.uniform(0.5, 1, 3), 0.6) if seed % 4 == 3 else np.ones(4)
    degrees, scale = rng.uniform(0, 360, 3), [1.1, 0.9, -1 if seed % 5 == 0 else 1]
    top = np.eye(4)
    top[:3, :3] = raycast.rotation(degrees) * scale
    gltf, worlds, shapes = Gltf(), [], []
    for index in range(7):
        node, local = random_node(rng)
        parent = rng.integers(-1, index) if index else -1
        worlds.append((worlds[parent] if parent >= 0 else top) @ local)
        # Multisampling shades at the pixel's centre, and the ray caster at each sample.
        primitive, added = add_primitive(gltf, rng, worlds[-1], light, tint, linear, seed == 8)
        gltf.place(primitive, **node)
        if parent >= 0:
            gltf.json["nodes"][parent].setdefault("children", []).append(
                gltf.json["scenes"][0]["nodes"].pop()
            )
        shapes += added
    tool.write("m.glb", gltf.binary())
    shapes[0].geometry = (
        f"light {light}\nmodel m.glb scale {numbers(scale)} rotate {numbers(degrees)} "
        f"color {numbers(tint)}\nlight off\n"
    )
    shapes.append(raycast.quad([0, 0, 0], [1, 1], [20, 40, 0], np.array([0.9, 0.5, 0.1, 0.5])))
    return Scene(
        shapes, linear=linear, eye=(0.5, 0.3, 0.6 if seed == 7 else 3), multisampled=seed == 8
    )


@pytest.mark.parametrize("seed", range(12))
def test_random_model(each_driver_and_zink, seed):
    assert_matches(each_driver_and_zink, random_scene(each_driver_and_zink, seed))


def write_ball(tool, rings):
    turn, tilt = np.meshgrid(np.arange(2 * rings) * np.pi / rings, np.linspace(0, np.pi, rings + 1))
    points = np.stack([np.sin(tilt) * np.cos(turn), np.cos(tilt), np.sin(tilt) * np.sin(turn)], -1)
    number = np.arange(turn.size).reshape(turn.shape) + 1
    beside = np.roll(number, -1, 1)
    faces = np.stack([number[:-1], beside[:-1], beside[1:], number[1:]], -1).reshape(-1, 4)
    tool.write(
        "ball.obj",
        "".join(f"v {numbers(point)}\n" for point in points.reshape(-1, 3).round(7))
        + "".join("f %d %d %d %d\n" % tuple(face) for face in faces),
    )


@pytest.mark.parametrize("rings", [8, 200])
@pytest.mark.parametrize("sort", ["exact", "none", "distance", "object"])
def test_a_closed_mesh_has_no_cracks_and_no_doubled_edges(tool, rings, sort):
    write_ball(tool, rings)
    scene = f"size 150 150\nsort {sort}\nlight off\nmodel ball.obj rotate 20 30 0 color 1 1 1 .4"
    assert set(np.unique(tool.render(scene)[..., 0])) == {0, round(255 * (1 - 0.6**2))}


@pytest.mark.parametrize(
    "sort", ["none", "distance", "depth", "nearest-first", "weighted", "object"]
)
def test_every_mode_draws_an_opaque_model_as_exact_does(tool, sort):
    write_ball(tool, 12)
    scene = "size 80 80\nsamples 4\nmodel ball.obj rotate 20 30 0 color 1 .5 .2"
    exact, other = tool.render_all([scene, f"sort {sort}\n{scene}"])
    assert exact[40, 40, 0] > 240
    assert_close(other, exact)


def test_object_missorts_a_model_that_overlaps_itself(tool):
    gltf = Gltf()
    near_then_far = [[-1, -1, 1], [1, -1, 1], [0, 1, 1], [-1, -1, 0], [1, -1, 0], [0, 1, 0]]
    colors = [[1, 0, 0, 0.6]] * 3 + [[0, 0, 1, 0.6]] * 3
    gltf.place(
        gltf.primitive(near_then_far, None, gltf.material(alphaMode="BLEND"), COLOR_0=colors)
    )
    tool.write("m.gltf", gltf.text())
    assert_close(tool.pixel("sort object\nmodel m.gltf"), (61, 0, 153, 255))
    for right in ("exact", "distance"):
        assert_close(tool.pixel(f"sort {right}\nmodel m.gltf"), (153, 0, 61, 255))


def test_object_orders_whole_shapes_by_their_boxes(tool):
    scene = "sort object\ncube size 1 1 2 color 1 0 0 .5\ncull back\nquad at 0 0 .5 color 0 0 1 .5"
    # Both sides of the cube come first, though one is nearer than the quad.
    assert_close(tool.pixel(scene), (96, 0, 128, 255))


@pytest.mark.parametrize("turn", ["0 0 0", "23 41 7", "0 80 0"])
def test_coplanar_triangles_and_quads_go_in_file_order(tool, turn):
    tool.write("big.obj", "v -2 -2 0\nv 2 -2 0\nv 0 3 0\nf 1 2 3\n")
    tool.write("small.obj", "v -.5 -.5 0\nv .5 -.5 0\nv .5 .5 0\nv -.5 .5 0\nf 1 2 3 4\n")
    layers = [
        f"{shape} rotate {turn} at .1 0 .3"
        for shape in ("model big.obj", "model small.obj", "quad")
    ]
    for under, over in ((0, 1), (0, 2), (1, 2), (2, 1)):
        top = f"size 99 99\nlight off\n{layers[over]} color 0 1 0"
        alone, both = tool.render_all(
            [top, top.replace("off\n", f"off\n{layers[under]} color 1 0 0\n")]
        )
        assert alone[..., 1].any() and (alone[..., 1] == both[..., 1]).all()


def test_a_thin_gap_in_a_model_is_not_coplanar(tool):
    tool.write("m.obj", "v -2 -2 0\nv 2 -2 0\nv 0 3 0\nf 1 2 3\n")
    scene = "light off\nmodel m.obj at 0 0 .00003 rotate 0 30 0 color 0 1 0\nmodel m.obj rotate 0 30 0 color 1 0 0"
    assert tool.pixel(scene) == (0, 255, 0, 255)
