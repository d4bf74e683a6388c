"""A shader with every other feature. Expected values come from the blend equations."""

import json
import random
import re

import numpy as np
import pytest
from support.tool import ROOT, SHARED, assert_close, load, needs_shared

SORTS = "exact none distance depth nearest-first weighted object peel:8 stochastic".split()
PLAIN = "in vec2 uv; in vec4 color; uniform sampler2D map;\nvoid main() { gl_FragColor = color * texture(map, uv); }"
GIVEN = "uniform vec4 c; void main() { gl_FragColor = c; }"
TRIANGLE = "v -1 -1 0\nv 1 -1 0\nv 0 1 0\nvt .25 .75\nvn 0 .6 .8\nf 1/1/1 2/1/1 3/1/1\n"


def returning(expression, declarations=""):
    return f"{declarations}\nvoid main() {{ gl_FragColor = {expression}; }}\n"


def history(tool, *arguments):
    return json.loads(tool.run("explain", "scene.txt", *arguments, "--json=-").stdout)


@needs_shared("tutorial")
def test_the_tutorials_grass(tool):
    tool.write(
        "cut.fs",
        "#version 330 core\nout vec4 FragColor;\nin vec2 TexCoords;\nuniform sampler2D texture1;\n"
        "void main() { FragColor = texture(texture1, TexCoords); if (FragColor.a < 0.1) discard; }",
    )
    scene = (SHARED / "tutorial/grass.txt").read_text()
    assert "discard 0.1" in scene
    scene = scene.replace("discard 0.1", "shader cut.fs")
    picture = tool.render(scene.replace("textures/", f"{SHARED}/tutorial/textures/"))
    off = np.abs(picture - load(SHARED / "tutorial/frames/grass.png")).max(axis=2)
    assert (off <= 2).mean() >= 0.999


@pytest.mark.parametrize("sort", SORTS)
@pytest.mark.parametrize("samples", [1, 4])
def test_a_shader_that_does_what_we_do_draws_the_same(tool, sort, samples):
    tool.write("s.frag", PLAIN)
    tool.write("m.obj", TRIANGLE)
    tool.write_image("t.png", np.random.default_rng(1).integers(0, 256, (8, 8, 4)))
    body = """texture t t.png defringe off\nlight off\nmask t\ndiscard .1
        quad rotate 0 40 0 size 2 2 texture t\ncube rotate 20 30 0 color .2 .9 .4 .5
        quad rotate 50 0 0 size 2 2 colors 1 0 0 1 0 1 0 .5 0 0 1 .3 1 1 1 .8 texture t
        model m.obj color 1 .5 0 .6"""
    head = "size 41 33\nclear gray\n"
    ours, theirs = tool.render_all(
        [head + body, head + "shader s.frag\n" + body], f"--sort={sort}", f"--samples={samples}"
    )
    assert (np.abs(ours - theirs).max(axis=2) > 1).mean() < 0.005


@pytest.mark.parametrize(
    "state, expected",
    [
        ("blend over", (0.6, 0.35, 0.25)),
        ("blend off", (1, 0.3, 0.1)),
        ("blend one one\nequation reverse-subtract", (0, 0.1, 0.3)),
        ("premultiply on\nblend one one", (0.7, 0.55, 0.45)),
        ("composite multiply", (0.2, 0.26, 0.22)),
        ("discard .6", (0.2, 0.4, 0.4)),
        ("color-mask g", (0.2, 0.35, 0.4)),
    ],
)
def test_blend_states(each_driver, state, expected):
    each_driver.write("s.frag", GIVEN)
    scene = f"clear .2 .4 .4\nshader s.frag\nuniform c 1 .3 .1 .5\n{state}\nquad"
    assert_close(each_driver.pixel(scene)[:3], np.array(expected) * 255)


