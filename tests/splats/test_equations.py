"""Splats against the renderer of support/splats.py, alone and with everything else."""

import json
from dataclasses import replace

import numpy as np
import pytest
from support import raycast
from support.splats import (
    Camera,
    balls,
    composite,
    gltf_of,
    pane_layer,
    ply,
    psnr,
    random_cloud,
    splat_layers,
)
from support.tool import SHARED, assert_close, load, needs_shared

CAMERA = Camera()
MODEL = "model c.ply up y"
PANE = "quad at 0.1 0 0 size 1.6 1.4 rotate 0 60 0 color 0.2 0.6 1 {}\n"
THREE = balls(
    ((0, 0, 0.5), 0.2, (1, 0, 0), 0.5),
    ((9, 0, 0), 0.1, (1, 1, 1), 0.9),
    ((0, 0, -0.5), 0.2, (0, 0, 1), 0.8),
)


def pane(camera, alpha):
    turn = raycast.rotation((0, 60, 0))
    return pane_layer(
        camera, (0.1, 0, 0), turn @ [0.8, 0, 0], turn @ [0, 0.7, 0], (0.2, 0.6, 1, alpha)
    )


def draw(tool, cloud, lines=MODEL, *options, camera=CAMERA):
    tool.write("c.ply", ply(cloud))
    return tool.render(camera.lines() + lines, *options)


@pytest.mark.parametrize("degree", range(4))
def test_a_random_cloud(each_driver_and_zink, degree):
    cloud = random_cloud(degree, degree=degree)
    assert psnr(draw(each_driver_and_zink, cloud), composite(splat_layers(cloud, CAMERA))) > 55


@pytest.mark.parametrize("alpha", [0.5, 1])
@pytest.mark.parametrize("seed", range(3))
def test_a_pane_through_a_cloud(each_backend, seed, alpha):
    cloud = random_cloud(seed)
    expected = composite([*splat_layers(cloud, CAMERA), pane(CAMERA, alpha)])
    assert psnr(draw(each_backend, cloud, PANE.format(alpha) + MODEL), expected) > 50


@pytest.mark.parametrize("with_pane", [False, True])
def test_from_inside(tool, with_pane):
    cloud, camera = random_cloud(7, 600), Camera(eye=(0.3, 0.1, 0.3), target=(-1, 0, -0.4))
    expected = composite([*splat_layers(cloud, camera), pane(camera, 0.5 * with_pane)])
    assert (
        psnr(draw(tool, cloud, PANE.format(0.5) * with_pane + MODEL, camera=camera), expected) > 50
    )


def test_two_captures_mingle_and_harmonics_turn_with_them(tool):
    cloud, turn = random_cloud(1, 150), raycast.rotation((20, 70, 0))
    image = draw(
        tool, cloud, f"clear teal\nmodel c.ply\n{MODEL} rotate 20 70 0 scale 0.7 at 0.2 0 0"
    )
    layers = [
        *splat_layers(cloud, CAMERA, np.diag([1, -1, -1])),
        *splat_layers(cloud, CAMERA, turn, 0.7, (0.2, 0, 0)),
    ]
    assert psnr(image, composite(layers, (0, 128 / 255, 128 / 255))) > 55


def test_antialiased_by_attribute_or_by_the_file(tool):
    cloud = random_cloud(2, 900, size=0.015)
    expected = composite(splat_layers(cloud, CAMERA, antialiased=True))
    assert (
        psnr(draw(tool, cloud), expected)
        < 40
        < 55
        < psnr(draw(tool, cloud, MODEL + " antialiased"), expected)
    )
    tool.write("c.ply", ply(cloud, comment="SplatRenderMode: mip"))
    assert psnr(tool.render(CAMERA.lines() + MODEL), expected) > 55


def test_the_sort_modes(tool):
    cloud = random_cloud(3)
    layers = list(splat_layers(cloud, CAMERA))
    distances = np.linalg.norm(cloud.centres - CAMERA.eye, axis=1)
    for mode, expected in {
        "depth": composite(layers),
        "distance": composite([(n, distances[n], *rest) for n, _, *rest in layers]),
        "none": composite([(n, -n, *rest) for n, _, *rest in layers]),
        "peel:3": composite(layers, keep=3),
    }.items():
        assert psnr(draw(tool, cloud, MODEL, f"--sort={mode}"), expected) > 48, mode
    ranking = json.loads(tool.run("compare", "scene.txt", "--json=-").stdout)
    assert abs(ranking["most_layers"] - sum(layer[3] > 0 for layer in layers).max()) <= 1
    assert {"weighted", "stochastic", "object"} < {mode["sort"] for mode in ranking["modes"]}


def test_samples_change_nothing_within_a_splat(tool):
    cloud = random_cloud(4, size=0.02)
    assert (
        psnr(draw(tool, cloud, MODEL, "--samples=4"), composite(splat_layers(cloud, CAMERA))) > 55
    )


