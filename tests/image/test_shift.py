import json

import numpy as np
import pytest
from support.tool import load


def line_at(x, color=(255, 255, 255), left=(0, 0, 0), right=(0, 0, 0)):
    image = np.array([[left] * 6 + [right] * 6] * 8)
    if x is not None:
        image[:, x] = color
    return image


def compare(tool, a, b, *options):
    tool.write_image("a.png", a), tool.write_image("b.png", b)
    forward, backward = (
        json.loads(tool.run("diff", *pair, "--json=-", *options, status=None).stdout)
        for pair in (("a.png", "b.png"), ("b.png", "a.png"))
    )
    assert forward["differing_pixels"] == backward["differing_pixels"]
    return forward


def test_a_line_that_moved_matches_within_the_shift(tool):
    found = compare(tool, line_at(4), line_at(5), "--shift=1", "-o", "map.png")
    assert (found["match"], found["differing_pixels"], found["excused_pixels"]) == (True, 0, 16)
    red, green, blue = load(tool.folder / "map.png")[0, 4, :3]
    assert green > blue > red
    assert not compare(tool, line_at(4), line_at(6), "--shift=1")["match"]
    assert compare(tool, line_at(4), line_at(6), "--shift=2")["match"]


@pytest.mark.parametrize(
    "color, left, right",
    [
        ((255, 255, 255), (0, 0, 0), (0, 0, 0)),
        ((0, 0, 0), (255, 0, 0), (0, 255, 0)),
        ((255, 255, 0), (255, 0, 0), (0, 255, 0)),
    ],
)
def test_a_missing_line_does_not(tool, color, left, right):
    assert (
        compare(
            tool, line_at(6, color, left, right), line_at(None, color, left, right), "--shift=2"
        )["differing_pixels"]
        == 8
    )


def test_a_changed_flat_colour_does_not(tool):
    assert (
        compare(tool, np.full((5, 5), 100), np.full((5, 5), 120), "--shift=3")["differing_pixels"]
        == 25
    )


@pytest.mark.parametrize("settings", ["", "blend-space linear\n", "clear 0 0 0 0\n"])
def test_anti_aliasing_matches(tool, settings):
    scene = f"size 120 120\n{settings}quad rotate 0 0 17 size 1.6 1.6 color 1 0 0\nquad rotate 0 0 50 size .7 .7 color 0 1 0"
    found = compare(tool, *tool.render_all([scene, f"samples 4\n{scene}"]), "--shift=1")
    assert found["match"] and found["excused_pixels"] > 200
