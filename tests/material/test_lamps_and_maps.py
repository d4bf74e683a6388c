"""Materials under a model's own lights, against the formulas of glTF and its extensions."""

import numpy as np
import pytest
from support.gltf import SQUARE, SQUARE_UVS, Gltf
from support.materials import (
    PLAIN,
    add_light,
    decode,
    dot,
    encode,
    material,
    panes,
    patches,
    reflected,
    specular,
    unit,
)
from support.tool import assert_close

VIEW = np.array([0, 0, 1.0])
LIGHT = unit([0.5, 0.4, 0.75])
DARK = "environment black\n"


def lit(tool, gltf, head=None, *options):
    """The row of patches, or the one pixel, under a light from LIGHT."""
    add_light(gltf, LIGHT, intensity=2)
    tool.write("m.glb", gltf.binary())
    head = head or f"size 1 1\n{PLAIN}"
    return tool.render(f"{head}{DARK}model m.glb", *options)[0, :, :3]


def random_normals(rng, count):
    return unit(rng.normal(size=(count, 3)) * 0.45 + VIEW * 1.3)


@pytest.mark.parametrize("seed, sort", [(1, "exact"), (2, "none")])
def test_random_materials_and_normals(each_driver, seed, sort):
    rng, gltf = np.random.default_rng(seed), Gltf()
    normals = random_normals(rng, 300)
    normals[:60] = unit(unit(LIGHT + VIEW) + rng.normal(size=(60, 3)) * 0.03)
    colors, metals, roughs = (
        rng.random((300, 3)),
        rng.random((300, 1)),
        rng.uniform(0.04, 1, (300, 1)),
    )
    head = patches(
        gltf,
        normals,
        [material(gltf, *values) for values in zip(colors, metals[:, 0], roughs[:, 0])],
    )
    expected = 2 * reflected(normals, VIEW, LIGHT, colors, metals, roughs)
    assert_close(lit(each_driver, gltf, head, f"--sort={sort}"), encode(expected))


def test_ior_specular_and_clearcoat(tool):
    rng, gltf = np.random.default_rng(3), Gltf()
    normals, numbers, expected = random_normals(rng, 100), [], []
    for normal in normals:
        color, tint = rng.random(3), rng.random(3) * 3
        ior, weight, coat, rough, coat_rough = rng.uniform(1, 2.5), *rng.uniform(0.1, 1, 4)
        extensions = {
            "ior": {"ior": ior},
            "specular": {"specularFactor": weight, "specularColorFactor": tint.tolist()},
            "clearcoat": {"clearcoatFactor": coat, "clearcoatRoughnessFactor": coat_rough},
        }
        numbers.append(
            material(gltf, color, 0.2, rough, top={"emissiveFactor": [0.1, 0, 0]}, **extensions)
        )
        f0 = np.minimum(((ior - 1) / (ior + 1)) ** 2 * tint, 1)
        base = 2 * reflected(normal, VIEW, LIGHT, color, 0.2, rough, f0, weight) + [0.1, 0, 0]
        share = coat * (0.04 + 0.96 * (1 - abs(normal[2])) ** 5)
        layer = 2 * specular(normal, VIEW, LIGHT, coat_rough) * max(normal @ LIGHT, 0)
        expected.append(base * (1 - share) + layer * share)
    assert_close(lit(tool, gltf, patches(gltf, normals, numbers)), encode(np.array(expected)))


