"""With an empty cache shaders are compiled another way, and no byte may show it."""

import pytest
from support.pngs import without_text
from support.tool import ROOT, SHARED, needs_shared


def cache_in(folder, **settings):
    return {"MESA_SHADER_CACHE_DIR": str(folder / "cache"), **settings}


def images(tool, folder):
    return {
        name: without_text((tool.folder / folder / name).read_bytes())
        for name in tool.files(folder)
    }


@pytest.mark.parametrize(
    "scenes",
    [
        [ROOT / "scenes"],
        [ROOT / "tests/released/1.0.0/scenes/small"],
        pytest.param(
            [SHARED / "models/khronos", "--include=*.glb", "--size=200x150"],
            marks=needs_shared("models"),
        ),
    ],
    ids=["examples", "released", "models"],
)
def test_an_empty_cache_gives_the_same_bytes(tool, scenes):
    tool.run(*scenes, "-d", "cold", env=cache_in(tool.folder))
    tool.run(*scenes, "-d", "optimised", env={"GALLIVM_PERF": ""})
    assert images(tool, "cold") == images(tool, "optimised") != {}


def test_a_first_run_on_any_driver_goes_on_past_a_scene_that_it_cannot_draw(each_driver):
    states = (
        "quad color red\nblend additive\nquad color blue\nblend dst_color zero\nquad color cyan\n"
    )
    each_driver.write("in/a.txt", "samples 1000\n" + states)
    each_driver.write("in/b.txt", states + "expect 400 300 blue")
    with each_driver.start(
        "in", "-d", "out", *each_driver.backend, env=cache_in(each_driver.folder)
    ) as run:
        errors = run.communicate()[1].decode()
    assert run.returncode == 3 and "1000 samples are too many" in errors
    assert "b.txt" not in errors and each_driver.files("out") == ["b.png"]


@pytest.mark.parametrize("settings, optimised", [({}, False), ({"GALLIVM_PERF": ""}, True)])
def test_the_users_own_compiler_setting_is_kept(tool, settings, optimised):
    """A later run optimises, so it adds entries only after a first run that did not."""
    tool.write("a.txt", "quad color 1 0 0 .5")
    # The second scene gives the driver time to store the shaders of the first.
    tool.write("z.txt", "size 3000 3000")
    arguments = ("a.txt", "z.txt", "-d", "out", "-j1")
    tool.run(*arguments, env=cache_in(tool.folder, **settings))
    first = tool.files("cache")
    tool.run(*arguments, env=cache_in(tool.folder))
    if not any(name.startswith("mesa_shader_cache/") for name in first):
        pytest.skip("this driver does not keep a file for each shader")
    assert (tool.files("cache") == first) == optimised


def test_a_cold_batch_may_have_scenes_waiting_to_learn_their_samples(tool):
    scene = "size 8 8\nsamples 4\nquad color red 0.5\nquad rotate 0 40 0 color blue 0.5\n"
    scenes = [
        scene + ("sort peel 1" if i % 2 else f"blend one one\ndiscard 0.{i}\nquad")
        for i in range(12)
    ]
    images = tool.render_all(scenes, "-j6", env={"MESA_SHADER_CACHE_DIR": "empty"})
    assert all((image == images[1]).all() and image[..., :3].any() for image in images[1::2])
