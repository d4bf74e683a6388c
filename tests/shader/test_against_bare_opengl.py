"""Each shader of styles/ gives what OpenGL gives when it gets the same text with nothing of ours.

A shader's `// uniform` comments are set on both sides."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from support.tool import BUILD, assert_close, load, program_environment

STYLES = sorted((Path(__file__).parent / "styles").iterdir())
WIDTH, HEIGHT, TIME = 48, 32, 1.25
SHADERTOY = """#version 300 es
precision highp float;
uniform vec3 iResolution, iChannelResolution[4];
uniform float iTime, iTimeDelta;
uniform int iFrame;
uniform vec4 iMouse;
uniform sampler2D iChannel1;
out vec4 shown;
%s
void main() { shown = vec4(0); mainImage(shown, gl_FragCoord.xy); }
"""
FILLED = {
    "iResolution": f"{WIDTH},{HEIGHT},1",
    "iFrame": "75",
    "iTimeDelta": str(1 / 60),
    "iChannelResolution[1]": "8,8,1",
    **dict.fromkeys(["u_resolution", "resolution"], f"{WIDTH},{HEIGHT}"),
    **dict.fromkeys(["iTime", "u_time", "time"], str(TIME)),
}


def settings_of(text):
    return re.findall(r"^// uniform (\S+) (.*)", text, re.M)


def vertex_shader_for(text):
    version = re.match(r"#version (\d+).*", text)
    incoming, outgoing = ("in", "out") if int(version[1]) >= 130 else ("attribute", "varying")
    uv = re.search(r"^(noperspective )?(?:in|varying) (?:highp )?vec2 (\w+);", text, re.M)
    qualifier, name = (uv[1] or "", uv[2]) if uv else ("", "unused")
    return f"""{version[0]}
        {incoming} vec2 corner; {qualifier}{outgoing} vec2 {name};
        void main() {{ gl_Position = vec4(corner, 0.0, 1.0); {name} = corner * 0.5 + 0.5; }}"""


def bare(tool, text):
    values = FILLED | {
        name: f"{value}.png" if value[0] == "@" else value.replace(" ", ",").replace("true", "1")
        for name, value in settings_of(text)
    }
    if "mainImage" in text:
        text = SHADERTOY % text
    elif not text.startswith("#version"):
        text = "#version 100\n" + text
    files = [tool.write("bare.vert", vertex_shader_for(text)), tool.write("bare.frag", text)]
    subprocess.run(
        [BUILD / "tests/bench/bare", *files, str(WIDTH), str(HEIGHT), "bare.png"]
        + [f"{name}={value}" for name, value in reversed(values.items())],
        cwd=tool.folder,
        env=program_environment(),
        check=True,
    )
    return load(tool.folder / "bare.png")


@pytest.fixture
def textured(tool):
    for seed, name in enumerate(["first", "second"]):
        tool.write_image(f"{name}.png", np.random.default_rng(seed).integers(0, 256, (8, 8, 4)))
    return tool


def scene_for(tool, name, text, shapes):
    tool.write(name, text)
    return (
        f"size {WIDTH} {HEIGHT}\ntime {TIME}\nclear 0 0 0 0\nalpha raw\ncamera pixels\n"
        "texture @first first.png filter linear\ntexture @second second.png filter linear\n"
        + "".join(f"uniform {name} {value}\n" for name, value in settings_of(str(text)))
        + f"shader {name}\nblend one zero\n{shapes}"
    )


WHOLE = f"quad rect 0 0 {WIDTH} {HEIGHT}\n"
CROSSED = WHOLE + "".join(
    ["shader off\nblend over\n"]
    + [f"quad at 23 15 size 200 200 rotate {turn} 0 color 1 1 1 0\n" for turn in ("9 20", "-30 7")]
)


def test_there_are_enough():
    assert len(STYLES) >= 30


@pytest.mark.parametrize("path", STYLES, ids=lambda path: path.stem)
def test_as_a_part_and_as_passes(textured, path):
    text = path.read_text()
    expected = bare(textured, text)
    assert len(np.unique(expected.reshape(-1, 4), axis=0)) > 1
    scenes = [scene_for(textured, "s.frag", text, shapes) for shapes in (WHOLE, CROSSED)]
    for picture in textured.render_all(scenes, "--stats"):
        assert_close(picture, expected)
    assert textured.stat("tangled tiles") > 0
    # One scene serves all the shaders, so it has lines that some have no use for.
    assert not re.search("warning: (?!nothing uses|the time)", textured.last.stderr)


@pytest.mark.parametrize("stem", ["webgl1-gradient", "webgl2-plain", "desktop330-macros"])
def test_how_the_file_was_saved_changes_nothing(tool, textured, stem):
    text = (STYLES[0].parent / f"{stem}.frag").read_text()
    forms = [
        text.encode(),
        re.sub("precision .*", "", text).encode(),
        text.replace("\n", "\r\n").encode("utf-8-sig"),
        ("\n\n" + text).encode("utf-16"),
    ]
    first, *others = tool.render_all(
        [scene_for(tool, f"{index}.frag", form, WHOLE) for index, form in enumerate(forms)]
    )
    assert all((other == first).all() for other in others)
