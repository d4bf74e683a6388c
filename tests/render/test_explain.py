import json

import numpy as np
import pytest
from support.blending import State, numbers
from support.tool import ROOT, assert_close, load

SQUARES = "size 9 9\nquad color 1 0 0 name floor\nquad at 0 0 1 color 0 1 0 .6 name glass\n"


def explain(tool, scene, x=4, y=4):
    tool.write("scene.txt", scene)
    return json.loads(tool.run("explain", "scene.txt", x, y, "--json", "-", *tool.backend).stdout)


def test_each_step_of_a_blend(each_backend):
    history = explain(each_backend, SQUARES)
    floor, glass = history["fragments"]
    assert (history["version"], history["pixel"]) == (1, [102, 153, 0, 255])
    assert (floor["line"], floor["name"], floor["depth"]) == (2, "floor", 3)
    assert (glass["line"], glass["name"], glass["depth"], glass["rejected"]) == (
        3,
        "glass",
        2,
        None,
    )
    assert glass["equation"] == {"color": "add", "alpha": "add"}
    assert (glass["source_factor"]["color"], glass["source_factor"]["alpha"]) == (
        "src_alpha",
        "one",
    )
    for actual, expected in [
        (glass["source"], (0, 1, 0, 0.6)),
        (glass["source_factor"]["value"], (0.6, 0.6, 0.6, 1)),
        (glass["destination"], (1, 0, 0, 1)),
        (glass["destination_factor"]["value"], (0.4, 0.4, 0.4, 0.4)),
        (glass["result"], (0.4, 0.6, 0, 1)),
    ]:
        assert actual == pytest.approx(expected, abs=1e-4)


def test_factor_values_explain_the_result_of_any_state(tool):
    rng = np.random.default_rng(0)
    shapes = [
        State(tuple(State.random(rng).factors), constant=tuple(rng.random(4))).text()
        + f"quad color {numbers(rng.random(4))} src1 {numbers(rng.random(4))}\n"
        for _ in range(30)
    ]
    steps = explain(tool, "size 9 9\nclear .5 .4 .3 .2\nalpha raw\n" + "".join(shapes))["fragments"]
    assert len(steps) == 30
    for step in steps:
        terms = [
            np.multiply(step[side], step[f"{side}_factor"]["value"])
            for side in ("source", "destination")
        ]
        assert step["result"] == pytest.approx(np.clip(sum(terms), 0, 1), abs=1e-3)


def test_colours_are_the_framebuffers_own(tool):
    (step,) = explain(tool, "size 9 9\nformat rgba8\nquad color 1 1 1 .123")["fragments"]
    assert step["result"][0] == pytest.approx(31 / 255, abs=1e-6)


@pytest.mark.parametrize(
    "sort, fates",
    [("none", [None, "depth-test", "discard", "cull"]), ("exact", [None, "cull", None, "discard"])],
)
def test_rejections(tool, sort, fates):
    scene = f"size 9 9\nsort {sort}\nquad\nquad at 0 0 -1\ndiscard .5\nquad at 0 0 1 color 1 1 1 .2\ncull front\nquad at 0 0 -.5"
    assert [step["rejected"] for step in explain(tool, scene)["fragments"]] == fates
    table = tool.run("explain", "scene.txt", 4, 4).stdout
    assert "rejected by discard: alpha 0.200 is below 0.5" in table and "rejected by cull" in table


@pytest.mark.parametrize(
    "name, options",
    [
        ("crossing", []),
        ("crossing", ["--samples=1"]),
        ("crossing", ["--sort=weighted"]),
        ("windows", ["--format=rgba8"]),
        ("windows-unsorted", []),
        ("advanced", []),
        ("sprite", []),
    ],
)
def test_the_last_step_gives_the_images_pixel(tool, name, options):
    scene = ROOT / f"scenes/{name}.txt"
    tool.run(scene, "-o", "out.png", *options)
    image = load(tool.folder / "out.png")
    for y, x in (np.random.default_rng(1).uniform(0.35, 0.65, (4, 2)) * image.shape[:2]).astype(
        int
    ):
        history = json.loads(tool.run("explain", scene, x, y, "--json", "-", *options).stdout)
        assert history["pixel"] == image[y, x].tolist()
        last = {sample: history["background"] for sample in range(history["samples"])}
        last |= {
            step["sample"]: step["result"] for step in history["fragments"] if not step["rejected"]
        }
        color = np.mean(list(last.values()), axis=0)
        assert_close(
            image[y, x, :3], 255 * color[:3] / (color[3] if history["alpha"] == "straight" else 1)
        )


def test_crossing_shapes_are_listed_in_each_pixels_order(tool):
    scene = "size 64 64\nquad rotate 0 30 0 color 1 0 0 .4 name red\nquad rotate 0 -30 0 color 0 0 1 .4 name blue"
    orders = [
        [step["name"] for step in explain(tool, scene, x, 32)["fragments"]] for x in (31, 32, 0)
    ]
    assert orders == [["blue", "red"], ["red", "blue"], []]


def test_the_table_has_swatches_only_on_a_terminal(tool):
    tool.write("scene.txt", SQUARES)
    plain = tool.run("explain", "scene.txt", 4, 4).stdout
    assert (
        "2. line 3, quad 'glass', depth 2" in plain
        and "(102, 153, 0, 255)" in plain
        and "\033" not in plain
    )
    assert "\033[48;2;102;153;0m" in tool.run_on_terminal("explain", "scene.txt", 4, 4)
    assert "\033" not in tool.run_on_terminal("explain", "scene.txt", 4, 4, env={"NO_COLOR": "1"})


def test_a_hostile_name_stays_text(tool):
    name = "a\033[31m\\<b>'"
    assert explain(tool, f'size 9 9\nquad name "{name}"')["fragments"][0]["name"] == name
    assert "\033" not in tool.run("explain", "scene.txt", 4, 4).stdout


@pytest.mark.parametrize(
    "x, message",
    [("9", "outside the 9x9 image"), ("-1", "whole numbers"), ("1.5", "whole numbers")],
)
def test_a_bad_pixel(tool, x, message):
    tool.write("scene.txt", SQUARES)
    assert message in tool.run("explain", "scene.txt", x, 0, status=2).stderr


def test_a_neighbours_samples_do_not_count_as_the_pixels(tool):
    scene = "size 9 9\nsamples 4\ncamera pixels\nsort none\nquad size 1 1 at 4.5 4.5 5\nquad size 9 9 at 4.5 4.5"
    assert [step["rejected"] for step in explain(tool, scene)["fragments"]] == [
        None,
        "depth-test",
    ] * 4


def test_the_table_says_which_factor_is_which_and_gives_z_for_pixels(tool):
    (step,) = explain(tool, "camera pixels\nquad size 9 9 at 4 4 -2.5 color 1 0 0 .5")["fragments"]
    table = tool.run("explain", "scene.txt", 4, 4).stdout
    assert step["z"] == -2.5 and "quad, z -2.5" in table
    assert "times src_alpha for colour," in table and "and one for alpha" in table
