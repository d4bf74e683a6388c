import numpy as np
import pytest
from support.tool import assert_close

RED, GREEN, BLUE, WHITE, BLACK = (
    (255, 0, 0, 255),
    (0, 255, 0, 255),
    (0, 0, 255, 255),
    (255,) * 4,
    (0, 0, 0, 255),
)
PIXELS = "size 20 20\ncamera pixels\n"


def covered(image):
    """The bounding box of what was drawn, as x, y, width, height."""
    ys, xs = np.nonzero(image[..., :3].any(axis=2))
    return xs.min(), ys.min(), np.ptp(xs) + 1, np.ptp(ys) + 1


def test_an_empty_scene_is_the_defaults(tool):
    image = tool.render("")
    assert image.shape == (600, 800, 4) and (image == BLACK).all()
    assert "warning: the scene is empty" in tool.last.stderr


@pytest.mark.parametrize(
    "scene, box",
    [
        (PIXELS + "quad rect 2 3 5 7", (2, 3, 5, 7)),
        ("quad size 4 2 at 10 5\n" + PIXELS, (8, 4, 4, 2)),
        (PIXELS + "quad rotate 0 0 90 size 4 2 at 10 5", (9, 3, 2, 4)),
        (PIXELS + "quad corners 1 9 0  5 9 0  5 3 0  1 3 0", (1, 3, 4, 6)),
        (
            PIXELS
            + "quad at 10 10 1000 size 2 2\nquad at 4 4 -1000 size 2 2\nquad at 18 18 1001 size 2 2",
            (3, 3, 8, 8),
        ),
        ("size 40 20\ncamera ortho height 4\nquad at 1 1 size 2 .8", (20, 3, 10, 4)),
        ("size 20 20\ncamera perspective eye 0 0 2 fov 90\nquad size 2 2", (5, 5, 10, 10)),
        ("size 20 20\ncamera ortho eye 5 0 0 up 0 0 1\ncube size 1 .4 1.2", (8, 4, 4, 12)),
        # x first, which lays the long side along z; then y, which brings it back along x.
        ("size 20 20\ncamera ortho\ncube size .2 1.6 .4 rotate 90 90 0", (2, 8, 16, 4)),
    ],
)
def test_placement(tool, scene, box):
    assert covered(tool.render(scene)) == box


def test_pixel_shapes_are_upright_face_the_viewer_and_turn_clockwise(tool):
    shape = PIXELS + "cull back\nquad rect 0 0 20 20 colors #f00 #0f0 #00f #fff "
    upright, turned = tool.render_all([shape, shape + "rotate 0 0 90"])
    corners = [(19, 0), (19, 19), (0, 19), (0, 0)]
    assert_close([upright[corner] for corner in corners], [RED, GREEN, BLUE, WHITE], 14)
    assert_close([turned[corner] for corner in corners], [GREEN, BLUE, WHITE, RED], 14)


@pytest.mark.parametrize(
    "camera", ["camera perspective\ncube", "camera pixels\ncube at 4 4 size 6 6 6"]
)
@pytest.mark.parametrize("cull, red", [("none", 163), ("back", 102), ("front", 102)])
def test_a_cube_has_a_near_and_a_far_side(tool, camera, cull, red):
    assert tool.pixel(f"cull {cull}\n{camera} color 1 0 0 .4") == (red, 0, 0, 255)


def test_cull_goes_by_winding(tool):
    assert tool.pixel("cull back\nquad color 1 0 0\nquad rotate 0 180 0 at 0 0 1") == RED


@pytest.mark.parametrize(
    "spelling",
    [
        "1 .4 0 .6",
        "#ff660099",
        "#F609",
        "+1, 4e-1, 0.0f, 0.6F",
        "1.,.4,-0,.6 # note",
        "1 .4 0 .6#note",
        "#f609#note",
    ],
)
def test_ways_to_write_a_colour(tool, spelling):
    assert tool.pixel(f"quad color {spelling}") == (153, 61, 0, 255)


