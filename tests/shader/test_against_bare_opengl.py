"""Each shader of styles/ gives what OpenGL gives when it gets the same text with nothing of ours.

A shader's `// uniform` comments are set on both sides."""

import re
from pathlib import Path

import numpy as np
import pytest
from support.bare import HEIGHT, TIME, WIDTH, bare, settings_of
from support.tool import assert_close

STYLES = sorted((Path(__file__).parent / "styles").iterdir())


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
    assert not re.search(
        "warning: (?!nothing uses|the time|the shader reads|several)", textured.last.stderr
    )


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
