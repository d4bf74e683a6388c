"""`edges`: which are drawn, and that their own faces never hide them."""

import numpy as np
import pytest
from support.gltf import Gltf
from support.tool import assert_close

CORNERS = [(x, y, z) for z in (-1, 1) for y in (-1, 1) for x in (-1, 1)]
SIDES = [(4, 5, 7, 6), (1, 0, 2, 3), (5, 1, 3, 7), (0, 4, 6, 2), (6, 7, 3, 2), (0, 1, 5, 4)]
HALVES = [half for a, b, c, d in SIDES for half in ((a, b, c), (a, c, d))]
FLAT = "size 40 40\ncamera ortho height 4\nclear white\nlight off\n"


def obj(points, faces):
    lines = [f"v {x} {y} {z}" for x, y, z in points]
    return "\n".join(lines + ["f " + " ".join(str(n + 1) for n in face) for face in faces])


def stl(points, faces):
    loops = ["".join("vertex %s %s %s\n" % points[n] for n in face) for face in faces]
    facets = [f"facet normal 0 0 0\nouter loop\n{loop}endloop\nendfacet\n" for loop in loops]
    return "solid\n" + "".join(facets) + "endsolid"


def count_edges(tool, name, contents, degrees):
    tool.write(name, contents)
    counts = []
    for attribute in ("", f"edges {degrees}"):
        tool.render(f"size 8 8\ncamera orbit\nmodel {name} {attribute}", "--stats")
        counts.append(tool.stat("triangles"))
    return (counts[1] - counts[0]) / 2


def prism(sides):
    turns = 2 * np.pi * np.arange(sides) / sides
    points = [(np.cos(a), np.sin(a), z) for z in (0, 1) for a in turns]
    return obj(
        points, [(n, (n + 1) % sides, (n + 1) % sides + sides, n + sides) for n in range(sides)]
    )


TWO_MATERIALS = obj(CORNERS, HALVES[:1]) + "\nusemtl b\ng b\n" + obj([], HALVES[1:])


@pytest.mark.parametrize(
    "name, contents, degrees, expected",
    [
        ("m.obj", obj(CORNERS, SIDES), 0, 12),
        ("m.obj", obj(CORNERS, HALVES), 0, 18),
        ("m.stl", stl(CORNERS, HALVES), 0, 18),
        ("m.stl", stl(CORNERS, HALVES), 30, 12),
        ("m.stl", stl(CORNERS, HALVES), 91, 0),
        ("m.obj", obj(CORNERS, SIDES[1:]), 180, 4),
        ("m.obj", obj(CORNERS, [half[:: (-1) ** n] for n, half in enumerate(HALVES)]), 30, 12),
        ("m.obj", obj(CORNERS, HALVES + [half[::-1] for half in HALVES]), 30, 12),
        ("m.obj", TWO_MATERIALS, 30, 12),
        ("m.obj", prism(12), 29, 36),
        ("m.obj", prism(12), 30, 24),
        ("m.obj", obj([(0, 0, 0), (1, 0, 0), (1, 1, 1), (0, 1, 0)], [range(4)]), 5, 4),
        ("m.obj", obj([(0, 0, 0), (2, 0, 0), (2, 2, 0), (1, 0.5, 0), (0, 2, 0)], [range(5)]), 0, 5),
        ("m.obj", obj([(x + 4e6, y, z) for x, y, z in np.divide(CORNERS, 77)], HALVES), 30, 12),
    ],
    ids=range(14),
)
def test_which_edges_are_drawn(tool, name, contents, degrees, expected):
    assert count_edges(tool, name, contents, degrees) == expected
    assert ("no edges are drawn" in tool.last.stderr) == (expected == 0)