def test_a_second_output_is_the_second_source(tool):
    tool.write(
        "s.frag",
        "#version 330\nlayout(location=0, index=0) out vec4 a; layout(location=0, index=1) out vec4 b;"
        "void main() { a = vec4(0, 0, .2, 1); b = vec4(.5, .25, .5, 1); }",
    )
    assert_close(
        tool.pixel("clear white\nblend one src1_color\nshader s.frag\nquad"), (128, 64, 179, 255)
    )


@pytest.mark.parametrize("samples", [1, 4])
def test_derivatives_are_right_where_shapes_cross(tool, samples):
    tool.write(
        "s.frag",
        "in vec2 uv; uniform sampler2D map; uniform float shown;\nvoid main() { vec2 q = uv * uv;"
        "gl_FragColor = vec4(texture(map, q * 3.).r, fwidth(q.x) * 9., dFdy(q.y) * 9., shown); }",
    )
    tool.write_image("t.png", np.random.default_rng(2).integers(0, 256, (128, 128, 3)))
    rng = random.Random(3)
    alone = f"size 71 53\nsamples {samples}\nshader s.frag\nuniform map t.png\nuniform shown 1\nquad size 2 2 rotate 35 25 10\n"
    veils = [
        f"quad size 2 1 rotate {rng.uniform(0, 360)} {rng.uniform(0, 360)} 0 color 0 0 0 0\n"
        for _ in range(25)
    ]
    first, *others = tool.render_all(
        [
            alone,
            *(alone + state + "".join(veils) for state in ("uniform shown 0\n", "shader off\n")),
        ]
    )
    for other in others:
        assert_close(other, first)


def test_faces_of_one_shader_keep_each_pixels_order(tool):
    tool.write("s.frag", PLAIN)
    rng = random.Random(4)
    quads = "".join(
        f"quad size 2 2 rotate {rng.uniform(0, 360)} {rng.uniform(0, 360)} 0 color {rng.random()} {rng.random()} {rng.random()} .6\n"
        for _ in range(30)
    )
    assert_close(*tool.render_all(["size 67 45\n" + quads, "size 67 45\nshader s.frag\n" + quads]))


def test_peel_counts_only_what_the_shader_keeps(tool):
    tool.write(
        "s.frag", "in vec4 color; void main() { if (color.b > .5) discard; gl_FragColor = color; }"
    )
    colors = ["1 1 0", "1 0 0", "0 0 1", "0 1 0", "0 0 1"]
    quads = "".join(f"quad at 0 0 {z / 9} color {color} .5\n" for z, color in enumerate(colors))
    assert_close(tool.pixel("sort peel 2\nshader s.frag\n" + quads), (64, 128, 0, 255))
    told = history(tool, 4, 4)
    assert [step["rejected"] for step in told["fragments"]] == [
        "peel",
        None,
        "shader",
        None,
        "shader",
    ]
    assert_close(told["pixel"], (64, 128, 0, 255))
    many = "sort peel 2\nshader s.frag\nfor i in 0..300\nquad at 0 0 ($i / 999)\nend"
    assert "limit of 255" in tool.check(many)


@pytest.mark.parametrize("sort", ["exact", "none"])
@pytest.mark.parametrize(
    "shape, name, expected",
    [
        ("quad rotate 0 30 0", "vNormal", (0.5, 0, 0.866)),
        ("quad rotate 0 210 0", "Normal", (-0.5, 0, -0.866)),
        ("camera pixels\nquad rect 0 0 9 9", "v_normal", (0, 0, 1)),
        ("quad screen", "normal", (0, 0, 1)),
        ("model m.obj", "Normal", (0, 0.6, 0.8)),
        ("model m.obj scale -1 1 1", "Normal", (0, 0.6, 0.8)),
        ("quad at .1 .2 .5", "FragPos", (0, 0, 0.5)),
        ("model m.obj at 0 0 -.5", "vWorldPosition", (0, 0, -0.5)),
        ("input odd position\nquad at 0 0 .25", "odd", (0, 0, 0.25)),
        ("model m.obj color 1 .5 0", "vColor", (1, 0.5, 0)),
        ("model m.obj", "TexCoords", (0.25, 0.75, 0)),
    ],
)
def test_inputs(tool, sort, shape, name, expected):
    tool.write("m.obj", TRIANGLE)
    tool.write("s.frag", returning(f"vec4({name} * .5 + .5, 1)", f"in vec3 {name};"))
    assert_close(
        tool.pixel(f"sort {sort}\nshader s.frag\n{shape}")[:3], (np.array(expected) + 1) * 127.5
    )