@pytest.mark.parametrize(
    "state, same_as",
    [
        ("BLEND GL_SRC_ALPHA,GL_ONE", "blend src-alpha one"),
        ("equation GL_FUNC_REVERSE_SUBTRACT", "equation reverse_subtract"),
        ("equation GL_COLORDODGE_KHR", "equation color-dodge"),
        ("equation hsl_luminosity", "equation Luminosity"),
        (
            "blend_color 1 1 1 .5\nblend constant-alpha zero",
            "blend-color .5 .5 .5\nblend constant_color zero",
        ),
    ],
)
def test_ways_to_write_a_word(tool, state, same_as):
    scenes = [
        f"size 9 9\nclear .5 .4 .3\n{text}\nquad color .2 .6 .8 .7" for text in (state, same_as, "")
    ]
    one, other, default = tool.render_all(scenes)
    assert (one == other).all() and (one != default).any()


def test_paths_are_relative_to_the_scene_and_may_be_quoted(tool):
    tool.write_image("sub/My #1 Art.png", [[(0, 255, 0)]])
    tool.write(
        "sub/deep/s.txt", 'size 9 9\nquad texture "../My #1 Art.png"\nexpect 4 4 0 1 0 within 0'
    )
    assert tool.run("sub/deep/s.txt").stderr == ""


def test_a_failed_expect_names_the_line_and_both_colours_and_still_writes(tool):
    image = tool.render(
        "size 9 9\nclear 1 0 0\nexpect 0 0 #fe0000\nexpect 1 2 #fd0000\nexpect 0 0 1 0 0 .5 within 127",
        status=1,
    )
    assert tool.last.stderr.count("error") == 1
    assert (
        "scene.txt:4:1: error: pixel 1 2 is #ff0000ff (255, 0, 0, 255), expected #fd0000ff (253, 0, 0, 255)"
        in tool.last.stderr
    )
    assert tuple(image[0, 0]) == RED


def test_overrides_replace_settings(tool):
    image = tool.render(
        "size 5 5\nsort none\nquad at 0 0 1 color 1 0 0 .4\nquad color 0 0 1 .4",
        "--size=8x6",
        "--sort",
        "depth",
    )
    assert image.shape[:2] == (6, 8) and tuple(image[3, 4]) == (102, 0, 61, 255)


@pytest.mark.parametrize(
    "options, expected",
    [
        (["--blend", "additive"], (204, 153, 51)),
        (["--blend", "GL_ONE,GL_ZERO"], (0, 255, 0)),
        (["--blend", "off"], (0, 255, 0)),
        (["--blend=one,one", "--equation=reverse_subtract,add"], (204, 0, 51)),
        (["--equation", "screen"], (204, 153, 51)),
    ],
)
def test_blend_overrides_spare_opaque_shapes(tool, options, expected):
    assert (
        tool.pixel("clear 1 1 1\nquad color .8 0 .2\nquad color 0 1 0 .6", *options)[:3] == expected
    )


@pytest.mark.parametrize("sort", ["exact", "distance", "weighted"])
def test_zero_area_and_far_off_shapes_are_harmless(tool, sort):
    odd = [
        "quad size 0 0", "quad size 0 5 rotate 1 2 3", "cube size 0 0 0", "quad corners 0 0 0 1 1 1 2 2 2 3 3 3",
        "quad at 1e30 0 0", "quad at 0 0 -1e300 size 1e300 1e300", "quad at 1e308 1e308 1e308 size 1e308 1e308",
        "quad at 0 0 3 size 9 9", "quad rotate 0 90 0 size 99 99", "cube size 1e-300 1e-300 1e-300 at 1 0 0",
    ]  # fmt: skip
    scene = f"size 32 32\nsort {sort}\nquad rotate 0 30 0 color 1 0 0 .4\nquad rotate 0 -30 0 color 0 0 1 .4\n"
    plain, cluttered = tool.render_all(
        [scene, "".join(f"{line} color 0 1 0 .5\n" for line in odd) + scene]
    )
    assert (plain == cluttered).all()


@pytest.mark.parametrize("side", ["1e6", "1e12"])
def test_a_huge_quad_fills_the_view(tool, side):
    image = tool.render(f"size 32 32\nquad size {side} {side} rotate 10 20 30 color 1 0 0 .4")
    assert (image == (102, 0, 0, 255)).all()
