import json

import re

import numpy as np
import pytest
from support.blending import numbers
from support.tool import ROOT, assert_close, load

RED_THEN_BLUE, BLUE_THEN_RED = (61, 0, 102, 255), (102, 0, 61, 255)
# Blue is nearer along the view direction, but its centre is farther from the eye.
DISAGREEING = "quad color 1 0 0 .4\nquad at 4 0 .5 size 10 1 color 0 0 1 .4\n"


@pytest.mark.parametrize(
    "mode, expected",
    [
        ("exact", RED_THEN_BLUE),
        ("depth", RED_THEN_BLUE),
        ("distance", BLUE_THEN_RED),
        ("nearest-first", BLUE_THEN_RED),
    ],
)
def test_each_mode_has_its_own_key(each_driver, mode, expected):
    assert each_driver.pixel(f"sort {mode}\n{DISAGREEING}") == expected


def test_distance_is_depth_without_perspective(tool):
    assert tool.pixel(f"camera ortho\nsort distance\n{DISAGREEING}") == RED_THEN_BLUE


def test_none_is_file_order(each_driver):
    assert (
        each_driver.pixel("sort none\nquad at 0 0 1 color 1 0 0 .4\nquad color 0 0 1 .4")
        == RED_THEN_BLUE
    )


@pytest.mark.parametrize("mode", ["exact", "none", "distance", "depth", "nearest-first"])
def test_equal_keys_keep_file_order(each_driver, mode):
    # The sizes round the shared centre differently.
    scene = f"sort {mode}\nquad at .1 .1 size .7 .9 color 1 0 0 .4\nquad at .1 .1 size 1.3 1.1 color 0 0 1 .4"
    assert each_driver.pixel(scene) == RED_THEN_BLUE


def test_windows_at_equal_distance_are_both_drawn(each_driver):
    image = each_driver.render(
        "size 40 20\nsort distance\nquad at -1 0 color 1 0 0 .4\nquad at 1 0 color 0 0 1 .4"
    )
    assert (tuple(image[10, 12]), tuple(image[10, 28])) == ((102, 0, 0, 255), (0, 0, 102, 255))


def test_opaque_shapes_go_first(each_driver):
    assert each_driver.pixel("sort distance\nquad at 0 0 1 color 0 1 0 .6\nquad color 1 0 0") == (
        102,
        153,
        0,
        255,
    )


@pytest.mark.parametrize(
    "state, expected",
    [
        ("", RED_THEN_BLUE),
        ("depth-write on", (102, 0, 0, 255)),
        ("depth-write on\ndepth-test off", RED_THEN_BLUE),
    ],
)
def test_depth_state(each_driver, state, expected):
    assert (
        each_driver.pixel(f"sort none\n{state}\nquad at 0 0 1 color 1 0 0 .4\nquad color 0 0 1 .4")
        == expected
    )


def test_opaque_shapes_write_depth_unless_told_not_to(each_driver):
    shapes = "quad at 0 0 1 color 1 0 0\nquad color 0 0 1"
    assert each_driver.pixel(f"sort none\n{shapes}") == (255, 0, 0, 255)
    assert each_driver.pixel(f"sort none\ndepth-write off\n{shapes}") == (0, 0, 255, 255)


def test_many_sprites_sort_as_the_reference_does(tool):
    rng = np.random.default_rng(0)
    depths, colors = rng.integers(-50, 50, 500), rng.random((500, 3))
    shapes = "".join(
        f"quad at 0 0 {z / 50} color {r} {g} {b} .05\n" for z, (r, g, b) in zip(depths, colors)
    )
    expected = np.zeros(3)
    for index in np.argsort(depths, kind="stable"):
        expected += (colors[index] - expected) * 0.05
    for mode in ("exact", "distance"):
        assert_close(tool.pixel(shapes, "--sort", mode)[:3], 255 * expected)


def weighted_average(layers, background):
    colors, alphas, depths = (np.array(column, float) for column in zip(*layers))
    weights = alphas * np.clip(10 / (1e-5 + (depths / 5) ** 2 + (depths / 200) ** 6), 0.01, 3000)
    shown = np.prod(1 - alphas)
    return (alphas * weights) @ colors / (alphas @ weights) * (1 - shown) + shown * np.array(
        background
    )


@pytest.mark.parametrize(
    "settings", ["", "samples 4", "camera ortho", "premultiply on\nblend one one_minus_src_alpha"]
)
def test_weighted_follows_its_formula(each_driver, settings):
    layers = [((1, 0, 0), 0.5, 2), ((0, 1, 0), 0.3, 3), ((0.2, 0.4, 1), 0.8, 7)]
    shapes = "".join(
        f"quad at 0 0 {3 - z} size 9 9 color {r} {g} {b} {a}\n" for (r, g, b), a, z in layers
    )
    scene = f"sort weighted\n{settings}\n{shapes}quad at 0 0 -5 size 9 9 color .4 .4 .4\nquad at 0 0 -6 color 1 1 1 .9"
    assert_close(each_driver.pixel(scene)[:3], 255 * weighted_average(layers, (0.4, 0.4, 0.4)))


