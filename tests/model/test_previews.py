"""`preview`, and the options that are shorthands for a model's scene."""

import struct

import numpy as np
import pytest
from support.gltf import Gltf, square
from support.tool import ROOT, SHARED, assert_close, load, needs_shared, unsanitized

KNOT = ROOT / "scenes/models/knot.glb"
FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def corners(sides):
    return [np.multiply((x, y, z), sides) for x in (0, 1) for y in (0, 1) for z in (0, 1)]


def box_obj(sides=(1, 1, 1)):
    lines = [f"v {x} {y} {z}" for x, y, z in corners(sides)]
    return "\n".join(lines + ["f " + " ".join(str(i + 1) for i in face) for face in FACES])


def box_stl(sides=(1, 1, 1), header=b"", attribute=0):
    points = np.array(corners(sides), "<f4")
    triangles = [face[:3] for face in FACES] + [face[:1] + face[2:] for face in FACES]
    facets = [
        bytes(12) + points[list(t)].tobytes() + struct.pack("<H", attribute) for t in triangles
    ]
    return header.ljust(80) + struct.pack("<I", 12) + b"".join(facets)


def preview(tool, name, contents, *options):
    tool.write(name, contents)
    tool.last = tool.run("preview", name, "-o", "out.png", *options)
    return load(tool.folder / "out.png")


def outline(image):
    rows, columns = np.nonzero(image[..., 3])
    return columns.min(), rows.min(), columns.max() + 1, rows.max() + 1


@pytest.mark.parametrize("sides", [(1, 1, 1), (9, 1, 1), (1e-4, 3e-4, 1e-4), (1e5, 1, 1e5)])
@pytest.mark.parametrize("size", [(512, 512), (300, 100)])
def test_the_outline_fills_nine_tenths_and_is_in_the_middle(tool, sides, size):
    options = [] if size == (512, 512) else ["--size=%dx%d" % size]
    image = preview(tool, "m.obj", box_obj(sides), *options)
    left, top, right, bottom = outline(image)
    assert image.shape[1::-1] == size
    assert max((right - left) / size[0], (bottom - top) / size[1]) == pytest.approx(0.9, abs=0.025)
    assert_close((left + right, top + bottom), size, 6)
    assert set(np.unique(image[..., 3])) == {0, 64, 128, 191, 255}


@pytest.mark.parametrize("view", ["30,20", "45,35.26", "135,35.26", "-45,35.26", "-135,35.26"])
def test_a_bare_cube_has_three_faces_that_show_on_white_and_on_black(tool, view):
    image = preview(tool, "m.obj", box_obj(), "--view", view)
    faces = np.sort([image[y, x, :3].mean() for x, y in ((256, 75), (150, 290), (400, 290))])
    assert np.diff(faces).min() >= 6 and faces[0] > 70 and faces[-1] < 200


def test_only_a_model_with_no_colour_at_all_gets_the_mid_tone(tool):
    gltf = Gltf()
    gltf.place(
        gltf.primitive(material=gltf.add("materials", pbrMetallicRoughness={"metallicFactor": 0}))
    )
    red, _, blue, _ = preview(tool, "m.glb", gltf.binary())[256, 256]
    assert red + 20 < blue < 200
    gltf.material(color=(1, 0, 0, 1))
    assert preview(tool, "m.glb", gltf.binary())[256, 256].min() > 200


def test_stl_stands_on_z_unless_told_otherwise(tool):
    def is_tall(name, contents, *options):
        left, top, right, bottom = outline(preview(tool, name, contents, *options))
        return bottom - top > 2 * (right - left)

    post = (1, 1, 9)
    assert is_tall("m.stl", box_stl(post)) and not is_tall("m.stl", box_stl(post), "--up=y")
    assert is_tall("m.obj", box_obj(post), "--up=z") and not is_tall("m.obj", box_obj(post))


@pytest.mark.parametrize(
    "header, attribute, channel",
    [
        (b"", 0x8000 | 31 << 10, 0),
        (b"COLOR=\0\xff\0\xff", 31, 0),
        (b"COLOR=\0\xff\0\xff", 0x8000, 1),
    ],
)
def test_colours_of_binary_stl(tool, header, attribute, channel):
    color = preview(tool, "m.stl", box_stl(header=header, attribute=attribute))[256, 256, :3]
    assert color[channel] > 180 and np.delete(color, channel).max() < 70


