"""Variables, expressions, loops, includes and families, against the same scenes written out."""

import json
import math

import pytest
from PIL import Image
from support.tool import assert_close, load


def greys(tool, expressions, *options, head=""):
    """Each expression's value, as the grey of a pixel out of 255."""
    lines = "".join(
        f"let v {text}\nquad rect {x} 0 1 1 color ($v / 255) 0 0\n"
        for x, text in enumerate(expressions)
    )
    return tool.render(f"size {len(expressions)} 1\ncamera pixels\n{head}{lines}", *options)[
        0, :, 0
    ].tolist()


def test_expressions(tool):
    cases = {
        "(1 + 2 * 3)": 7,
        "((1 + 2) * 3)": 9,
        "(20 - 5 - 3)": 12,
        "(100 / 5 / 2)": 10,
        "(-7 % 5)": 3,
        "(2*-$n + 50)": 56,
        "(10 -n)": 13,
        "(${n} * n)": 9,
        "(100 * sin(30) + cos(180))": 49,
        "(sqrt(81) + floor(-0.5))": 8,
        "(min(4 2) + max(1, 9))": 11,
        "(max(-9 -4) + 10)": 6,
        "(min(9 - 4 7))": 5,
        "(min(9 -4, 7))": 5,
        "(1e2 + .5f * 2)": 101,
        "floor(7.9)": 7,
    }
    assert greys(tool, list(cases), head="let n -3\n") == list(cases.values())


def test_random_is_splitmix64_from_zero(tool):
    published = [0xE220A8397B1DCDAF, 0x6E789E6AA1B965F4, 0x06C45D188009454F]
    assert greys(tool, ["(floor(random(10 210)))"] * 3) == [
        math.floor(10 + 200 * bits / 2**64) for bits in published
    ]


@pytest.mark.parametrize(
    "values, expected",
    [
        ("1..3", "1 2 3"),
        ("3..1", "3 2 1"),
        ("0..0.3 step 0.1", "0 0.1 0.2 0.3"),
        ("-90..90 step 90", "-90 0 90"),
        ("(-999999999) (0 * -1) (1005) (1e9)", "-999999999 0 1005 1000000000"),
        ("10..0 step 4", "10 6 2"),
        ("(1-1)..($n + 1) step ($n)", "0 2"),
        ("1..$n", "1 2"),
        ('a ../b "c d" # comment', "a ../b c d"),
    ],
)
def test_loop_values(tool, values, expected):
    tool.write("s.txt", f"let n 2\nfor v in {values}\n  quad name $v\nend")
    steps = json.loads(tool.run("explain", "s.txt", 400, 300, "--json").stdout)["fragments"]
    assert " ".join(step["name"] for step in steps) == expected and {
        step["line"] for step in steps
    } == {3}


def test_nested_loops_around_canvases_equal_the_lines_written_out(tool):
    body = "canvas c{i}{c}\nquad rotate 0 {i} 0 color {c} .5\nend\nquad at ({i} / 40) 0 texture c{i}{c}\n"
    short = (
        "size 40 30\nfor i in 0..40 step 20\nfor c in red lime\n"
        + body.format(i="${i}", c="$c")
        + "end\nend"
    )
    long = "size 40 30\n" + "".join(
        body.replace("({i} / 40)", str(i / 40)).format(i=i, c=c)
        for i in (0, 20, 40)
        for c in ("red", "lime")
    )
    one, other = tool.render_all([short, long])
    assert one[..., :2].any() and (one == other).all()


def test_a_loops_variable_ends_with_it_and_set_replaces_every_let(tool):
    assert greys(tool, ["$i"], head="let i 7\nfor i in 1..2\nend\n") == [7]
    assert greys(tool, ["$a", "(a + 1)"], "--set", "a=40", head="let a 1\nlet a 2\n") == [40, 41]
    tool.render("size 1 1", "--set=typo=1")
    assert "no variable 'typo'" in tool.last.stderr


