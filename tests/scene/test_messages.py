import re

import pytest


def test_an_error_has_place_line_caret_and_fix(tool):
    assert tool.check("size 9 9\n\tblend  src_alpa one\n") == (
        "scene.txt:2:9: error: unknown blend factor 'src_alpa'\n"
        "   blend  src_alpa one\n"
        "          ^~~~~~~~\n"
        "  did you mean 'src_alpha'?\n"
    )


@pytest.mark.parametrize(
    "line, column, parts",
    [
        ("qaud", 1, ["unknown statement 'qaud'", "did you mean 'quad'"]),
        ("quad colr 1 0 0", 6, ["did you mean 'color'"]),
        ("blend additve", 7, ["did you mean 'additive'"]),
        ("blend GL_ONE_MINUS_SRC_ALHPA one", 7, ["did you mean 'one_minus_src_alpha'"]),
        ("blend one", 10, ["missing blend factor"]),
        ("blend one one one", 18, ["missing blend factor"]),
        ("sort random", 6, ["choose from: exact, none"]),
        ("; a note", 1, ["a comment starts with '#'"]),
        ("\033[32mquad\033[0m", 1, ["colour codes"]),
        ("clear 0,5 0 0", 7, ["'0 5'", "'0.5'"]),
        ("quad color 1,0,0", 12, ["'1 0 0'", "'1.0'"]),
        ("quad color 255 0 0", 12, ["from 0 to 1", "#ff0000"]),
        ("quad color 1 1 1 2", 18, ["alpha runs from 0 to 1"]),
        ("quad color shiny", 12, ["needs a colour"]),
        ("clear #12345", 7, ["is not a colour"]),
        ("quad colors 1 0 0 #fff #fff #fff", 19, ["another number"]),
        ("quad at 1", 10, ["'at' needs another number"]),
        ("quad at 1 2 3 4", 15, ["one number too many"]),
        ("quad at nan 0", 9, ["not a finite number"]),
        ("quad at 0 0 -inf", 13, ["not a finite number"]),
        ("quad at 1e999 0", 9, ["not a finite number"]),
        ("quad at 0x10 0", 9, ["needs a number"]),
        ("quad uv 0 0 1 1 1", 18, ["another number"]),
        ("quad at 0 0 at 1 1", 13, ["given twice"]),
        ("quad at 0 0 rect 0 0 1 1", 13, ["cannot be combined with 'at'"]),
        ("cube rect 0 0 1 1", 6, ["for a quad"]),
        ("size 0 10", 6, ["1 to 16384"]),
        ("size 10 16385", 9, ["1 to 16384"]),
        ("size 10.5 10", 6, ["whole number"]),
        ("cull back please", 11, ["unexpected 'please'"]),
        ("discard 2", 9, ["0 to 1"]),
        ("equation multiply add", 19, ["stands alone"]),
        ("camera perspective eye 0 0 0", 20, ["same point"]),
        ("camera perspective eye 0 5 0", 1, ["parallel", "up 0 0 -1"]),
        ("camera ortho up 0 0 0", 14, ["zero or parallel"]),
        ("camera perspective fov 180", 20, ["below 180"]),
        ("camera perspective near 0", 20, ["near must be above 0"]),
        ("camera ortho far 1 near 2", 20, ["must be beyond near"]),
        ("camera ortho height -1", 14, ["above 0"]),
        ("camera ortho fov 30", 14, ["unknown ortho camera option"]),
        ("expect 800 0 #fff", 8, ["outside the 800x600 image"]),
        ('quad texture "open.png', 15, ["closing quote"]),
        ("quad texture gone.png", 14, ["cannot read texture 'gone.png': No such file"]),
        ("quad texture Scene.txt", 14, ["did you mean 'scene.txt'"]),
        ("quad texture scene.txt", 14, ["not a PNG, JPEG, WebP, BMP or TGA"]),
        ("texture t my file.png", 14, ["needs double quotes"]),
        ("quad name é colr", 13, ["did you mean 'color'"]),
    ],
)
def test_bad_lines(tool, line, column, parts):
    message = tool.check(f"# first\n{line}\n")
    assert message.startswith(f"scene.txt:2:{column}: error: ") and message.count("error:") == 1
    assert all(part in message for part in parts), message


def test_repeats_point_to_the_first(tool):
    tool.write_image("t.png", [[0]])
    message = tool.check(
        "size 9 9\nsize 8 8\ntexture glass t.png\ntexture GLASS t.png\nquad texture glas"
    )
    assert "already set on line 1" in message and "already declared on line 3" in message
    assert "did you mean 'glass'" in message


def test_errors_come_together_in_file_order(tool):
    message = tool.check("quad texture gone.png\nqaud\nsort wrong\nquad\nblend x y")
    assert re.findall(r"^scene.txt:(\d+)", message, re.M) == ["1", "2", "3", "5"]


def test_errors_stop_at_a_cap(tool):
    message = tool.check("nonsense\n" * 5000)
    assert message.count("error:") == 20 and "too many errors" in message


def test_a_bad_scene_writes_nothing(tool):
    tool.write("bad.txt", "qaud")
    tool.run("bad.txt", status=2)
    assert tool.files() == ["bad.txt"]


def test_scene_text_cannot_drive_the_terminal(tool):
    tool.write("e\033[2J.txt", "\033]0;title\a quad\u202e\x9b")
    assert not re.search("[\033\a\u202e\x9b]", tool.run("check", "e\033[2J.txt", status=2).stderr)


def test_a_long_line_is_shown_around_the_caret(tool):
    _, excerpt, caret, _ = tool.check("quad" + " " * 5000 + "colr" + " 1" * 500).splitlines()
    assert len(excerpt) < 160 and excerpt[caret.index("^") :].startswith("colr")


@pytest.mark.parametrize(
    "scene, line, words",
    [
        (
            "blend src_alpha one\nequation max\nquad name spark\nquad",
            2,
            ["'max' ignores the blend factors", "'spark'"],
        ),
        ("equation min\nblend zero one\nquad", 2, ["'min' ignores"]),
        (
            "blend one one zero one\nequation add max\nquad",
            2,
            ["'max' ignores the blend factors zero and one"],
        ),
        ("blend constant_color zero\nquad\ncull back\nquad", 1, ["no blend-color"]),
        (
            "clear 0 0 0 0\nblend one one\nquad color 1 0 0 .2",
            3,
            ["additive colour", "transparent PNG"],
        ),
        (
            "clear 0 0 0 0\nblend src_alpha one zero one\nquad",
            3,
            ["additive colour", "transparent PNG"],
        ),
    ],
)
def test_misleading_state_warns_once(tool, scene, line, words):
    tool.pixel(scene)
    for message, first_line in ((tool.last.stderr, 1), (tool.check(scene, status=0), 0)):
        assert (
            message.startswith(f"scene.txt:{line + first_line}:1: warning:")
            and message.count("warning:") == 1
        )
        assert all(word in message for word in words)
    assert tool.check(scene, "-q", status=0) == ""


@pytest.mark.parametrize(
    "scene",
    [
        "blend one one\nequation max\nquad",
        "clear white\nblend constant_color zero\nblend-color 0 0 0 0\nquad",
        "clear 0 0 0 0\nblend additive\nquad color 1 1 1 .3\nquad color 1 0 0 .9",
        "clear 0 0 0 0\nalpha raw\nblend one one\nquad color 1 0 0 0",
        "clear 0 0 0 0\nquad size 2 2\nblend one one\nquad color 1 0 0 0",
    ],
)
def test_sound_state_is_silent(tool, scene):
    tool.pixel(scene)
    assert tool.last.stderr == ""
