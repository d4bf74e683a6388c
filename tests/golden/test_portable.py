"""Old processors' instructions stand in for arm64, which `./dev portable` really runs."""

import os

import pytest
from PIL import Image
from support.tool import ROOT, assert_close, load

SCENE = f'size 120 90\ncube rotate 20 30 0 texture "{ROOT}/scenes/textures/crate.png"'
needs_x86 = pytest.mark.skipif(os.uname().machine != "x86_64", reason="needs x86-64")


def run_test(tool, caps, *options, status=0):
    env = {"GALLIUM_OVERRIDE_CPU_CAPS": caps, "MESA_SHADER_CACHE_DISABLE": "true"}
    return tool.run("test", "in", "--golden=golden", *options, env=env, status=status)


def is_marked(tool, name):
    with Image.open(tool.folder / name) as image:
        return "Portable" in image.text


@needs_x86
def test_one_run_holds_both_kinds_and_only_the_portable_one_travels(tool):
    tool.write("in/new.txt", SCENE)
    run_test(tool, "sse4.1", "--update", "--portable")
    tool.write("in/old.txt", SCENE)
    assert "1 updated" in run_test(tool, "sse4.1", "--update").stdout
    assert is_marked(tool, "golden/new.png") and not is_marked(tool, "golden/old.png")
    assert_close(load(tool.folder / "golden/new.png"), load(tool.folder / "golden/old.png"), 3)
    assert run_test(tool, "sse4.1", "--portable").stdout == "2 passed, 0 failed\n"

    elsewhere = run_test(tool, "sse2", status=1)
    assert elsewhere.stdout == "1 passed, 1 failed\n"
    assert "in/old.txt" in elsewhere.stderr and "--update --portable" in elsewhere.stderr
    assert "1 updated" in run_test(tool, "sse2", "--update", "--portable").stdout
    assert run_test(tool, "sse4.1").stdout == "2 passed, 0 failed\n"


def test_a_real_change_is_not_blamed_on_the_processor(tool):
    tool.write("in/a.txt", SCENE)
    tool.run("in", "-d", "golden")
    tool.write("in/a.txt", SCENE + " color 1 .5 1")
    assert "--portable" not in tool.run("test", "in", "--golden=golden", status=1).stderr


def test_a_portable_render_serves_as_a_reference(tool):
    tool.write("in/a.txt", SCENE)
    tool.run("in", "-d", "golden", "--portable")
    assert tool.run("test", "in", "--golden=golden").stdout == "1 passed, 0 failed\n"
