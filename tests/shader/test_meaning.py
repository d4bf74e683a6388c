"""A shader means what it means to the driver, and what the driver leaves undefined is defined."""

import random

import numpy as np
import pytest
from support.bare import HEIGHT, WIDTH, bare
from support.tool import SHARED, assert_close, load, needs_shared

GREEN = (0, 255, 0, 255)


def generated_shader(seed):
    """Defined code in every form that is rewritten: globals in any order, arrays, structs, `out`
    parameters, divisions and smoothstep()."""
    rng = random.Random(seed)

    def value(names, depth=3):
        if depth == 0 or rng.random() < 0.15:
            return rng.choice([*names, f"{rng.uniform(0.1, 2):.2f}"])
        a, b = value(names, depth - 1), value(names, depth - 1)
        return rng.choice(
            [
                f"({a} {rng.choice('+-*')} {b})",
                f"{a} / (1.5 + abs({b}))",
                f"-{a} / vec2(1.0 + {b} * {b}, 2).x".replace("--", "- -"),
                f"smoothstep(-2.5, 2.0 + abs({b}), {a})",
                f"smoothstep(0.2, 0.9, vec2({a}, {b})).y",
                f"({a} > 0.77 ? {b} : 0.3)",
                f"sin({a})",
            ]
        )

    names, lines = ["uv.x", "uv.y", "gain"], [
        "in vec2 uv; out vec4 color; uniform float gain = 0.7;"
    ]
    for i in range(8):
        a, b = value(names), value(names)
        line, name = rng.choice(
            [
                (f"float g{i} = {a}, h{i} = g{i} * {b};", f"h{i}"),
                (f"float g{i}[2] = float[2]({a}, {b});", f"g{i}[1]"),
                (f"float g{i}[] = {{{a}, {b},}};", f"g{i}[0]"),
                (f"vec2[] g{i} = vec2[](vec2({a}), vec2({b}));", f"g{i}[1].y"),
                (f"struct S{i} {{ float a, b[1]; }} g{i} = {{{a}, {{{b}}}}};", f"g{i}.b[0]"),
                (f"const float g{i} = {value([])};", f"g{i}"),
                (
                    f"float f{i}(float k) {{ if (k > 0.6) return {a} / k; else return {b}; }}",
                    f"f{i}(uv.x)",
                ),
                (
                    f"void o{i}(out vec2 v[2]) {{ v[0] = v[1] = vec2({a}); v[1] /= 2.0 + abs({b}); }}"
                    f"float f{i}() {{ struct L {{ vec2 v[2]; }} l; float x, y[] = {{1.0, 2.0}};"
                    f" o{i}(l.v); x = 0.0; for (int n = 1; n < 4; n++) x += l.v[1].x / float(n); return x / y[1]; }}",
                    f"f{i}()",
                ),
            ]
        )
        lines.append(line)
        names.append(name)
    channels = ", ".join(f"sin({' + '.join(rng.sample(names[3:], 4))} + uv.x)" for _ in range(3))
    body = "\n".join(lines)
    return f"#version 420\n{body}\nvoid main() {{ color = vec4(0.5 + 0.5 * vec3({channels}), 1); }}"


@pytest.mark.parametrize("seed", range(12))
def test_generated_shaders_against_a_bare_context(tool, seed):
    text = generated_shader(seed)
    tool.write("s.frag", text)
    tool.run("s.frag", f"--size={WIDTH}x{HEIGHT}")
    wrong = np.abs(load(tool.folder / "s.png") - bare(tool, text)).max(axis=-1) > 1
    assert wrong.sum() <= 2  # where a comparison is on the edge


def shade(tool, text, *options, **run_options):
    tool.write("s.frag", text)
    tool.last = tool.run("s.frag", "--size=8x2", *options, **run_options)
    return load(tool.folder / "s.png")


def holds(condition, above="", before=""):
    return f"{above}\nvoid main() {{ {before} gl_FragColor = {condition} ? vec4(0, 1, 0, 1) : vec4(1, 0, 0, 1); }}"


