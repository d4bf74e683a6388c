"""Light from an environment, against integrals over every texel."""

import numpy as np
import pytest
from support.floats import exr, radiance, read_exr, read_radiance
from support.gltf import Gltf
from support.materials import (
    PLAIN,
    dot,
    encode,
    material,
    patches,
    reflected,
    specular,
    sphere,
)
from support.tool import SHARED, assert_close, needs_shared

VIEW = np.array([0, 0, 1.0])


def directions(height):
    """Of an equirectangular image's texels, with their solid angles."""
    down, turn = np.meshgrid(
        (np.arange(height) + 0.5) / height * np.pi,
        (np.arange(2 * height) + 0.5) / height * np.pi - np.pi,
        indexing="ij",
    )
    ways = np.dstack([np.cos(turn) * np.sin(down), np.cos(down), np.sin(turn) * np.sin(down)])
    return ways.reshape(-1, 3), np.sin(down).reshape(-1, 1) * (np.pi / height) ** 2


def floats(tool, scene):
    tool.write("scene.txt", scene)
    tool.run("scene.txt", "-o", "out.exr")
    return read_exr(tool.folder / "out.exr")


def over_a_sphere(count):
    """Normals spread evenly over the picture of a sphere."""
    radius, turn = np.sqrt((np.arange(count) + 0.5) / count), np.arange(count) * 2.39996
    return np.column_stack([radius * np.cos(turn), radius * np.sin(turn), np.sqrt(1 - radius**2)])


@needs_shared("environments")
@pytest.mark.parametrize("name", ["photo_studio_01_1k", "chinese_garden_1k"])
def test_spheres_against_the_integral(tool, name):
    """Appendix B loses what bounces twice, so that is given back to the integral as diffuse light."""
    path = SHARED / f"environments/{name}.hdr"
    light = (
        read_radiance(path.read_bytes()).reshape(128, 4, 256, 4, 3).mean(axis=(1, 3)).reshape(-1, 3)
    )
    ways, areas = directions(128)
    normals, gltf, expected = over_a_sphere(24), Gltf(), []
    kinds = [(metal, roughness) for metal in (0, 1) for roughness in (0.25, 0.5, 0.75, 1)]
    for metal, roughness in kinds:
        for normal in normals:
            weights = (
                reflected(normal, VIEW, ways, (1, 1, 1) if metal else (0.5,) * 3, metal, roughness)
                * areas
            )
            diffuse = (np.maximum(dot(normal, ways), 0) * areas * light).sum(axis=0) / np.pi
            expected.append(
                (weights * light).sum(axis=0) + metal * (1 - weights.sum(axis=0)) * diffuse
            )
    numbers = [
        material(gltf, (1, 1, 1) if metal else (0.5,) * 3, metal, roughness)
        for metal, roughness in kinds
    ]
    head = patches(
        gltf, np.tile(normals, (len(kinds), 1)), np.repeat(numbers, len(normals)).tolist()
    )
    tool.write("m.glb", gltf.binary())
    actual = floats(tool, f"{head}environment {path}\nmodel m.glb")[0]
    errors = (
        (np.abs(actual - expected).sum(axis=1) / np.sum(expected, axis=1))
        .reshape(2, 4, -1)
        .mean(axis=2)
    )
    assert errors[0].max() < 0.04 and errors[1].max() < (0.15 if "garden" in name else 0.06)


@pytest.mark.parametrize("source", ["white", "even.hdr"])
def test_a_white_material_vanishes_in_even_light(tool, source):
    tool.write("even.hdr", radiance(np.ones((3, 6, 3))))
    gltf, rng = Gltf(), np.random.default_rng(0)
    layers = [
        {},
        {"clearcoat": {"clearcoatFactor": 1}},
        {"sheen": {"sheenColorFactor": [1, 1, 1], "sheenRoughnessFactor": 0.5}},
    ]
    numbers = [
        material(gltf, (1, 1, 1), rng.choice([0, 0.5, 1]), roughness, **layers[index % 3])
        for index, roughness in enumerate(np.linspace(0, 1, 200))
    ]
    head = patches(gltf, rng.permutation(over_a_sphere(200)), numbers)
    tool.write("m.glb", gltf.binary())
    assert np.abs(floats(tool, f"{head}environment {source}\nmodel m.glb") - 1).max() < 0.002


