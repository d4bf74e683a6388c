"""Files as exporters write them."""

import json
import struct
import subprocess
import shutil

import numpy as np
import pytest
from support.blending import to_encoded
from support.gltf import SQUARE, SQUARE_UVS, Gltf, square
from support.tool import assert_close

FLAT = "size 8 8\ncamera ortho\n"
QUAD = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n"
FACE = "f 1/1 2/2 3/3 4/4\n"
QUARTERS = np.kron(
    [[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (255, 255, 0)]], np.ones((4, 4, 1), int)
)
TRIANGLES = np.array(SQUARE, float)[[0, 1, 2, 0, 2, 3]]


def draw(tool, name, contents, head=FLAT, tail=""):
    tool.write(name, contents)
    return tool.render(f'{head}model "{name}" {tail}')[..., :3]


def encoded(*linear):
    return 255 * to_encoded(np.array(linear))


@pytest.mark.parametrize(
    "spelling",
    [
        "Art/My Wood.png",
        "art\\my wood.PNG",
        '"Art/My Wood.png"',
        "-bm 1 -s 1 1 1 -clamp on Art/My Wood.png",
        "C:\\Users\\me\\beside.png",
    ],
)
@pytest.mark.parametrize(
    "encoding, end", [("utf-8-sig", "\r\n"), ("utf-16", "\r\n"), ("cp1252", "\r")]
)
def test_obj_with_a_texture(tool, spelling, encoding, end):
    for name in ("Art/My Wood.png", "beside.png"):
        tool.write_image(name, QUARTERS)
    tool.write(
        "My Paint.mtl", f"newmtl grün eins\nmap_Kd {spelling}\n".replace("\n", end).encode(encoding)
    )
    text = f"mtllib my paint.mtl\n{QUAD}usemtl grün eins \nf -4/-4 -3/-3 \\\n -2/-2 -1/-1 # end\n"
    assert_close(draw(tool, "m.OBJ", text.replace("\n", end).encode(encoding)), QUARTERS)
    assert tool.last.stderr == ""


@pytest.mark.parametrize(
    "lines, expected",
    [
        ("Kd .2 .4 .6", (51, 102, 153)),
        ("d .4", 102),
        ("Tr .4", 153),
        ("d .4\nTr .9", 102),
        ("map_d grey.png", 51),
        ("map_d faint.png", 102),
        ("map_Kd faint.png\nmap_d faint.png", 102),
        ("Kd 0 0 0\nKe .2 .4 .6", (51, 102, 153)),
    ],
)
def test_obj_materials(tool, lines, expected):
    tool.write_image("grey.png", [[51]])
    tool.write_image("faint.png", [[(255, 255, 255, 102)]])
    tool.write("m.mtl", f"newmtl m\n{lines}\n")
    assert_close(draw(tool, "m.obj", f"mtllib m.mtl\nusemtl m\n{QUAD}{FACE}"), expected)


@pytest.mark.parametrize(
    "library, warning",
    [
        ("newmtl m\nd 0", "'m' is invisible"),
        ("newmtl m\nTr 1", "'m' is invisible"),
        ("newmtl other", "'m' is in no MTL file"),
        (None, "the MTL file 'm.mtl' cannot be read"),
    ],
)
def test_obj_warnings(tool, library, warning):
    if library:
        tool.write("m.mtl", library)
    draw(tool, "m.obj", f"mtllib m.mtl\nusemtl m\n{QUAD}{FACE}")
    assert warning in tool.last.stderr and tool.last.stderr.count("warning") == 1


@pytest.mark.parametrize("space", ["encoded", "linear"])
@pytest.mark.parametrize("color", [".2 .4 .6", "51 102 153"])
def test_obj_vertex_colours_are_srgb(tool, space, color):
    text = "".join(f"v {x} {y} 0 {color}\n" for x, y, _ in SQUARE) + "f 1 2 3 4\n"
    assert_close(draw(tool, "m.obj", text, f"{FLAT}blend-space {space}\n"), (51, 102, 153))


@pytest.mark.parametrize("seed", range(8))
def test_a_concave_polygon_covers_its_inside_once(tool, seed):
    rng = np.random.default_rng(seed)
    turns = np.linspace(0, 2 * np.pi, 24, endpoint=False)[:: rng.choice([-1, 1])]
    outline = np.stack([np.cos(turns), np.sin(turns)], 1) * rng.uniform(0.15, 1, (24, 1))
    text = (
        "".join(f"v {x} {y} 0\n" for x, y in outline)
        + "f "
        + " ".join(map(str, range(1, 25)))
        + "\n"
    )
    image = draw(tool, "m.obj", text, "size 64 64\ncamera ortho\n", "color 1 1 1 .4")[..., 0]
    y, x = np.mgrid[63:-1:-1, :64] / 32 - 63 / 64
    crossings = sum(
        ((y0 > y) != (y1 > y))
        & ((x - x0) * (y1 - y0) * np.sign(y1 - y0) < (x1 - x0) * (y - y0) * np.sign(y1 - y0))
        for (x0, y0), (x1, y1) in zip(outline, np.roll(outline, 1, 0))
    )
    assert (image != crossings % 2 * 102).sum() <= 2


