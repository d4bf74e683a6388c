"""Canvases that look a frame back, and what else Shadertoy's shaders need."""

import json

import numpy as np
import pytest
from PIL import Image
from support.tool import ROOT, assert_close, load

TOY = "void mainImage(out vec4 o, vec2 p) {{ {} }}"
HERE = "texelFetch(iChannel{}, ivec2(p), 0)"
GREEN = (0, 255, 0, 255)


def shader(tool, name, body, **channels):
    tool.write(f"{name}.frag", TOY.format(body))
    lines = "".join(f"uniform iChannel{key[1]} {value}\n" for key, value in channels.items())
    return f"shader {name}.frag\n{lines}quad screen\n"


@pytest.fixture
def counter(tool):
    """Red counts the frames, green adds up their numbers, and blue has the time of the last."""
    count = shader(
        tool,
        "count",
        f"o = {HERE.format(0)}; o = vec4(o.r + 1., o.g + float(iFrame), iTime, -300);",
        c0="n",
    )
    show = shader(
        tool,
        "show",
        f"o = {HERE.format(0)}; o = vec4(o.r, mod(o.g, 251.), 60. * o.b, -o.a) / 255.;",
        c0="n",
    )
    return f"size 4 4\ncanvas n data\n{count}end\n{show}"


def counted(frame):
    return frame + 1, frame * (frame + 1) // 2 % 251, frame, 255


@pytest.mark.parametrize("time, frame", [(0, 0), (-3, 0), (0.01, 1), (0.5, 30), (3.004, 180)])
def test_a_counter(each_driver_and_zink, counter, time, frame):
    assert_close(each_driver_and_zink.render(f"time {time}\n{counter}"), counted(frame), 0)
    assert "warning" not in each_driver_and_zink.last.stderr


@pytest.mark.parametrize("options", [["-j1"], ["-j1", "--timeout=60"], []])
def test_a_family_shares_its_steps(tool, counter, options):
    tool.write("s.txt", f"vary f 0..180 step 20\ntime (f / 60)\n{counter}")
    tool.last = tool.run("s.txt", "-d", "out", "--stats", *options)
    for frame in range(0, 181, 20):
        assert_close(load(tool.folder / f"out/s-{frame}.png"), counted(frame), 0)
    assert tool.stat("frames stepped") == 180 or not options


def test_images_that_differ_otherwise_share_nothing(tool):
    tool.write(
        "s.txt",
        "size 2 2\nvary a 2 3\nvary f 5 9\ntime (f / 60)\ncanvas c data\nquad screen texture c\nblend one one\nquad screen color (a / 255) 0 0 1\nend\nblend off\nquad screen texture c",
    )
    tool.run("s.txt", "-d", "out", "-j1")
    assert [load(tool.folder / "out" / name)[0, 0, 0] for name in tool.files("out")] == [
        12,
        20,
        18,
        30,
    ]


def test_the_game_of_life(each_backend):
    cells = np.random.default_rng(0).random((24, 32)) < 0.4
    each_backend.write_image("seed.png", 255 * cells)
    rule = """float n = 0.; for (int i = 0; i < 9; i++) n += texture(iChannel0, (p + vec2(i % 3 - 1, i / 3 - 1)) / iResolution.xy).r;
        o = iFrame == 0 ? texelFetch(iChannel1, ivec2(p), 0) : vec4(n == 3. || (n == 4. && texelFetch(iChannel0, ivec2(p), 0).r > 0.));"""
    life = shader(each_backend, "life", rule, c0="life wrap repeat filter nearest", c1="seed.png")
    image = each_backend.render(
        f"size 32 24\ntime 0.5\ncanvas life data\n{life}end\nquad screen texture life"
    )
    for _ in range(30):
        around = sum(np.roll(cells, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1))
        cells = (around == 3) | (cells & (around == 4))
    assert cells.any() and ((image[..., 0] > 0) == cells).all()