@pytest.mark.parametrize("path", ["$a.png", "(1).png", "(1)", "a(1+1).png", "${b}", "sin(0).png"])
def test_paths_and_comments_keep_their_dollars_and_brackets(tool, path):
    tool.write_image("x.png", [[(0, 255, 0)]]).rename(tool.folder / path)
    scene = (
        f"let c 1\ntexture t {path} #face (see $c)\nquad texture t name (2)\nquad texture {path}"
    )
    assert tool.pixel(scene) == (0, 255, 0, 255)
    assert tool.pixel(
        f"quad texture /{tool.folder}/{path} // a path may start with two slashes"
    ) == (0, 255, 0, 255)


def test_an_included_files_paths_are_its_own(tool):
    tool.write_image("t.png", [[(255, 0, 0)]])
    tool.write_image("parts/t.png", [[(0, 0, 255)]])
    tool.write("parts/pane.txt", "quad texture t.png color 1 1 1 $alpha\r\n".encode("utf-16"))
    scene = "let alpha .4\nquad texture t.png\ninclude parts/pane.txt"
    assert tool.pixel(scene, "--depfile=out.d") == (153, 0, 102, 255)
    assert set((tool.folder / "out.d").read_text().split()[1:]) == {
        "scene.txt",
        "parts/pane.txt",
        "t.png",
        "parts/t.png",
    }
    for output in ("parts/t.png", "t.png"):
        assert "would overwrite" in tool.run("scene.txt", "-o", output, status=2).stderr
    assert "line 1 of parts/pane.txt, quad" in tool.run("explain", "scene.txt", 4, 4).stdout


def test_an_error_shows_the_line_as_written_with_its_values_and_includes(tool):
    tool.write("row.txt", "for j in 1..2\n  quad at (j * 100) $i color 1 1 1 (i / j)\nend")
    assert tool.check("\nfor i in 1..90\ninclude row.txt\nend") == (
        "row.txt:2:36: error: alpha runs from 0 to 1, not 2\n"
        "    quad at (j * 100) $i color 1 1 1 (i / j)\n"
        "                                     ^~~~~~~\n"
        "  with j = 1, i = 2\n"
        "  included from scene.txt:3\n"
        "  for values out of 255, write #01010102\n"
    )


@pytest.mark.parametrize(
    "scene, message",
    [
        ("quad at (1 / 0) 0", "1:9: error: the expression divides by zero"),
        ("quad at (1 + ) 0", "a number is missing"),
        ("quad at (1 + 2 0", "an operator or ')' is due before '0'"),
        ("quad at (tan(1)) 0", "'tan' is not a function"),
        ("let c 1 0 0\nquad at (c) 0", "'c' is '1 0 0', which is not a number"),
        ("quad at $x 0", "declares this variable"),
        ("let x (y)", "declares 'y'"),
        ("let my-x 1", "letters, digits and '_'"),
        ("for i in 1..3\nquad", "1:1: error: this 'for' has no 'end'"),
        ("for i 1..3\nend", "'in' is due"),
        ("for i in 1..3 step 0\nend", "never reaches"),
        ("for i in 1..2\nvary a 1 2\nend", "cannot stand in a loop"),
        ("vary a 1 2\nvary b $a 9", "cannot depend on another"),
        ("include scene.txt", "cycle"),
        ("include loop.txt", "loop.txt:1:9: error: 'scene.txt' includes itself"),
        ("include gone.txt", "cannot include 'gone.txt'"),
        ("quad at " + "(" * 500, "nested too deeply"),
        ("for i in 1..1e12\nend", "limit of 10000000 lines"),
        ("for i in 1..4000\nfor j in 1..4000\nend\nend", "limit of 10000000 lines"),
        ("let a x\nfor i in 1..99\nlet a $a $a\nend", "longer than the limit"),
        ("vary a 1..101\nvary b 1..100", "limit of 10000"),
        ("vary a 1..10000\nfor i in 1..9000\nquad\nend", "the family grows past the limit"),
    ],
    ids=range(22),
)
def test_errors(tool, scene, message):
    tool.write("loop.txt", "include ./scene.txt")
    assert message in tool.check(scene)


