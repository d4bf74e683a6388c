import re

import pytest


@pytest.mark.parametrize(
    "arguments, message",
    [
        ("", "no scene is given"),
        ("s.txt --sampels 4", "did you mean '--samples'"),
        ("s.txt -x", "unknown option '-x'"),
        ("s.txt -o", "needs a value"),
        ("s.txt --stats=1", "takes no value"),
        ("s.txt -o out.tiff", "extension '.tiff'"),
        ("s.txt -o out.mp4", "ffmpeg -i frames.apng -pix_fmt yuv420p video.mp4"),
        ("s.txt -o out.gif --fps 60", "more than 50 frames a second"),
        ("s.txt --report r", "the images of -d DIR"),
        ("s.txt --view 30", "AZIMUTH,ELEVATION"),
        ("s.txt --view 0,91", "from -90 to 90"),
        ("s.txt --view 0,0 --camera 0", "each place the camera"),
        ("s.txt --turntable 0", "1 to 10000"),
        ("s.txt --play --time 1", "give one"),
        ("s.txt --up x", "takes y|z"),
        ("s.txt --background whte", "did you mean 'white'"),
        ("s.txt --print-scene", "is for a model"),
        ("preview", "needs a model"),
        ("s.txt -o out", "no extension"),
        ("s.txt --size 10", "takes WxH"),
        ("s.txt --size 0x10", "1 to 16384"),
        ("s.txt --sort exat", "did you mean 'exact'"),
        ("s.txt --blend one", "missing blend factor"),
        ("s.txt --samples 0", "1 to 1024"),
        ("s.txt --backend glx", "auto|egl|osmesa"),
        ("s.txt --device big", "software|gpu|N"),
        ("s.txt --update", "does not apply"),
        ("s.txt s.txt", "need -d"),
        (".", "need -d"),
        ("-", "needs -o"),
        ("s.txt -d out -o a.png", "cannot go with -d"),
        ("s.txt -d out -j 0", "-j takes 1 to"),
        ("s.txt -d out --shard 0/2", "I from 1 to N"),
        ("s.txt -d out --shard 3/2", "I from 1 to N"),
        ("s.txt -o a.png --sort-error ./a.png", "two outputs"),
        ("s.txt --sort-error s.png", "two outputs"),
        ("s.tx", "did you mean 's.txt'"),
        ("chekc s.txt", "did you mean 'check'"),
        ("test s.txt", "needs --golden"),
        ("test s.txt --golden s.txt", "needs a folder"),
        ("test s.txt --golden g --json - --junit -", "two outputs"),
        ("diff a.png", "two images"),
        ("diff a.png b.png", "a.png: error: cannot read the image"),
        ("diff a.png b.png --tolerance 256", "0 to 255"),
        ("diff a.png b.png --max-pixels 101%", "N|P%"),
        ("diff a.png b.png --max-pixels -1", "N|P%"),
        ("diff a.png b.png --ignore 1,2,3", "X,Y,W,H"),
        ("explain s.txt 1", "X and Y"),
    ],
)
def test_bad_usage(tool, arguments, message):
    tool.write("s.txt", "size 4 4")
    result = tool.run(*arguments.split(), status=2)
    assert message in result.stderr and result.stdout == "" and tool.files() == ["s.txt"]


def test_the_default_output_is_the_base_name_in_the_current_folder(tool):
    tool.write("far/-my.scene.txt", "size 4 4")
    tool.run("--", "far/-my.scene.txt")
    assert tool.files() == ["-my.scene.png", "far/-my.scene.txt"]


def test_help_and_version(tool):
    assert "blendrender explain SCENE X Y" in tool.run("--help").stdout
    assert re.fullmatch(r"blendrender \d+\.\d+\.\d+\n", tool.run("--version").stdout)


def test_stats_has_each_stage(tool):
    tool.pixel("quad", "--stats")
    assert re.findall(r"^(\S+) +[\d.]+ ms", tool.last.stderr, re.M) == (
        "context parse decode order draw read-back encode write total".split()
    )


def test_a_terminal_is_told_what_was_written_and_never_sent_an_image(tool):
    tool.write("s.txt", "size 4 3")
    assert tool.run_on_terminal("s.txt") == "wrote s.png (4x3)\r\n"
    assert tool.run_on_terminal("s.txt", "-q") == ""
    assert "standard output is a terminal" in tool.run_on_terminal("s.txt", "-o", "-")


@pytest.mark.parametrize(
    "command, own, other",
    [
        ("render", "--output-dir", "--golden"),
        ("test", "--golden", "--output-dir"),
        ("diff", "--tolerance", "--sort"),
        ("explain", "--canvas", "--shard"),
        ("compare", "--report", "--update"),
    ],
)
def test_each_command_has_its_own_page(tool, command, own, other):
    page = tool.run("help", command).stdout
    assert page == tool.run(command, "--help").stdout and own in page and other not in page


def test_the_scene_in_the_help_renders(tool):
    page = tool.run("help").stdout
    assert page == tool.run("--help").stdout and max(map(len, page.splitlines())) <= 80
    assert len(page.splitlines()) <= 40
    tool.write("s.txt", page.split("such as:\n")[1].split("\nA ")[0])
    assert tool.run("render", "s.txt").stderr == "" and "s.png" in tool.files()


@pytest.mark.parametrize("word", ["help", "render", "compare", "merge", "preview"])
def test_a_scene_named_like_a_new_command_still_renders(tool, word):
    tool.write(word, "size 2 2")
    tool.run(word)
    assert f"{word}.png" in tool.files()


@pytest.mark.parametrize(
    "arguments, hint",
    [
        (["s.txt", "out.png"], "s.txt -o out.png"),
        (["diff", "a", "b", "--threshold=1"], "'--tolerance'"),
    ],
)
def test_other_tools_habits_get_a_hint(tool, arguments, hint):
    assert hint in tool.run(*arguments, status=2).stderr


@pytest.mark.parametrize(
    "arguments, status, advice",
    [
        ("thumbnail m/cube.obj", 2, "a picture needs no command: blendrender m/cube.obj"),
        ("m -d out", 2, "add --include '*.obj'"),
        ("m -d out --include cube.*", 2, "leave it out with --exclude 'cube.stl'"),
        ("m/cube.obj m/cube.stl -d out", 2, "a run with a folder of its own"),
        ("m/cube.obj -o f%03d.png --size 8x8", 0, "numbers nothing"),
    ],
)
def test_advice_that_works(tool, arguments, status, advice):
    tool.write("m/cube.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    tool.write("m/cube.stl", "solid\nendsolid\n")
    assert advice in tool.run(*arguments.split(), status=status).stderr