def test_a_canvas_is_a_frame_late_above_its_lines_and_a_file_stays_a_file(tool):
    clock = shader(tool, "clock", "o = vec4(iFrame, 0, 0, 255) / 255.;")
    scene = f"size 2 1\ntime 0.5\ncamera pixels\nquad rect 0 0 1 1 texture c\ncanvas c\n{clock}end\nquad rect 1 0 1 1 texture c"
    assert list(tool.render(scene)[0, :, 0]) == [29, 30]
    tool.write_image("c", [[(99, 0, 0)]], format="PNG")
    assert list(tool.render(scene)[0, :, 0]) == [99, 30]


def test_trails_never_fade_in_8_bits(tool):
    tool.run(ROOT / "scenes/trails.txt", "--time=8")
    left, right = np.hsplit(load(tool.folder / "trails.png")[..., 0], 2)
    assert (left == 3 * 12).mean() > 0.1 and (right == 0).mean() > (left == 0).mean() + 0.1


@pytest.mark.parametrize(
    "lines",
    [
        "",
        "samples 4",
        "blend-space linear\nformat rgba8",
        "format rgba16f",
        "alpha raw",
        "clear teal",
        "sort weighted",
        "sort peel 3",
    ],
)
@pytest.mark.parametrize("use", ["", "crop 1 2 12 9"])
def test_stepping_equals_a_chain_of_canvases(tool, lines, use):
    """The first is done in the driver, and the second on the CPU."""
    shapes = (
        "quad rotate 0 20 25 size 2.6 2 color 1 1 1 0.9 texture {} "
        + use
        + "\nquad at -0.5 0.4 rotate 0 -30 0 color 1 0.5 0.2 0.6"
    )
    size = "size 16 12\ncanvas empty\nclear 0 0 0 0\nalpha raw\nend\n"
    chain = "".join(
        f"canvas c{i} filter linear\n{lines}\n{shapes.format(f'c{i - 1}' if i else 'empty')}\nend\n"
        for i in range(4)
    )
    looped = f"time 0.05\ncanvas c3 filter linear\n{lines}\n{shapes.format('c3')}\nend\n"
    first, second = tool.render_all(
        [f"{size}{canvases}quad screen texture c3" for canvases in (looped, chain)]
    )
    assert_close(first, second, 2)


def test_explain_and_compare_work_on_the_last_frame(tool, counter):
    tool.write("s.txt", f"time 0.5\n{counter}")
    assert tuple(
        json.loads(tool.run("explain", "s.txt", 1, 1, "--json=-").stdout)["pixel"]
    ) == counted(30)
    history = json.loads(tool.run("explain", "s.txt", 1, 1, "--canvas=n", "--json=-").stdout)
    assert history["fragments"][0]["result"] == [31, 465, 0.5, -300]
    tool.run("compare", "s.txt")


def test_frames_are_work_and_a_timeout_stops_them(tool, counter):
    assert "6000001 frames" in tool.check(f"time 100000\n{counter}")
    tool.write("s.txt", f"time 15000\n{counter}")
    assert "--timeout" in tool.run("s.txt", "--timeout=1", status=2).stderr


def test_backbuffer_play_and_a_pipe(tool):
    text = b"uniform sampler2D backbuffer; void main() { gl_FragColor = vec4(texture2D(backbuffer, vec2(0.5)).r + 2.0 / 255.0, 0, 0, 1); }"
    result = tool.run(
        "-", "--size=2x2", "--play", "--duration=1", "--fps=5", "-o", "out.apng", input=text
    )
    assert result.stderr == ""
    with Image.open(tool.folder / "out.apng") as film:
        reds = [
            film.seek(i) or film.convert("RGB").getpixel((0, 0))[0] for i in range(film.n_frames)
        ]
    assert reds == [2, 26, 50, 74, 98]
    tool.write("s.frag", text)
    tool.run("s.frag", "--size=2x2", "--play", "-d", "frames")
    assert len(tool.files("frames")) == 20
    assert (
        "<stdin>:1:"
        in tool.run("check", "-", input=b"void main() { gl_FragColor = x; }", status=2).stderr
    )


