"""Masks, the scissor, the colour mask, coverage, crops, src1 textures and composite modes."""

import json

import numpy as np
import pytest
from support.tool import assert_close

SORTS = "exact none distance depth nearest-first weighted object peel:4".split()
# Invisible, but they make `exact` sort every sample.
CROSSING = "blend over\nalpha-to-coverage off\n" + "".join(
    f"quad size 9 9 rotate {turn} color 0 0 0 0\n" for turn in ("0 1 0", "0 -1 0", "1 0 0")
)


def test_a_colour_mask_leaves_alpha(each_driver):
    for sort in SORTS:
        scene = "clear 0 0 0 0\nalpha raw\ncolor-mask rgb\nquad color 1 1 1 .5"
        assert_close(each_driver.pixel(scene, "--sort", sort), (128, 128, 128, 0))


@pytest.mark.parametrize("sort", SORTS + ["stochastic"])
@pytest.mark.parametrize("samples", [1, 4])
def test_limits_hold_in_every_mode_and_on_models(tool, sort, samples):
    tool.write("m.obj", "v -9 -9 0\nv 9 -9 0\nv 0 9 0\nf 1 2 3\n")
    tool.write_image("mask.png", [[(0, 0, 0, 255), (0, 0, 0, 0)]])
    scene = "size 8 4\ntexture m mask.png filter nearest\nscissor 1 0 6 1\nmask m {}\ncolor-mask gb\n{} color 1 1 1"
    images = tool.render_all(
        [scene.format("", "quad size 9 9"), scene.format("invert", "model m.obj")],
        "--sort",
        sort,
        "--samples",
        samples,
    )
    for image, columns in zip(images, (slice(1, 4), slice(4, 7))):
        expected = np.zeros((4, 8, 3))
        expected[0, columns, 1:] = 255
        assert_close(image[..., :3], expected)


def test_weighted_shapes_with_other_colour_masks_are_composited_apart(tool):
    scene = "sort weighted\ncolor-mask r\nquad color 1 1 1 .4\ncolor-mask b\nquad color 1 1 1 .6"
    assert_close(tool.pixel(scene), (102, 0, 153, 255))
    history = json.loads(tool.run("explain", "scene.txt", 4, 4, "--json").stdout)
    assert [step["masked_channels"] for step in history["fragments"]] == [None, "gba", None, "rga"]
    assert_close(history["pixel"], (102, 0, 153, 255))


def test_a_mask_discards_where_it_is_clear_even_without_blending(each_driver):
    scene = "size 30 30\ncamera pixels\nclear 0 0 1\ncanvas m\nquad rect 7 3 9 5\nend\nmask m\nblend off\nquad screen color 1 0 0"
    red = each_driver.render(scene)[..., 0] == 255
    assert red[3:8, 7:16].all() and red.sum() == 45


def test_limits_and_canvases_hold_across_bands(tool):
    tool.write_image("mask.png", [[(0, 0, 0, 255)]] * 3 + [[(0, 0, 0, 0)]])
    scene = (
        "size 1100 4000\nsamples 4\nformat rgba32f\ntexture m mask.png filter nearest\ncanvas c\nsize 2 2\nclear 1 1 1\nend\n"
        "mask m invert\nscissor 5 100 3 3850\nquad screen texture c"
    )
    lit = tool.render(scene)[..., 0] > 0
    assert lit[3000:3950, 5:8].all() and lit.sum() == 950 * 3


@pytest.mark.parametrize("sort", ["exact", "none", "weighted", "stochastic"])
@pytest.mark.parametrize("others", ["", CROSSING])
def test_alpha_picks_the_share_of_samples(each_backend, sort, others):
    alphas = [0, 0.1, 0.25, 0.5, 0.7, 1]
    scene = "size 6 1\nclear 0 0 0 0\ncamera pixels\nalpha-to-coverage on\nblend additive\n"
    scene += (
        "".join(f"quad rect {x} 0 1 1 color 1 .4 0 {alpha}\n" for x, alpha in enumerate(alphas))
        + others
    )
    row = each_backend.render(scene, "--sort", sort, "--samples=4")[0]
    assert_close(row[:, 3], [0, 0, 64, 128, 191, 255])
    assert_close(row[2:, :3], (255, 102, 0))
    assert each_backend.render(scene, "--sort", sort)[0, :, 3].tolist() == [0, 0, 0, 255, 255, 255]


@pytest.mark.parametrize(
    "state, sort, rejected, words",
    [
        ("mask clear.png", "exact", "mask", "the mask: its alpha is 0"),
        ("scissor 0 0 2 2", "none", "scissor", "outside 0 0 2 2"),
        ("alpha-to-coverage on", "exact", "alpha-to-coverage", "does not reach this sample"),
        ("quad screen color 1 1 1 .5", "peel:1", "peel", "behind the nearest 1"),
        ("", "stochastic", "stochastic", "chance of 0.001"),
    ],
)
def test_explain_names_each_rejection(tool, state, sort, rejected, words):
    tool.write_image("clear.png", [[(0, 0, 0, 0)]])
    image = tool.render(f"size 9 9\n{state}\nquad color 1 0 0 .001", "--sort", sort)
    arguments = ["explain", "scene.txt", 4, 4, "--sort", sort]
    history = json.loads(tool.run(*arguments, "--json").stdout)
    assert (
        history["fragments"][0]["rejected"] == rejected and history["pixel"] == image[4, 4].tolist()
    )
    assert words in tool.run(*arguments).stdout