def test_sheen(tool):
    def shadowing(cosine, alpha):
        def fit(x):
            t = (1 - alpha) ** 2
            ends = [
                (21.5473, 25.3245),
                (3.82987, 3.32435),
                (0.19823, 0.16801),
                (-1.9776, -1.27393),
                (-4.32054, -4.85967),
            ]
            a, b, c, d, e = (low + (high - low) * t for low, high in ends)
            return a / (1 + b * x**c) + d * x + e

        return np.exp(fit(cosine) if cosine < 0.5 else 2 * fit(0.5) - fit(1 - cosine))

    gltf, normals, expected = Gltf(), unit([[1, 0, 0.4], [0, 1, 1], [0, 0, 1]]), []
    sheen = {"sheenColorFactor": [1, 0.5, 0], "sheenRoughnessFactor": 0.7}
    number = material(gltf, (0, 0, 0), specular={"specularFactor": 0}, sheen=sheen)
    for normal in normals:
        spread = (
            (2 + 1 / 0.49) * (1 - (normal @ unit(VIEW + LIGHT)) ** 2) ** (0.5 / 0.49) / (2 * np.pi)
        )
        visible = 1 / (
            (1 + shadowing(normal[2], 0.49) + shadowing(normal @ LIGHT, 0.49)) * 4 * normal[2]
        )
        expected.append(2 * spread * visible * np.array([1, 0.5, 0]))
    assert_close(lit(tool, gltf, patches(gltf, normals, [number] * 3)), encode(np.array(expected)))


def test_specular_glossiness(tool):
    gltf = Gltf()
    fields = {
        "diffuseFactor": [0.2, 0.4, 0.6, 1],
        "specularFactor": [0.5, 0.5, 0.25],
        "glossinessFactor": 0.8,
    }
    fields["specularGlossinessTexture"] = gltf.texture([[[255, 128, 255, 153]]])
    gltf.place(gltf.primitive(material=material(gltf, pbrSpecularGlossiness=fields)))
    f0 = np.array([0.5, 0.5 * decode(128), 0.25])
    assert_close(
        lit(tool, gltf)[0],
        encode(2 * reflected(VIEW, VIEW, LIGHT, (0.2, 0.4, 0.6), 0, 1 - 0.48, f0)),
    )


@pytest.mark.parametrize("placement", ["", "scale 3"])
def test_point_and_spot_lights(tool, placement):
    gltf, place = Gltf(), np.array([0.5, 0, 2])
    head = patches(gltf, [VIEW] * 7, [material(gltf)] * 7).replace(
        "ortho", "ortho height 6 eye 0 0 30" if placement else "ortho"
    )
    add_light(
        gltf,
        node={"translation": place.tolist()},
        type="point",
        intensity=9,
        color=[1, 0, 0],
        range=5,
    )
    spot = {"innerConeAngle": 0.3, "outerConeAngle": 1.1}
    add_light(
        gltf,
        node={"translation": place.tolist()},
        type="spot",
        intensity=9,
        color=[0, 1, 0],
        spot=spot,
    )
    tool.write("m.glb", gltf.binary())
    way = place - np.outer(np.arange(-6, 7, 2), [1, 0, 0])
    squared = dot(way, way)
    cone = np.clip((unit(way)[:, 2:] - np.cos(1.1)) / (np.cos(0.3) - np.cos(1.1)), 0, 1) ** 2
    shares = np.hstack([np.clip(1 - squared**2 / 5**4, 0, 1), cone, 0 * cone])
    expected = 9 * shares / squared * reflected(VIEW, VIEW, unit(way), (1, 1, 1), 0, 0.5)
    assert_close(tool.render(f"{head}{DARK}model m.glb {placement}")[0, :, :3], encode(expected))


def test_maps_with_their_own_sets_and_transforms(tool):
    gltf = Gltf()
    packed = gltf.texture([[[9, 9, 9], [128, 153, 51]]])
    packed["extensions"] = {"KHR_texture_transform": {"offset": [0.7, 0], "scale": [0.1, 1]}}
    base = {
        "metallicRoughnessTexture": packed,
        "baseColorTexture": gltf.texture([[[200, 100, 50], [0, 0, 0]]]) | {"texCoord": 1},
    }
    number = material(gltf, metal=1, roughness=1, base=base, top={"occlusionTexture": packed})
    gltf.place(
        gltf.primitive(material=number, TEXCOORD_0=[[0, 0]] * 4, TEXCOORD_1=[[0.2, 0.5]] * 4)
    )
    assert_close(
        lit(tool, gltf)[0],
        encode(2 * reflected(VIEW, VIEW, LIGHT, decode([200, 100, 50]), 0.2, 0.6)),
    )


