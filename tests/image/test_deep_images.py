"""More than 8 bits, in and out."""

import json
import subprocess

import numpy as np
import png
import pytest
from support.floats import exr, radiance, read_exr
from support.tool import BINARY, assert_close

BRIGHT = np.random.default_rng(0).integers(1, 256, (5, 120, 3)) / 16
BRIGHT[1] = 2
SHOWING = "size 120 5\nformat rgba32f\nblend-space linear\ntexture t {} filter nearest\nquad screen texture t"


def words(path):
    width, height, rows, facts = png.Reader(str(path)).read()
    assert facts["bitdepth"] == 16
    return np.array(list(rows)).reshape(height, width, -1)


@pytest.mark.parametrize("space", ["encoded", "linear"])
@pytest.mark.parametrize("clear, alpha", [("1", []), (".6", [0.6])])
def test_sixteen_bits(tool, space, clear, alpha):
    tool.render(
        f"size 3 2\nformat rgba32f\nblend-space {space}\nclear .1234 .5 .9 {clear}\nexpect 0 0 .1234 .5 .9 {clear}",
        "--bits=16",
    )
    assert_close(words(tool.folder / "out.png")[1, 2], np.array([0.1234, 0.5, 0.9, *alpha]) * 65535)


def test_sixteen_bits_keep_a_gradient(tool):
    tool.render("size 1000 3\nquad screen colors #000 #fff #fff #000", "--bits=16")
    assert_close(words(tool.folder / "out.png")[2, :, 0], (np.arange(1000) + 0.5) * 65.535)


def test_what_cannot_have_them_says_so(tool):
    tool.write("s.txt", "size 1 1")
    for output in ("a.jpg", "a.apng", "a.exr"):
        assert "still PNG" in tool.run("s.txt", "--bits=16", "-o", output, status=2).stderr
    assert "--bits 16" in tool.run_on_terminal("s.txt", "--format=rgba16")


def test_references_keep_their_depth(tool):
    def run(red, *options, status=0):
        tool.write("in/a.txt", f"size 2 2\nclear {red} 0 0")
        return tool.run("test", "in", "--golden=g", "--report=r", *options, status=status).stdout

    run(0.4, "--update")
    run(0.4005, "--bits=16")
    assert "1 updated" in run(0.4, "--update", "--bits=16")
    assert words(tool.folder / "g/a.png")[0, 0, 0] == 26214
    run(0.4)
    run(0.4005, status=1)
    run(0.4005, "--tolerance=1")


@pytest.mark.parametrize("format", ["rgba16f", "rgba32f"])
def test_exr_has_the_framebuffers_floats(tool, format):
    tool.write(
        "s.txt",
        f"size 40 20\nformat {format}\nclear 0 0 0 0\nquad screen color 6 -1 .5 .5\nexpect 1 1 1 0 .5 .5",
    )
    tool.run("s.txt", "-o", "a.exr")
    assert (read_exr(tool.folder / "a.exr") == [3, -0.5, 0.25, 0.5]).all()


@pytest.mark.parametrize(
    "file",
    [
        radiance(BRIGHT),
        radiance(BRIGHT, runs=True),
        radiance(BRIGHT[::-1], size_line="+Y 5 +X 120"),
        exr(BRIGHT),
        exr(BRIGHT, kind="<f2"),
        exr(BRIGHT, ["beauty.R", "beauty.G", "beauty.B"]),
    ],
    ids=["flat", "runs", "upward", "floats", "halves", "layer"],
)
def test_as_a_texture(tool, file):
    tool.write("t.any", file)
    tool.write("s.txt", SHOWING.format("t.any"))
    tool.run("s.txt", "-o", "a.exr")
    assert (read_exr(tool.folder / "a.exr") == BRIGHT).all()


def test_floats_look_the_same_in_either_blend_space(tool):
    tool.write("grey.exr", exr([[[0.214]]], "Y"))
    tool.write("half.exr", exr([[[0.107, 0.107, 0.107, 0.5]]]))
    for space in ("encoded", "linear"):
        assert_close(
            tool.pixel(f"blend-space {space}\nquad texture grey.exr"), (128, 128, 128, 255)
        )
        assert_close(
            tool.pixel(f"clear 0 0 0 0\nblend-space {space}\nquad texture half.exr"), [128] * 4
        )


@pytest.mark.parametrize(
    "file, cause",
    [
        (radiance(BRIGHT)[:-5], "truncated in row 4"),
        (radiance(BRIGHT, runs=True)[:-5], "truncated in row 4"),
        (radiance(BRIGHT)[:20], "truncated"),
        (radiance(BRIGHT, size_line="+X 5 -Y 120"), "turned"),
        (radiance(BRIGHT, size_line="-Y 99999 +X 2"), "too large"),
        (radiance(BRIGHT, size_line="-Y 16000 +X 16000"), "too large"),
        (exr(BRIGHT)[:-5], "damaged"),
        (exr(BRIGHT)[:40], "truncated"),
        (exr(BRIGHT, window=(-(2**31), 0, 2**31 - 1, 4)), "too large"),
    ],
    ids=range(9),
)
def test_a_damaged_file(tool, file, cause):
    tool.write("t.any", file)
    assert cause in tool.check(SHOWING.format("t.any"))


@pytest.mark.parametrize(
    "a, b, options, differing",
    [
        (5, 5, [], 0),
        (5, 5.0001, [], 1),
        (5, 5.003, ["--tolerance=1"], 0),
        (5, 5.005, ["--tolerance=1"], 1),
        (5, 7, ["--tolerance=255", "--shift=1"], 1),
        (np.inf, np.inf, [], 0),
        (np.nan, np.nan, ["--tolerance=255"], 1),
        (np.nan, 1, ["--ignore=0,0,1,1"], 0),
    ],
)
def test_diff_compares_floats(tool, a, b, options, differing):
    tool.write("a/x.exr", exr([[[a, 0, 0], [1, 1, 1]]]))
    tool.write("b/x.exr", exr([[[b, 0, 0], [1, 1, 1]]]))
    done = tool.run(
        "diff", "a/x.exr", "b/x.exr", "--json=-", "-o", "map.png", *options, status=differing
    )
    assert json.loads(done.stdout)["differing_pixels"] == differing
    tool.run("diff", "a", "b", "--report=r", *options, status=differing)


def test_diff_across_formats(tool):
    tool.write("a.hdr", radiance([[[0.5, 0.25, 1]]]))
    tool.write("a.exr", exr([[[0.5, 0.25, 1]]]))
    tool.write_image("a.png", [[[188, 137, 255]]])
    tool.run("diff", "a.hdr", "a.exr")
    tool.run("diff", "a.png", "a.exr")


def test_no_start_pays_for_openexr():
    assert "EXR" not in subprocess.check_output(["ldd", BINARY], text=True)
