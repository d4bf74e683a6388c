import json

import pytest
from support.tool import assert_close, unsanitized

CROSSING = "quad rotate 30 0 0 color 1 0 0 .4\nquad rotate -30 0 0 color 0 0 1 .4\ncube at 1.5 0 0 size .4 2 .4"


@pytest.mark.parametrize("size", ["16384 3", "3 16384"])
def test_the_longest_side(tool, size):
    image = tool.render(f"size {size}\ncamera pixels\nquad rect 1 1 16382 16382")
    assert (image[..., 0] == 255).sum() == 2 * 16382


@unsanitized
def test_the_largest_image(tool):
    tool.write(
        "s.txt",
        "size 16384 16384\nquad color 1 0 0\nquad color 0 1 0 .6\nexpect 8192 8192 .4 .6 0\nexpect 16383 0 0 0 0",
    )
    assert tool.peak_mib("s.txt") < 2500


@unsanitized
@pytest.mark.parametrize("sort", ["exact", "distance", "weighted"])
def test_bands_join_without_a_seam(tool, sort):
    # At 64 bytes a pixel this takes two bands, which meet in the quads.
    scene = f"size 4096 2000\nsamples 4\nsort {sort}\n{CROSSING}"
    whole = tool.render(scene, "--format=rgba16")
    banded = tool.render(scene, "--format=rgba32f")
    assert_close(banded, whole)
    for y in (800, 1200):
        history = tool.run("explain", "scene.txt", 2048, y, "--format=rgba32f", "--json=-").stdout
        assert json.loads(history)["pixel"] == banded[y, 2048].tolist()
    if sort == "weighted":  # its sums are floats in either format, so both took bands
        assert_close(banded[1200, 2048], banded[799, 2048, [2, 1, 0, 3]])