X = "gl_FragCoord.x"
PICK = f"int({X}) % 2"
VALID = {
    "local array": holds(f"a[{PICK}] == 0.0 && b[1] == vec2(0)", before="float a[2]; vec2[2] b;"),
    "struct": holds(
        f"s[1].t[{PICK}].v == vec3(0)", "struct T { vec3 v; }; struct S { T t[2]; };", "S s[2];"
    ),
    "global struct": holds("s.a == 0 && s.m == mat2(0)", "struct { int a; mat2 m; } s;"),
    "inner struct of one name": holds(
        "s.a == 0.0", "struct S { float a; };", "{ struct S { int b; }; S t; } S s;"
    ),
    "out parameter": holds(
        "v == vec2(1, 0)", "void f(out vec2 v) { v.x += 1.0; }", f"vec2 v = vec2({X}); f(v);"
    ),
    "missing return": holds(
        f"f({X}) == vec2(0)", "vec2 f(float x) { if (x < 0.0) return vec2(x); }"
    ),
    "constant 0": holds(
        f"{X} / 0.0 > 1e30 && (vec2(-{X}) / vec2(Z, 1)).x < -1e30", "const float Z = 0.0;"
    ),
    "0 after inlining": holds(
        f"f({X}, 0.0) > 1e30", "float f(float a, float k) { a /= 2.0 * k; return a; }"
    ),
    "0 after unrolling": holds(
        "s > 1e30", before=f"float s = 0.0; for (int i = 0; i < 2; i++) s += {X} / float(i);"
    ),
    "equal edges": holds(
        f"f(0.0) == vec2({X} > 4.0)",
        f"vec2 f(float w) {{ return smoothstep(4.0, 4.0 + w, vec2({X})); }}",
    ),
    "constant expressions": holds(
        "a[1] == K",
        "const int N = 4; const float K = smoothstep(0.0, 1.0, 0.5) / float(N);",
        "const int M = N / (N - 2); float a[N / M]; a[1] = K;",
    ),
    "initialiser reads an input": holds(
        f"b[1] == {X}", f"float a = {X}; float b[] = float[](0.0, a);"
    ),
    "initialiser of a shadowing name": holds("step == 1.0", f"float step = step(0.0, {X});"),
    "overloads": holds(
        "max(vec2(1, 3)) == max(3.0, 2.0) && max(vec3(1), 2.0).x == 2.0",
        "#version 100\nfloat max(vec2 v) { return max(v.x, v.y); }",
    ),
    "a replaced built-in": holds(
        "abs(2.0) == 7.0 && abs(vec2(-1)).x == 1.0", "float abs(in float x) { return 7.0; }"
    ),
    "backslash in a token": holds("va\\\nlue == 1\\\n2", "int value = 12;"),
    "line": holds("__LINE__ == 41 && __FILE__ == 3", "#version 330\n#line 40 3\n"),
    "extension that the driver lacks": holds(
        "OK", "#version 330\n#ifdef GL_ARB_no_such\n#error\n#endif\n#define OK true"
    ),
    "extension that it has": holds(
        "OK", "#version 330\n#if defined(GL_ARB_texture_rectangle)\n#define OK true\n#endif"
    ),
    "WebGL's macro on the desktop": holds(
        "true", "#version 330\n#ifdef GL_OES_standard_derivatives\n#error\n#endif"
    ),
    "second texture coordinates": holds("gl_TexCoord[1] == gl_TexCoord[0]"),
    "depth layout": holds(
        "true", "#version 420\nlayout(depth_greater) out float gl_FragDepth;", "gl_FragDepth = 1.0;"
    ),
    "mainImage as a macro": "#define mainImage(O, U) O = vec4(0, U.x > 0., HW_PERFORMANCE, 1)",
}


@pytest.mark.parametrize("name", VALID)
def test_valid_code(each_backend, name):
    assert_close(shade(each_backend, VALID[name], *each_backend.backend), GREEN, 0)


def test_the_driver_is_asked_under_a_timeout_and_by_check(tool):
    assert_close(shade(tool, VALID["extension that it has"], "--timeout=60"), GREEN, 0)
    tool.run("check", "s.frag")


@needs_shared("faults")
@pytest.mark.parametrize(
    "name",
    "braces comment declared-twice extension-macro global-order overload shadowed struct zero-array".split(),
)
def test_reported_faults(tool, name):
    assert_close(shade(tool, (SHARED / f"faults/shaders/{name}.frag").read_text()), GREEN, 0)


@pytest.mark.parametrize(
    "text, message",
    [
        (
            holds("mix(vec3(1), vec2(1), 0.5).x > 0.0"),
            "no matching function for call to `mix(vec3, vec2, float)'\n",
        ),
        (holds("smoothstep(1.0, vec2(1)) > 0.0"), "call to `smoothstep(float, vec2)'"),
        (holds("1.0 / missing > 0.0"), "`missing' undeclared"),
        (
            holds("true", "#version 430\nlayout(std430) buffer B { float v[]; };"),
            "storage buffers are not offered",
        ),
        ('/*{"INPUTS": []}*/\n' + holds("TIME > RENDERSIZE.x"), "ISF"),
        (
            "void main() { gl_FragData[0] = gl_FragData[1] = vec4(1); }",
            "several outputs are not offered",
        ),
        ("vec4 transition(vec2 uv) { return getToColor(uv); }", "gl-transitions"),
    ],
)
def test_a_refusal_names_its_cause(tool, text, message):
    tool.write("s.frag", text)
    assert message in tool.run("s.frag", status=2).stderr


def test_what_nothing_sets_gets_one_warning_with_the_line(tool):
    declared = "uniform vec4 colDiffuse, unread, given = vec4(1); uniform sampler2D map; uniform float u_time;"
    text = holds("colDiffuse.x * given.x + texture2D(map, vec2(u_time)).g > 0.0", declared)
    shade(tool, text)
    assert (
        tool.last.stderr.count("warning") == 1
        and "reads 'colDiffuse', 'map', which" in tool.last.stderr
    )
    assert "--with 'uniform colDiffuse 1 1 1 1'" in tool.last.stderr
    tool.write_image("t.png", [[GREEN]])
    tool.render("shader s.frag\nuniform colDiffuse white\nquad texture t.png")
    assert tool.last.stderr == ""


def test_a_second_output_is_named(tool):
    outputs = "layout(location = 0) out vec4 a; layout(location = 1) out vec4 b;"
    assert_close(
        shade(tool, f"#version 330\n{outputs} void main() {{ b = a = vec4(0, 1, 0, 1); }}"), GREEN
    )
    assert "'b' is left out" in tool.last.stderr


def test_a_shader_reads_a_float_canvas_s_alpha_whole(tool):
    tool.write("a.frag", "void main() { gl_FragColor = vec4(0, 0, 0, 7); }")
    tool.write("b.frag", holds("texture2D(c, vec2(0.5)).a == 7.0", "uniform sampler2D c;"))
    canvas = "canvas c\nformat rgba16f\nalpha raw\nblend off\nshader a.frag\nquad screen\nend\n"
    assert tool.pixel(f"{canvas}shader b.frag\nuniform c c\nquad screen") == GREEN
