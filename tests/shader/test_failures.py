"""Shaders that are wrong, endless or being edited."""

import json
import os
import time
from xml.etree import ElementTree

import pytest
from support.tool import assert_close, load, unsanitized

FINE = "void main() { gl_FragColor = vec4(%s, 1); }\n"
DECLARING = (
    "uniform vec3 tint; uniform int count; uniform float dropped[2]; uniform sampler2D map;\n"
    + FINE % "tint * float(count)"
)
ENDLESS = """uniform sampler2D map; void main() { float x = gl_FragCoord.x; 
    while (x > -1.) { x = abs(sin(x)) + texture(map, vec2(x)).r; } gl_FragColor = vec4(x); }"""


@pytest.mark.parametrize(
    "text, place, words",
    [
        ("void main() {\n  gl_FragColor = vec4(oops);\n}", "s.frag:2:23", "oops"),
        ('#include "bad.glsl"\n' + FINE % "1, 1, 1", "bad.glsl:2:", "missing"),
        ("float f();\n" + FINE % "vec3(f())", "s.frag:1:7", "f"),
        (
            "void main() {\n  float result = vec2(1);\n gl_FragColor = vec4(1); }",
            "s.frag:2:",
            "vec2",
        ),
        ("void main() {\n  gl_FragColor = vec4(1)\n}", "s.frag:3:1", "syntax"),
        ("void main() {\n gl_FragColor = vec4(threshold); }", "s.frag:2:", "threshold"),
        ("void main() { gl_Position = vec4(0); }", "s.frag:1:15", "vertex shader"),
        ("float4 main(float2 uv : TEXCOORD) : SV_Target { return 1; }", "s.frag:1:", "HLSL"),
        ("@fragment fn main() -> @location(0) vec4f { return vec4f(1); }", "s.frag:1:", "WGSL"),
        ("#version 990\n" + FINE % "1, 1, 1", "s.frag:1:", "9.90"),
        ("in vec3 puzzle;\n" + FINE % "puzzle", "s.frag:1:9", "input puzzle"),
        ('#include "s.frag"\n', "s.frag:1:", "includ"),
        ('#include "absent"\n', "s.frag:1:", "absent"),
        ("#define a(x) x x x x x x x x\n" + "a(" * 9 + "1" + ")" * 9, "s.frag:2:", "limit"),
        ("float x;", "s.frag", "main"),
    ],
)
def test_an_error_names_the_users_line(tool, text, place, words):
    tool.write("s.frag", text)
    tool.write("bad.glsl", "// a comment\nfloat f() { return missing; }\n")
    for command in ("render", "check"):
        said = tool.run(command, "s.frag", "--size=2x2", status=2).stderr
        assert said.startswith(place) and words in said, said
        assert "user_" not in said and "stage_" not in said
    assert not (tool.folder / "s.png").exists()


def test_a_shader_out_of_sight_must_compile_too(tool):
    tool.write("s.frag", FINE % "oops")
    tool.write("far.txt", "shader s.frag\nquad at 99 0")
    assert "^" in tool.run("far.txt", status=2).stderr


def test_check_without_opengl_says_what_it_left_out(tool):
    tool.write("s.frag", FINE % "oops")
    assert "were not compiled" in tool.run("check", "s.frag", "--device=99").stderr


@pytest.mark.parametrize(
    "line, words",
    [
        ("uniform tnit red", "did you mean 'tint'"),
        ("uniform other 1", "vec3 tint, int count, float dropped[2], sampler2D map"),
        ("uniform tint 1 1", "takes 3 values, not 2"),
        ("uniform tint red .5", "alpha"),
        ("uniform count 1.5", "whole number"),
        ("uniform count true", "for a bool"),
        ("uniform count red", "int count"),
        ("uniform dropped 1", "takes 2 values"),
        ("uniform dropped[2] 1", "has 2 elements"),
        ("uniform map absent.png", "absent.png"),
        ("uniform tint", "missing"),
        ("input nothing uv", "no input 'nothing'"),
    ],
)
def test_a_wrong_uniform(tool, line, words):
    tool.write("s.frag", DECLARING)
    for scene in (f"shader s.frag\n{line}\nquad", f"{line}\nshader s.frag\nquad\nshader off\nquad"):
        assert words in tool.check(scene)


def test_uniforms_that_are_dropped_or_left_over_are_no_error(tool):
    tool.write("s.frag", DECLARING)
    tool.write("t.frag", "uniform float tint;\n" + FINE % "vec3(tint + .2)")
    scene = (
        "shader s.frag\nuniform dropped 1 2\nuniform tint red\nquad\nshader t.frag\nquad at 0 0 .1"
    )
    assert tool.pixel(scene) == (51, 51, 51, 255) and "reads 'tint'" in tool.last.stderr
    assert "no shader is in force" in tool.check("uniform x 1\nquad")


