import os
import re

import numpy as np
import pytest
from support.blending import numbers
from support.tool import ROOT, assert_close, load


def scattered(rng, count, attributes):
    return [
        f"quad at {numbers(rng.uniform(-0.8, 0.8, 3).round(1))} rotate {numbers(rng.integers(0, 360, 3))} {attributes()}\n"
        for _ in range(count)
    ]


def test_crossing_red_and_blue_swap_sides(each_driver):
    image = each_driver.render(
        "size 64 64\nquad rotate 0 30 0 color 1 0 0 .4\nquad rotate 0 -30 0 color 0 0 1 .4"
    )
    # Turned by +30 about y, red's left half is the nearer.
    assert tuple(image[32, 26]) == (102, 0, 61, 255)
    assert tuple(image[32, 38]) == (61, 0, 102, 255)


@pytest.mark.parametrize(
    "settings", ["size 201 151", "size 120 90\nsamples 4", "size 99 99\ncamera ortho"]
)
def test_shuffling_lines_changes_nothing(tool, settings):
    rng = np.random.default_rng(1)
    lines = scattered(rng, 40, lambda: f"color {numbers(rng.random(4))}")
    # These share a centre, and cross exactly on a column of pixel centres.
    lines += [
        "quad rotate 0 30 0 color 1 0 0 .4\n",
        "quad rotate 0 -30 0 color 0 0 1 .4\n",
        "cube color 0 1 0 .3\n",
    ]
    first, *others = tool.render_all(
        [settings + "\n" + "".join(rng.permutation(lines)) for _ in range(5)]
    )
    assert first[..., :3].any()
    assert all((first == other).all() for other in others)


SUBJECTS = {
    "flat": ("quad rotate 20 30 10 size 1.7 1.5 color 1 .5 .2 .5", 0),
    "off the screen": ("quad rotate -70 0 10 size 30 30 at 0 -.5 color 1 .5 .2 .5", 0),
    "edges on pixel centres": ("camera ortho height 2\nquad size 1.01 1.01 color 1 .5 .2 .5", 0),
    "diagonal edges on pixel centres": (
        "camera ortho\nquad corners 0 -.51 0  .51 0 0  0 .51 0  -.51 0 0 color 1 1 1 .5",
        0,
    ),
    "multisampled": ("samples 4\nquad rotate 20 30 10 size 1.7 1.5 color 1 .5 .2 .5", 0),
    "gradient": ("quad rotate 20 50 10 size 2 2 colors #f008 #0f0f #00f4 #fffa", 1),
    "minified texture": (
        f'quad rotate 20 50 10 size 1.5 1.5 texture "{ROOT}/scenes/textures/window.png"',
        1,
    ),
    "magnified texture": (
        f'quad rotate 20 30 10 size 2 2 texture "{ROOT}/scenes/textures/spark.png"',
        1,
    ),
}


@pytest.mark.parametrize("subject, within", SUBJECTS.values(), ids=SUBJECTS)
def test_invisible_crossings_leave_no_seams(each_driver, subject, within):
    if each_driver.driver and "ortho" in subject:
        pytest.skip("softpipe has another rule for a sample exactly on an edge")
    alone = f"size 200 200\nclear .1 .2 .3\n{subject}\n"
    invisible = scattered(np.random.default_rng(2), 300, lambda: "color 1 1 1 0")
    plain, crossed = each_driver.render_all([alone, alone + "".join(invisible)], "--stats")
    assert each_driver.stat("tangled tiles") > 20
    assert_close(crossed, plain, within)


@pytest.mark.parametrize(
    "shapes",
    [
        "cube rotate 20 30 0 color 1 1 1 .5",
        "quad at 0 -.5 rotate -90 0 0 size 9 9\nquad at 0 0 -2 color 1 0 0 .5\ncube at 1 0 -1 color 0 1 0 .5",
        "".join(f"quad at 0 0 {-i / 100} rotate 0 50 0 color 1 1 1 .01\n" for i in range(200))
        + "cube at 0 0 -9",
    ],
    ids=["cube", "things on a floor", "tilted stack"],
)
def test_what_does_not_cross_is_only_sorted(tool, shapes):
    tool.render(f"size 320 240\ncamera perspective eye .3 1 3\n{shapes}", "--stats")
    assert tool.stat("tangled tiles") == 0


