"""Each folder here was written by a release, and is never recorded again.

A failure means that a user's golden test or script would break too.
"""

import json
import os
from pathlib import Path

import pytest
from PIL import Image
from released.runs import run
from support.pngs import without_text
from support.tool import BINARY, Tool, program_environment

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/runs.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.name)
# Their type is promised, and their value depends on the machine, the version or the wording.
FREE_FIELDS = {
    "seconds", "log", "message", "blendrender", "renderer", "vendor", "opengl", "label", "device"
}  # fmt: skip


@pytest.fixture(scope="module")
def driver(tmp_path_factory):
    info = Tool(tmp_path_factory.mktemp("info")).run("info", "--json=-")
    context = json.loads(info.stdout)["contexts"][0]
    return f"{context['renderer']}, OpenGL {context['opengl']}"


def has_recorded_driver(release, driver):
    with Image.open(next(release.glob("references/*/*.png"))) as reference:
        return reference.text["Renderer"] == driver and os.uname().machine == "x86_64"


@each_release
def test_scenes_keep_their_bytes(each_backend, release, driver):
    if not has_recorded_driver(release, driver):
        pytest.skip("the release was recorded on another driver")
    each_backend.run(release / "scenes", "-d", "out", *each_backend.backend)
    references = Tool(release).files("references")
    assert each_backend.files("out") == references
    assert [
        name
        for name in references
        if (each_backend.folder / "out" / name).read_bytes()
        != without_text((release / "references" / name).read_bytes())
    ] == []


@each_release
def test_the_reference_folder_opens_and_passes(tool, release, driver):
    rounding = [] if has_recorded_driver(release, driver) else ["--tolerance=3", "--max-pixels=1%"]
    result = tool.run("test", release / "scenes", "--golden", release / "references", *rounding)
    assert result.stdout == f"{len(Tool(release).files('references'))} passed, 0 failed\n"


def assert_kept(now, then, same_driver, path="json"):
    """Fields may have been added."""
    if isinstance(then, dict):
        for key, value in then.items():
            assert key in now, f"{path}.{key} is gone"
            if key in FREE_FIELDS and value is not None:
                assert isinstance(now[key], str) == isinstance(value, str), f"{path}.{key}"
            else:
                assert_kept(now[key], value, same_driver, f"{path}.{key}")
    elif isinstance(then, list):
        assert len(now) == len(then) or not same_driver, path
        for index, (new, old) in enumerate(zip(now, then)):
            assert_kept(new, old, same_driver, f"{path}[{index}]")
    elif same_driver:
        assert now == then, path


@pytest.mark.parametrize(
    "release, command, then",
    [
        pytest.param(release, command, then, id=f"{release.name}: {command}")
        for release in RELEASES
        for command, then in json.loads((release / "runs.json").read_text()).items()
    ],
)
def test_commands_keep_their_status_files_and_json(release, command, then, driver):
    same_driver = has_recorded_driver(release, driver)
    now = run(BINARY, release, command, program_environment())
    if same_driver or not command.startswith("test"):
        assert now["status"] == then["status"]
        assert set(now["files"]) >= set(then["files"])
    assert_kept(now["json"], then["json"], same_driver)
