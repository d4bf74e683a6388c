"""Draws a shader on a bare OpenGL context, with nothing of ours in its text."""

import re
import subprocess

from support.tool import BUILD, load, program_environment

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
