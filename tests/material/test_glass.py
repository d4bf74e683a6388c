"""Layers of glass, against the products that their formulas give."""

import json

import numpy as np
import pytest
from support.gltf import Gltf
from support.materials import PLAIN, decode, encode, material, panes, sphere
from support.tool import assert_close

CLEAR = {"transmission": {"transmissionFactor": 1}, "roughness": 0}
AMBER, TEAL = np.array([1, 0.6, 0.2]), np.array([0.3, 0.9, 0.8])


def seen(tool, gltf, head="clear white\nenvironment black\n", *options):
    tool.write("m.glb", gltf.binary())
    return tool.render(f"size 1 1\n{PLAIN}{head}model m.glb", *options)[0, 0]


@pytest.mark.parametrize("sort", ["exact", "distance", "object", "peel:3"])
def test_each_layer_reflects_and_tints(tool, sort):
    veil = {"color": (1, 0, 0), "alpha": 0.25, "top": {"alphaMode": "BLEND"}, "unlit": {}}
    gltf = panes(CLEAR | {"color": AMBER}, veil, CLEAR | {"color": TEAL})
    behind = 0.04 + 0.96 * AMBER * decode(128)
    expected = 0.04 + 0.96 * TEAL * (0.75 * behind + [0.25, 0, 0])
    assert_close(
        seen(tool, gltf, "clear #808080\nenvironment white\n", f"--sort={sort}")[:3],
        encode(expected),
    )
    layers = json.loads(tool.run("explain", "scene.txt", 0, 0, "--json=-").stdout)["fragments"]
    assert np.allclose(layers[0]["reflected"], [0.04, 0.04, 0.04, 1], atol=1e-3)
    assert np.allclose(layers[2]["transmitted"], 0.96 * TEAL, atol=1e-3)
    assert "it let through" in tool.run("explain", "scene.txt", 0, 0).stdout


def test_metal_does_not_transmit(tool):
    assert_close(seen(tool, panes(CLEAR | {"metal": 1}))[:3], 0)
    assert_close(seen(tool, panes(CLEAR | {"metal": 0.75}))[:3], encode(0.24))


def test_slabs_absorb_by_their_thickness(tool):
    gltf = Gltf()
    volume = {"thicknessFactor": 2, "attenuationDistance": 0.5, "attenuationColor": TEAL.tolist()}
    thin = volume | {"thicknessTexture": gltf.texture([[[0, 51, 0]]])}
    for fields, depth, scale in ((volume, 0, 0.25), (thin, 1, 0.5)):
        number = material(gltf, volume=fields, top={"doubleSided": True}, ior={"ior": 1}, **CLEAR)
        gltf.place(sphere(gltf, number, 8), translation=[0, 0, depth], scale=[scale] * 3)
    assert_close(seen(tool, gltf)[:3], encode(TEAL ** (2 * 0.25 / 0.5) * TEAL ** (0.4 * 0.5 / 0.5)))


def test_in_encoded_space_it_is_right_over_black_and_white(tool):
    for behind, word in ((0, "black"), (1, "white")):
        pixel = seen(
            tool,
            panes(CLEAR | {"color": AMBER}),
            f"clear {word}\nenvironment white\n",
            "--with=blend-space encoded",
        )
        assert_close(pixel[:3], encode(0.04 + 0.96 * AMBER * behind))


@pytest.mark.parametrize("format", ["rgba16", "rgba32f"])
def test_on_a_transparent_background_it_keeps_its_hue(tool, format):
    gltf = Gltf()
    for x, color in ((-1.6, AMBER), (-0.6, TEAL), (0.6, (1, 1, 1)), (1.8, (0.05, 0.05, 1))):
        gltf.place(
            sphere(gltf, material(gltf, color, **CLEAR), 16), translation=[x, 0, x], scale=[0.8] * 3
        )
    tool.write("m.glb", gltf.binary())
    body = f"size 96 32\nformat {format}\nblend-space linear\ncamera ortho\nlight physical\nmodel m.glb\nlight off\nquad rect -3 .85 6 1 color 1 0 0 .5"
    clear, white = tool.render_all(["clear 0 0 0 0\n" + body, "clear white\n" + body])
    assert tool.last.stderr == ""
    alpha = clear[2:, :, 3:] / 255
    assert np.abs(clear[2:, :, :3] * alpha + 255 * (1 - alpha) - white[2:, :, :3]).max() <= 10
    assert_close(encode(decode(clear[2:, :, :3]) * alpha + 1 - alpha), white[2:, :, :3], within=2.5)
    assert_close(clear[0, 0], (255, 0, 0, 128))
    assert clear[-1, 0, 3] == 0 and clear[16, 57, 3] < 64


@pytest.mark.parametrize("sort", ["none", "depth", "weighted", "stochastic"])
def test_the_cheap_modes_draw_it(tool, sort):
    pixel = seen(
        tool,
        panes(CLEAR | {"color": (1, 0.002, 0.002)}),
        "clear white\nenvironment black\n",
        f"--sort={sort}",
    )
    assert_close(pixel[:3], encode(0.96 * np.array([1, 0.002, 0.002])), within=7)
