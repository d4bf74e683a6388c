"""Files that hold more than a first reading shows."""

import json
import struct

import numpy as np
import pytest
from support.gltf import SQUARE_UVS, Gltf
from support.tool import SHARED, assert_close, load, needs_shared, unsanitized

FAULTS = SHARED / "faults/models"
RED, GREEN = (255, 0, 0), (0, 255, 0)
FLAT = "camera ortho\nlight off\nblend-space linear\n"


@needs_shared("faults")
@pytest.mark.parametrize(
    "name, options, color",
    [
        ("camera-twice.gltf", ["--camera=Left"], RED),
        ("camera-twice.gltf", ["--camera=Right"], GREEN),
        ("camera-twice.gltf", ["--camera=0"], RED),
        ("camera-other-scene.gltf", ["--camera=0"], GREEN),
        ("hidden-node.gltf", [], GREEN),
        ("morph-colour.gltf", [], GREEN),
    ],
)
def test_the_middle_of_a_shared_model(tool, name, options, color):
    assert tool.run(FAULTS / name, "-o", "out.png", "--size=9x9", *options).stderr == ""
    assert tuple(load(tool.folder / "out.png")[4, 4, :3]) == color


@needs_shared("faults")
@pytest.mark.parametrize(
    "name, triangles, words",
    [
        ("meshopt-fallback.glb", 5760, None),
        ("count-zero.stl", 1024, "counts 0 triangles"),
        ("nan-point.ply", 4, "1 of its 3 points"),
    ],
)
def test_shared_models_open_whole(tool, name, triangles, words):
    tool.last = tool.run("preview", FAULTS / name, "--size=9x9", "--stats")
    assert tool.stat("triangles") == triangles
    assert words in tool.last.stderr if words else "warning" not in tool.last.stderr


@needs_shared("faults")
def test_a_volume_is_as_thick_as_its_node_is_along_the_view(tool):
    found = json.loads(tool.run("explain", FAULTS / "pane.txt", 32, 32, "--json=-").stdout)
    assert found["fragments"][0]["transmitted"][0] == pytest.approx(0.5**0.1, abs=0.002)


def test_a_volume_turns_with_its_node_and_its_model(tool):
    gltf = Gltf()
    volume = {"thicknessFactor": 1, "attenuationDistance": 1, "attenuationColor": [0.5] * 3}
    layers = {"transmission": {"transmissionFactor": 1}, "ior": {"ior": 1}, "volume": volume}
    glass = gltf.material(extensions={f"KHR_materials_{k}": v for k, v in layers.items()})
    gltf.json["materials"][glass]["pbrMetallicRoughness"] |= {
        "metallicFactor": 0,
        "roughnessFactor": 0,
    }
    facing_x = [[0, -1, 1], [0, -1, -1], [0, 1, -1], [0, 1, 1]]
    gltf.place(gltf.primitive(facing_x, material=glass), scale=[2, 5, 7])
    tool.write("m.glb", gltf.binary())
    tool.write(
        "s.txt",
        "size 9 9\ncamera ortho\nblend-space linear\nlight physical\nmodel m.glb rotate 0 -90 0 scale 3",
    )
    found = json.loads(tool.run("explain", "s.txt", 4, 4, "--json=-").stdout)
    assert found["fragments"][0]["transmitted"][0] == pytest.approx(0.5**2, abs=0.002)


# Two tilted triangles that cross, so that their order has to be worked out.
CROSSING = np.array([[0, 0, 0], [2, 0, 1], [1, 2, 0.5], [0, 0, 1], [2, 0, 0], [1, 1.7, 0.1]]) * 0.1


def write_model(tool, kind, points):
    rows = [" ".join(f"{value:.6f}" for value in point) for point in points]
    header = "ply\nformat {}\nelement vertex 6\n{}element face 2\nproperty list uchar int vertex_indices\nend_header\n"
    doubles = "".join(f"property double {axis}\n" for axis in "xyz")
    faces = struct.pack("<B3iB3i", 3, 0, 1, 2, 3, 3, 4, 5)
    facets = "".join(
        "facet normal 0 0 0\nouter loop\n"
        + "".join(f"vertex {row}\n" for row in rows[i : i + 3])
        + "endloop\nendfacet\n"
        for i in (0, 3)
    )
    contents = {
        "m.obj": "".join(f"v {row}\n" for row in rows) + "f 1 2 3\nf 4 5 6\n",
        "text.ply": header.format("ascii 1.0", doubles) + "\n".join(rows) + "\n3 0 1 2\n3 3 4 5\n",
        "binary.ply": header.format("binary_little_endian 1.0", doubles).encode()
        + points.tobytes()
        + faces,
        "m.stl": f"solid\n{facets}endsolid\n",
    }
    tool.write(kind, contents[kind])


