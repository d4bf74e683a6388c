"""Where a new user's obvious guess at an everyday task fails, the message leads to what works."""

import shutil

import pytest
from support.tool import ROOT


@pytest.mark.parametrize(
    "line, way",
    [
        ("preview nut.3mf --floor", "--shadows"),
        ("preview nut.3mf knot.glb -o both.png", "a 'model' line for each"),
        ("preview nut.3mf --wireframe", "--edges 0"),
        ("preview nut.3mf --hdri sky.hdr", "--with 'environment"),
        ("preview nut.3mf --background sky.hdr", "--with 'environment"),
        ("preview nut.3mf --view 0,0 --view 90,0 --size 8x8", "--turntable 4"),
        ("preview nut.3mf --view front", "the front is 0,0"),
        ("preview nut.3mf --samples 64 --shadows --size 8x8", "larger canvas"),
        ("preview nut.3mf --supersample 2", "larger canvas"),
        ("diff nut.3mf knot.glb", "draw both first"),
        ("compare nut.3mf knot.glb", "blendrender diff"),
        ("test . --golden golden", "--preview"),
        ("a.frag photo.png", "--with 'uniform iChannel0 photo.png'"),
        ("a.frag --input photo.png", "--with 'uniform iChannel0"),
        ("a.frag -o a.gif --size 8x8", "--play"),
        ("a.frag a.frag -o a.png", "'canvas NAME'"),
        ("fade.glsl", "includes this file"),
        ("cameras.json", "--cameras cameras.json"),
        ("toadstool.spz --camera cameras.json", "--cameras cameras.json"),
        ("-", "-o -"),
    ],
)
def test_the_message_leads_on(tool, line, way):
    shutil.copytree(ROOT / "scenes/models", tool.folder, dirs_exist_ok=True)
    if not line.startswith("test"):
        tool.write("a.frag", "void mainImage(out vec4 c, vec2 p) { c = vec4(sin(iTime)); }")
        tool.write("fade.glsl", "vec4 transition(vec2 uv) { return getToColor(uv); }")
    assert way in tool.run(*line.split(), status=None).stderr