def test_what_is_filled(tool):
    tool.write_image("t.png", np.zeros((3, 5, 3)))
    test = "iDate == vec4(2000, 1, 2, 7.5) && iSampleRate == 44100. && mapResolution == vec2(5, 3)"
    tool.write(
        "s.frag",
        "uniform sampler2D map; uniform vec2 mapResolution;"
        + TOY.format(f"o = vec4(0, {test}, 0, 1);"),
    )
    assert (
        tool.pixel(f"time {32 * 86400 + 7.5}\nuniform map t.png\nshader s.frag\nquad screen")
        == GREEN
    )


def test_define_and_constant_inputs(tool):
    tool.write(
        "s.frag",
        "#ifndef RED\n#define RED 0.0\n#endif\nin vec2 more;\nvoid main() { gl_FragColor = vec4(RED, more, 1); }",
    )
    quads = [
        "input more 0.2 0.4",
        "define RED 0.6 // a comment",
        "define RED float(1)\ninput more 1 0",
    ]
    scene = "".join(f"{lines}\nquad rect {x} 0 1 1\n" for x, lines in enumerate(quads))
    assert_close(
        tool.render(f"size 3 1\ncamera pixels\nshader s.frag\n{scene}")[0, :, :3],
        [(0, 51, 102), (153, 51, 102), (255, 255, 0)],
    )
    assert tool.last.stderr == ""
    assert "takes 2 numbers, not 3" in tool.check("shader s.frag\ninput more 1 2 3\nquad")
    assert "has the word 'BLUE'" in tool.check("define BLUE\nshader s.frag\nquad", status=0)
    tool.write("s.frag", "#define RED 1.0\nvoid main() { gl_FragColor = vec4(RED); }")
    assert "#ifndef RED" in tool.check("define RED 0.5\nshader s.frag\nquad", status=0)


WAYS = "vec3[](vec3(1, 0, 0), vec3(-1, 0, 0), vec3(0, 1, 0), vec3(0, -1, 0), vec3(0, 0, 1), vec3(0, 0, -1))"
AROUND = f"o = textureLod(iChannel0, {WAYS}[int(p.x)], 0.);"


def test_cube_maps(tool):
    faces = [f"f{i}.png" for i in range(6)]
    for i, name in enumerate(faces):
        tool.write_image(name, np.full((4, 4, 3), 40 * i + 10))
    scene = "size 6 1\ncubemap sky {}\n" + shader(tool, "s", AROUND, c0="sky")
    assert list(tool.render(scene.format(" ".join(faces)))[0, :, 0]) == [10, 50, 90, 130, 170, 210]
    down, across = np.meshgrid(
        (np.arange(64) + 0.5) / 64 * np.pi,
        (np.arange(128) + 0.5) / 64 * np.pi - np.pi,
        indexing="ij",
    )
    ways = np.dstack([np.sin(down) * np.cos(across), np.cos(down), np.sin(down) * np.sin(across)])
    tool.write_image("around.png", 127.5 + 127 * ways)
    tilted = shader(
        tool, "s", AROUND.replace("[int(p.x)]", "[int(p.x)] + vec3(0.1, 0.3, 0.5)"), c0="sky"
    )
    asked = np.repeat(np.eye(3), 2, axis=0) * np.tile([[1], [-1]], (3, 1)) + (0.1, 0.3, 0.5)
    expected = 127.5 + 127 * asked / np.linalg.norm(asked, axis=1, keepdims=True)
    assert_close(tool.render(f"size 6 1\ncubemap sky around.png\n{tilted}")[0, :, :3], expected, 2)
    assert "squares of one size" in tool.check(scene.format(" ".join(faces[:5] + ["around.png"])))
    assert "only for a shader" in tool.check("cubemap sky around.png\nquad texture sky")