@pytest.mark.parametrize("roughness, within", [(0.2, 0.12), (0.4, 0.05), (0.7, 0.05)])
def test_a_small_sun_gives_the_smooth_lobe(tool, roughness, within):
    sky = np.zeros((512, 1024, 3))
    sky[200, 700] = 2**16
    ways, areas = directions(512)
    sun, flux = ways[200 * 1024 + 700], 2**16 * areas[200 * 1024 + 700]
    tool.write("sun.hdr", radiance(sky))
    # Head-on the split sum is exact, so the camera stays on the normal and the sun is turned.
    turns = np.linspace(-25, 25, 41)
    gltf = Gltf()
    head = patches(gltf, [VIEW], [material(gltf, metal=1, roughness=roughness)])
    tool.write("m.glb", gltf.binary())
    canvases = "".join(
        f"canvas c{index}\nenvironment sun.hdr rotate {turn}\nlight physical\ntone-map none\nsize 1 1\nmodel m.glb\nend\n"
        f"quad at {2 * index - 40} 0 size 2 2 texture c{index}\n"
        for index, turn in enumerate(turns)
    )
    actual = floats(tool, head.replace("size 1 1", "size 41 1") + "light off\n" + canvases)[0, :, 0]
    angle = np.radians(turns)
    turned = np.column_stack(
        [
            sun[0] * np.cos(angle) + sun[2] * np.sin(angle),
            np.full(41, sun[1]),
            sun[2] * np.cos(angle) - sun[0] * np.sin(angle),
        ]
    )
    lost = 1 - (specular(VIEW, VIEW, ways, roughness) * np.maximum(ways[:, 2:], 0) * areas).sum()
    expected = (flux * (specular(VIEW, VIEW, turned, roughness) + lost / np.pi) * turned[:, 2:])[
        :, 0
    ]
    assert np.abs(actual / expected - 1).max() < within


def test_a_sun_on_a_mirror_ball_is_one_spot(tool):
    sky = np.full((256, 512, 3), 0.125)
    sky[90, 350] = 2**14
    gltf = Gltf()
    gltf.place(sphere(gltf, material(gltf, metal=1, roughness=0)))
    tool.write("sun.hdr", radiance(sky))
    tool.write("m.glb", gltf.binary())
    picture = floats(tool, f"size 96 96\n{PLAIN}environment sun.hdr\nmodel m.glb")[..., 0]
    rows, columns = np.nonzero(picture > 1)
    assert 0 < len(rows) and np.ptp(rows) < 8 and np.ptp(columns) < 8


@pytest.mark.parametrize(
    "look, turn, color",
    [
        ("1 0 0", 0, (1, 0, 0)),
        ("0 0 1", 0, (0, 0, 1)),
        ("-1 0 0", 0, (0, 0, 0)),
        ("0 0 -1", 90, (1, 0, 0)),
        ("0 9 1", 0, (0, 1, 0)),
    ],
)
def test_which_way_it_lies(tool, look, turn, color):
    sky = np.zeros((8, 16, 3))
    sky[2:, 7:9, 0] = sky[2:, 11:13, 2] = sky[:2, :, 1] = 1
    tool.write("sky.exr", exr(sky))
    scene = f"camera perspective eye 0 0 0 target {look}\ntone-map none\nenvironment sky.exr rotate {turn} strength .5 show"
    assert_close(tool.pixel(scene)[:3], encode(np.array(color) / 2))


def test_occlusion_dims_the_environment(tool):
    gltf = Gltf()
    top = {"occlusionTexture": gltf.texture([[[51, 0, 0]]]) | {"strength": 0.5}}
    head = patches(gltf, [VIEW], [material(gltf, top=top)])
    tool.write("m.glb", gltf.binary())
    assert np.abs(floats(tool, f"{head}environment white\nmodel m.glb") - 0.6).max() < 0.002


def test_the_studio_shows_form_from_every_side(tool):
    scenes = [
        f"size 32 32\nlight physical\ncamera orbit azimuth {turn} elevation 35 fov 5\ncube color {color}"
        for turn in (45, 135, 225, 315)
        for color in ("white", "gray")
    ]
    for picture in tool.render_all(scenes):
        top, left, right = picture[9, 16, 0], picture[19, 10, 0], picture[19, 22, 0]
        assert min(abs(top - left), abs(top - right), abs(left - right)) >= 8 and top < 248


def test_an_environment_is_an_input(tool):
    tool.write_image("in/sky.png", [[[128, 128, 128]]])
    tool.write("in/s.txt", "size 1 1\ntone-map none\nenvironment sky.png show")
    tool.run("in/s.txt", "--depfile=d")
    assert "sky.png" in (tool.folder / "d").read_text()
    assert "would overwrite" in tool.run("in/s.txt", "-o", "in/sky.png", status=2).stderr
    assert tool.pixel("tone-map none\nenvironment in/sky.png show") == (128, 128, 128, 255)
    assert "cannot read environment" in tool.check("environment absent.hdr\nquad")
    assert "no alpha" in tool.check("environment red .5")
