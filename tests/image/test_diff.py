import json

import numpy as np
import png
import pytest
from support.tool import SHARED, load, needs_shared


def diff(tool, a, b, *options, status):
    tool.write_image("a.png", a)
    tool.write_image("b.png", b)
    return json.loads(
        tool.run("diff", "a.png", "b.png", "--json=-", *options, status=status).stdout
    )


@pytest.mark.parametrize(
    "a, b, options, status",
    [
        (100, 101, [], 1),
        (100, 101, ["--tolerance=1"], 0),
        (100, 102, ["--tolerance=1"], 1),
        ((255, 255, 255, 255), (255, 255, 255, 0), [], 1),
        ((255, 0, 0, 0), (0, 255, 0, 0), [], 0),
        ((255, 0, 0, 0), (0, 255, 0, 1), ["--tolerance=1"], 1),
        ((9, 9, 9), (9, 9, 9, 255), [], 0),
    ],
)
def test_what_counts_as_a_difference(tool, a, b, options, status):
    assert diff(tool, [[a]], [[b]], *options, status=status)["match"] == (status == 0)


def test_the_figures_agree_with_numpy(tool):
    rng = np.random.default_rng(0)
    a = rng.integers(20, 200, (50, 67, 4))
    b = a.copy()
    b[7:31, 11:60] += rng.integers(-9, 10, (24, 49, 4)) * (rng.random((24, 49, 1)) < 0.1)
    wrong = np.abs(a - b).max(axis=2) > 3
    ys, xs = np.nonzero(wrong)
    result = diff(tool, a, b, "--tolerance=3", "-o", "map.png", status=1)
    assert (result["version"], result["differing_pixels"], result["worst_difference"]) == (
        1,
        wrong.sum(),
        9,
    )
    assert result["share"] == pytest.approx(wrong.mean())
    assert result["bounding_box"] == {
        "x": xs.min(),
        "y": ys.min(),
        "width": np.ptp(xs) + 1,
        "height": np.ptp(ys) + 1,
    }
    assert result["psnr"] == pytest.approx(10 * np.log10(255**2 / ((a - b) ** 2).mean()))
    assert ((load(tool.folder / "map.png")[..., 0] == 255) == wrong).all()
    text = tool.run("diff", "a.png", "b.png", "--tolerance=3", status=1).stdout
    assert (
        f"{wrong.sum()} of 3350 pixels differ" in text and f"PSNR {result['psnr']:.2f} dB" in text
    )


@pytest.mark.parametrize(
    "options, status",
    [
        (["--max-pixels=29"], 0),
        (["--max-pixels=28"], 1),
        (["--max-pixels=0.29%"], 0),
        (["--max-pixels=0.28%"], 1),
        (["--ignore=10,5,29,1"], 0),
        (["--ignore=10,5,28,1"], 1),
        (["--ignore=0,0,20,99", "--ignore=15,5,2147483647,2147483647"], 0),
    ],
)
def test_allowances(tool, options, status):
    a, b = np.zeros((2, 100, 100))
    b[5, 10:39] = 255
    diff(tool, a, b, *options, status=status)


def test_a_size_mismatch_gives_both_sizes(tool):
    assert diff(tool, np.zeros((2, 3)), np.zeros((3, 2)), "--max-pixels=100%", status=1)[
        "sizes"
    ] == [[3, 2], [2, 3]]
    assert "3x2 against 2x3" in tool.run("diff", "a.png", "b.png", status=1).stdout


def test_sixteen_bit_images(tool):
    for name, value in (("a.png", 100 * 257), ("b.png", 100 * 257 + 1)):
        png.from_array([[value]], "L;16").save(tool.folder / name)
    tool.write_image("narrow.png", [[100]])
    assert "worst difference 1" in tool.run("diff", "a.png", "b.png", status=1).stdout
    tool.run("diff", "a.png", "b.png", "--tolerance=1")
    tool.run("diff", "narrow.png", "b.png")


@needs_shared("pngsuite")
@pytest.mark.parametrize("kind", ["0g01", "0g16", "2c08", "3p04", "4a16", "6a08"])
def test_interlaced_equals_plain(tool, kind):
    assert (
        "match: 0 of 1024"
        in tool.run(
            "diff", SHARED / f"pngsuite/basi{kind}.png", SHARED / f"pngsuite/basn{kind}.png"
        ).stdout
    )


def test_the_map_never_replaces_an_input(tool):
    before = tool.write_image("a.png", [[1]]).read_bytes()
    tool.run("diff", "a.png", "a.png", "-o", "./a.png", status=2)
    assert (tool.folder / "a.png").read_bytes() == before
