"""Shadows with the other features: what must stay the same, and what is said."""

import json

import numpy as np
import pytest
from support.gltf import Gltf
from support.materials import material, sphere
from support.tool import ROOT, assert_close, load, unsanitized

KNOT = ROOT / "scenes/models/knot.glb"
HEAD = "size 64 64\ncamera orbit azimuth 30 elevation 25\nclear white\nlight physical\n"
SHAPES = "cube color orange\ncube size 0.4 0.4 0.4 at 0.8 -0.3 0.4\n"


@pytest.mark.parametrize("place", ["", "scale 1e-6", "scale 1e4 at 3e5 0 0", "scale -1 1 1"])
def test_a_convex_model_does_not_shade_itself(tool, place):
    gltf = Gltf()
    gltf.place(sphere(gltf, material(gltf), rings=8))
    tool.write("m.glb", gltf.binary())
    scene = f"{HEAD}samples 4\nmodel m.glb {place}\n"
    plain, shaded = tool.render_all([scene, scene + "shadows on"])
    assert_close(shaded, plain, 1)


def test_coplanar_shapes_do_not_shade_each_other_even_under_the_pixel_camera(tool):
    flat = "size 32 32\ncamera pixels\nlight physical\ncull back\nquad rect 0 0 32 32\n"
    scenes = [
        f"{flat}quad size 16 16 at 16 16 {z} color red\n{on}"
        for z in (0, 4)
        for on in ("", "shadows on")
    ]
    plain, shaded, _, raised = tool.render_all(scenes)
    assert_close(shaded, plain, 0)
    assert raised[16, 6, 1] < plain[16, 6, 1] - 5 and (raised[16, 16] == plain[16, 16]).all()


def test_every_sort_mode_and_driver_path_has_the_same_shadow(tool):
    modes = ["exact", "none", "distance", "depth", "object", "peel 4", "weighted"]
    exact, *others = tool.render_all([f"{HEAD}sort {mode}\nground\n{SHAPES}" for mode in modes])
    assert exact[..., 2][exact[..., 0] == exact[..., 2]].min() < 180
    for image in others:
        assert (np.abs(image - exact).max(2) > 2).sum() <= 4


def test_bytes_repeat_with_any_threads_and_under_a_timeout(tool):
    line = ["preview", KNOT, "--shadows", "--size=96x200", "-o", "-"]
    first = tool.run(*line).data
    assert tool.run(*line, prefix=["taskset", "--cpu-list", "0"]).data == first
    assert tool.run(*line, "--timeout=200").data == first


def test_a_turntable_builds_its_rays_once_and_its_shadow_stays_in_place(tool):
    tool.write("m.obj", "v -1 1 -1\nv 1 1 -1\nv 1 1 1\nv -1 1 1\nf 1 2 3 4")
    options = ["--with=ground at 0", "--size=65x65", "--view=0,89.9", "--color=1 1 1 0.5"]
    tool.last = tool.run("preview", "m.obj", "--turntable=7", "-d", "out", "--stats", *options)
    assert tool.stat("ray structures") == 1
    middles = [load(tool.folder / "out" / name)[32, 32, 3] for name in tool.files("out")]
    assert len(middles) == 7 and np.ptp(middles) <= 1 and min(middles) > 140


def test_the_ground_of_an_animation_stays_under_its_lowest_moment(tool):
    gltf = Gltf()
    node = gltf.place(gltf.primitive())
    keys = {"input": gltf.accessor([0, 1]), "output": gltf.accessor([[0, 0, 0], [0, 1, 0]])}
    gltf.add(
        "animations",
        samplers=[keys],
        channels=[{"sampler": 0, "target": {"node": node, "path": "translation"}}],
    )
    tool.write("m.glb", gltf.binary())
    head = (
        "size 32 32\ncamera perspective eye 1 2 6\nclear white\nvary t 0 1\ntime $t\nmodel m.glb\n"
    )
    tool.write("a.txt", head + "ground")
    tool.write("b.txt", head + "ground at -1")
    tool.run("a.txt", "b.txt", "-d", "out")
    assert_close(load(tool.folder / "out/a-1.png"), load(tool.folder / "out/b-1.png"), 0)


def test_a_preview_s_shadow_ends_within_the_image_and_has_no_bright_rim(tool):
    corners = [(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)]
    sides = "f 5 6 8 7\nf 2 1 3 4\nf 6 2 4 8\nf 1 5 7 3\nf 7 8 4 3"
    tool.write("m.obj", "".join("v %d %d %d\n" % corner for corner in corners) + sides)
    tool.run("preview", "m.obj", "--shadows", "--size=128x128", "--color=#a0a0a0")
    image = load(tool.folder / "m.png")
    alpha = image[..., 3] / 255
    assert not alpha[[0, -1]].any() and not alpha[:, [0, -1]].any()
    on_white = image[..., 1] * alpha + 255 * (1 - alpha)
    for x in range(45, 85):
        foot = np.flatnonzero(alpha[:, x] == 1).max()
        assert on_white[foot + 1, x] <= max(on_white[foot, x], on_white[foot + 2, x]) + 3


def test_a_canvas_has_shadows_too_also_while_it_is_stepped(tool):
    plain = f"{HEAD}ground\n{SHAPES}"
    inner = f"size 64 64\ncanvas c\n{HEAD}ground\n%s{SHAPES}end\nquad screen texture c\n"
    stepped = "time 0.05\n" + inner % "quad screen back texture c color 1 1 1 0\n"
    expected, *others = tool.render_all([plain, inner % "", stepped])
    for image in others:
        assert_close(image, expected, 1)


def test_explain_names_the_ground_and_an_override_leaves_it_alone(tool):
    tool.write("a.txt", f"{HEAD}ground\n{SHAPES}")
    steps = json.loads(tool.run("explain", "a.txt", 30, 50, "--json").stdout)["fragments"]
    assert (steps[0]["shape"], steps[0]["line"]) == ("ground", 5) and steps[0]["source"][3] > 0.05
    assert "all here are opaque" in tool.run("a.txt", "--blend=one,one").stderr
    assert "exact" in tool.run("compare", "a.txt").stdout


@pytest.mark.parametrize(
    "scene, said",
    [
        ("shadows on\ncube", "no shape catches a shadow"),
        ("ground\nquad screen", "no shape over it"),
        ("ground at 1\ncube", "does not look at it from above"),
        ("ground\ncamera orbit elevation 30\ncube", "so is the background"),
        ("ground\nshadows off\ncube", "shadows are off"),
        ("ground\nshader s.frag\ncube", "catches no shadow"),
        (f"ground\ncamera orbit elevation 30\nmodel {ROOT}/scenes/models/toadstool.spz", "splats"),
    ],
    ids=range(7),
)
def test_what_has_no_shadow_is_said(tool, scene, said):
    tool.write("s.frag", "void main() { gl_FragColor = vec4(1); }")
    tool.render("size 16 16\n" + scene)
    assert said in tool.last.stderr


def test_too_large_an_image_is_refused_at_once(tool):
    assert "too large for shadows" in tool.check("size 5000 4000\nground\ncube")


@unsanitized
def test_embree_is_loaded_only_for_shadows_and_its_absence_is_named(tool):
    tool.write("a.txt", HEAD + SHAPES)
    assert "embree" not in tool.run("a.txt", env={"LD_DEBUG": "files"}).stderr
    for version in (3, 4):
        tool.write(f"lib/libembree{version}.so.{version}", "broken")
    result = tool.run("a.txt", "--shadows", env={"LD_LIBRARY_PATH": "lib"}, status=3)
    assert "shadows need the library Embree" in result.stderr
