"""Points and lines are squares and bands of a size in pixels, blended like any other face."""

import json

import numpy as np
import pytest
from support.gltf import Gltf
from support.tool import assert_close

FLAT = "size 40 40\ncamera ortho height 4\n"
ENDS = [[-1, 1, 0], [1, 1, 0], [1, -1, 0]]
RED = (255, 0, 0, 255)


def ply(points, colors, edges=()):
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {len(points)}\n"
    header += "".join(f"property float {name}\n" for name in "xyz")
    header += "".join(f"property uchar {name}\n" for name in ("red", "green", "blue", "alpha"))
    if edges:
        header += f"element edge {len(edges)}\nproperty int vertex1\nproperty int vertex2\n"
    rows = np.zeros(len(points), [("at", "<f4", 3), ("color", "u1", 4)])
    rows["at"], rows["color"] = points, colors
    return f"{header}end_header\n".encode() + rows.tobytes() + np.array(edges, "<i4").tobytes()


def gltf(mode, indices=None):
    file = Gltf()
    file.place(file.primitive(ENDS, indices, COLOR_0=[[1, 0, 0]] * 3) | {"mode": mode})
    return file.binary()


def obj(elements):
    return "".join(f"v {x} {y} {z} 1 0 0\n" for x, y, z in ENDS) + elements


@pytest.mark.parametrize(
    "name, contents",
    [("m.glb", gltf(0)), ("m.obj", obj("p 1 2 3")), ("m.obj", obj("")), ("m.ply", ply(ENDS, RED))],
    ids=range(4),
)
def test_a_point_is_a_square_of_its_colour(tool, name, contents):
    tool.write(name, contents)
    expected = np.full((40, 40, 4), (0, 0, 0, 255))
    for x, y in ((10, 10), (30, 10), (30, 30)):
        expected[y - 2 : y + 2, x - 2 : x + 2] = RED
    assert_close(tool.render(f"{FLAT}point-size 4\nmodel {name}"), expected, 0)


@pytest.mark.parametrize(
    "name, contents",
    [
        ("m.glb", gltf(1, [0, 1, 1, 2])),
        ("m.glb", gltf(3)),
        ("m.obj", obj("l 1 2 3")),
        ("m.ply", ply(ENDS, RED, [[0, 1], [1, 2]])),
    ],
    ids=range(4),
)
def test_a_line_is_a_band_of_its_colour(tool, name, contents):
    tool.write(name, contents)
    expected = np.full((40, 40, 4), (0, 0, 0, 255))
    expected[9:11, 10:30] = expected[10:30, 29:31] = RED
    assert_close(tool.render(f"{FLAT}line-width 2\nmodel {name}"), expected, 0)


def test_a_loop_is_closed_and_its_width_holds_in_perspective(tool):
    tool.write("m.glb", gltf(2))
    assert tuple(tool.render(f"{FLAT}line-width 2\nmodel m.glb")[20, 20]) == RED
    tool.write("m.obj", "v 0 -1 2.5\nv 0 -1 -30\nv 0 -1 50\nl 1 2\nl 1 3")
    image = tool.render(
        "size 40 40\ncamera perspective eye 0 0 3 target 0 0 0\nline-width 4\nmodel m.obj"
    )
    assert {int((row[:, 0] > 0).sum()) for row in image[24:]} == {4}


def test_by_default_none_is_drawn_and_the_warning_says_how(tool):
    tool.write("m.glb", gltf(0))
    assert not tool.render(f"{FLAT}model m.glb")[..., :3].any()
    assert "point-size" in tool.last.stderr


@pytest.mark.parametrize(
    "sort", "exact none distance depth nearest-first weighted object peel:4 stochastic".split()
)
@pytest.mark.parametrize("is_line", [False, True])
def test_they_blend_as_quads_in_their_place_would(tool, sort, is_line):
    for name, z, color in (("near", 0.5, (255, 0, 0, 102)), ("far", -0.5, (0, 0, 255, 102))):
        points = [[-0.4, 0, z], [0.4, 0, z]] if is_line else [[0, 0, z]]
        tool.write(f"{name}.ply", ply(points, color, [[0, 1]] * is_line))
    start = f"{FLAT}point-size 8\nline-width 8\nclear white\n"
    marks, quads = tool.render_all(
        [
            f"{start}model near.ply\nquad size 2 2 color lime 0.5\nmodel far.ply",
            f"{start}quad at 0 0 0.5 size 0.8 0.8 color red 0.4\nquad size 2 2 color lime 0.5\n"
            "quad at 0 0 -0.5 size 0.8 0.8 color blue 0.4",
        ],
        f"--sort={sort}",
    )
    if sort == "stochastic":
        assert len(np.unique(marks[16:24, 16:24].reshape(-1, 4), axis=0)) == 4
    else:
        assert_close(marks, quads)


def test_explain_names_the_point(tool):
    tool.write("m.ply", ply(ENDS, RED))
    tool.write("s.txt", f"{FLAT}point-size 4\nmodel m.ply")
    assert "point 2" in tool.run("explain", "s.txt", 30, 30).stdout
    assert json.loads(tool.run("explain", "s.txt", 30, 30, "--json=-").stdout)["fragments"]


@pytest.mark.parametrize("samples", [1, 4])
def test_a_large_cloud_looks_as_its_parts_do_together(tool, samples):
    """Points that are hidden are dropped early only from a large one."""
    random = np.random.default_rng(5)
    points, colors = random.normal(0, 0.6, (120000, 3)), random.integers(0, 256, (120000, 4))
    colors[:, 3] = 255
    tool.write("all.ply", ply(points, colors))
    tool.write("a.ply", ply(points[:60000], colors[:60000]))
    tool.write("b.ply", ply(points[60000:], colors[60000:]))
    start = f"size 96 96\nsamples {samples}\npoint-size 3\nquad color red 0.5\n"
    whole, parts = tool.render_all([f"{start}model all.ply", f"{start}model a.ply\nmodel b.ply"])
    assert (whole == parts).all() and len(np.unique(whole[..., 1])) > 200