@pytest.mark.parametrize("sort", ["exact", "none"])
@pytest.mark.parametrize("turn, front", [(0, 255), (180, 0)])
def test_side_and_depth(tool, sort, turn, front):
    tool.write("m.obj", TRIANGLE)
    tool.write("s.frag", returning("vec4(gl_FrontFacing, gl_FragCoord.zw, 1)"))
    scene = f"sort {sort}\ncamera perspective near 2 far 4\nshader s.frag\nmodel m.obj rotate 0 {turn} 0"
    assert_close(tool.pixel(scene)[:3], (front, 255 * 2 / 3, 255 / 3))


def test_frag_coord_counts_from_the_images_corner_in_every_band(tool):
    tool.write("s.frag", returning("vec4(mod(floor(gl_FragCoord.xy), 251.) / 255., 0, 1)"))
    picture = tool.render("size 2100 2100\nformat rgba32f\nsamples 4\nshader s.frag\nquad screen")
    assert (picture[::-1, 7, 1] == np.arange(2100) % 251).all()


def test_canvases_give_several_passes(tool):
    tool.write("a.frag", returning("vec4(uv, u_time, 1)", "in vec2 uv; uniform float u_time;"))
    tool.write("b.frag", returning("texture(last, uv).grba", "in vec2 uv; uniform sampler2D last;"))
    picture = tool.render(
        "size 4 4\ntime .2\ncanvas c\nshader a.frag\nquad screen\nend\nshader b.frag\nuniform last c\nquad screen"
    )
    assert_close(picture[0, 0], (223, 32, 51, 255))


def test_texels_are_as_stored_and_decoded_in_linear_space(tool):
    tool.write_image("t.png", [[[128, 64, 255, 0]]])
    tool.write("s.frag", returning("vec4(texture(t, vec2(.5)).rgb, 1)", "uniform sampler2D t;"))
    for space in ("encoded", "linear"):
        assert_close(
            tool.pixel(f"blend-space {space}\nshader s.frag\nquad texture t.png"),
            (128, 64, 255, 255),
        )
    tool.write("s.frag", GIVEN)
    assert_close(
        tool.pixel("blend-space linear\nshader s.frag\nuniform c #804020\nquad"), (128, 64, 32, 255)
    )
    assert_close(
        tool.pixel("blend-space linear\nshader s.frag\nuniform c .5 0 0 1\nquad"), (188, 0, 0, 255)
    )


def test_uniforms_are_state_and_leak_into_no_other_scene(tool):
    tool.write(
        "s.frag",
        returning("vec4(c[0].r, c[1].gb, 1)", "uniform vec3 c[2] = vec3[](vec3(.2), vec3(.4));"),
    )
    lines = [
        "uniform c red lime",
        "",
        "uniform c[1] 0 0 1",
        "uniform c red lime\nuniform c[1] blue",
    ]
    pictures = tool.render_all(
        [f"size 1 1\n{line}\nshader s.frag\nquad screen" for line in lines], "-j1"
    )
    assert [tuple(picture[0, 0, :3]) for picture in pictures] == [
        (255, 255, 0),
        (51, 102, 102),
        (51, 0, 255),
        (255, 0, 255),
    ]


def test_a_family_over_time_compiles_once(tool):
    tool.write("s.frag", returning("vec4(iTime_, time, 0, 1)", "uniform float iTime_, time;"))
    tool.write(
        "f.txt",
        "size 2 2\nvary t 0..1 step .25\ntime $t\nshader s.frag\nuniform iTime_ $t\nquad screen",
    )
    dump = {"MESA_GLSL": "dump", "MESA_SHADER_CACHE_DISABLE": "true"}
    programs = re.findall(r"name: GLSL\d+", tool.run("f.txt", "-d", "out", env=dump).stderr)
    assert len(set(programs)) == 1
    assert_close(load(tool.folder / "out/f-0.5.png")[0, 0], (128, 128, 0, 255))


