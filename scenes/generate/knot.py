"""A trefoil knot as a smooth tube: the example model, and the benchmark's dense mesh."""

import colorsys
import json
import struct
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass
class Tube:
    points: Floats
    normals: Floats
    triangles: NDArray[np.int64]


def _unit(vectors: Floats) -> Floats:
    return np.divide(vectors, np.linalg.norm(vectors, axis=-1, keepdims=True), dtype=np.float64)


def tube(rings: int, sides: int, radius: float) -> Tube:
    """Of 2 * rings * sides triangles, within 1.3 of the origin."""
    along = np.arange(rings) * 2 * np.pi / rings
    path = (
        np.stack(
            [
                np.sin(along) + 2 * np.sin(2 * along),
                np.cos(along) - 2 * np.cos(2 * along),
                -1.2 * np.sin(3 * along),
            ],
            -1,
        )
        / 3
    )
    ahead = _unit(np.roll(path, -1, 0) - np.roll(path, 1, 0))
    across = _unit(np.cross(ahead, np.array([0.0, 0.0, 1.0])))
    around = (np.arange(sides) * 2 * np.pi / sides)[:, None]
    normals = np.cos(around) * across[:, None] + np.sin(around) * np.cross(ahead, across)[:, None]
    here = np.arange(rings * sides).reshape(rings, sides)
    beside, onward = np.roll(here, -1, 1), np.roll(here, -1, 0)
    opposite = np.roll(beside, -1, 0)
    triangles = np.stack([here, beside, opposite, here, opposite, onward], -1)
    return Tube(
        (path[:, None] + radius * normals).reshape(-1, 3),
        normals.reshape(-1, 3),
        triangles.reshape(-1, 3),
    )


def glass_knot() -> bytes:
    """As binary glTF, in the colours of the rainbow."""
    rings, sides = 144, 20
    knot = tube(rings, sides, 0.21)
    hues = [[*colorsys.hsv_to_rgb(ring / rings, 0.96, 1), 0.6] for ring in range(rings)]
    arrays = [
        (knot.points.astype("<f4"), 5126, "VEC3"),
        (knot.normals.astype("<f4"), 5126, "VEC3"),
        (np.round(np.repeat(hues, sides, 0) * 255).astype("u1"), 5121, "VEC4"),
        (knot.triangles.astype("<u2").ravel(), 5123, "SCALAR"),
    ]
    data = b""
    views = []
    accessors: list[dict[str, object]] = []
    for index, (values, component, kind) in enumerate(arrays):
        views.append({"buffer": 0, "byteOffset": len(data), "byteLength": values.nbytes})
        accessors.append(
            {"bufferView": index, "componentType": component, "count": len(values), "type": kind}
        )
        data += values.tobytes()
    accessors[0] |= {"min": arrays[0][0].min(0).tolist(), "max": arrays[0][0].max(0).tolist()}
    accessors[2]["normalized"] = True
    primitive = {
        "attributes": {"POSITION": 0, "NORMAL": 1, "COLOR_0": 2},
        "indices": 3,
        "material": 0,
    }
    document = {
        "asset": {"version": "2.0"},
        "scene": 0,
        "scenes": [{"nodes": [0]}],
        "nodes": [{"name": "knot", "mesh": 0}],
        "meshes": [{"primitives": [primitive]}],
        "materials": [{"name": "glass", "alphaMode": "BLEND", "doubleSided": True}],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": len(data)}],
    }
    return binary_gltf(document, data)


def binary_gltf(document: Mapping[str, object], data: bytes) -> bytes:
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    chunks = (
        struct.pack("<I4s", len(text), b"JSON")
        + text
        + struct.pack("<I4s", len(data), b"BIN")
        + data
    )
    return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks
