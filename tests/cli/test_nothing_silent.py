"""Every option and statement has an effect, or a message that says why not.

The lists come from the program's own tables, so one that is added needs a sample here.
"""

import re
import shutil

import numpy as np
import pytest
from support.gltf import Gltf
from support.tool import ROOT

SCENE = """\
let red 1
texture leaf leaf.png
cube rotate 20 30 0 size 1.5 1.5 1.5 color $red 0.5 0 0.5
quad rotate 0 -40 10 size 2.5 2.5 texture leaf color 0.3 0.6 1 0.6
"""
SHADER = """\
uniform float gain = 0.0;
void mainImage(out vec4 color, in vec2 pixel) {
    color = vec4(pixel / iResolution.xy, 0.3 + 0.2 * iTime + gain, 0.5);
}
"""
INPUTS = {"scene": "in/a.txt", "model": "in/m.glb", "shader": "in/s.frag", "folder": "in"}
COMMANDS = {
    "render": "render {} -d out",
    "preview": "preview {} -d out",
    "test": "test {} --golden golden --json out.json --report out",
    "explain": "explain {} 11 11 --json out.json",
    "compare": "compare {} --json out.json",
    "check": "check {}",
    "diff": "diff {} --json out.json",
    "merge": "merge shard --report out",
    "info": "info",
}
OPTIONS = {
    "output": "o.png", "bits": "16", "fps": "5", "output-dir": "other", "sort-error": "map.png",
    "depfile": "out.d", "depfile-for": "ninja", "json": "other.json", "canvas": "none",
    "background": "navy", "color": "red", "up": "z", "view": "50,20", "camera": "0",
    "animation": "1", "turntable": "2", "size": "30x26", "sort": "nearest-first", "format": "rgba8",
    "samples": "4", "blend": "zero,one", "equation": "reverse_subtract", "time": "0.5", "set": "red=0",
    "with": "clear teal", "backend": "osmesa", "device": "99", "jobs": "1", "shard": "2/2",
    "include": "a.*", "exclude": "[am].*", "tolerance": "255", "max-pixels": "100%", "shift": "3",
    "ignore": "0,0,9,9", "golden": "other", "report": "other", "junit": "out.xml", "root": "golden",
    "as": "tga", "edges": "30", "timeout": "0.000001", "duration": "1", "cameras": str(ROOT / "scenes/models/cameras.json"),
}  # fmt: skip
# (option, command, kind of input) as patterns, and why silence is right.
SILENT_OPTIONS = {
    "jobs .*": "it changes only the time",
    "backend .*": "both back ends draw the same bytes",
    "(device|portable|timeout) check .*": "check draws nothing, and takes a render's command line",
    "portable .*": "only some processors filter 8-bit textures differently",
    "(quiet|verbose) .*": "they choose among messages, where there are any",
    "preview preview .*": "it is what the command means",
    "bits test .*": "references keep their depth without --update",
    "samples preview (model|folder)": "4 is a preview's own",
    "format .*": "rounding may be too small to show",
    "(color|background) compare .*": "the modes may rank the same",
    "shift test shader": "a smooth picture differs everywhere, however it is shifted",
    "(tolerance|max-pixels|shift|time|blend|equation) compare shader": "one quad is the same in every mode",
    "root (diff|merge) .*": "see tests/batch/test_roots.py",
}
STATEMENTS = {
    "size": "30 26", "camera": "ortho height 5", "sort": "nearest-first", "format": "rgba32f",
    "blend-space": "encoded", "samples": "4", "alpha": "raw", "time": "0.5", "environment": "red",
    "clear": "teal", "tolerance": "9", "max-pixels": "9", "shift": "1",
    "quad": "screen color lime", "cube": "size 9 9 1", "model": "in/m.glb scale 3",
    "texture": "iChannel0 in/leaf.png", "canvas": "c\nquad\nend", "end": "", "expect": "0 0 pink",
    "ignore": "0 0 1 1", "blend": "one_minus_src_alpha one", "equation": "reverse_subtract", "blend-color": "red",
    "premultiply": "on", "discard": "1", "depth-test": "off", "depth-write": "on", "cull": "front",
    "light": "physical", "tone-map": "aces", "point-size": "5", "line-width": "5",
    "mask": "in/leaf.png", "scissor": "0 0 9 9", "color-mask": "r", "alpha-to-coverage": "on",
    "composite": "destination-out", "shader": "in/s.frag", "uniform": "gain 0.5", "input": "x uv",
    "let": "unread 1", "for": "i in 1..2\nquad screen color 1 0 0 0.5\nend", "vary": "time 0..2",
    "include": "in/a.txt", "shadows": "on", "ground": "", "define": "UNREAD 1", "cubemap": "sky in/leaf.png",
}  # fmt: skip
SILENT_STATEMENTS = {
    "format .*": "rounding may be too small to show",
    "blend-space (scene|shader)": "it is the default",
    "(depth-test|depth-write|premultiply|discard|alpha-to-coverage|quad|cube|model|for|include|alpha) shader":
        "a Shadertoy file is one opaque quad over everything",
}  # fmt: skip


@pytest.fixture
def inputs(tool):
    rng = np.random.default_rng(1)
    tool.write_image("in/leaf.png", rng.integers(60, 256, (8, 8, 4)))
    tool.write("in/a.txt", SCENE)
    tool.write("in/b.txt", "size 2 2")
    tool.write("in/s.frag", SHADER)
    gltf = Gltf()
    paint = gltf.material((0.5, 0.7, 1, 0.5), alphaMode="BLEND", doubleSided=True)
    normals = [[0.6, 0, 0.8]] * 4
    colors = rng.random((4, 3))
    for turn in (0.3, -0.5):
        node = gltf.place(
            gltf.primitive(material=paint, NORMAL=normals, COLOR_0=colors),
            rotation=[0.2, turn, 0, 1],
        )
    for start in (0, 0.5):
        keys = {
            "input": gltf.accessor([0, 0.6]),
            "output": gltf.accessor([[start, 0, 0], [0, 1, 0]]),
        }
        gltf.add(
            "animations",
            samplers=[keys],
            channels=[{"sampler": 0, "target": {"node": node, "path": "translation"}}],
        )
    lens = gltf.add("cameras", type="perspective", perspective={"yfov": 1, "znear": 0.1})
    gltf.json["scenes"][0]["nodes"].append(gltf.add("nodes", camera=lens, translation=[0, 0, 3]))
    tool.write("in/m.glb", gltf.binary())
    for folder in ("golden", "now"):
        for name in ("a", "m", "s"):
            tool.write_image(f"{folder}/{name}.png", rng.integers(0, 256, (24, 24, 3)))
    tool.run("diff", "golden", "now", "--report=shard", status=1)
    return tool


def observe(tool, *arguments):
    """All that a user can see of a run, but for its times. Its files are then put back."""
    before = {name: (tool.folder / name).read_bytes() for name in tool.files()}
    result = tool.run(*arguments, status=None)
    after = {name: (tool.folder / name).read_bytes() for name in tool.files()}
    for name in after.keys() - before.keys():
        (tool.folder / name).unlink()
    for name, contents in before.items():
        if after.get(name) != contents:
            tool.write(name, contents)
    shutil.rmtree(tool.folder / "out", ignore_errors=True)
    written = {
        name: re.sub(rb'"seconds": [\d.e-]+', b"", contents)
        for name, contents in after.items()
        if before.get(name) != contents and not name.endswith((".html", "-files"))
    }
    text = "" if arguments[0] == "compare" else result.stdout
    return result.returncode, text, written, result.stderr


def assert_advises(errors, case):
    assert not re.search(r": warning: (--|this '|nothing uses).*\n(?!  )", errors), case


def is_excused(case, exceptions):
    return any(re.fullmatch(pattern, case) for pattern in exceptions)


def options_of(tool, command):
    listed = re.findall(r"^  (?:-\w, )?--([\w-]+)( \S)?", tool.run("help", command).stdout, re.M)
    # One that never returns is in tests/shader/test_failures.py.
    return {
        name: [f"--{name}={OPTIONS[name]}" if value else f"--{name}"]
        for name, value in listed
        if name != "watch"
    }


def base_line(command, kind):
    paths = {"files": "golden/a.png now/a.png", "folders": "golden now"}.get(kind) or INPUTS.get(
        kind
    )
    return COMMANDS[command].format(paths).split() + ["--size=24x24"] * (kind in INPUTS)


CASES = [
    *[(command, kind) for command in ("render", "preview", "test") for kind in INPUTS],
    *[(command, kind) for command in ("explain", "compare") for kind in list(INPUTS)[:3]],
    ("diff", "files"), ("diff", "folders"), ("merge", "reports"), ("info", "nothing"),
]  # fmt: skip


def test_every_command_has_a_case(tool):
    listed = set(re.findall(r"^  blendrender ([a-z]+)", tool.run("--help").stdout, re.M))
    assert (
        listed - {"help"} | {"render"} == set(COMMANDS) == {name for name, _ in CASES} | {"check"}
    )


@pytest.mark.parametrize("command, kind", CASES)
def test_options(inputs, command, kind):
    line = base_line(command, kind)
    plain = observe(inputs, *line)
    assert plain[0] <= 1 and ("warning" not in plain[3] or command == "preview")
    checked = options_of(inputs, "check")
    silent = []
    for name, option in options_of(inputs, command).items():
        case = f"{name} {command} {kind}"
        if is_excused(case, SILENT_OPTIONS):
            continue
        seen = observe(inputs, *line, *option)
        assert_advises(seen[3], case)
        silent += [name] * (seen == plain)
        if command == "render" and name in checked and "warning" in seen[3]:
            said = inputs.run(*base_line("check", kind), *option, status=None).stderr
            assert "warning" in said or "equals its background" in seen[3], case
    assert silent == []


@pytest.mark.parametrize("kind", list(INPUTS)[:3])
def test_statements(inputs, kind):
    table = (ROOT / "src/parse/words/keywords.h").read_text()
    assert set(re.findall(r'^    X\(\w+, "([\w-]+)"', table, re.M)) == set(STATEMENTS)
    line = base_line("render", kind)[:-1] + ["--with=size 24 24"]
    plain = observe(inputs, *line)
    silent = []
    for keyword, words in STATEMENTS.items():
        if not is_excused(f"{keyword} {kind}", SILENT_STATEMENTS):
            seen = observe(inputs, *line, f"--with={keyword} {words}")
            assert_advises(seen[3], keyword)
            silent += [keyword] * (seen == plain)
    assert silent == []


@pytest.mark.parametrize(
    "line, words",
    [
        ("preview|in/a.txt", "a preview is of a model"),
        ("in/m.glb|--view=9,9|--with=camera ortho", "--view and --turntable are 'camera orbit'"),
        ("in/m.glb|-d|o|--turntable=2|--with=camera ortho", "another option sets 'camera'"),
        ("in/s.frag|--with=tone-map aces", "a shader maps its own tones"),
        ("in/s.frag|--with=vary time 0..2", "add a line: time $time"),
        ("in/s.frag|--background=transparent", "then 'quad screen'"),
        ("in/c.frag|--with=texture ichannel0 in/leaf.png", "uniform iChannel0 iChannel0"),
        ("preview|in|-d|o", "2 files are left out: 'gear.STEP', 'gear.fbx'"),
        ("in/m.glb|--turntable=2|--fps=95|-o|o.webp", "for 100 ms"),
        ("in/a.txt|-o|o.exr", "blend-space linear"),
        ("in/m.glb|--preview|--print-scene|--depfile=d", "draws nothing"),
    ],
)
def test_what_a_new_user_tries(inputs, line, words):
    inputs.write("in/c.frag", SHADER.replace("gain, 0.5)", "gain, 1) * texture(iChannel0, pixel)"))
    for name in ("gear.fbx", "gear.STEP"):
        inputs.write(f"in/{name}", "")
    errors = inputs.run(*line.split("|"), "--size=8x8").stderr
    assert errors.count(words) == 1


def test_a_folder_that_takes_a_commands_place_is_named(inputs):
    inputs.write("preview/notes.txt", "size 2 2")
    errors = inputs.run("preview", "in/m.glb", "-d", "o", "--size=8x8").stderr
    assert "write --preview in its place" in errors and inputs.files("o") == ["m.png", "notes.png"]


@pytest.mark.parametrize(
    "scene, words",
    [
        ("quad\nblend one one", "move it above them"),
        ("quad\nglBlendFunc(GL_ONE, GL_ONE);", "move it above them"),
        ("cull back\ncull front\ncube", "replaces it before any shape"),
        ("canvas c\nquad\ndiscard 0.5\nend\nquad texture c", "no shape follows it"),
        ("quad uv 0 0 2 2", "add 'texture PATH'"),
        ("quad src1 red", "without a src1 blend factor"),
        ("time 3\nquad", "no shader reads it"),
    ],
)
def test_idle_lines_of_a_scene(tool, scene, words):
    assert words in tool.check(scene, status=0)


@pytest.mark.parametrize(
    "scene",
    [
        "blend additive\nquad\nblend over\nscissor off\nglDepthMask(GL_TRUE);",
        "for i in 1..3\nquad\nblend additive\nend",
        "include shared.inc\nquad",
        "discard 0.5\ncanvas c\nquad\nend\ntexture alias c\nquad texture alias",
    ],
)
def test_ordinary_scenes_stay_quiet(tool, scene):
    tool.write("shared.inc", "let spare 1\ntone-map aces\ntime 2")
    assert tool.check(scene, status=0) == ""


def test_the_examples_stay_quiet(tool):
    assert tool.run("check", ROOT / "scenes").stderr == ""