def test_state_applies(tool):
    cloud = random_cloud(5, 60, degree=0)
    layers = list(splat_layers(cloud, CAMERA))
    added = sum(0.5 * alpha[..., None] * color * (1, 0.5, 0) for _, _, color, alpha in layers)
    assert (
        psnr(
            draw(tool, cloud, f"blend additive\n{MODEL} color 1 0.5 0 0.5"), 255 * added.clip(0, 1)
        )
        > 55
    )
    expected = composite(layers)
    expected[:, 48:] = 0
    masked = "canvas left\ncamera pixels\nquad rect 0 0 48 72\nend\nmask left\n"
    in_canvas = f"canvas c\nscissor 0 0 48 72\n{MODEL}\nend\nquad screen texture c"
    for lines in (masked + MODEL, in_canvas):
        assert psnr(draw(tool, cloud, lines), expected) > 55


def test_only_a_given_far_drops_a_distant_splat(tool):
    tool.write("c.ply", ply(balls(((0, 0, -500), 300, (0, 1, 0), 0.6))))
    assert_close(tool.pixel(MODEL), (0, 153, 0, 255))
    assert tool.pixel(f"camera perspective far 100\n{MODEL}") == (0, 0, 0, 255)


def test_a_linear_gltf_blends_in_linear_light_beside_a_mesh(tool):
    gltf = gltf_of(
        balls(((0, 0, 0), 1, (1, 0.25, 0), 0.5)), "lin_rec709_display", translation=[0, 0, 1]
    )
    gltf.place(
        gltf.primitive(
            material=gltf.material((0, 0.25, 1, 1), extensions={"KHR_materials_unlit": {}})
        )
    )
    tool.write("m.glb", gltf.binary())
    tool.run("m.glb", "--size=9x9")
    assert_close(load(tool.folder / "m.png")[4, 4], (188, 137, 188, 255))


@pytest.mark.parametrize("more", ["", "quad at 0 0 -1 color 0 1 0 0.5"])
def test_explain_lists_splats_by_number(tool, more):
    tool.write("c.ply", ply(THREE))
    pixel = tool.pixel(f"{MODEL}\n{more}")
    history = json.loads(tool.run("explain", "scene.txt", 4, 4, "--json=-").stdout)
    splats = [fragment for fragment in history["fragments"] if "splat" in fragment]
    assert [(one["splat"], one["depth"]) for one in splats] == [(2, 3.5), (0, 2.5)]
    assert np.allclose(
        [one["source"] for one in splats], [(0, 0, 1, 0.8), (1, 0, 0, 0.5)], atol=2e-3
    )
    assert tuple(history["pixel"]) == pixel
    assert ", splat 2" in tool.run("explain", "scene.txt", 4, 4).stdout
    assert "splat" not in tool.run("explain", "scene.txt", 0, 0).stdout


@pytest.mark.parametrize(
    "lines",
    [
        MODEL,
        MODEL + " color 1 1 1 0.02",
        "sort distance\n" + MODEL,
        PANE.format(0.5) + MODEL,
        "blend additive\n" + MODEL,
    ],
)
def test_hidden_splats_of_a_large_capture_are_not_missed(tool, lines):
    """Splats under a scissor hide nothing, so with one they are all drawn."""
    cloud = random_cloud(6, 50_000, degree=0, size=0.02)
    whole = draw(tool, cloud, "scissor 0 0 999 999\n" + lines)
    assert psnr(draw(tool, cloud, lines), whole) > 62
    history = json.loads(tool.run("explain", "scene.txt", 48, 36, "--json=-").stdout)
    assert history["pixel"] == list(load(tool.folder / "out.png")[36, 48])
    assert (len(history["fragments"]) < 150) == ("0.02" not in lines and "additive" not in lines)


def test_a_preview_frames_the_bulk(tool):
    cloud = random_cloud(8, 2000, size=0.02)
    centres, opacities = cloud.centres.copy(), cloud.opacities.copy()
    centres[:20] *= 300
    centres[20:600] *= 30
    opacities[20:600] = 0.001
    tool.write("c.ply", ply(replace(cloud, centres=centres, opacities=opacities)))
    assert tool.run("preview", "c.ply", "--size=100x100").stderr == ""
    assert 0.3 < (load(tool.folder / "c.png")[..., 3] > 128).mean() < 0.8
    printed = tool.run("preview", "c.ply", "--print-scene").stdout
    assert (
        "blend-space encoded\n" in printed
        and "format rgba32f\n" in printed
        and "samples" not in printed
    )


@pytest.mark.parametrize(
    "line, message",
    [
        ("light physical", "splats are never lit"),
        ("cull back", "a splat always faces the camera"),
        ("point-size 3", "is a model with points"),
        ("shader s.frag", "a shader does not colour splats"),
    ],
)
def test_what_does_not_apply_says_so(tool, line, message):
    tool.write("s.frag", "void main() { gl_FragColor = vec4(1); }")
    assert_close(draw(tool, THREE), draw(tool, THREE, f"{line}\n{MODEL}"), 0)
    assert message in tool.last.stderr


def test_splats_that_fill_the_view_count_as_fragments(tool):
    tool.write("c.ply", ply(random_cloud(0, 60_000, degree=0, size=50)))
    assert "too much work" in tool.check(f"size 1920 1080\n{MODEL}")


@needs_shared("splats")
@pytest.mark.parametrize("name", ["formats", "robot"])
def test_a_real_capture(tool, name):
    tool.run(SHARED / f"splats/expected/{name}.txt", "-o", "out.png")
    assert psnr(load(tool.folder / "out.png"), load(SHARED / f"splats/expected/{name}.png")) > 60