def test_nodes_that_touch_share_their_vertices_and_edges_follow_a_pose(tool):
    gltf = Gltf()
    gltf.place(gltf.primitive(), translation=[-1, 0, 0])
    node = gltf.place(gltf.primitive())
    keys = {"input": gltf.accessor([0, 1]), "output": gltf.accessor([[1, 0, 0], [1.5, 0, 0]])}
    channel = {"sampler": 0, "target": {"node": node, "path": "translation"}}
    gltf.add("animations", samplers=[keys], channels=[channel])
    tool.write("m.glb", gltf.binary())
    scenes = [f"{FLAT}time {time}\nline-width 2\nmodel m.glb edges 30" for time in (0, 1)]
    rows = [np.flatnonzero(image[20, :, 0] == 0) for image in tool.render_all(scenes)]
    assert list(rows[0]) == [0, 39] and list(rows[1]) == [0, 19, 20, 24, 25]


def test_a_line_has_its_own_colour_and_width_whatever_colours_the_model(tool):
    tool.write("m.obj", obj(CORNERS, SIDES[:1]))
    tool.write("s.frag", "void main() { gl_FragColor = vec4(0, 1, 0, 1); }")
    states = ["shader s.frag", "light physical", "light on"]
    scenes = [
        f"{FLAT}{one}\nline-width 4\nmodel m.obj color lime edges 9 edge-color red"
        for one in states
    ]
    for image in tool.render_all(scenes):
        assert list(np.flatnonzero((image[20] == (255, 0, 0, 255)).all(1))) == [
            *range(8, 12),
            *range(28, 32),
        ]
    plain = tool.render(f"{FLAT}model m.obj at 0.05 0 edges 9")
    assert list(np.flatnonzero(plain[20, :, 0] == 0)) == [10, 30]
    assert "needs 'edges" in tool.check("model m.obj edge-color red")


@pytest.mark.parametrize("sort", ["exact", "distance"])
@pytest.mark.parametrize("camera", ["ortho height 4", "perspective fov 60"])
def test_no_face_hides_its_own_edges(tool, sort, camera):
    """Valleys and ridges, however steep, show the lines that they show when they are invisible."""
    rng = np.random.default_rng(3)
    scenes = []
    for n in range(12):
        depths = rng.uniform(-0.6, 0.6, 3)
        points = [(x, y, z) for x, z in zip((-0.5, 0, 0.5), depths) for y in (-1, 1)]
        tool.write(f"{n}.obj", obj(points, [(0, 2, 3, 1), (2, 4, 5, 3)]))
        head = f"size 80 80\nsamples 4\nsort {sort}\ncamera {camera}\nclear white\nlight off\nline-width 3\n"
        place = f"rotate 0 0 {rng.uniform(0, 180)} edges 0"
        scenes += [f"{head}model {n}.obj {place} color 1 1 1 {alpha}" for alpha in (1, 0)]
    images = tool.render_all(scenes)
    for opaque, invisible in zip(images[::2], images[1::2]):
        assert (invisible[..., 0] == 0).sum() > 200
        assert np.abs(opaque - invisible)[..., 0].sum() / 255 < 2  # pixels, at the corners


def test_far_edges_are_hidden_or_show_through_in_order(tool):
    small = [(x / 2, y / 2, z - 2) for x, y, z in CORNERS]
    tool.write("m.obj", obj(CORNERS + small, [SIDES[0], [n + 8 for n in SIDES[0]]]))
    scenes = [f"{FLAT}line-width 2\nmodel m.obj edges 30 color 1 0 0 {alpha}" for alpha in (1, 0.4)]
    opaque, clear = tool.render_all(scenes)
    assert_close(opaque[20, 14:16], [(255, 0, 0, 255)] * 2, 0)
    assert_close(clear[20, 14:16], [(102, 0, 0, 255)] * 2)
    assert_close(clear[20, 9:11], [(0, 0, 0, 255)] * 2, 0)


def test_the_option_is_the_attribute_and_explain_names_the_line(tool):
    tool.write("m.obj", obj(CORNERS, SIDES))
    assert " edges 30" in tool.run("preview", "m.obj", "--edges", "30", "--print-scene").stdout
    assert "0 for a wireframe" in tool.run("preview", "m.obj", "--edges", "all", status=2).stderr
    tool.write("scene.txt", f"{FLAT}line-width 2\nmodel m.obj edges 30")
    assert "edges" in tool.run("explain", "scene.txt", 10, 20).stdout