def binary_stl(triangles, header=b"solid, though binary"):
    records = [
        struct.pack("<12fH", 0, 0, 0, *corners.ravel(), 0)
        for corners in np.reshape(triangles, (-1, 3, 3))
    ]
    return header.ljust(80) + struct.pack("<I", len(records)) + b"".join(records)


def ascii_stl(triangles):
    facets = (
        "facet normal 0 0 0\nouter loop\n"
        + "".join("  VERTEX %e %e %e\n" % tuple(point) for point in corners)
        + "endloop\nendfacet\n"
        for corners in np.reshape(triangles, (-1, 3, 3))
    )
    return f"solid a vertex\n{''.join(facets)}endsolid a vertex\n"


@pytest.mark.parametrize(
    "contents",
    [
        binary_stl(TRIANGLES),
        binary_stl(TRIANGLES) + b"\n",
        ascii_stl(TRIANGLES),
        ascii_stl(TRIANGLES).replace("\n", "\r\n").encode("utf-16"),
    ],
    ids=["binary", "padded", "ascii", "utf-16"],
)
def test_stl_is_white_and_lit_by_its_faces(tool, contents):
    assert_close(
        draw(tool, "m.stl", contents, tail="scale 3 rotate 0 60 0"), encoded(0.25 + 0.75 * 0.5)
    )


def ply(form, color_element="vertex"):
    colors = "".join(f"property uchar {name}\n" for name in ("red", "green", "blue", "alpha"))
    on_vertices = color_element == "vertex"
    header = (
        f"ply\r\nformat {form} 1.0\ncomment x\nelement vertex 4\nproperty double x\nproperty float y\n"
        f"property short z\n{colors * on_vertices}element face 1\nproperty list uchar int vertex_indices\n"
        f"{colors * (not on_vertices)}element other 1\nproperty list uchar float unused\nend_header\n"
    )
    color = (255, 0, 255, 102)
    records = [("dfh" + "4B" * on_vertices, (*point, *color * on_vertices)) for point in SQUARE]
    records += [
        ("B4i" + "4B" * (not on_vertices), (4, 0, 1, 2, 3, *color * (not on_vertices))),
        ("Bf", (1, 2)),
    ]
    if form == "ascii":
        return (
            header + "".join(" ".join(map(str, values)) + "\n" for _, values in records)
        ).encode()
    return header.encode() + b"".join(
        struct.pack("<>"["big" in form] + kinds, *values) for kinds, values in records
    )


@pytest.mark.parametrize("element", ["vertex", "face"])
@pytest.mark.parametrize("form", ["ascii", "binary_little_endian", "binary_big_endian"])
def test_ply(tool, form, element):
    assert_close(draw(tool, "m.ply", ply(form, element)), (102, 0, 102))


def test_ply_with_a_texture(tool):
    tool.write_image("t.png", QUARTERS)
    header = "ply\nformat ascii 1.0\ncomment TextureFile t.png\nelement vertex 4\n" + "".join(
        f"property float {axis}\n" for axis in "xyz"
    )
    header += "element face 1\nproperty list uchar int vertex_index\nproperty list uchar float texcoord\nend_header\n"
    body = (
        "".join("%d %d %d\n" % tuple(point) for point in SQUARE) + "4 0 1 2 3 8 0 0 1 0 1 1 0 1\n"
    )
    assert_close(draw(tool, "m.ply", header + body), QUARTERS)


@pytest.mark.parametrize("space", ["encoded", "linear"])
def test_gltf_multiplies_in_linear_light(tool, space):
    gltf = Gltf()
    material = gltf.material((0.5, 1, 1, 0.1), gltf.texture([[(255, 255, 188, 0)]]))
    colors = gltf.accessor([[128, 64, 128]] * 4, "u1", normalized=True)
    gltf.place(gltf.primitive(material=material, TEXCOORD_0=SQUARE_UVS, COLOR_0=colors))
    assert_close(
        draw(tool, "m.gltf", gltf.text(), f"{FLAT}blend-space {space}\n"),
        encoded(0.251, 0.251, 0.2524),
    )


@pytest.mark.parametrize("uri", ["a%20b/%C3%A9.bin", "a b/é.bin", "A B\\é.BIN"])
def test_gltf_uris(tool, uri):
    gltf = square()
    tool.write("a b/é.bin", gltf.data)
    assert_close(draw(tool, "m.gltf", gltf.text(uri).encode("utf-8-sig")), 255)


def test_webp_and_quantized_attributes(tool):
    gltf = Gltf()
    texture = gltf.texture(QUARTERS, "WEBP")
    entry = gltf.json["textures"][0]
    entry["extensions"] = {"EXT_texture_webp": {"source": entry.pop("source")}}
    gltf.json["extensionsRequired"] = ["EXT_texture_webp", "KHR_mesh_quantization"]
    points = gltf.accessor(np.multiply(SQUARE, 100), "i2")
    uvs = gltf.accessor(np.multiply(SQUARE_UVS, 65535), "u2", normalized=True)
    gltf.place(
        gltf.primitive(points, material=gltf.material(texture=texture), TEXCOORD_0=uvs),
        scale=[0.01] * 3,
    )
    assert_close(draw(tool, "m.glb", gltf.binary()), QUARTERS)


