"""Gaussian splats: random clouds, their files, and a renderer in double precision.

The renderer shares no method with the program. It inverts each 2D covariance, takes the harmonics
from Legendre polynomials, and sorts every pixel's fragments."""

import gzip
import io
import json
import math
import struct
import zipfile
from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial import legendre
from PIL import Image
from support.gltf import Gltf

C0 = 0.5 / math.sqrt(math.pi)
SPLATTING = "KHR_gaussian_splatting"


@dataclass
class Cloud:
    centres: np.ndarray
    scales: np.ndarray
    rotations: np.ndarray  # w x y z
    opacities: np.ndarray
    harmonics: np.ndarray  # [splat, coefficient, channel], from degree 0

    def __len__(self):
        return len(self.centres)

    @property
    def rest(self):
        """Past degree 0, in a PLY's order."""
        return self.harmonics[:, 1:].transpose(0, 2, 1).reshape(len(self), -1)


def random_cloud(seed, count=300, degree=3, size=0.08):
    rng = np.random.default_rng(seed)
    rotations = rng.normal(size=(count, 4))
    harmonics = rng.normal(0, 0.2, (count, (degree + 1) ** 2, 3)).clip(-0.9, 0.9)
    harmonics[:, 0] = rng.uniform(-1.5, 1.5, (count, 3))
    return Cloud(
        rng.uniform(-0.8, 0.8, (count, 3)),
        size * np.exp(rng.normal(0, 0.7, (count, 3))),
        rotations / np.linalg.norm(rotations, axis=1, keepdims=True),
        rng.uniform(0.02, 0.999, count),
        harmonics,
    )


def balls(*specs):
    """From (centre, sigma, colour, opacity) of each."""
    centres, sigmas, colors, opacities = (np.array(column, float) for column in zip(*specs))
    upright = np.tile([1.0, 0, 0, 0], (len(specs), 1))
    return Cloud(
        centres, np.outer(sigmas, [1, 1, 1]), upright, opacities, (colors[:, None] - 0.5) / C0
    )


def ply_columns(cloud):
    def named(prefix, values):
        return {f"{prefix}_{i}": column for i, column in enumerate(values.T)}

    return (
        dict(zip("xyz", cloud.centres.T))
        | named("f_dc", cloud.harmonics[:, 0])
        | named("f_rest", cloud.rest)
        | {"opacity": np.log(cloud.opacities / (1 - cloud.opacities))}
        | named("scale", np.log(cloud.scales))
        | named("rot", 3 * cloud.rotations)  # a trainer does not keep them at length 1
    )


def ply_of(elements, encoding="binary_little_endian", comment=""):
    """`elements` has, by name, the type of each and its columns."""
    header, body = f"ply\nformat {encoding} 1.0\ncomment {comment}\n", b""
    for name, (kind, columns) in elements.items():
        table = np.array(list(columns.values())).T
        header += f"element {name} {len(table)}\n" + "".join(
            f"property {kind} {key}\n" for key in columns
        )
        code = {"float": "f4", "double": "f8", "uint": "u4", "uchar": "u1"}[kind]
        if encoding == "ascii":
            body += "".join(" ".join(map(str, row)) + "\n" for row in table).encode()
        else:
            body += table.astype((">" if "big" in encoding else "<") + code).tobytes()
    return f"{header}end_header\n".encode() + body


def ply(cloud, **options):
    return ply_of({"vertex": ("float", ply_columns(cloud))}, **options)


def as_bytes(values):
    return np.round(values).clip(0, 255).astype("u1")


def smallest_three(quaternions):
    """The place of each one's largest number, and its others from -1 to 1."""
    largest = np.abs(quaternions).argmax(axis=1)
    signed = quaternions * np.sign(quaternions[np.arange(len(largest)), largest])[:, None]
    return largest, np.array([np.delete(q, i) for q, i in zip(signed, largest)]) * math.sqrt(2)