def test_explain_names_masked_channels(tool):
    tool.write("s.txt", "color-mask rg\nquad")
    assert "color-mask keeps the destination's ba" in tool.run("explain", "s.txt", 400, 300).stdout


@pytest.mark.parametrize(
    "place, samples",
    [("rect 0 0 64 64", 1), ("rect 5 5 2 2", 1), ("rect 16.3 3 5 5", 4), ("rect 0 0 16.3 9", 4)],
)
@pytest.mark.parametrize("others", ["", CROSSING.replace("size 9 9", "size 200 200 at 32 32")])
def test_no_texel_outside_a_crop_shows(each_backend, place, samples, others):
    atlas = np.full((48, 48, 3), (0, 255, 0))
    atlas[9:26, 16:32] = (255, 0, 0)
    each_backend.write_image("atlas.png", atlas)
    image = each_backend.render(
        f"size 64 64\ncamera pixels\nsamples {samples}\nquad {place} texture atlas.png crop 16 9 16 17\n{others}"
    )
    assert image[..., 0].max() == 255 and image[..., 1].max() == 0


def test_size_auto_is_the_texture_or_its_crop(tool):
    texels = np.random.default_rng(0).integers(1, 256, (6, 10, 3))
    tool.write_image("t.png", texels)
    image = tool.render(
        "size 20 6\ncamera pixels\nquad size auto at 5 3 texture t.png\nquad crop 3 1 4 2 texture t.png size auto at 14 3"
    )
    assert (image[:, :10, :3] == texels).all() and (image[2:4, 12:16, :3] == texels[1:3, 3:7]).all()
    assert image[..., :3].any(-1).sum() == 68


@pytest.mark.parametrize("pattern", ["regular", "random"])
def test_keep_coverage_holds_a_quarter_at_every_size(tool, pattern):
    solid = (
        np.tile([[1, 0], [0, 0]], (256, 256))
        if pattern == "regular"
        else np.random.default_rng(1).random((512, 512)) < 0.25
    )
    tool.write_image("leaves.png", np.dstack([np.full((512, 512), 200)] * 3 + [solid * 255]))
    sizes = [512, 256, 181, 100, 64, 45, 23]
    scene = "size {0} {0}\ntexture t leaves.png {1}\ndiscard 0.5\nblend off\nquad screen texture t"
    *kept, plain = tool.render_all(
        [scene.format(size, "keep-coverage 0.5") for size in sizes] + [scene.format(64, "")]
    )
    assert not plain[..., 0].any()
    for image in kept:
        assert abs((image[..., 0] > 0).mean() - 0.25) < 0.04
        assert_close(image[image[..., 0] > 0, 0], 200)


@pytest.mark.parametrize("others", ["", CROSSING])
def test_subpixel_text_equals_the_two_pass_way(each_driver, others):
    coverage = np.random.default_rng(2).integers(0, 256, (16, 16, 3))
    each_driver.write_image("glyphs.png", coverage)
    head, ink = "size 16 16\nclear .9 .8 .2\n", np.array([0.1, 0.2, 0.7])
    once, twice = each_driver.render_all(
        [
            f"{head}blend src1_color one_minus_src1_color\nquad screen color .1 .2 .7 src1-texture glyphs.png\n{others}",
            f"{head}blend zero one_minus_src_color\nquad screen texture glyphs.png\nblend one one\nquad screen texture glyphs.png color .1 .2 .7",
        ]
    )
    assert_close(once, twice)
    assert_close(once[..., :3], coverage * ink + (255 - coverage) * [0.9, 0.8, 0.2])


CAIRO_NAMES = {
    "source-over": "OVER", "source-in": "IN", "source-out": "OUT", "source-atop": "ATOP", "destination-over": "DEST_OVER",
    "destination-in": "DEST_IN", "destination-out": "DEST_OUT", "destination-atop": "DEST_ATOP", "xor": "XOR", "lighter": "ADD",
    "copy": "SOURCE", "clear": "CLEAR",
    **{mode: mode.upper().replace("-", "_") for mode in "multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light difference exclusion".split()},
    **{mode: f"HSL_{mode.upper()}" for mode in ("hue", "saturation", "color", "luminosity")},
}  # fmt: skip


def test_every_composite_mode_agrees_with_cairo(each_backend):
    cairo = pytest.importorskip("cairo")
    rng = np.random.default_rng(3)
    surface = cairo.ImageSurface(cairo.FORMAT_ARGB32, 8, len(CAIRO_NAMES))
    context = cairo.Context(surface)
    scene = f"size 8 {len(CAIRO_NAMES)}\ncamera pixels\nclear 0 0 0 0\nalpha raw\n"
    for y, (mode, operator) in enumerate(CAIRO_NAMES.items()):
        for x in range(8):
            context.reset_clip()
            context.rectangle(x, y, 1, 1)
            context.clip()
            for ours, theirs in (("source-over", "OVER"), (mode, operator)):
                # Whole numbers once premultiplied, since cairo keeps 8 bits.
                alpha = rng.integers(60, 256)
                color = [*rng.integers(0, alpha, 3) / alpha, alpha / 255]
                scene += (
                    f"composite {ours}\nquad rect {x} {y} 1 1 color {' '.join(map(str, color))}\n"
                )
                context.set_operator(getattr(cairo, f"OPERATOR_{theirs}"))
                context.set_source_rgba(*color)
                context.paint()
    expected = np.frombuffer(surface.get_data(), np.uint8).reshape(-1, 8, 4)[..., [2, 1, 0, 3]]
    assert_close(each_backend.render(scene), expected, 2)
