"""Each folder here was written by a release, and is never recorded again.

A failure means that a user's golden test or script would break too.
"""

import json
import os
import shutil
from pathlib import Path
from urllib.parse import unquote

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


def recorded_bytes(release, folder, name):
    """llvmpipe encodes an sRGB framebuffer with an instruction that makers of processors
    approximate differently. For such a scene `intel/` has what the same release draws on Intel's.
    """
    paths = [release / folder / name, release / "intel" / name]
    return [without_text(path.read_bytes()) for path in paths if path.exists()]


def assert_same_bytes(tool, release, scenes, folder, *options):
    tool.run(release / scenes, "-d", "out", *tool.backend, *options)
    references = Tool(release).files(folder)
    assert tool.files("out") == references
    assert [
        name
        for name in references
        if without_text((tool.folder / "out" / name).read_bytes())
        not in recorded_bytes(release, folder, name)
    ] == []


@each_release
def test_scenes_keep_their_bytes(each_backend, release, driver):
    if not has_recorded_driver(release, driver):
        pytest.skip("the release was recorded on another driver")
    assert_same_bytes(each_backend, release, "scenes", "references")
    if (release / "portable").exists():
        shutil.rmtree(each_backend.folder / "out")
        assert_same_bytes(each_backend, release, "scenes/small", "portable", "--portable")


@pytest.mark.parametrize(
    "release, scenes, folder",
    [(release, "scenes", "references") for release in RELEASES]
    + [(release, "scenes/small", "portable") for release in RELEASES[1:]],
    ids=lambda value: getattr(value, "name", value),
)
def test_the_reference_folder_opens_and_passes(tool, release, scenes, folder, driver):
    rounding = [] if has_recorded_driver(release, driver) else ["--tolerance=3", "--max-pixels=1%"]
    command = ["test", release / scenes, "--json=-", "-q", *rounding]
    cases = json.loads(tool.run(*command, "--golden", release / folder, status=None).stdout)
    assert cases["total"] == len(Tool(release).files(folder))
    for case in cases["scenes"]:
        if case["status"] != "passed":
            assert case["status"] == "different"
            tool.run("test", case["scene"], "--golden", (release / "intel" / case["name"]).parent)


@pytest.mark.parametrize("release", RELEASES[1:], ids=lambda path: path.name)
def test_stored_shards_merge_whole(tool, release):
    shards = sorted(release.glob("shards/*"))
    result = tool.run("merge", *shards, "--report=all", "--json=-", status=1)
    cases = {case["name"]: case for case in json.loads(result.stdout)["scenes"]}
    assert {name: case["status"] for name, case in cases.items()} == {
        ".hidden/new": "missing", "changed": "different", "odd:name": "different", "same": "passed"
    }  # fmt: skip
    for name in cases.keys() - {"same"}:
        relative = unquote(cases[name]["report_files"]["actual"])
        (stored,) = {
            *release.glob(f"shards/*/actual/{name}.png"),
            *release.glob(f"shards/*/{relative}"),
        }
        assert (tool.folder / "all" / relative).read_bytes() == stored.read_bytes()


@pytest.mark.parametrize("release", RELEASES[2:], ids=lambda path: path.name)
@pytest.mark.parametrize(
    "folder, arguments",
    [
        ("deep", "scenes/small"),
        ("previews", "scenes/small/files --preview --size 96x96 --include *.glb --include *.obj"
                     " --include *.stl --include *.ply"),
    ],
)  # fmt: skip
def test_deep_references_and_previews_pass(tool, release, folder, arguments, driver):
    rounding = [] if has_recorded_driver(release, driver) else ["--tolerance=3", "--max-pixels=1%"]
    scenes, *options = arguments.split()
    result = tool.run("test", release / scenes, *options, *rounding, "--golden", release / folder)
    assert result.stdout == f"{len(Tool(release).files(folder))} passed, 0 failed\n"


@pytest.mark.parametrize("release", RELEASES[2:], ids=lambda path: path.name)
@pytest.mark.parametrize(
    "name, arguments",
    [
        *[
            (f"play.{kind}", "files/panes.glb --preview --play --fps 4 --size 48x48")
            for kind in ("apng", "gif", "webp")
        ],
        ("turntable.apng", "files/ball.obj --preview --turntable 3 --size 48x48"),
        ("floats.exr", "float-textures.txt"),
    ],
)
def test_animations_and_floats_keep_their_pixels(tool, release, name, arguments, driver):
    if not has_recorded_driver(release, driver):
        pytest.skip("the release was recorded on another driver")
    scene, *options = arguments.split()
    tool.run(release / "scenes/small" / scene, *options, "-o", name)
    assert tool.run("diff", release / "files" / name, name).stdout.startswith("match")


@pytest.mark.parametrize("release", RELEASES[2:], ids=lambda path: path.name)
def test_a_stored_gallery_is_replaced_whole(tool, release):
    shutil.copytree(release / "gallery", tool.folder / "gallery")
    tool.run("preview", release / "scenes/small/files/marks.obj", "-d", "out", "--report=gallery")
    assert tool.files("gallery") == [".blendrender-files", "gallery-images/marks.png", "index.html"]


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
    if release.name == "1.0.0":  # there it stands for any type that is not written
        command = command.replace("out.gif", "out.tiff")
    now = run(BINARY, release, command, program_environment())
    if same_driver or not command.startswith("test"):
        assert now["status"] == then["status"]
        assert set(now["files"]) >= set(then["files"])
    assert_kept(now["json"], then["json"], same_driver)