def test_a_shader_stands_for_a_scene(tool):
    tool.write(
        "toy.glsl",
        "uniform float k;\nvoid mainImage(out vec4 c, vec2 p) { c = vec4(k, iTime, 1, 0); }",
    )
    tool.run(
        "toy.glsl",
        "--size=2x2",
        "--time=.2",
        "--with=uniform k .4",
        "--with=uniform iMouse 0 0 0 0",
    )
    assert tuple(load(tool.folder / "toy.png")[0, 0]) == (102, 51, 255, 255)
    assert tool.pixel("shader toy.glsl\nquad screen") == (0, 0, 0, 255)
    tool.write("old.fs", "# a scene\nsize 1 1\nclear red")
    tool.run("old.fs")
    assert tuple(load(tool.folder / "old.png")[0, 0]) == (255, 0, 0, 255)


def test_a_gltfs_colours_arrive_in_the_blend_space(tool):
    tool.write("s.frag", returning("vec4(color.rgb, 1)", "in vec4 color;"))
    body = f"size 64 64\nblend-space linear\ncamera orbit\nlight off\nblend off\n%smodel {ROOT}/scenes/models/knot.glb"
    ours, theirs = tool.render_all([body % "", body % "shader s.frag\n"])
    assert_close(ours, theirs)


def test_explain(tool):
    tool.write(
        "s.frag", "uniform vec4 c; void main() { if (c.a == 0.) discard; gl_FragColor = c; }"
    )
    tool.pixel(
        "shader s.frag\npremultiply on\nblend one one\nuniform c 2 .5 0 .5\nquad\nuniform c 0 0 0 0\nquad at 0 0 .1"
    )
    kept, dropped = history(tool, 4, 4)["fragments"]
    assert (kept["shader"], kept["shader_color"], kept["source"]) == (
        "s.frag",
        [2, 0.5, 0, 0.5],
        [1, 0.25, 0, 0.5],
    )
    assert dropped["rejected"] == "shader" and "source" not in dropped
    table = tool.run("explain", "scene.txt", 4, 4).stdout
    assert "the shader returned" in table and "rejected by its shader" in table


def test_compare_ranks_a_scene_with_a_shader(tool):
    tool.write("s.frag", PLAIN)
    tool.write(
        "c.txt",
        "size 32 32\nshader s.frag\nquad rotate 0 40 0 color red .5\nquad rotate 0 -40 0 color blue .5",
    )
    assert "distance" in tool.run("compare", "c.txt").stdout


def test_its_files_are_inputs(tool):
    tool.write("in/s.frag", '#include "lib/a.glsl"\n' + returning("f()"))
    tool.write("in/lib/a.glsl", '#include "../../b.png"\n')
    tool.write("b.png", "vec4 f() { return vec4(1); }\n")
    tool.write("in/scene.txt", "size 1 1\nshader s.frag\nquad")
    for subject in ("in/scene.txt", "in/s.frag"):
        tool.run(subject, "-o", "out.png", "--depfile", "d")
        assert all(
            name in (tool.folder / "d").read_text() for name in ("s.frag", "a.glsl", "b.png")
        )
        assert "would overwrite" in tool.run(subject, "-o", "b.png", status=2).stderr
        refused = tool.run("check", subject, "--root", "in", status=2).stderr
        assert "a.glsl:1" in refused and "vec4" not in refused
    tool.run("test", "in", "--include=*.frag", "--golden=g", "--update", "--size=2x2")
    tool.write("b.png", "vec4 f() { return vec4(.5); }\n")
    tool.run("test", "in", "--include=*.frag", "--golden=g", "--size=2x2", status=1)
