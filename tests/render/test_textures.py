import numpy as np
import pytest
from support.tool import SHARED, assert_close, load, needs_shared

BLACK_AND_WHITE = [[0, 255]]


def test_an_odd_rgb_texture_comes_back_unchanged(each_backend):
    texels = np.random.default_rng(0).integers(0, 256, (3, 3, 3))
    each_backend.write_image("t.png", texels)
    assert (
        each_backend.render("size 3 3\ncamera pixels\nquad rect 0 0 3 3 texture t.png")[..., :3]
        == texels
    ).all()


@pytest.mark.parametrize("side", [3, 11, 64])
@pytest.mark.parametrize("space", ["encoded", "linear"])
def test_hidden_colour_never_shows(each_backend, side, space):
    each_backend.write_image(
        "t.png", np.indices((16, 16)).sum(axis=0)[..., None] % 2 * [255] * np.ones(4)
    )
    scene = f"size 64 64\nclear 1 1 1\nblend-space {space}\ncamera pixels\ntexture t t.png %s\nquad rect 0 0 {side} {side} texture t"
    clean, fringed = each_backend.render_all([scene % "", scene % "defringe off"])
    assert clean.min() == 255
    assert fringed.min() < 235


@pytest.mark.parametrize(
    "wrap, expected",
    [("clamp", [0, 255, 255, 255]), ("repeat", [0, 255, 0, 255]), ("mirror", [0, 255, 255, 0])],
)
def test_wrap(tool, wrap, expected):
    tool.write_image("t.png", BLACK_AND_WHITE)
    image = tool.render(
        f"size 4 1\ncamera pixels\ntexture t t.png wrap {wrap}\nquad rect 0 0 4 1 texture t uv 0 0 2 1"
    )
    assert image[0, :, 0].tolist() == expected


@pytest.mark.parametrize(
    "filter, expected", [("nearest", [0, 0, 255, 255]), ("linear", [0, 63.75, 191.25, 255])]
)
def test_magnifying(tool, filter, expected):
    tool.write_image("t.png", BLACK_AND_WHITE)
    image = tool.render(
        f"size 4 1\ncamera pixels\ntexture t t.png filter {filter}\nquad rect 0 0 4 1 texture t"
    )
    assert_close(image[0, :, 0], expected)


@pytest.mark.parametrize("size", [(16, 16), (15, 7), (1, 9)])
def test_the_smallest_mipmap_is_the_mean(tool, size):
    texels = np.random.default_rng(1).integers(0, 256, (*size, 3))
    tool.write_image("t.png", texels)
    image = tool.render("size 1 1\ncamera pixels\nquad rect 0 0 1 1 texture t.png")
    assert_close(image[0, 0, :3], texels.mean(axis=(0, 1)), 2)


def test_colour_multiplies_the_texture_and_uv_picks_from_it(tool):
    tool.write_image("t.png", [[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (250, 250, 250)]])
    scene = "size 2 2\ncamera pixels\nquad rect 0 0 2 2 texture t.png "
    tinted, flipped, turned = tool.render_all(
        [scene + "color .4 1 1", scene + "uv 1 0 0 1", scene + "uv 0 0 0 1 1 1 1 0"]
    )
    assert tuple(tinted[1, 1]) == (100, 250, 250, 255)
    assert tuple(flipped[0, 0]) == (0, 255, 0, 255)
    assert tuple(turned[1, 0]) == (255, 0, 0, 255)


@needs_shared("tutorial")
@pytest.mark.parametrize("name", ["grass", "windows-sorted", "windows-unsorted", "weighted"])
def test_the_tutorial_frames(each_backend, name):
    result = each_backend.run(SHARED / f"tutorial/{name}.txt", *each_backend.backend)
    error = np.abs(
        load(each_backend.folder / f"{name}.png") - load(SHARED / f"tutorial/frames/{name}.png")
    )
    assert (error.max(axis=2) <= 2).mean() >= 0.999
    assert (result.stdout, result.stderr) == ("", "")