@pytest.mark.parametrize("kind", ["m.obj", "text.ply", "binary.ply", "m.stl"])
def test_a_survey_looks_as_it_would_at_the_origin(tool, kind):
    images = []
    for offset in ([0, 0, 0], [600000, 5000000, 300]):
        write_model(tool, kind, CROSSING + offset)
        images.append(tool.render(f"size 64 64\ncamera orbit azimuth 30 tight\nmodel {kind}"))
    assert images[0][..., 0].mean() > 30 and (np.abs(images[0] - images[1]) > 1).mean() < 0.002


def test_a_survey_stays_where_its_file_puts_it(tool):
    write_model(tool, "m.obj", CROSSING + [0, 5000000, 0])
    scene = "camera ortho height 0.02 eye 0.1 5000000.1 3 target 0.1 5000000.1 0\nlight off\nmodel m.obj"
    assert tool.pixel(scene) == (255,) * 4


def test_a_cloud_without_its_unseen_points_keeps_their_numbers(tool):
    tool.write("c.obj", "v nan nan nan\nv 0 0 0\nv inf 0 0\n")
    tool.write("s.txt", "size 9 9\npoint-size 5\nmodel c.obj")
    result = tool.run("explain", "s.txt", 4, 4, "--json=-")
    assert (
        "2 of its 3 points" in result.stderr
        and json.loads(result.stdout)["fragments"][0]["point"] == 1
    )


def test_hiding_a_node_hides_its_children(tool):
    gltf = Gltf()
    child = gltf.place(gltf.primitive())
    hidden = {"KHR_node_visibility": {"visible": False}}
    gltf.json["scenes"][0]["nodes"] = [gltf.add("nodes", children=[child], extensions=hidden)]
    tool.write("m.glb", gltf.binary())
    assert tool.pixel(FLAT + "model m.glb") == (0, 0, 0, 255)


def test_an_animation_morphs_alpha_and_texture_coordinates(tool):
    gltf = Gltf()
    paint = gltf.material(texture=gltf.texture([[RED, GREEN]]), alphaMode="BLEND")
    left = np.array(SQUARE_UVS) * 0.4
    primitive = gltf.primitive(material=paint, TEXCOORD_0=left, COLOR_0=np.ones((4, 4)))
    moves = {"TEXCOORD_0": [[0.5, 0]] * 4, "COLOR_0": [[0, 0, 0, -0.8]] * 4}
    primitive["targets"] = [{name: gltf.accessor(values) for name, values in moves.items()}]
    keys = gltf.accessor([0, 1])
    target = {"node": gltf.place(primitive), "path": "weights"}
    gltf.add(
        "animations",
        samplers=[{"input": keys, "output": keys}],
        channels=[{"sampler": 0, "target": target}],
    )
    tool.write("m.glb", gltf.binary())
    assert tool.pixel(FLAT + "time 0\nmodel m.glb")[:3] == RED
    assert_close(tool.pixel(FLAT + "time 1\nmodel m.glb")[:3], (0, 124, 0))  # 0.2 in sRGB


@pytest.mark.parametrize("weight", [None, "1"])
def test_a_morph_weight_that_is_no_number_gets_a_warning(tool, weight):
    gltf = Gltf()
    gltf.place(gltf.primitive() | {"targets": [{}]}, weights=[weight])
    tool.write("m.glb", gltf.binary())
    assert "morph weight that is not a number" in tool.check("model m.glb", status=0)


def test_triangles_past_an_stl_files_count_get_a_warning(tool):
    record = struct.pack("<12fH", 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 1, 0, 0)
    tool.write("m.stl", bytes(80) + struct.pack("<I", 1) + record * 2)
    assert "50 bytes after those are not read" in tool.check("model m.stl", status=0)


@unsanitized
def test_too_many_points_are_refused_before_they_are_read(tool):
    header = "ply\nformat binary_little_endian 1.0\nelement vertex 13000000\n"
    header += "".join(f"property uchar {axis}\n" for axis in "xyz") + "end_header\n"
    tool.write("c.ply", header.encode() + bytes(39000000))
    timed = ["time", "--quiet", "--format=%M", "--output=peak"]
    errors = tool.run("check", "c.ply", "--preview", status=2, prefix=timed).stderr
    assert "13000000 points are more than the limit of 12500000" in errors
    assert int((tool.folder / "peak").read_text()) < 120 * 1024


def test_a_preview_in_a_format_without_alpha_is_on_white(tool):
    write_model(tool, "m.obj", CROSSING)
    assert tool.run("preview", "m.obj", "-o", "out.jpg", "--size=64x64").stderr == ""
    assert load(tool.folder / "out.jpg")[0, 0].min() >= 253
    tool.write("s.txt", "size 4 4\nclear 0 0 0 0")
    assert "--background" in tool.run("s.txt", "-o", "out.jpg").stderr
