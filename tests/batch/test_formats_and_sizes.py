"""--as, and the size of a model in --stats and the gallery."""

import io

import numpy as np
import pytest
from PIL import Image
from support.gltf import Gltf
from support.threemf import model, package, square
from support.tool import assert_close, load

SCENE = "size 8 6\nclear 0.2 0.4 0.6\n"


@pytest.mark.parametrize(
    "name, format",
    [("png", "PNG"), ("jpg", "JPEG"), (".WebP", "WEBP"), ("gif", "GIF"), ("apng", "PNG"),
     ("bmp", "BMP"), ("tga", "TGA")],
)  # fmt: skip
def test_a_batch_and_a_pipe_get_the_format_and_the_gallery_gets_png(tool, name, format):
    tool.write("in/deep/a.txt", SCENE + "vary n 1 2\nquad size 0.01 0.01 at $n 0")
    tool.run("in", "-d", "out", "--as", name, "--report", "page", "--depfile", "d")
    suffix = name.lstrip(".").lower()
    assert tool.files("out") == [f"deep/a-1.{suffix}", f"deep/a-2.{suffix}"]
    assert f"a-2.{suffix}:" in (tool.folder / "d").read_text()
    tool.write("b.txt", SCENE)
    piped = io.BytesIO(tool.run("b.txt", "-o", "-", "--as", name).data)
    shown = tool.folder / "page/gallery-images/deep/a-1.png"
    for file, expected in (
        (tool.folder / f"out/deep/a-1.{suffix}", format),
        (piped, format),
        (shown, "PNG"),
    ):
        with Image.open(file) as image:
            assert image.format == expected
            assert_close(np.asarray(image.convert("RGB"))[3, 3], (51, 102, 153), 2)


def test_a_family_goes_through_a_pipe_as_an_animation(tool):
    tool.write("a.txt", "size 4 4\nvary c red blue\nclear $c")
    assert Image.open(io.BytesIO(tool.run("a.txt", "-o", "-", "--as", "gif").data)).n_frames == 2


def test_exr_is_deep_and_a_preview_as_jpeg_is_on_white(tool):
    tool.write("m.3mf", package(model(square())))
    tool.run("preview", "m.3mf", "--as", "jpg", "--size", "64x64")
    assert_close(load(tool.folder / "m.jpg")[0, 0], (255,) * 4)
    tool.run("preview", "m.3mf", "-d", "out", "--as", "exr", "--size", "16x16")
    tool.run("preview", "m.3mf", "-o", "one.exr", "--size", "16x16")
    assert (tool.folder / "out/m.exr").read_bytes() == (tool.folder / "one.exr").read_bytes()


@pytest.mark.parametrize(
    "options, cause",
    [
        ("-d out --as mp4", "takes png, jpg"),
        ("-o a.png --as jpg", "give one"),
        ("-d out --as webp --bits 16", "for a still PNG"),
        ("-d out --as exr --report page", "cannot show EXR"),
    ],
)
def test_what_cannot_be_written_is_refused(tool, options, cause):
    tool.write("a.txt", SCENE)
    assert cause in tool.run("a.txt", *options.split(), status=2).stderr
    assert tool.files() == ["a.txt"]


def test_sizes_are_in_each_file_s_own_units_and_axes(tool):
    tool.write("in/a.3mf", package(model(square(side=2.5), attributes='unit="inch"')))
    tool.write("in/b.obj", "v 0 0 0\nv 120 0 0\nv 0 30 4\nf 1 2 3")
    gltf = Gltf()
    gltf.place(gltf.primitive([[0, 0, 0], [1, 0, 0], [0, 1, 1]], (0, 1, 2)), scale=[2, 3, 0.5])
    tool.write("in/c.glb", gltf.binary())
    sizes = {"a.3mf": "2.5 x 2.5 x 0 in", "b.obj": "120 x 30 x 4", "c.glb": "2 x 3 x 0.5 m"}
    told = tool.run("preview", "in", "-d", "out", "--size=9x9", "--stats", "--report=page").stderr
    lines = [line.split(None, 2)[2] for line in told.splitlines() if line.startswith("model size")]
    assert lines == [f"in/{name}: {size}" for name, size in sizes.items()]
    page = (tool.folder / "page/index.html").read_text()
    assert all(f">{size}</p>" in page for size in sizes.values())