FAMILY = "vary red 0..200 step 100\nvary blue 10 20\nsize 2 2\nclear (red / 255) 0 (blue / 255)\n"
MEMBERS = {
    f"spin-{red}-{blue}.png": (red, 0, blue, 255) for red in (0, 100, 200) for blue in (10, 20)
}


@pytest.fixture
def family(tool):
    tool.write("in/spin.txt", FAMILY)


def test_a_family_has_an_image_for_each_combination(tool, family):
    for shard in ("1/2", "2/2"):
        tool.run("in", "-d", "out", "--shard", shard)
    assert {
        name: tuple(load(tool.folder / "out" / name)[0, 0]) for name in tool.files("out")
    } == MEMBERS
    tool.run("-", "-d", "piped", "--set", "red=7", input=FAMILY.encode())
    assert tool.files("piped") == ["stdin-10.png", "stdin-20.png"]


def test_one_output_takes_the_first_and_explain_takes_set(tool, family):
    tool.run("in/spin.txt")
    assert tuple(load(tool.folder / "spin.png")[0, 0]) == (0, 0, 10, 255)
    assert (
        "(100, 0, 20, 255)"
        in tool.run("explain", "in/spin.txt", 0, 0, "--set=red=100", "--set=blue=20").stdout
    )


def test_a_family_in_test_and_its_report(tool, family):
    arguments = ["test", "in", "--golden=golden"]
    tool.run(*arguments, "--update")
    assert tool.files("golden") == sorted(MEMBERS)
    tool.write_image("golden/spin-100-20.png", [[0, 0]] * 2)
    result = tool.run(*arguments, "--report=report", "--json=-", status=1)
    assert [
        scene["name"]
        for scene in json.loads(result.stdout)["scenes"]
        if scene["status"] != "passed"
    ] == ["spin-100-20"]
    assert "actual/spin-100-20.png" in tool.files("report") and "no scene" not in result.stderr


def test_a_member_never_replaces_another_members_texture(tool):
    for name in ("s-1.png", "s-2.png"):
        tool.write_image(name, [[9]])
    tool.write("s.txt", "vary n 1 2\nlet other (3 - n)\nquad texture s-$other.png")
    assert tool.run("s.txt", "-d", ".", status=2).stderr.count("would overwrite") == 2


def test_an_animation_has_every_member_in_order(tool, family):
    tool.run("in/spin.txt", "-o", "spin.apng", "--fps=25", "--depfile=spin.d")
    with Image.open(tool.folder / "spin.apng") as animation:
        frames = [
            (animation.seek(i), animation.getpixel((1, 1)), animation.info["duration"])[1:]
            for i in range(animation.n_frames)
        ]
    assert frames == [(color, 40) for color in MEMBERS.values()]
    assert (tool.folder / "spin.d").read_text() == "spin.apng: in/spin.txt\n"
    assert (
        "one size"
        in tool.run("-", "-o", "bad.apng", input=b"vary n 1 2\nsize $n 1", status=2).stderr
    )
    assert not (tool.folder / "bad.apng").exists()


def test_with_puts_lines_first_and_its_settings_win(tool):
    image = tool.render(
        "size 9 9\nclear red\nquad color blue .4",
        "--with",
        "size 5x5",
        "--with",
        "clear lime",
        "--with=blend additive",
    )
    assert image.shape == (5, 5, 4) and tuple(image[2, 2]) == (0, 255, 102, 255)
    assert "--with:1:1: error: unknown statement" in tool.check("quad", "--with", "qaud")


def test_with_makes_a_turntable_of_a_model(tool):
    tool.write("m.obj", "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nf 1 2 3\n")
    tool.run(
        "m.obj",
        "-d",
        "out",
        "--size=20x20",
        "--with=vary turn 0 60",
        "--with=camera orbit azimuth $turn",
    )
    assert_close(
        [load(tool.folder / f"out/m-{turn}.png")[10, 10, 0] for turn in (0, 60)], [255, 207]
    )