@pytest.mark.parametrize("tangents", [False, True])
@pytest.mark.parametrize(
    "node, flips",
    [
        ({}, (1, 1)),
        ({"scale": [-1, 1, 1]}, (-1, 1)),
        ({"rotation": [0, 0, 1, 0]}, (-1, -1)),
        ({"rotation": [0, 1, 0, 0]}, (1, -1)),
    ],
    ids=["plain", "mirrored", "turned", "from behind"],
)
def test_normal_maps(tool, tangents, node, flips):
    gltf = Gltf()
    top = {"normalTexture": gltf.texture([[[180, 200, 230]]]) | {"scale": 0.8}, "doubleSided": True}
    given = {"TANGENT": [[1, 0, 0, 1]] * 4} if tangents else {}
    gltf.place(
        gltf.primitive(
            material=material(gltf, top=top), NORMAL=[VIEW] * 4, TEXCOORD_0=SQUARE_UVS, **given
        ),
        **node,
    )
    normal = unit((np.array([180, 200, 230]) / 127.5 - 1) * [0.8 * flips[0], 0.8 * flips[1], 1])
    assert_close(lit(tool, gltf)[0], encode(2 * reflected(normal, VIEW, LIGHT, (1, 1, 1), 0, 0.5)))


def test_past_sixteen_samplers_it_says_which_map_is_left_out(each_driver):
    gltf = Gltf()

    def maps(*names):
        return {f"{name}Texture": gltf.texture([[[255] * 4]]) for name in names}

    number = material(
        gltf,
        base=maps("baseColor", "metallicRoughness"),
        top=maps("normal", "occlusion", "emissive") | {"emissiveFactor": [1, 0, 0], "name": "all"},
        transmission=maps("transmission") | {"transmissionFactor": 0.1},
        volume=maps("thickness") | {"thicknessFactor": 1, "attenuationDistance": 1},
        specular=maps("specular", "specularColor"),
        sheen=maps("sheenColor", "sheenRoughness") | {"sheenColorFactor": [0.1] * 3},
        clearcoat=maps("clearcoat", "clearcoatRoughness", "clearcoatNormal")
        | {"clearcoatFactor": 0.1},
    )
    gltf.place(gltf.primitive(material=number, TEXCOORD_0=SQUARE_UVS))
    assert lit(each_driver, gltf)[0, 0] == 255
    assert (
        each_driver.last.stderr.count("left out") == 1
        and "sheen roughness map" in each_driver.last.stderr
    )


def test_variants(tool):
    gltf = Gltf()
    gltf.json["extensions"] = {
        "KHR_materials_variants": {"variants": [{"name": "Sea green"}, {"name": "b"}]}
    }
    red, green = (material(gltf, color, unlit={}) for color in ((1, 0, 0), (0, 1, 0)))
    mapping = {"KHR_materials_variants": {"mappings": [{"material": green, "variants": [0]}]}}
    gltf.place(gltf.primitive(material=red) | {"extensions": mapping})
    tool.write("m.glb", gltf.binary())
    for light in ("auto", "physical"):
        assert tool.pixel(f'light {light}\nmodel m.glb variant "Sea green"') == (0, 255, 0, 255)
        assert tool.pixel(f"light {light}\nmodel m.glb variant b") == (255, 0, 0, 255)
    assert "no variant 'c', only 0 'Sea green', 1 'b'" in tool.check("model m.glb variant c")


