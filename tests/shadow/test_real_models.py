"""Shadows of real models, against the converged ray caster of occlusion.c."""

import ctypes
import json

import numpy as np
import pytest
from support.floats import read_exr
from support.materials import unit
from support.tool import BUILD, SHARED, needs_shared, unsanitized

SIDE, EYE, TARGET = 512, np.array([1.3, 1.7, 2.2]), np.array([0, 0.25, 0])


def triangles_of(path):
    """For a glTF whose meshes are in root nodes, and that has no matrices."""
    gltf = json.loads(path.read_text())
    data = (path.parent / gltf["buffers"][0]["uri"]).read_bytes()

    def read(number, width):
        accessor = gltf["accessors"][number]
        view = gltf["bufferViews"][accessor["bufferView"]]
        kind = np.dtype({5123: "<u2", 5125: "<u4", 5126: "<f4"}[accessor["componentType"]])
        start = view.get("byteOffset", 0) + accessor.get("byteOffset", 0)
        strides = (view.get("byteStride", width * kind.itemsize), kind.itemsize)
        return np.ndarray((accessor["count"], width), kind, data, start, strides)

    for node in (node for node in gltf["nodes"] if "mesh" in node):
        *axis, w = node.get("rotation", [0, 0, 0, 1])
        for primitive in gltf["meshes"][node["mesh"]]["primitives"]:
            points = read(primitive["attributes"]["POSITION"], 3) * np.double(node.get("scale", 1))
            points += 2 * np.cross(axis, np.cross(axis, points) + w * points)
            yield (points + node.get("translation", 0))[
                read(primitive["indices"], 1).reshape(-1, 3)
            ]


def converged(triangles, pixels):
    ahead = unit(TARGET - EYE)
    right = unit(np.cross(ahead, [0, 1, 0]))
    y, x = (pixels.T + 0.5 - SIDE / 2) / (SIDE / 2) * np.tan(np.radians(15))
    ways = ahead + x[:, None] * right - y[:, None] * np.cross(right, ahead)
    rays = np.hstack([np.broadcast_to(EYE, ways.shape), ways]).copy()
    shares, own = np.zeros(len(rays)), np.double(triangles).copy()
    ctypes.CDLL(str(BUILD / "tests/shadow/libocclusion.so")).find_shares(
        own.ctypes,
        ctypes.c_size_t(len(own)),
        rays.ctypes,
        ctypes.c_size_t(len(rays)),
        shares.ctypes,
    )
    return shares


@unsanitized
@needs_shared("models")
@pytest.mark.parametrize("name", ["SheenChair", "ToyCar"])
def test_the_picture_is_within_35_db(tool, name):
    triangles = np.concatenate(list(triangles_of(SHARED / f"models/materials/{name}/{name}.gltf")))
    low, high = triangles.min((0, 1)), triangles.max((0, 1))
    foot = (low + high) / 2 * [1, 0, 1] + low * [0, 1, 0]
    triangles = np.float32((triangles - foot) / (high - low).max())
    records = np.zeros(len(triangles), [("normal", "<f4", 3), ("at", "<f4", (3, 3)), ("", "<u2")])
    records["at"] = triangles
    tool.write("m.stl", bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
    place = "eye %g %g %g target %g %g %g" % (*EYE, *TARGET)
    tool.write(
        "a.txt",
        f"""size {SIDE} {SIDE}\ncamera perspective {place} fov 30\nblend-space linear\nformat rgba32f
clear 0 0 0 0\nenvironment white\nlight physical\ntone-map none\nmodel m.stl""",
    )
    tool.run("a.txt", "-o", "plain.exr")
    tool.run("a.txt", "-o", "shaded.exr", "--shadows")
    plain, shaded = (read_exr(tool.folder / f"{one}.exr") for one in ("plain", "shaded"))
    on_model = plain[..., 3] == 1
    ours = np.where(on_model, shaded[..., 1] / np.maximum(plain[..., 1], 1e-9), 1 - shaded[..., 3])
    unfaded = np.pad(np.ones((SIDE - 208, SIDE - 208), bool), 104)
    rng = np.random.default_rng(0)
    for part, where in (("model", on_model), ("ground", unfaded & ~on_model)):
        pixels = rng.choice(np.argwhere(where), 800, replace=False)
        expected = converged(triangles, pixels)
        decibels = -10 * np.log10(np.mean((ours[tuple(pixels.T)] - expected) ** 2))
        print(f"{name}, {part}: {decibels:.1f} dB")
        assert expected.min() < 0.7 and decibels >= 35
