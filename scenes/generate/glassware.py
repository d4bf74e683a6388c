"""Tinted glasses behind each other, and a gold ball in one: the example of `light physical`."""

import numpy as np
from knot import Floats, binary_gltf

SIDES = 40


def _turned(outline: Floats) -> list[Floats]:
    """Points and normals, from radii and heights that run up the outside."""
    along = np.gradient(outline, axis=0)
    outward = along[:, ::-1] * [1, -1] / np.linalg.norm(along, axis=1, keepdims=True)
    turn = np.arange(SIDES) * 2 * np.pi / SIDES
    return [
        np.stack(
            [
                np.outer(flat, np.sin(turn)),
                np.outer(up, np.ones(SIDES)),
                np.outer(flat, np.cos(turn)),
            ],
            -1,
        ).reshape(-1, 3)
        for flat, up in (outline.T, outward.T)
    ]


def _vessel(height: float, radii: list[float]) -> Floats:
    """Its outer wall has these radii from the bottom up, smoothly."""
    share = np.linspace(0, 1, 24)
    curve = np.polyfit(np.linspace(0, 1, len(radii)), radii, len(radii) - 1)
    wall = np.column_stack([np.polyval(curve, share), 0.03 + share * height])
    foot = [[0, 0], [radii[0] - 0.06, 0], [radii[0] - 0.02, 0.005]]
    rim = [[radii[-1] - 0.015, height + 0.045]]
    floor = [[radii[0] - 0.1, 0.09], [0, 0.09]]
    return np.concatenate(
        [np.array(foot), wall, np.array(rim), wall[:1:-1] - [0.03, 0], np.array(floor)]
    )


def _glass(name: str, color: list[float]) -> dict[str, object]:
    volume = {"thicknessFactor": 0.03, "attenuationDistance": 0.06, "attenuationColor": color}
    return {
        "name": name,
        "pbrMetallicRoughness": {"metallicFactor": 0, "roughnessFactor": 0.05},
        "extensions": {
            "KHR_materials_transmission": {"transmissionFactor": 1},
            "KHR_materials_volume": volume,
        },
    }


def glassware() -> bytes:
    arc = np.linspace(0, np.pi, 24)
    gold = {
        "name": "gold",
        "pbrMetallicRoughness": {"baseColorFactor": [1, 0.72, 0.25, 1], "roughnessFactor": 0.2},
    }
    things = [
        (_vessel(1.7, [0.3, 0.56, 0.3, 0.26]), _glass("blue", [0.1, 0.6, 1]), [0.05, 0, -0.9]),
        (_vessel(1.1, [0.34, 0.4, 0.47]), _glass("yellow", [1, 0.85, 0.08]), [-0.55, 0, 0]),
        (_vessel(0.65, [0.3, 0.58, 0.62]), _glass("pink", [1, 0.3, 0.6]), [0.45, 0, 0.5]),
        (np.column_stack([0.22 * np.sin(arc), 0.31 - 0.22 * np.cos(arc)]), gold, [0.45, 0, 0.5]),
    ]
    data = b""
    views: list[dict[str, int]] = []
    accessors: list[dict[str, object]] = []
    for outline, _, _ in things:
        here = np.arange((len(outline) - 1) * SIDES).reshape(-1, SIDES)
        beside = np.roll(here, -1, 1)
        corners = np.stack([here, beside, beside + SIDES, here, beside + SIDES, here + SIDES], -1)
        points, normals = (values.astype("<f4") for values in _turned(outline))
        for values, component, kind in (
            (points, 5126, "VEC3"),
            (normals, 5126, "VEC3"),
            (corners.astype("<u2").ravel(), 5123, "SCALAR"),
        ):
            accessors.append(
                {
                    "bufferView": len(views),
                    "componentType": component,
                    "count": len(values),
                    "type": kind,
                }
            )
            views.append({"buffer": 0, "byteOffset": len(data), "byteLength": values.nbytes})
            data += values.tobytes()
        accessors[-3] |= {"min": points.min(0).tolist(), "max": points.max(0).tolist()}
    numbers = range(len(things))
    document = {
        "asset": {"version": "2.0"},
        "extensionsUsed": ["KHR_materials_transmission", "KHR_materials_volume"],
        "scenes": [{"nodes": list(numbers)}],
        "nodes": [{"mesh": i, "translation": things[i][2]} for i in numbers],
        "meshes": [
            {
                "primitives": [
                    {
                        "attributes": {"POSITION": 3 * i, "NORMAL": 3 * i + 1},
                        "indices": 3 * i + 2,
                        "material": i,
                    }
                ]
            }
            for i in numbers
        ],
        "materials": [material for _, material, _ in things],
        "accessors": accessors,
        "bufferViews": views,
        "buffers": [{"byteLength": len(data)}],
    }
    return binary_gltf(document, data)
