"""Past a limit, the refusal must come before the allocation: these run under caps on memory and time."""

import os
import pty
import re
import resource
import zlib

import pytest
from support.pngs import png_file
from support.tool import SANITIZED, unsanitized

CAPS = {} if SANITIZED else {resource.RLIMIT_AS: 300 << 20, resource.RLIMIT_CPU: 10}


def refusal(tool, scene):
    return tool.check(scene, limits=CAPS)


def test_shapes(tool):
    assert "scene.txt:666667:1: error: too many shapes: the limit is 4000000" in refusal(
        tool, "cube\n" * 700_000
    )


def test_line_length(tool):
    assert "scene.txt:2:1: error: this line is longer than the limit" in refusal(
        tool, "\nquad" + " " * 70_000
    )
    tool.check("quad" + " " * 65_000, status=0)


@pytest.mark.parametrize("name", ["scene.txt", "big.png"])
def test_file_size(tool, name):
    tool.write("scene.txt", "quad texture big.png")
    os.truncate(tool.write(name, ""), 513 << 20)
    assert (
        "larger than the limit of 512 MiB"
        in tool.run("check", "scene.txt", status=2, limits=CAPS).stderr
    )


@pytest.mark.parametrize("size", [(16385, 1), (100_000, 100_000), (2**31 - 1, 2**31 - 1)])
def test_texture_size(tool, size):
    tool.write("big.png", png_file(*size, zlib.compress(bytes(100))))
    assert "too large for the limit of 16384" in refusal(tool, "quad texture big.png")
    assert (
        "too large for the limit"
        in tool.run("diff", "big.png", "big.png", status=2, limits=CAPS).stderr
    )


def test_a_header_that_promises_more_than_the_file_holds(tool):
    tool.write("big.png", png_file(16384, 16384, zlib.compress(bytes(100))))
    assert "too short to hold 16384x16384" in refusal(tool, "quad texture big.png")


def test_texture_memory(tool):
    for index in range(9):
        tool.write(f"{index}.png", png_file(12000, 12000, zlib.compress(bytes(100)), color_type=2))
    message = refusal(tool, "".join(f"quad texture {index}.png\n" for index in range(9)))
    assert "scene.txt:6:14: error" in message and "limit of 4096 MiB" in message


def test_texture_count(tool):
    assert "too many textures" in refusal(
        tool, "".join(f"texture t{index} t.png\n" for index in range(17000))
    )


@pytest.mark.parametrize(
    "size, height, count, what",
    [
        ("16384 16384", 0.001, 120_000, "pairs of a triangle and a tile"),
        ("4096 4096", 30, 400, "where shapes cross"),
        ("32 32", 30, 150_000, "in one tile"),
    ],
)
def test_the_work_of_exact(tool, size, height, count, what):
    shapes = "".join(
        f"quad size 30 {height} rotate {i * 7 % 41 - 20} {i * 11 % 43 - 21} 0 at 0 0 {i % 97 / 200} color #fff1\n"
        for i in range(count)
    )
    message = refusal(tool, f"size {size}\nsamples 4\n{shapes}")
    assert (
        "too much work for sort exact" in message and what in message and "sort distance" in message
    )


@pytest.mark.parametrize(
    "path, kind", [("folder", "folder"), ("pipe", "pipe"), ("/dev/zero", "device")]
)
def test_a_texture_must_be_a_file(tool, path, kind):
    (tool.folder / "folder").mkdir()
    os.mkfifo(tool.folder / "pipe")
    message = refusal(tool, f"\ntexture t {path}\nquad texture t")
    assert message.startswith("scene.txt:2:11: error") and f"it is a {kind}" in message


@pytest.mark.skipif(SANITIZED, reason="sanitizers cannot run under a memory cap")
def test_running_out_of_memory_is_an_error_not_a_crash(tool):
    assert "out of memory" in refusal(tool, "cube\n" * 600_000)


@pytest.mark.parametrize("sort", ["exact", "none", "weighted", "stochastic"])
@pytest.mark.parametrize("wrapper", ["%s", "canvas c\n%s\nend\nquad texture c"])
def test_too_many_fragments_are_refused_in_every_sort_mode(tool, sort, wrapper):
    loop = "for i in 1..3000\nquad screen color 1 1 1 .5\nend"
    tool.write("s.txt", f"size 8000 8000\nsort {sort}\n" + wrapper % loop)
    errors = tool.run("s.txt", status=2).stderr
    assert "too much work" in errors and "limit is 100000 million" in errors


def test_many_small_shapes_are_within_the_limit_on_fragments(tool):
    assert tool.check("size 8000 8000\nfor i in 1..30000\nquad size .01 .01\nend", status=0) == ""


def test_one_long_scene_shows_its_progress(tool):
    tool.write("long.txt", "for i in 1..100000\nquad screen color 1 1 1 .5\nend")
    screen, terminal = pty.openpty()
    with tool.start("long.txt", stderr=terminal) as process:
        os.close(terminal)
        shown = b""
        while b" left" not in shown:
            shown += os.read(screen, 999)
        process.kill()
    os.close(screen)
    assert re.search(rb"\] long.txt: \d+% drawn, \d+:\d\d left", shown)


@pytest.mark.parametrize(
    "text, cause",
    [
        ("size 16384 16384\nvary i 1..400", "too large"),
        ("vary i 9000 9001\nsize $i 9000", "one size"),
    ],
)
def test_an_animation_that_cannot_fit_is_refused_before_it_is_drawn(tool, text, cause):
    tool.write("s.txt", text)
    errors = tool.run("s.txt", "-o", "a.apng", "--stats", status=2).stderr
    assert cause in errors and "read-back" not in errors and tool.files() == ["s.txt"]


@unsanitized
def test_a_canvas_is_freed_after_its_last_use(tool):
    chain = "".join(f"canvas c{i + 1}\nquad screen texture c{i}\nend\n" for i in range(2000))
    first = "size 96 96\ncanvas c0\nquad screen color red\nend\n"
    tool.write("s.txt", f"{first}{chain}quad screen texture c2000\nexpect 1 1 red")
    assert tool.peak_mib("s.txt") < 300  # all of them together take 375 MiB