def compressed_ply(cloud):
    def packed(shares, widths):
        total = np.zeros(len(shares), np.int64)
        for column, width in zip(shares.T, widths):
            total = total << width | np.round(column * (2**width - 1)).astype(np.int64)
        return total

    chunks, shares = {}, []
    for names, values in (
        ("xyz", cloud.centres),
        ([f"scale_{axis}" for axis in "xyz"], np.log(cloud.scales)),
        ("rgb", 0.5 + C0 * cloud.harmonics[:, 0]),
    ):
        pieces = [values[i : i + 256] for i in range(0, len(cloud), 256)]
        for end, pick in (("min", np.min), ("max", np.max)):
            chunks |= {f"{end}_{n}": [pick(p[:, i]) for p in pieces] for i, n in enumerate(names)}
        shares.append(np.vstack([(p - p.min(0)) / np.ptp(p, axis=0) for p in pieces]))
    largest, others = smallest_three(cloud.rotations)
    vertices = {
        "packed_position": packed(shares[0], (11, 10, 11)),
        "packed_rotation": largest << 30 | packed(others / 2 + 0.5, (10, 10, 10)),
        "packed_scale": packed(shares[1], (11, 10, 11)),
        "packed_color": packed(np.c_[shares[2], cloud.opacities], (8, 8, 8, 8)),
    }
    rest = {f"f_rest_{i}": np.floor(32 * column + 128) for i, column in enumerate(cloud.rest.T)}
    return ply_of({"chunk": ("float", chunks), "vertex": ("uint", vertices), "sh": ("uchar", rest)})


def splat(cloud):
    colors = as_bytes(255 * np.c_[0.5 + C0 * cloud.harmonics[:, 0], cloud.opacities])
    floats = np.c_[cloud.centres, cloud.scales].astype("<f4").view("u1")
    return np.c_[floats, colors, as_bytes(128 * cloud.rotations + 128)].tobytes()


def zstd_frame(data):
    """With one raw block."""
    block = (len(data) << 3 | 1).to_bytes(3, "little")
    return b"\x28\xb5\x2f\xfd\xa0" + struct.pack("<I", len(data)) + block + data


def spz(cloud, version, flags=0, count=None):
    xyzw = np.roll(cloud.rotations, -1, axis=1)
    largest, others = smallest_three(xyzw)
    fields = np.round(511 * np.abs(others)).astype(np.int64) | (others < 0) << 9
    words = largest << 30 | fields[:, 0] << 20 | fields[:, 1] << 10 | fields[:, 2]
    arrays = [
        np.round(4096 * cloud.centres).astype("<i4").view("u1").reshape(-1, 4)[:, :3],
        as_bytes(255 * cloud.opacities),
        as_bytes(255 * (0.5 + 0.15 * cloud.harmonics[:, 0])),
        as_bytes(16 * (np.log(cloud.scales) + 10)),
        as_bytes(127.5 * (xyzw[:, :3] * np.sign(xyzw[:, 3:]) + 1))
        if version == 2
        else words.astype("<u4"),
        as_bytes(128 * cloud.harmonics[:, 1:] + 128),
    ]
    streams = [array.tobytes() for array in arrays if array.size]
    degree = math.isqrt(cloud.harmonics.shape[1]) - 1
    header = struct.pack("<4sIIBBB", b"NGSP", version, count or len(cloud), degree, 12, flags)
    if version < 4:
        return gzip.compress(header + b"\0" + b"".join(streams), mtime=0)
    table = b"".join(struct.pack("<QQ", len(zstd_frame(s)), len(s)) for s in streams)
    return (
        header
        + struct.pack("<BI12x", len(streams), 32)
        + table
        + b"".join(map(zstd_frame, streams))
    )


