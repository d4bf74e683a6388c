import itertools

import numpy as np
import pytest
from support.blending import ADVANCED, EQUATIONS, FACTORS, State, numbers, to_encoded, to_linear
from support.tool import assert_close


def byte_color(rng):
    """Exact in every format, so that only the blend itself rounds."""
    return rng.integers(0, 256, 4) / 255


def assert_blends(tool, states, rng, settings=""):
    """Draws each state in a pixel of its own."""
    scene, expected = [f"size {len(states)} 1\ncamera pixels\nalpha raw\n{settings}\n"], []
    for x, state in enumerate(states):
        destination, source, source1 = byte_color(rng), byte_color(rng), byte_color(rng)
        scene.append(
            f"blend off\npremultiply off\nquad rect {x} 0 1 1 color {numbers(destination)}\n{state.text()}"
        )
        scene.append(f"quad rect {x} 0 1 1 color {numbers(source)} src1 {numbers(source1)}\n")
        expected.append(np.round(255 * state.apply(source, destination, source1)))
    errors = np.abs(tool.render("".join(scene))[0] - expected).max(axis=1)
    assert [(state, error) for state, error in zip(states, errors) if error > 1] == []


@pytest.mark.parametrize("equation", EQUATIONS)
def test_every_pair_of_factors(each_driver, equation):
    rng = np.random.default_rng(0)
    pairs = itertools.product(FACTORS, FACTORS)
    assert_blends(
        each_driver,
        [State(pair * 2, (equation,) * 2, tuple(byte_color(rng))) for pair in pairs],
        rng,
    )


@pytest.mark.parametrize("format", ["rgba8", "rgba16", "rgba16f", "rgba32f"])
def test_random_separate_states(each_driver, format):
    rng = np.random.default_rng(1)
    assert_blends(each_driver, [State.random(rng) for _ in range(60)], rng, f"format {format}")


@pytest.mark.parametrize(
    "scene, expected",
    [
        ("quad color 1 0 0\nquad color 0 1 0 .6", (102, 153, 0, 255)),
        (
            "clear 1 1 1\nblend src_alpha one_minus_src_alpha\nquad color 1 0 0 .4",
            (255, 153, 153, 255),
        ),
        ("clear 0 0 0 0\nquad color 1 1 1 .4", (255, 255, 255, 102)),
        ("quad color 1 0 0 .4\nquad color 0 0 1 .4", (61, 0, 102, 255)),
        ("blend-space linear\nquad color 1 1 1 .4", (170, 170, 170, 255)),
        ("clear .2 0 0\nblend additive\nquad color 1 1 0 .4", (153, 102, 0, 255)),
        ("blend off\nquad color 1 1 1 .4", (255, 255, 255, 255)),
        ("clear 1 0 0 .4", (255, 0, 0, 102)),
        ("clear 1 0 0 .4\nalpha opaque", (255, 0, 0, 255)),
        ("clear 0 0 0 0\nalpha raw\nquad color 1 1 1 .4", (102, 102, 102, 102)),
        ("clear 1 1 0 0\nalpha raw", (255, 255, 0, 0)),
        ("clear 1 1 0 0", (0, 0, 0, 0)),
        ("discard .5\nquad color 1 0 0 .49\nquad color 0 0 1 .5", (0, 0, 128, 255)),
        ("discard .5\nquad color 0 0 1 .1\ndiscard off\nquad color 1 0 0 .4", (102, 0, 0, 255)),
    ],
)
def test_known_pixels(each_driver, scene, expected):
    assert_close(each_driver.pixel(scene), expected, 1 if 128 in expected else 0)
    assert each_driver.last.stderr == ""


NOT_COHERENT = {"MESA_EXTENSION_OVERRIDE": "-GL_KHR_blend_equation_advanced_coherent"}