def test_an_invisible_material_is_drawn_opaque_with_a_warning(tool):
    tool.write("m.mtl", "newmtl ghost\nKd 1 0 0\nTr 1")
    assert preview(tool, "m.obj", "mtllib m.mtl\nusemtl ghost\n" + box_obj())[256, 256, 3] == 255
    assert "'Tr 1'" in tool.last.stderr


@needs_shared("models")
def test_a_ktx2_model_is_drawn_without_those_textures(tool):
    assert preview(tool, "m.gltf", (SHARED / "models/exported/ktx2-stub.gltf").read_bytes()).any()
    assert "warning" in tool.last.stderr and "KTX2" in tool.last.stderr


@pytest.mark.parametrize(
    "options",
    [
        ["preview"],
        [
            "preview",
            "--background=#345",
            "--color=gold",
            "--up=z",
            "--view=-20.5,70",
            "--size=99x70",
        ],
        ["preview", "--turntable=3", "--samples=1", "--sort=peel:3", "--format=rgba16f"],
        [
            "preview",
            "--with=environment white",
            "--with=light physical",
            "--with=clear red",
            "--time=2",
        ],
        ["--background=navy", "--view=10,10", "--color=red 0.5"],
        [],
    ],
    ids=" ".join,
)
def test_the_printed_scene_gives_the_same_bytes(tool, options):
    tool.write("knot.glb", KNOT.read_bytes())
    tool.write("knot.txt", tool.run(*options, "knot.glb", "--print-scene").stdout)
    tool.run(*options, "knot.glb", "-d", "short")
    tool.run("knot.txt", "-d", "long")
    assert tool.files("short") == tool.files("long") != []
    for name in tool.files("short"):
        assert (tool.folder / "short" / name).read_bytes() == (
            tool.folder / "long" / name
        ).read_bytes()


def test_a_turntable_keeps_its_distance_and_cuts_nothing_off(tool):
    tool.write("m.obj", box_obj((4, 1, 1)))
    tool.run("preview", "m.obj", "--turntable=8", "--view=0,0", "--size=100x100", "-d", "out")
    boxes = np.array([outline(load(tool.folder / f"out/m-{i}.png")) for i in range(8)])
    widths = boxes[:, 2] - boxes[:, 0]
    assert boxes.min() >= 4 and boxes.max() <= 96 and widths.max() >= 80
    assert widths[0] == widths[4] > 2 * widths[2]


def test_the_options_work_without_a_preview(tool):
    tool.write("m.glb", square().binary())
    tool.run("m.glb", "--background=blue", "--color=red", "--with=light off")
    image = load(tool.folder / "m.png")
    assert image.shape == (600, 800, 4)
    assert_close([image[0, 0], image[300, 400]], [(0, 0, 255, 255), (255, 0, 0, 255)], 0)
    tool.render("quad", "--color=red")
    assert "change nothing here" in tool.last.stderr


def test_namesakes_keep_their_extensions_and_can_be_guarded(tool):
    for name, contents in {
        "cube.obj": box_obj(),
        "cube.stl": box_stl(),
        "a/b.STL": box_stl(),
    }.items():
        tool.write(f"models/{name}", contents)
    tool.write("models/notes.txt", "not a scene")
    tool.run("preview", "models", "-d", "out", "--size=32x32")
    assert tool.files("out") == ["a/b.png", "cube.obj.png", "cube.stl.png"]
    test = ["test", "models", "--include=cube.*", "--preview", "--golden=out", "--size=32x32"]
    assert tool.run(*test).stdout == "2 passed, 0 failed\n"
    tool.write("models/cube.stl", box_stl((1, 2, 1)))
    assert tool.run(*test, status=1).stdout == "1 passed, 1 failed\n"


@needs_shared("models")
@unsanitized
def test_no_public_model_is_blank_cut_off_or_tiny(tool):
    result = tool.run("preview", SHARED / "models", "-d", "out", "--size=96x96", status=2)
    refused = sorted(
        line.split(":")[0].split("/")[-1]
        for line in result.stderr.splitlines()
        if ": error:" in line
    )
    assert refused == [
        "Compatibility_04.gltf",
        "Compatibility_05.gltf",
        "beam_lattice.3mf",
        "issue-356-leading-spaces-newmtl.obj",
    ]
    # The first has a cutoff above 1, and so is specified to be invisible.
    for name in set(tool.files("out")) - {"generator/Material_AlphaMask/Material_AlphaMask_03.png"}:
        left, top, right, bottom = outline(load(tool.folder / "out" / name))
        assert min(left, top) >= 1 and max(right, bottom) <= 95, name
        assert max(right - left, bottom - top) >= 60, name