def sog_files(cloud):
    def webp(pixels, width=32):
        pixels = np.c_[pixels, np.full((len(pixels), 4 - pixels.shape[1]), 255)]
        padded = np.r_[pixels, np.zeros((-len(pixels) % width, 4))].astype("u1")
        file = io.BytesIO()
        Image.fromarray(padded.reshape(-1, width, 4)).save(file, "WEBP", lossless=True, exact=True)
        return file.getvalue()

    def coded(values):
        book = np.linspace(values.min(), values.max(), 256)
        return {"codebook": book.tolist()}, as_bytes(255 * (values - book[0]) / np.ptp(book))

    logs = np.sign(cloud.centres) * np.log1p(np.abs(cloud.centres))
    words = np.round(65535 * (logs - logs.min(0)) / np.ptp(logs, axis=0)).astype(int)
    largest, others = smallest_three(cloud.rotations)
    (scales, sizes), (sh0, colors) = coded(np.log(cloud.scales)), coded(cloud.harmonics[:, 0])
    shn, sets = coded(cloud.harmonics[::-1, 1:])
    labels = np.arange(len(cloud))[::-1]
    files = {
        "l.webp": webp(words & 255),
        "u.webp": webp(words >> 8),
        "scales.webp": webp(sizes),
        "quats.webp": webp(np.c_[as_bytes(127.5 * (others + 1)), 252 + largest]),
        "sh0.webp": webp(np.c_[colors, as_bytes(255 * cloud.opacities)]),
        "sets.webp": webp(sets.reshape(-1, 3), 64 * sets.shape[1]),
        "labels.webp": webp(np.c_[labels & 255, labels >> 8, 0 * labels]),
    }
    meta = {
        "version": 2,
        "count": len(cloud),
        "means": {
            "mins": list(logs.min(0)),
            "maxs": list(logs.max(0)),
            "files": ["l.webp", "u.webp"],
        },
        "scales": scales | {"files": ["scales.webp"]},
        "quats": {"files": ["quats.webp"]},
        "sh0": sh0 | {"files": ["sh0.webp"]},
        "shN": shn
        | {"bands": math.isqrt(sets.shape[1] + 1) - 1, "files": ["sets.webp", "labels.webp"]},
    }
    return files | {"meta.json": json.dumps(meta).encode()}


def zipped(files, method=zipfile.ZIP_DEFLATED):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", method) as archive:
        for name, contents in files.items():
            archive.writestr(name, contents)
    return file.getvalue()


def gltf_of(cloud, space="srgb_rec709_display", **node):
    gltf = Gltf()
    values = {
        "SCALE": cloud.scales,
        "ROTATION": np.roll(cloud.rotations, -1, axis=1),
        "OPACITY": cloud.opacities,
    }
    for i in range(cloud.harmonics.shape[1]):
        values[f"SH_DEGREE_{math.isqrt(i)}_COEF_{i - math.isqrt(i) ** 2}"] = cloud.harmonics[:, i]
    primitive = gltf.primitive(
        cloud.centres, None, **{f"{SPLATTING}:{k}": v for k, v in values.items()}
    )
    extension = {SPLATTING: {"kernel": "ellipse", "colorSpace": space}}
    gltf.place(primitive | {"mode": 0, "extensions": extension}, **node)
    gltf.json["extensionsUsed"] = gltf.json["extensionsRequired"] = [SPLATTING]
    return gltf


def basis_at(directions, count):
    x, y, z = directions.T
    columns = []
    for degree in range(math.isqrt(count)):
        for order in range(-degree, degree + 1):
            m = abs(order)
            ratio = math.factorial(degree - m) / math.factorial(degree + m)
            scale = (-1) ** m * math.sqrt(
                (2 * degree + 1) / (4 * math.pi) * ratio * (2 if m else 1)
            )
            around = (x + 1j * y) ** m
            polar = legendre.Legendre.basis(degree).deriv(m)(z)
            columns.append(scale * polar * (around.imag if order < 0 else around.real))
    return np.array(columns).T


def turned_by(quaternions, vector):
    twice = 2 * np.cross(quaternions[:, 1:], vector)
    return vector + quaternions[:, :1] * twice + np.cross(quaternions[:, 1:], twice)


