"""Read back with Pillow, and compared with the PNGs of the same frames."""

import numpy as np
import pytest
from PIL import Image, ImageSequence
from support.tool import ROOT, load, unsanitized

MOVING = "size 64 48\nvary x 0..5\nquad at (x / 3 - 1) 0 0 size 0.5 0.5 color {}\n"


def frames_and_pngs(tool, scene, name, *options):
    tool.write("s.txt", scene)
    tool.run("s.txt", "-d", "each")
    tool.last = tool.run("s.txt", "-o", name, *options)
    frames, delays = [], []
    with Image.open(tool.folder / name) as file:
        for frame in ImageSequence.Iterator(file):
            frames.append(np.array(frame.convert("RGBA"), int))
            delays.append(frame.info.get("duration"))
        assert len(frames) == 1 or file.info["loop"] == 0
    pngs = [load(tool.folder / "each" / png) for png in tool.files("each")]
    return np.array(frames), np.array(pngs), delays


def test_webp_keeps_every_value_and_its_alpha(tool):
    scene = "clear 0 0 0 0\n" + MOVING.format("orange 0.4")
    frames, pngs, delays = frames_and_pngs(tool, scene, "out.webp", "--fps=30")
    assert (frames == pngs).all() and set(np.unique(pngs[..., 3])) == {0, 102}
    assert delays == [33, 34, 33, 33, 34, 33]


@pytest.mark.parametrize("clear", ["0 0 0 0", "navy"])
def test_a_gif_of_few_colours_is_exact_and_leaves_no_trail(tool, clear):
    scene = f"clear {clear}\n" + MOVING.format("(x / 5) 0.5 0.1")
    frames, pngs, delays = frames_and_pngs(tool, scene, "out.gif", "--fps=30")
    assert (frames[..., 3] == pngs[..., 3]).all() and (frames == pngs)[pngs[..., 3] > 0].all()
    assert delays == [30, 40, 30, 30, 40, 30] and tool.last.stderr == ""


def test_a_gif_has_one_good_palette_and_what_is_still_does_not_flicker(tool):
    tool.write(
        "wash.frag", "varying vec2 uv;\nvoid main() { gl_FragColor = vec4(uv, uv.x * uv.y, 1); }"
    )
    scene = "size 256 128\nshader wash.frag\nquad screen\nshader off\ndepth-test off\n"
    scene += "vary x 0..5\nquad at (x / 3 - 1) 0 0 size 0.5 0.5 color (x / 5) 0 1 0.9"
    frames, pngs, _ = frames_and_pngs(tool, scene, "out.gif")
    still = (pngs == pngs[0]).all((0, 3))
    assert still.mean() > 0.7 and (frames == frames[0])[:, still].all()
    assert len(np.unique(frames.reshape(-1, 4), axis=0)) <= 256
    theirs = Image.fromarray(np.concatenate(pngs)[..., :3].astype(np.uint8)).quantize(256)
    their_errors = np.array(theirs.convert("RGB")).reshape(6, 128, 256, 3) - pngs[..., :3]

    def seen(errors):
        """As the eye does, over small blocks."""
        return np.sqrt((errors.reshape(6, 32, 4, 64, 4, 3).mean((2, 4)) ** 2).mean())

    assert seen((frames - pngs)[..., :3]) < min(2, seen(their_errors))


def test_a_gif_says_when_it_loses_much_transparency(tool):
    frames_and_pngs(tool, "clear 0 0 0 0\n" + MOVING.format("red 0.6"), "out.gif")
    assert "--background" in tool.last.stderr


@pytest.mark.parametrize("name", ["out.gif", "out.WEBP"])
def test_a_single_image_is_a_still_one(tool, name):
    frames, pngs, _ = frames_and_pngs(tool, "size 5 3\nclear teal\nquad color red", name)
    assert frames.shape == (1, 3, 5, 4) and (frames == pngs).all()


@pytest.mark.parametrize("name", ["out.gif", "out.webp"])
def test_a_failure_leaves_the_earlier_file(tool, name):
    earlier = tool.write(name, "earlier")
    tool.write("s.txt", MOVING.format("red"))
    errors = tool.run("s.txt", "-o", name, status=4, env={"TMPDIR": "nowhere"}).stderr
    assert "TMPDIR" in errors
    tool.write("s.txt", MOVING.format("(1 / (x - 4)) 0 0"))
    tool.run("s.txt", "-o", name, status=2)
    assert earlier.read_text() == "earlier" and tool.files() == [name, "s.txt"]


@unsanitized
@pytest.mark.parametrize("name", ["out.gif", "out.webp"])
def test_memory_does_not_grow_with_the_frames(tool, name):
    tool.write_image("noise.png", np.random.default_rng(1).integers(0, 4, (256, 256, 3)) * 85)
    scene = "size 256 256\ntexture n noise.png\nquad screen texture n\nvary x 1.."
    few, many = (tool.peak_mib(tool.write("s.txt", f"{scene}{n}"), "-o", name) for n in (20, 300))
    assert many < few + 10 and (tool.folder / name).stat().st_size > 14 << 20


def test_a_turntable_of_a_preview(tool):
    tool.run(
        "preview", ROOT / "scenes/models/knot.glb", "--turntable=5", "--size=40x40", "-o", "t.webp"
    )
    with Image.open(tool.folder / "t.webp") as file:
        assert file.n_frames == 5 and file.mode == "RGBA"
