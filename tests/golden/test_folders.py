"""A scene's own allowance, which files are scenes, and `diff` of two folders."""

import json

import numpy as np
import pytest
from support.tool import ROOT


@pytest.mark.parametrize(
    "setting, options, status",
    [
        ("", [], 1),
        ("tolerance 9", [], 0),
        ("tolerance 9", ["--tolerance=0"], 1),
        ("max-pixels 2", [], 0),
        ("max-pixels 12.5%", [], 0),
        ("max-pixels 50%", ["--max-pixels=1"], 1),
        ("ignore 0 0 1 1", [], 1),
        ("ignore 0 0 1 1", ["--ignore=3,3,1,1"], 0),
        ("ignore 0 0 1 1\nignore 3 3 1 1", [], 0),
    ],
)
def test_a_scenes_own_allowance(tool, setting, options, status):
    reference = np.zeros((4, 4))
    reference[0, 0] = reference[3, 3] = 9
    tool.write_image("golden/a.png", reference)
    tool.write("a.txt", f"size 4 4\n{setting}")
    tool.run("test", "a.txt", "--golden=golden", *options, status=status)


def test_one_scenes_shift_does_not_loosen_the_others(tool):
    line = "size 9 9\ncamera pixels\nquad rect {} 0 1 9\n"
    for name in "ab":
        tool.write(f"in/{name}.txt", line.format(3))
    tool.run("in", "-d", "golden")
    tool.write("in/a.txt", line.format(4) + "shift 1"), tool.write("in/b.txt", line.format(4))
    assert tool.run("test", "in", "--golden=golden", status=1).stdout == "1 passed, 1 failed\n"
    assert (
        tool.run("test", "in", "--golden=golden", "--shift=0", status=1).stdout
        == "0 passed, 2 failed\n"
    )


@pytest.fixture
def project(tool):
    for name in ("a.txt", "sub/b.txt", "sub/deep/c.scene"):
        tool.write(f"in/{name}", "size 2 2")
    tool.write(
        "in/CMakeLists.txt", "cmake_minimum_required(VERSION 3.1)\nproject(x)\ninclude(CTest)\n" * 9
    )
    tool.write(
        "in/.venv/lib/LICENSE.txt",
        "Permission is granted\nfor any purpose\n" + "to all and sundry\n" * 9,
    )


def test_a_file_that_is_no_scene_gets_one_message(tool, project):
    message = tool.run("in", "-d", "out", status=2).stderr
    assert (
        message.count("error:") == 2
        and "--exclude 'CMakeLists.txt'" in message
        and "--exclude '.venv'" in message
    )
    assert tool.files("out") == ["a.png", "sub/b.png"]


@pytest.mark.parametrize(
    "options, images",
    [
        ("--exclude=CMakeLists.txt --exclude=.venv", "a sub/b"),
        ("--exclude=.* --exclude=C* --exclude=sub/", "a"),
        ("--include=*.scene --include=a.*", "a sub/deep/c"),
        ("--include=sub/*", "sub/b sub/deep/c"),
        ("--include=**/?.txt", "a sub/b"),
        ("--include=sub/* --exclude=sub/deep", "sub/b"),
    ],
)
def test_globs(tool, project, options, images):
    tool.run("in", "-d", "out", *options.split())
    assert tool.files("out") == [f"{name}.png" for name in images.split()]


def test_a_folder_of_models_can_be_guarded(tool):
    arguments = ["test", ROOT / "scenes", "--include", "*.glb", "--golden=golden", "--size=32x32"]
    tool.run(*arguments, "--update")
    assert tool.files("golden") == ["models/glassware.png", "models/knot.png"]
    assert tool.run(*arguments).stdout == "2 passed, 0 failed\n"


def test_two_folders_get_the_reports_of_test(tool):
    for side, level in (("ours", 100), ("engine", 103)):
        tool.write_image(f"{side}/same.png", [[1, 2]])
        tool.write_image(f"{side}/deep/off.png", [[level, 100]])
        tool.write_image(f"{side}/shot.BMP", [[level]])
        tool.write_image(f"{side}/only-{side}.png", [[0]])
        tool.write(f"{side}/notes.txt", "not an image")
    result = tool.run(
        "diff", "ours", "engine", "--report=report", "--junit=junit.xml", "--json=-", status=1
    )
    cases = {case["name"]: case for case in json.loads(result.stdout)["scenes"]}
    assert {name: case["status"] for name, case in cases.items()} == {
        "deep/off": "different",
        "only-engine": "missing",
        "only-ours": "missing",
        "same": "passed",
        "shot.BMP": "different",
    }
    assert (
        cases["deep/off"]["comparison"]["worst_difference"] == 3
        and cases["same"]["reference"] == "ours/same.png"
    )
    assert (tool.folder / "report/actual/shot.BMP.png").read_bytes().startswith(b"\x89PNG")
    assert {"index.html", "diff/deep/off.png", "reference/only-ours.png"} <= set(
        tool.files("report")
    )
    assert 'failures="4"' in (tool.folder / "junit.xml").read_text()
    assert (
        tool.run("diff", "ours", "engine/", "--tolerance=3", "--exclude=only-*").stdout
        == "3 passed, 0 failed\n"
    )


def test_diff_of_folders_refuses_what_it_cannot_do(tool):
    good = tool.write_image("a/x.png", [[0]]).read_bytes()
    tool.write("b/x.png", good[:-9])
    assert "b/x.png: error: cannot read the image" in tool.run("diff", "a", "b", status=2).stderr
    assert "only 'a' is a folder" in tool.run("diff", "a", "b/x.png", status=2).stderr
    assert "would overwrite" in tool.run("diff", "a", "b", "--json=a/x.png", status=2).stderr


def test_a_photograph_pairs_with_the_render_of_its_name_unless_that_is_ambiguous(tool):
    for name, value in {"a/x.BMP": 9, "b/x.png": 9, "a/y.tga": 9, "b/y.png": 10}.items():
        tool.write_image(name, [[[value] * 3]])
    for name in ("a/z.bmp", "a/z.tga", "b/z.png", "a/w.bmp", "a/w.tga"):
        tool.write_image(name, [[[0] * 3]])
    result = tool.run("diff", "a", "b", status=1)
    assert "'a/y.tga' does not match" in result.stderr and result.stderr.count("is missing") == 5
    assert "1 passed, 6 failed" in result.stdout