@dataclass
class Camera:
    eye: tuple = (0.9, 0.7, 2.6)
    target: tuple = (0, 0, 0)
    size: tuple = (96, 72)
    focal: tuple = None  # in pixels; by default that of a fov of 45
    centre: tuple = None  # from the top left
    near: float = 0.1

    def __post_init__(self):
        self.focal = np.array(self.focal or [self.size[1] / 2 / math.tan(math.pi / 8)] * 2)
        self.centre = np.array(self.centre or np.array(self.size) / 2)
        forward = np.subtract(self.target, self.eye)
        right = np.cross(forward, (0, 1, 0))
        rows = np.array([right, np.cross(forward, right), forward])
        self.rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)  # right, down, ahead

    def lines(self):
        eye, target = (" ".join(map(str, point)) for point in (self.eye, self.target))
        return f"size {self.size[0]} {self.size[1]}\nformat rgba32f\ncamera perspective eye {eye} target {target}\n"

    def pixels(self):
        return np.stack(np.meshgrid(*map(np.arange, self.size)), axis=-1) + 0.5


def splat_layers(cloud, camera, turn=np.eye(3), scale=1, at=(0, 0, 0), antialiased=False):
    """For each splat in front of the camera: its number, depth, colour and alpha at each pixel."""
    world = scale * cloud.centres @ turn.T + at
    seen = (world - camera.eye) @ camera.rows.T
    ways = (world - camera.eye) @ turn
    basis = basis_at(ways / np.linalg.norm(ways, axis=1, keepdims=True), cloud.harmonics.shape[1])
    colors = np.maximum(0.5 + np.einsum("nk,nkc->nc", basis, cloud.harmonics), 0)
    axes = np.stack([turned_by(cloud.rotations, axis) for axis in np.eye(3)], axis=2)
    pixels, limit = camera.pixels(), 1.3 * np.array(camera.size) / 2 / camera.focal
    for number in np.flatnonzero(seen[:, 2] >= camera.near):
        depth, slopes = seen[number, 2], seen[number, :2] / seen[number, 2]
        jacobian = camera.focal[:, None] / depth * np.c_[np.eye(2), -slopes.clip(-limit, limit)]
        root = jacobian @ camera.rows @ turn @ (scale * axes[number] * cloud.scales[number])
        covariance = root @ root.T + 0.3 * np.eye(2)
        kept = math.sqrt(max(np.linalg.det(root @ root.T), 0) / np.linalg.det(covariance))
        offsets = pixels - (camera.centre + camera.focal * slopes)
        squared = (offsets @ np.linalg.inv(covariance) * offsets).sum(axis=-1)
        alpha = np.minimum(
            0.99, cloud.opacities[number] * (kept if antialiased else 1) * np.exp(-squared / 2)
        )
        yield number, depth, colors[number], np.where((squared <= 9) & (alpha >= 1 / 255), alpha, 0)


def pane_layer(camera, centre, across, up, color):
    """A rectangle with those half sides."""
    rays = (
        np.dstack([(camera.pixels() - camera.centre) / camera.focal, np.ones(camera.size[::-1])])
        @ camera.rows
    )
    normal = np.cross(across, up)
    depth = np.dot(np.subtract(centre, camera.eye), normal) / (rays @ normal)
    hits = camera.eye + rays * depth[..., None] - centre
    inside = (np.abs(hits @ across) < np.dot(across, across)) & (np.abs(hits @ up) < np.dot(up, up))
    return None, depth, np.array(color[:3]), np.where(inside & (depth > camera.near), color[3], 0)


def composite(layers, background=(0, 0, 0), keep=None):
    """Out of 255. `keep` is the number of nearest layers that each pixel keeps."""
    _, depths, colors, alphas = zip(*layers)
    order = np.argsort([np.broadcast_to(depth, alphas[0].shape) for depth in depths], axis=0)
    alphas = np.take_along_axis(np.array(alphas), order, axis=0)
    if keep:
        alphas *= np.cumsum(alphas > 0, axis=0) <= keep
    passing = np.cumprod(np.concatenate([np.ones_like(alphas[:1]), 1 - alphas]), axis=0)
    front = np.einsum("nyx,nyxc->yxc", alphas * passing[:-1], np.array(colors)[order])
    return 255 * (front + passing[-1][..., None] * background).clip(0, 1)


def without_harmonics(cloud):
    return replace(cloud, harmonics=cloud.harmonics[:, :1])


def psnr(image, expected):
    return -10 * math.log10(
        max(np.mean((image[..., :3] - expected[..., :3]) ** 2), 1e-9) / 255**2
    )