def test_obj_and_quads_are_the_same_materials(tool):
    tool.write_image("n.png", [[[180, 200, 230]]])
    corners = "".join(f"v {x} {y} 0\nvt {(x + 1) / 2} {(y + 1) / 2}\n" for x, y, _ in SQUARE)
    pairs = [
        ("Pr .3\nNs 900\nPm 1", {"metal": 1, "roughness": 0.3}),
        ("Ns 30\nKs 1 .25 0", {"roughness": 0.5, "specular": {"specularColorFactor": [2, 0.5, 0]}}),
        ("norm n.png", {"top": {"normalTexture": {"index": 0}}}),
    ]
    head = f"size 2 2\n{PLAIN}"
    for lines, arguments in pairs:
        gltf = Gltf()
        gltf.texture([[[180, 200, 230]]])
        number = material(gltf, decode([204, 102, 51]), **arguments)
        gltf.place(gltf.primitive(material=number, TEXCOORD_0=SQUARE_UVS))
        tool.write("m.glb", gltf.binary())
        tool.write("m.mtl", f"newmtl m\nKd .8 .4 .2\n{lines}\n")
        tool.write("m.obj", f"mtllib m.mtl\nusemtl m\n{corners}f 1/1 2/2 3/3 4/4\n")
        assert_close(
            *tool.render_all(
                [f"{head}model m.{kind} rotate 20 30 0 scale 2" for kind in ("obj", "glb")]
            )
        )
    tool.write("m.glb", panes({"color": decode([204, 102, 51])}).binary())
    shapes = ["model m.glb", "quad size 2 2 color .8 .4 .2"]
    spaces = [head, head.replace("linear", "encoded")]
    first, *others = tool.render_all([space + shape for space in spaces for shape in shapes])
    for other in others:
        assert_close(other, first)


@pytest.mark.parametrize("line", ["none exposure .25", "neutral exposure .25", "neutral", "aces"])
def test_tone_maps_leave_the_background(tool, line):
    glow = {
        "top": {"emissiveFactor": [1, 0.25, 0.05]},
        "emissive_strength": {"emissiveStrength": 2},
    }
    tool.write("m.glb", panes(glow).binary())
    picture = tool.render(f"size 3 1\nclear #eeddcc\n{PLAIN}{DARK}tone-map {line}\nmodel m.glb")[
        0, :, :3
    ]
    expected = color = np.array([2, 0.5, 0.1]) * (0.25 if "exposure" in line else 1)
    if "aces" in line:
        wide = (
            np.array(
                [[0.59719, 0.35458, 0.04823], [0.076, 0.90834, 0.01566], [0.0284, 0.13383, 0.83777]]
            )
            @ color
            / 0.6
        )
        wide = (wide * (wide + 0.0245786) - 0.000090537) / (
            wide * (0.983729 * wide + 0.432951) + 0.238081
        )
        expected = (
            np.array(
                [
                    [1.60475, -0.53108, -0.07367],
                    [-0.10208, 1.10813, -0.00605],
                    [-0.00327, -0.07276, 1.07602],
                ]
            )
            @ wide
        )
    elif "neutral" in line:
        color -= color.min() - 6.25 * color.min() ** 2 if color.min() < 0.08 else 0.04
        peak = color.max()
        top = 1 - 0.24**2 / (peak - 0.52) if peak > 0.76 else peak
        paled = 1 - 1 / (0.15 * (peak - top) + 1)
        expected = color * top / peak * (1 - paled) + top * paled
    assert_close(picture[1], encode(np.array(expected)))
    assert tuple(picture[0]) == (0xEE, 0xDD, 0xCC)


def test_what_is_not_drawn_is_said(tool):
    gltf = panes({})
    gltf.json["extensionsUsed"] = ["KHR_materials_sheen", "KHR_materials_iridescence"]
    tool.write("m.glb", gltf.binary())
    assert "sheen is ignored without 'light physical'" in tool.check("model m.glb", status=0)
    said = tool.check("light physical\nmodel m.glb", status=0)
    assert "iridescence is ignored" in said and "sheen" not in said
    assert "only shapes below 'light physical'" in tool.check("environment white\nquad", status=0)
