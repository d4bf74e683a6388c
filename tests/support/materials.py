"""Appendix B of the glTF specification in double precision, and files to try it on."""

import numpy as np
from support.gltf import SQUARE_UVS, Gltf

PLAIN = "blend-space linear\nformat rgba32f\ncamera ortho\nlight physical\ntone-map none\n"


def unit(vectors):
    vectors = np.asarray(vectors, float)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def dot(a, b):
    return (a * b).sum(axis=-1, keepdims=True)


def encode(linear):
    linear = np.clip(linear, 0, 1)
    return 255 * np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)


def decode(byte):
    value = np.asarray(byte) / 255
    return np.where(value <= 0.04045, value / 12.92, ((value + 0.055) / 1.055) ** 2.4)


def specular(n, v, l, roughness):
    a2, h = roughness**4, unit(v + l)
    nl, nv, nh = abs(dot(n, l)), abs(dot(n, v)), dot(n, h)
    distribution = a2 * (nh > 0) / (np.pi * (nh**2 * (a2 - 1) + 1) ** 2)
    return (
        distribution
        / 2
        / (nv * np.sqrt(a2 + (1 - a2) * nl**2) + nl * np.sqrt(a2 + (1 - a2) * nv**2))
    )


def reflected(n, v, l, color, metal, roughness, f0=0.04, weight=1):
    """The BRDF times the cosine. The last two are those of KHR_materials_specular."""
    schlick = (1 - abs(dot(v, unit(v + l)))) ** 5
    lobe, color = specular(n, v, l, roughness), np.asarray(color)
    fresnel = weight * (f0 + (1 - f0) * schlick)
    dielectric = (1 - fresnel.max(axis=-1, keepdims=True)) * color / np.pi + fresnel * lobe
    conductor = lobe * (color + (1 - color) * schlick)
    return ((1 - metal) * dielectric + metal * conductor) * np.maximum(dot(n, l), 0)


def material(
    gltf, color=(1, 1, 1), metal=0, roughness=0.5, alpha=1, base=None, top=None, **extensions
):
    pbr = {
        "baseColorFactor": [*color, alpha],
        "metallicFactor": metal,
        "roughnessFactor": roughness,
    }
    extensions = {f"KHR_materials_{name}": fields for name, fields in extensions.items()}
    return gltf.add(
        "materials", pbrMetallicRoughness=pbr | (base or {}), extensions=extensions, **(top or {})
    )


def add_light(gltf, toward=None, node=None, **light):
    """`toward` is the way from the surfaces to it."""
    lights = gltf.json.setdefault("extensions", {}).setdefault(
        "KHR_lights_punctual", {"lights": []}
    )["lights"]
    lights.append({"type": "directional", **light})
    node = dict(node or {}, extensions={"KHR_lights_punctual": {"light": len(lights) - 1}})
    if toward is not None:
        x, y, z = unit(toward)
        node["rotation"] = unit([-y, x, 0, 1 + z]).tolist()
    gltf.json["scenes"][0]["nodes"].append(gltf.add("nodes", **node))


def patches(gltf, normals, materials):
    """A row of squares, each of which is one pixel under the settings that this returns."""
    for index, (normal, number) in enumerate(zip(normals, materials)):
        primitive = gltf.primitive(material=number, NORMAL=[normal] * 4, TEXCOORD_0=SQUARE_UVS)
        gltf.place(primitive, translation=[2 * index + 1 - len(normals), 0, 0])
    return f"size {len(normals)} 1\n{PLAIN}"


def panes(*layers):
    """Squares from the back to the front, each from the arguments of material()."""
    gltf = Gltf()
    for depth, layer in reversed(list(enumerate(layers))):
        gltf.place(gltf.primitive(material=material(gltf, **layer)), translation=[0, 0, depth / 10])
    return gltf


def sphere(gltf, number, rings=48):
    down, around = np.meshgrid(
        np.linspace(0, np.pi, rings + 1), np.linspace(0, 2 * np.pi, 2 * rings + 1), indexing="ij"
    )
    points = np.dstack(
        [np.sin(down) * np.sin(around), np.cos(down), np.sin(down) * np.cos(around)]
    ).reshape(-1, 3)
    width = 2 * rings + 1
    first = (np.arange(rings)[:, None] * width + np.arange(2 * rings)).reshape(-1, 1)
    indices = (first + [0, width, width + 1, 0, width + 1, 1]).ravel()
    return gltf.primitive(points, indices, number, NORMAL=points)