@pytest.mark.parametrize(
    "settings, env",
    [
        ("", {}),
        ("", NOT_COHERENT),
        ("samples 4", {}),
        ("format rgba32f", {}),
        ("format rgba16f", {}),
    ],
)
def test_advanced_equations_overlapping_on_a_translucent_destination(each_driver, settings, env):
    rng = np.random.default_rng(2)
    columns = 12
    scene, expected = [
        f"size {columns} {len(ADVANCED)}\ncamera pixels\nclear 0 0 0 0\nalpha raw\n{settings}\n"
    ], []
    for y, equation in enumerate(ADVANCED):
        layers = rng.uniform(0.15, 0.85, (3, columns, 4))
        result = np.zeros((columns, 4))
        for state, colors in zip(
            [State(), State(equations=(equation,)), State(equations=(equation,))], layers
        ):
            scene += [state.text()] + [
                f"quad rect {x} {y} 1 1 color {numbers(c)}\n" for x, c in enumerate(colors)
            ]
            result = state.apply(colors, result)
        expected.append(255 * result)
    assert_close(each_driver.render("".join(scene), env=env), expected)


def test_an_advanced_source_is_premultiplied_once(tool):
    assert tool.pixel("premultiply on\nequation screen\nquad color 1 1 1 .4") == (
        102,
        102,
        102,
        255,
    )


@pytest.mark.parametrize("format, expected", [("rgba16", 0), ("rgba16f", 102), ("rgba32f", 102)])
def test_float_formats_clamp_only_on_output(each_driver, format, expected):
    add_then_take = "blend one one\nquad\nquad color .4 .4 .4\nequation reverse_subtract\nquad"
    assert each_driver.pixel(f"format {format}\n{add_then_take}")[0] == expected


def test_float_colours_may_leave_the_range(each_driver):
    assert each_driver.pixel("quad color 4 -1 2 .1\nformat rgba32f") == (102, 0, 51, 255)


def test_rgba8_rounds_after_each_blend(tool):
    faint_layers = "blend one one\n" + "quad color .001 .001 .001\n" * 200
    assert (tool.pixel(faint_layers, "--format=rgba8")[0], tool.pixel(faint_layers)[0]) == (0, 51)


@pytest.mark.parametrize("format", ["rgba8", "rgba16", "rgba16f", "rgba32f"])
def test_linear_blend_space(each_driver, format):
    greys = np.arange(256)
    each_driver.write_image("ramp.png", greys[None])
    scene = f"size 256 2\ncamera pixels\nblend-space linear\nformat {format}\nquad rect 0 0 256 2 texture ramp.png\n"
    image = each_driver.render(scene + "quad rect 0 1 256 1 color .8 .8 .8 .3")
    assert_close(image[0, :, 0], greys, 1 if format == "rgba8" else 0)
    assert_close(
        image[1, :, 0], 255 * to_encoded(0.3 * to_linear(0.8) + 0.7 * to_linear(greys / 255))
    )


@pytest.mark.parametrize("format", ["rgba8", "rgba16", "rgba16f", "rgba32f"])
@pytest.mark.parametrize("space", ["encoded", "linear"])
def test_straight_alpha_gives_back_the_colour(each_driver, format, space):
    pixel = each_driver.pixel(
        f"format {format}\nblend-space {space}\nclear 0 0 0 0\nquad color .2 .6 .8 .6"
    )
    assert_close(pixel, (51, 153, 204, 153))


@pytest.mark.parametrize("space, half", [("encoded", 127.5), ("linear", 255 * to_encoded(0.5))])
@pytest.mark.parametrize("format", ["rgba8", "rgba16"])
def test_multisampling_averages_coverage(each_driver, space, half, format):
    image = each_driver.render(
        f"size 3 1\ncamera pixels\nsamples 4\nformat {format}\nblend-space {space}\nquad rect 0 0 1.5 1"
    )
    assert_close(image[0, :, 0], (255, half, 0))


def test_quads_that_share_state_share_a_draw_call(tool):
    restated = "blend over\nquad color 1 0 0 .5\n" * 50
    tool.pixel(
        f"sort none\n{restated}blend additive\nquad\nquad color 0 1 0\n{restated}", "--stats"
    )
    assert tool.stat("draw calls") == 3
