import json

import numpy as np
import pytest
from support.blending import to_encoded
from support.tool import assert_close

SORTS = "exact none distance depth nearest-first weighted object peel:4".split()
PAIR = """size 80 80
clear 1 1 1
camera pixels
canvas pair
  quad rect 10 10 40 40 color 1 0 0
  quad rect 30 30 40 40 color 0 1 0
end
quad screen texture pair color 1 1 1 0.5
"""


@pytest.mark.parametrize("sort", SORTS)
@pytest.mark.parametrize("samples", [1, 4])
def test_a_group_fades_as_one(each_backend, sort, samples):
    image = each_backend.render(PAIR, "--sort", sort, "--samples", samples)
    assert_close(
        image[[40, 20, 5], [40, 20, 70], :3], [(128, 255, 128), (255, 128, 128), (255, 255, 255)]
    )


@pytest.mark.parametrize(
    "alpha, expected",
    [("auto", (255, 128, 128)), ("raw", (191, 128, 128)), ("opaque", (128, 0, 0))],
)
def test_a_canvas_acts_like_the_image_that_it_would_write(each_driver, alpha, expected):
    scene = f"clear 1 1 1\ncanvas c\nalpha {alpha}\nquad color 1 0 0 .5\nend\nquad screen texture c"
    assert_close(each_driver.pixel(scene)[:3], expected)


def test_a_raw_canvas_is_right_as_a_premultiplied_texture(tool):
    scene = (
        "clear 1 1 1\ncanvas c\nalpha raw\nquad color 1 0 0 .5\nend\ntexture t c premultiplied\n"
    )
    assert_close(
        tool.pixel(scene + "blend one one_minus_src_alpha\nquad screen texture t")[:3],
        (255, 128, 128),
    )


def test_drawing_through_a_canvas_is_drawing_directly(tool):
    shapes = "cube rotate 20 30 0 color 1 .5 0 .5\nquad rotate 0 70 0 size 2 1 color 0 .4 1 .7\n"
    head = "size 70 50\nclear .2 .3 .4\ncamera orbit azimuth 10\nsamples 4\n"
    direct, through = tool.render_all(
        [
            head + shapes,
            f"{head}canvas a\n{shapes}end\ncanvas b\nquad screen texture a\nend\nquad screen texture b",
        ]
    )
    assert_close(through, direct)


@pytest.mark.parametrize(
    "inner, outer, expected",
    [("linear", "encoded", 255 * to_encoded(0.5)), ("encoded", "linear", 127.5)],
)
def test_a_canvas_may_blend_in_its_own_space(tool, inner, outer, expected):
    scene = f"blend-space {outer}\ncanvas c\nblend-space {inner}\nclear 0 0 0\nquad color 1 1 1 .5\nend\nquad screen texture c"
    assert_close(tool.pixel(scene)[0], expected)


def test_a_canvas_keeps_its_formats_range_and_precision(tool):
    scene = "format rgba32f\ncanvas c\n{}\nend\nquad screen texture c color {}"
    assert_close(tool.pixel(scene.format("quad color 8 .001 0", ".1 400 1")), (204, 102, 0, 255))
    assert_close(
        tool.pixel(scene.format("format rgba8\nquad color 1 .001 0", ".1 400 1")), (26, 0, 0, 255)
    )


def test_state_starts_afresh_and_comes_back(tool):
    scene = "clear .2 .2 .2\nblend additive\ncolor-mask rg\ncanvas c\nsize 2 2\nclear 0 0 1\nquad size 9 9 color 1 0 0 .4\nend\n"
    assert_close(tool.pixel(scene + "color-mask rgba\nquad texture c"), (153, 51, 204, 255))
    assert_close(tool.pixel(scene + "quad texture c"), (153, 51, 51, 255))


def test_an_unused_canvas_is_not_drawn(tool):
    tool.render(
        "size 9 9\ncanvas a\nsamples 1000\nquad\nend\ncanvas b\nquad texture a\nend\nquad",
        "--stats",
    )
    assert tool.stat("draw calls") == 1


@pytest.mark.parametrize(
    "scene, message",
    [
        ("canvas a\nquad", "1:1: error: this canvas has no 'end'"),
        ("quad\nend", "2:1: error: this 'end' has no"),
        ("canvas a\nend\ncanvas A\nend", "already declared on line 1"),
        ("canvas a\nexpect 0 0 #000\nend", "not a canvas"),
        ("canvas a\nsize 16384 16384\nend\nquad texture a", "over the limit of 4096 MiB"),
        ("canvas a\nsize 4 4\nend\nquad texture a crop 2 2 3 1", "outside the 4x4 texture"),
        ("quad size auto", "needs a texture"),
        ("quad screen at 1 1", "cannot be combined"),
        ("color-mask rgx", "some of the letters rgba"),
    ],
)
def test_errors(tool, scene, message):
    assert message in tool.check(scene)


def test_explain_looks_inside_a_canvas(tool):
    tool.write("s.txt", PAIR.replace("texture pair", ""))
    history = json.loads(tool.run("explain", "s.txt", 40, 40, "--canvas=pair", "--json").stdout)
    assert [step["line"] for step in history["fragments"]] == [5, 6] and history["pixel"] == [
        0,
        255,
        0,
        255,
    ]
    assert (
        "there is no canvas 'x'"
        in tool.run("explain", "s.txt", 0, 0, "--canvas=x", status=2).stderr
    )


@pytest.mark.parametrize(
    "sort", [sort for sort in SORTS if sort != "nearest-first"] + ["stochastic"]
)
@pytest.mark.parametrize("camera", ["perspective eye 1 2 3", "ortho", "orbit"])
def test_screens_go_behind_and_in_front_in_file_order(tool, sort, camera):
    scene = (
        f"size 40 40\ncamera {camera}\nquad screen color 1 0 0 .4\nquad screen back\nquad screen back color 0 0 1 .6\n"
        "quad rotate 0 30 0 color 0 1 0\nquad rotate 0 -30 0 color 0 1 0\nquad screen front color 0 0 0 .5"
    )
    assert_close(
        tool.render(scene, "--sort", sort)[[0, 20], [0, 20], :3], [(82, 31, 77), (51, 77, 0)]
    )


def test_screens_keep_their_places_when_blending_under(tool):
    head = "clear 0 0 0 0\nsort nearest-first\npremultiply on\nblend one_minus_dst_alpha one\n"
    scene = head + "quad screen back color 0 0 1\nquad color 0 1 0 .5\nquad screen color 1 0 0 .5"
    assert_close(tool.pixel(scene), (128, 64, 64, 255))


def test_a_screen_shows_its_texture_upright_and_sharp(tool):
    texels = np.random.default_rng(0).integers(0, 256, (30, 50, 3))
    tool.write_image("t.png", texels)
    assert_close(
        tool.render("size 50 30\ncanvas c\nquad screen texture t.png\nend\nquad screen texture c")[
            ..., :3
        ],
        texels,
    )