def test_a_skin_takes_its_default_pose(tool):
    gltf = Gltf()
    joints = gltf.accessor([[0, 0, 0, 0]] * 4, "u1")
    gltf.place(
        gltf.primitive(JOINTS_0=joints, WEIGHTS_0=[[1, 0, 0, 0]] * 4), skin=0, translation=[9, 9, 9]
    )
    bind = np.eye(4)
    bind[3, 0] = -2
    gltf.add(
        "skins",
        joints=[gltf.add("nodes", translation=[3, 0, 0])],
        inverseBindMatrices=gltf.accessor([bind.ravel()]),
    )
    assert draw(tool, "m.glb", gltf.binary())[4, :, 0].tolist() == [0] * 4 + [255] * 4


@pytest.mark.parametrize("sort", ["exact", "distance", "weighted"])
def test_transmission_tints_what_is_behind(each_backend, sort):
    glass = square(
        color=(1, 0.5, 0.25, 1),
        extensions={"KHR_materials_transmission": {"transmissionFactor": 1}},
    )
    head = f"{FLAT}sort {sort}\nblend-space linear\nclear 1 1 1\n"
    assert_close(draw(each_backend, "m.gltf", glass.text(), head), encoded(1, 0.5, 0.25))
    if sort != "weighted":
        assert_close(
            draw(
                each_backend, "m.gltf", glass.text(), head + "quad at 0 0 -1 size 2 2 color 0 1 0\n"
            ),
            encoded(0, 0.5, 0),
        )


@pytest.mark.parametrize(
    "state, turn, shown",
    [("", 0, True), ("", 180, False), ("cull none\n", 180, True), ("cull front\n", 0, False)],
)
def test_a_cull_statement_replaces_the_materials_sides(tool, state, turn, shown):
    assert draw(tool, "m.gltf", square().text(), FLAT + state, f"rotate 0 {turn} 0").any() == shown


def test_a_model_stays_upright_and_facing_under_camera_pixels(tool):
    gltf = Gltf()
    gltf.place(
        gltf.primitive(
            material=gltf.material(texture=gltf.texture(QUARTERS)), TEXCOORD_0=SQUARE_UVS
        ),
        translation=[5, 6, 7],
    )
    assert_close(
        draw(tool, "m.glb", gltf.binary(), "size 8 8\ncamera pixels\n", "fit 8 at 4 4"), QUARTERS
    )


def draco_square(tool):
    tool.write("plain.obj", QUAD + FACE)
    subprocess.run(
        ["draco_encoder", "-i", "plain.obj", "-o", "m.drc"],
        cwd=tool.folder,
        check=True,
        capture_output=True,
    )
    gltf = Gltf()
    primitive = gltf.primitive(
        material=gltf.material(texture=gltf.texture(QUARTERS[::-1])), TEXCOORD_0=SQUARE_UVS
    )
    for accessor in gltf.json["accessors"]:
        del accessor["bufferView"]
    view = gltf.view((tool.folder / "m.drc").read_bytes())
    primitive["extensions"] = {
        "KHR_draco_mesh_compression": {
            "bufferView": view,
            "attributes": {"POSITION": 0, "TEXCOORD_0": 1},
        }
    }
    gltf.place(primitive)
    return gltf


@pytest.mark.skipif(not shutil.which("draco_encoder"), reason="needs draco_encoder")
def test_draco(tool):
    gltf = draco_square(tool)
    assert_close(draw(tool, "m.glb", gltf.binary()), QUARTERS)
    gltf.json["bufferViews"][-1]["byteLength"] -= 20
    tool.write("m.glb", gltf.binary())
    assert "Draco primitive 0: its data are damaged" in tool.run("m.glb", status=2).stderr


def test_what_is_not_drawn_gets_one_warning_each(tool):
    gltf = square()
    gltf.json["extensionsUsed"] = ["X_odd", "KHR_materials_unlit"]
    gltf.place(*({**gltf.primitive(), "mode": mode} for mode in (0, 0, 1, 2, 3)))
    draw(tool, "m.gltf", gltf.text(), tail="\nmodel m.gltf")
    assert [tool.last.stderr.count(word) for word in ("X_odd", "points", "lines", "warning")] == [
        1,
        1,
        1,
        3,
    ]


def test_explain_names_the_node_the_material_and_the_triangle(tool):
    tool.write("m.gltf", square(alphaMode="MASK", color=(1, 1, 1, 0.3)).text())
    assert (
        "model, node 'wall', material 'paint', triangle 1"
        in tool.run("explain", "m.gltf", 350, 250).stdout
    )
    (fragment,) = json.loads(tool.run("explain", "m.gltf", 450, 350, "--json").stdout)["fragments"]
    assert [fragment[key] for key in ("shape", "node", "material", "triangle", "rejected")] == [
        "model",
        "wall",
        "paint",
        0,
        "alpha-cutoff",
    ]