def test_written_depth(tool):
    tool.write("s.frag", "void main() { gl_FragColor = vec4(1, 0, 0, 1); gl_FragDepth = 0.; }")
    scene = "blend off\nquad color blue\nshader s.frag\nquad at 0 0 -.1"
    assert tool.pixel(scene, "--sort=none") == (255, 0, 0, 255)
    assert "writes gl_FragDepth" in tool.check(scene)
    assert tool.pixel("shader s.frag\nquad screen") == (255, 0, 0, 255)


@pytest.mark.parametrize("value", ["sqrt(-1. - zero)", "1. / zero"])
def test_a_colour_that_is_not_finite_gets_a_pixel_to_explain(tool, value):
    tool.write(
        "s.frag",
        "uniform float zero;\n" + FINE % f"gl_FragCoord.xy == vec2(3.5, 1.5) ? {value} : 1., 0, 0",
    )
    assert "explain s.frag 3 6" in tool.run("s.frag", "--size=8x8").stderr
    json.loads(tool.run("explain", "s.frag", 3, 6, "--size=8x8", "--json=-").stdout)


@unsanitized
def test_a_timeout_ends_one_scene_and_leaves_the_rest_whole(tool):
    tool.write("in/a.frag", FINE % "1, 0, 0")
    tool.write("in/b.frag", ENDLESS)
    tool.write("in/c.frag", FINE % "oops")
    tool.write("in/d.frag", FINE % "0, 0, 1")
    done = tool.run(
        *"test in --include=*.frag --golden=g --update --timeout=4 --junit=j.xml --report=r".split(),
        status=2,
    )
    assert "b.frag: error: it took longer" in done.stderr and "c.frag:1:" in done.stderr
    assert tuple(load(tool.folder / "g/d.png")[0, 0]) == (0, 0, 255, 255)
    assert len(ElementTree.parse(tool.folder / "j.xml").findall(".//testcase")) == 4
    assert (tool.folder / "r/index.html").exists()


@unsanitized
def test_a_timeout_that_is_not_reached_changes_nothing(tool):
    tool.write(
        "s.txt",
        "size 20 20\nclear 0 0 0 0\nblend one one\nquad rotate 0 40 0 color red .5\nquad color 0 0 1 .2",
    )
    for command in (
        ["s.txt", "-o", "-"],
        ["explain", "s.txt", 10, 10],
    ):
        plain, timed = tool.run(*command), tool.run(*command, "--timeout=100")
        assert (plain.data, plain.stderr) == (timed.data, timed.stderr)
    plain, timed = (tool.run("compare", "s.txt", *more).stdout for more in ([], ["--timeout=100"]))
    assert plain.split("\n\n")[-1] == timed.split("\n\n")[-1] and "layer" in plain


def test_watch(tool):
    def save(name, text):
        os.replace(tool.write("saving", text), tool.folder / name)

    def wait_for(outcome, color):
        while not (process.stderr.readline().decode() or pytest.fail("it ended")).startswith(
            outcome
        ):
            pass
        deadline = time.monotonic() + 60
        while tuple(load(tool.folder / "s.png")[0, 0, :3]) != color and time.monotonic() < deadline:
            time.sleep(0.02)
        assert_close(load(tool.folder / "s.png")[0, 0, :3], color, within=0)

    tool.write("s.frag", FINE % "1, 0, 0")
    with tool.start("s.frag", "--size=2x2", "--watch") as process:
        try:
            wait_for("done", (255, 0, 0))
            save("s.frag", '#include "later.glsl"\n' + FINE % "COLOR")
            wait_for("failed", (255, 0, 0))
            save("later.glsl", "#define COLOR 0, 0, 1\n")
            wait_for("done", (0, 0, 255))
        finally:
            process.terminate()

    tool.write("s.obj", "mtllib late.mtl\nusemtl m\nv -1 -1 0\nv 9 -1 0\nv -1 9 0\nf 1 2 3")
    options = ["--size=2x2", "--watch", "--with=camera ortho height 1", "--with=light off"]
    with tool.start("s.obj", *options) as process:
        try:
            wait_for("done", (255, 255, 255))
            save("late.mtl", "newmtl m\nKd 1 1 0")
            wait_for("done", (255, 255, 0))
            save("late.mtl", "newmtl m\nKd 1 1 0\nmap_Kd skin.png")
            wait_for("failed", (255, 255, 0))
            os.replace(tool.write_image("new.png", [[[0, 255, 255]]]), tool.folder / "Skin.PNG")
            wait_for("done", (0, 255, 0))
        finally:
            process.terminate()