@pytest.mark.parametrize(
    "extra", ["", "quad rotate 0 80 0 color 0 0 0 0"], ids=["parallel", "crossed"]
)
@pytest.mark.parametrize("turn, gap", [("0 0 0", 1e-9), ("0 40 0", 1e-4)])
def test_a_thin_gap_is_not_coplanar(tool, turn, gap, extra):
    scene = f"quad at 0 0 {gap} rotate {turn} color 1 0 0\nquad rotate {turn} color 0 0 1\n{extra}"
    assert tool.pixel(scene) == (255, 0, 0, 255)


def test_a_large_scene_does_not_depend_on_the_processor_count(tool):
    rng = np.random.default_rng(4)
    cubes = [
        f"cube at {numbers(np.array(cell) / 5 - 1)} size .1 .1 .1 rotate {numbers(rng.random(3) * 90)} color {numbers(rng.random(4))}\n"
        for cell in np.ndindex(11, 11, 11)
    ]
    one_processor = ["taskset", "--cpu-list", str(min(os.sched_getaffinity(0)))]
    side_by_side = tool.render("".join(cubes))
    assert (
        tool.render("".join(rng.permutation(cubes)), prefix=one_processor) == side_by_side
    ).all()


def test_depth_state_has_no_effect(tool):
    assert tool.pixel(
        "quad at 0 0 1 color 1 0 0\ndepth-test off\ndepth-write off\nquad color 0 0 1"
    ) == (255, 0, 0, 255)


def test_more_faces_in_a_tile_than_an_id_can_number(each_driver):
    layers = 70000
    turns = np.random.default_rng(3).uniform(-40, 40, (layers, 2)).round(2)
    shapes = "".join(f"quad rotate {x} {y} 0 size 9 9 color 1 1 1 1e-5\n" for x, y in turns)
    image = each_driver.render(f"size 2 2\nformat rgba32f\n{shapes}", "--stats")
    assert each_driver.stat("tangled tiles") == 1
    assert_close(image[..., :3], 255 * (1 - (1 - 1e-5) ** layers))


def test_a_deep_tile_spans_several_chunks(each_driver):
    # Every plane passes through the y axis, so the whole order reverses at the middle column.
    layers = 1500
    shapes = [
        f"quad rotate 0 {-30 + 60 * i / layers} 0 size 9 9 color {i / layers} 0 {1 - i / layers} .002\n"
        for i in range(layers)
    ]
    image = each_driver.render("size 30 32\n" + "".join(shapes))
    shares = 0.002 * 0.998 ** np.arange(layers)
    nearest_first = [
        255 * shares @ (np.arange(layers) / layers),
        0,
        255 * shares @ (1 - np.arange(layers) / layers),
    ]
    assert_close(image[:, 15:, :3], nearest_first)
    assert_close(image[:, :15, :3], nearest_first[::-1])


def test_shapes_with_their_own_constants_share_draw_calls(tool):
    """Each pane is in front on one side, where the last constant mixes it with all before."""
    turns = range(-40, 41, 5)
    panes = [
        f"blend-color .5 .5 .5 {(50 + turn) / 100}\nquad size 9 9 rotate 0 {turn} 0 color {turn % 2} 1 0"
        for turn in turns
    ]
    tool.write(
        "s.txt",
        "\n".join(
            [
                "size 32 32",
                "format rgba32f",
                "clear 0 0 0",
                "blend constant_alpha one_minus_constant_alpha",
                *panes,
            ]
        ),
    )
    stats = tool.run("s.txt", "-o", "s.png", "--stats").stderr
    assert int(re.search(r"draw calls +(\d+)", stats)[1]) <= 2
    for x, order in ((4, turns), (28, turns[::-1])):
        red = 0
        for turn in order:
            red += (turn % 2 - red) * (50 + turn) / 100
        assert_close(load(tool.folder / "s.png")[16, x, 0], 255 * red)