def toy(as_export, *passes):
    """Each pass is its name, its code and, for each channel, a kind, a source and a sampler."""
    ids = dict(
        zip("ABCD", ["4dXGR8", "XsXGR8", "4sXGR8", "XdfGR8"] if as_export else range(257, 261))
    )
    kind_key, path_key = ("type", "filepath") if as_export else ("ctype", "src")
    listed = [
        {
            "name": name,
            "type": name.split()[0].lower(),
            "code": code,
            "outputs": [{"id": ids.get(name[-1], 37), "channel": 0}],
            "inputs": [
                {
                    "channel": i,
                    "id": ids.get(source, 5),
                    kind_key: kind,
                    path_key: f"/media/a/{source}",
                    "sampler": sampler,
                }
                for i, (kind, source, sampler) in enumerate(inputs)
            ],
        }
        for name, code, *inputs in passes
    ]
    return json.dumps(
        {"ver": "0.1", "renderpass": listed} if as_export else {"Shader": {"renderpass": listed}}
    )


@pytest.mark.parametrize("as_export", [False, True])
def test_a_shadertoy_json(tool, as_export):
    tool.write_image("in/p.png", [[(10, 0, 0)], [(20, 0, 0)]])
    pictures = [
        ("texture", "p.png", {"filter": "nearest", "wrap": "repeat", "vflip": flip})
        for flip in ("true", "false")
    ]
    shown = f"o = vec4({HERE.format(0)}.r / 255., texture(iChannel1, vec2(0.5, 1.2)).r, texture(iChannel2, vec2(0.5, 1.2)).r, 0);"
    text = toy(
        as_export,
        ("Image", TOY.format(shown), ("buffer", "B", {}), *pictures),
        ("Buffer B", TOY.format(f"o = {HERE.format(0)} + STEP;"), ("buffer", "A", {})),
        ("Common", "#define STEP (2. + iMouse.x)"),
        ("Buffer A", TOY.format(f"o = {HERE.format(0)} + 1.;"), ("buffer", "B", {})),
    )
    tool.write("in/toy.json", text)
    assert tool.run("in/toy.json", "--size=4x4", "--time=0.5", "--depfile=deps").stderr == ""
    assert_close(load(tool.folder / "toy.png"), (93, 20, 10, 255), 0)
    assert "p.png" in (tool.folder / "deps").read_text()
    tool.run(
        "-", "--size=4x4", "--with=uniform iMouse 5 0 0 0", "-o", "piped.png", input=text.encode()
    )
    assert load(tool.folder / "piped.png")[0, 0, 0] == 8


def test_a_shadertoy_s_stand_ins_and_errors(tool):
    inputs = [
        ("texture", "gone.jpg", {}),
        ("keyboard", "k", {}),
        ("volume", "v", {}),
        ("cubemap", "c.png", {}),
    ]
    reads = "o = vec4(texture(iChannel0, p).r, texelFetch(iChannel1, ivec2(32, 0), 0).r, (texture(iChannel2, p.xyy) + texture(iChannel3, p.xyy)).r, 1);"
    tool.write("toy.json", toy(True, ("Image", TOY.format(reads), *inputs), ("Sound", "")))
    warnings = tool.run("toy.json", "--size=2x2").stderr
    assert all(
        word in warnings for word in ("gone.jpg", "keyboard", "volume", "six faces", "sound pass")
    )
    assert_close(load(tool.folder / "toy.png"), (128, 0, 0, 255))
    image = ("Image", TOY.format(f"o = {HERE.format(0)};"), ("buffer", "C", {}))
    tool.write("toy.json", toy(False, image, ("Buffer C", "\n\n" + TOY.format("o = oops;"))))
    assert "toy.json (Buffer C):3:" in tool.run("toy.json", status=2).stderr
    tool.write("toy.json", toy(False, image, ("Common", "\nfloat f() { return oops; }")))
    assert "toy.json (Common):2:" in tool.run("toy.json", status=2).stderr
    tool.write("toy.json", toy(False, image)[:-9])
    assert "cannot read the Shadertoy JSON: line 1" in tool.run("toy.json", status=2).stderr