def test_weighted_layers_of_one_colour_give_that_colour(each_driver):
    shapes = "".join(f"quad at 0 0 {2.8 - i / 100} color .2 .6 .8 .5\n" for i in range(200))
    assert each_driver.pixel("sort weighted\n" + shapes) == (51, 153, 204, 255)


def test_weighted_keeps_a_transparent_background(each_driver):
    assert_close(
        each_driver.pixel("sort weighted\nclear 0 0 0 0\nquad color 1 1 1 .4"),
        (255, 255, 255, 102),
        0,
    )


def test_weighted_refuses_other_blends(tool):
    assert "scene.txt:3:1: error: sort weighted" in tool.check(
        "sort weighted\nblend additive\nquad"
    )


def test_sort_error_maps_the_half_that_a_sort_gets_wrong(tool):
    scene = "size 64 64\nquad rotate 0 30 0 color 1 0 0 .4\nquad rotate 0 -30 0 color 0 0 1 .4"
    exact = tool.render(scene)
    sorted_by_depth = tool.render(scene, "--sort=depth", "--sort-error=error.png")
    wrong = (exact != sorted_by_depth).any(axis=2)
    count, worst = re.search(
        r"(\d+) of 4096 pixels differ.*worst difference (\d+)", tool.last.stdout
    ).groups()
    assert (int(count), int(worst)) == (wrong.sum(), 102 - 61)
    assert wrong[:, :32].any() and not wrong[:, 32:].any()
    assert ((load(tool.folder / "error.png")[..., 0] == 255) == wrong).all()


def translucent_cloud(count=12):
    rng = np.random.default_rng(4)
    return "size 64 64\nclear .2 .3 .4\ncube size .4 .4 .4\n" + "".join(
        f"quad at {numbers(rng.uniform(-0.5, 0.5, 3))} rotate {numbers(rng.uniform(-50, 50, 3))} size 2 2 "
        f"color {numbers(rng.random(3))} {rng.uniform(0.2, 0.7)}\n"
        for _ in range(count)
    )


@pytest.mark.parametrize(
    "extra", ["", "samples 4\n", f'quad screen texture "{ROOT}/scenes/textures/gem.png"\n']
)
def test_peel_is_exact_once_it_reaches_the_deepest_stack(tool, extra):
    scene = translucent_cloud() + extra
    exact = tool.render(scene)
    deepest = json.loads(tool.run("compare", "scene.txt", "--json").stdout)["most_layers"]
    enough, short = tool.render_all(
        [f"sort peel {count}\n{scene}" for count in (deepest, deepest - 1)]
    )
    assert (enough == exact).all() and (short != exact).any()


def test_peel_keeps_the_nearest_of_parallel_layers_and_every_opaque_one(each_driver):
    scene = "quad at 0 0 -1 color 0 0 1\nquad color 1 0 0 .5\nquad screen color 0 1 0 .4"
    assert_close(each_driver.pixel(scene, "--sort=peel:1"), (0, 102, 153, 255))
    assert_close(each_driver.pixel(scene, "--sort=peel:2"), (77, 102, 77, 255))


@pytest.mark.parametrize(
    "settings", ["", "samples 4\n", "premultiply on\nblend one one_minus_src_alpha\n"]
)
def test_stochastic_averages_to_exact(each_driver, settings):
    scene = settings + translucent_cloud().replace("64 64", "256 256")
    exact, noisy, again = each_driver.render_all([scene] + [f"sort stochastic\n{scene}"] * 2)
    assert (noisy == again).all() and np.abs(noisy - exact).mean() > 5
    # A block's mean has a standard deviation of about 1.3.
    assert np.abs((noisy - exact).reshape(4, 64, 4, 64, 4).mean((1, 3))).max() < 5


def test_stochastic_shows_one_whole_fragment_in_each_sample(tool):
    image = tool.render(
        "size 200 200\nsort stochastic\nclear 0 0 0 0\nquad size 9 9 at 0 0 1 color 1 0 0 .25\nquad size 9 9 color 0 0 1 .5"
    )
    colors, counts = np.unique(image.reshape(-1, 4), axis=0, return_counts=True)
    assert colors.tolist() == [[0, 0, 0, 0], [0, 0, 255, 255], [255, 0, 0, 255]]
    assert np.abs(counts / 40000 - [0.375, 0.375, 0.25]).max() < 0.01
    assert "sort stochastic can only blend source-over" in tool.check(
        "sort stochastic\nblend additive\nquad"
    )
