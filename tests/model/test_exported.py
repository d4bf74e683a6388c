"""What exporters write that is not quite their format, or is a seldom used part of it."""

import io
import os
import shutil
import struct
import unicodedata
import zipfile

import numpy as np
import pytest
from model.test_formats import (
    FACE,
    QUAD,
    QUARTERS,
    TRIANGLES,
    ascii_stl,
    binary_stl,
    draco_square,
    draw,
    ply,
)
from support.blending import to_encoded
from support.gltf import SQUARE, Gltf, square
from support.tool import BINARY, SHARED, assert_close, load, needs_shared

EXPORTED = SHARED / "models/exported"
RED, WHITE = (255, 0, 0), (255, 255, 255)
GREEN_LUMINANCE = round(0.7152 * 255) / 255
RIGHT = {
    "data-uri-*": RED,
    "json-*": RED,
    "required-*": RED,
    "skin-mirrored.gltf": RED,
    "mtl-imfchan-*.obj": RED,
    "mtl-mm.obj": RED,
    "mtl-kd-comma.obj": RED,
    "obj-*.obj": RED,
    "mtl-map_d-luminance.obj": 255
    * to_encoded(np.array([GREEN_LUMINANCE, 0, 1 - GREEN_LUMINANCE])),
    "stl-*": WHITE,
    "ply-*": (255, 128, 0),  # the colour that its vertices have
    "decal-before-wall.gltf": (231, 0, 124),
    "decal-far-from-origin.gltf": (231, 0, 124),
}


@needs_shared("models")
@pytest.mark.parametrize("pattern", RIGHT)
def test_the_centre_pixel(tool, pattern):
    paths = sorted(EXPORTED.glob(pattern))
    assert paths
    tool.run(*paths, "-d", "out", "--size=41x41", "--with=clear blue")
    for path in paths:
        assert_close(load(tool.folder / f"out/{path.stem}.png")[20, 20, :3], RIGHT[pattern])


@needs_shared("models")
@pytest.mark.parametrize(
    "name, warning",
    [
        ("cubevt.obj", "texture coordinates that are"),
        ("face_in_group_name_mid_file.obj", "normals that are"),
        ("nancolor.obj", "colours that are"),
        ("zbrush_vertex_color.obj", "MTL file"),
        ("fuze_ascii.ply", "more values than its header"),
    ],
)
def test_public_files_are_drawn_with_a_warning(tool, name, warning):
    options = ["-o", "out.png", "--size=64x64", "--with=clear 0 0 0 0"]
    result = tool.run(EXPORTED / "public" / name, *options, "--stats")
    assert warning in result.stderr and "fewer than three" not in result.stderr
    assert (load(tool.folder / "out.png")[..., 3] > 0).mean() > 0.04


@needs_shared("models")
@pytest.mark.parametrize("name", ["Fox", "ClearCoatTest"])
def test_meshopt_looks_like_its_original(tool, name):
    original = next(SHARED.glob(f"models/materials/{name}/**/{name}.gl*"))
    for path, output in ((original, "a.png"), (EXPORTED / f"public/{name}-meshopt.glb", "b.png")):
        tool.run(path, "-o", output, "--size=200x200", "--with=camera orbit azimuth 40")
    tool.run("diff", "a.png", "b.png", "--tolerance=12", "--max-pixels=0.5%")


@needs_shared("models")
@pytest.mark.parametrize(
    "old, new, cause",
    [
        (b'"byteStride":8,"mode"', b'"byteStride":7,"mode"', "do not fit together"),
        (b'"count":1728}}', b'"count":1727}}', "do not fit together"),
        (b'"byteOffset":26764', b'"byteOffset":26765', "data are damaged"),
        (b'"byteLength":2076', b'"byteLength":9e11', "past the end"),
    ],
)
def test_damaged_meshopt(tool, old, new, cause):
    tool.write("m.glb", (EXPORTED / "public/Fox-meshopt.glb").read_bytes().replace(old, new))
    assert cause in tool.run("check", "m.glb", status=2).stderr


@pytest.mark.parametrize("name", ["KHR_lights_punctual", "KHR_materials_diffuse_transmission"])
def test_a_required_extension_of_appearance_is_a_warning(tool, name):
    gltf = square(color=(1, 0, 0, 1))
    gltf.json["extensionsRequired"] = gltf.json["extensionsUsed"] = [name]
    assert_close(draw(tool, "m.gltf", gltf.text()), RED)
    assert tool.last.stderr.count("warning") == 1


@pytest.mark.parametrize(
    "extra", ['"\\u0000": "\\udc00\\\\u0000\\ud83d\\ude00"', '"a": [NaN, -Infinity]']
)
def test_json_that_a_strict_reader_refuses(tool, extra):
    text = square(color=(1, 0, 0, 1)).text().replace("{", '{"extras": {%s}, ' % extra, 1)
    assert_close(draw(tool, "m.gltf", text + "\0"), RED)


@pytest.mark.parametrize(
    "attribute, values",
    [
        ("NORMAL", [[np.nan, 0, 1]] * 4),
        ("NORMAL", [[0, 0, 1]]),
        ("NORMAL", 99),
        ("COLOR_0", [[0, np.inf, 0]] * 4),
        ("TEXCOORD_0", [[np.nan, 0.9]] * 4),
    ],
)
def test_a_bad_attribute_of_appearance_is_left_out(tool, attribute, values):
    gltf = Gltf()
    material = gltf.material(texture=gltf.texture(QUARTERS))
    gltf.place(gltf.primitive(material=material, **{"TEXCOORD_0": [[0, 0]] * 4, attribute: values}))
    assert_close(draw(tool, "m.gltf", gltf.text()), RED)
    assert "are left out" in tool.last.stderr


@pytest.mark.parametrize("word", ["nan", "-nan(ind)", "-1.#IND00", "1.#QNAN", "inf", "1e99"])
def test_each_spelling_of_nan_in_obj_and_ply(tool, word):
    obj = f"{QUAD}vn {word} 0 0\nf 1//1 2//1 3/9/-7 4//1\n"
    assert_close(draw(tool, "m.obj", obj), WHITE)
    text = ply("ascii").replace(b"255 0 255 102", f"255 0 {word} 102".encode())
    assert_close(draw(tool, "m.ply", text), WHITE)


@pytest.mark.parametrize("order", [1, -1])
def test_a_vertex_without_a_colour_is_white(tool, order):
    lines = ["v -1 -1 0\nv 3 -1 0\nv -1 3 0\n", "v 9 9 0 255 0 0 128\n"][::order]
    face = "f 1 2 3" if order == 1 else "f 2 3 4"
    assert_close(draw(tool, "m.obj", "".join(lines) + face), WHITE)


def test_zbrush_paint(tool):
    assert_close(draw(tool, "m.obj", f"{QUAD}#MRGB {'ff336699' * 4}\n{FACE}\0\n"), (51, 102, 153))


@pytest.mark.parametrize(
    "lines, expected",
    [
        ("Kd 51 102 153", (51, 102, 153)),
        ("Kd 2 2 2\nnewmtl other\nKd 255 0 0", 2),
        ("Kd 2 2 2\nmap_Kd a.png", (102, 204, 255)),
        ("Kd 0,2 0,4 0,6\nd 0,5", (25.5, 51, 76.5)),
        ("map_Kd a.png # wood #2", (51, 102, 153)),
        ("map_Kd b #1.png # wood", (51, 102, 153)),
        ("map_Kd -mm .2 .5 a.png", (76.5, 102, 127.5)),
        ("map_d a.png", 0.2126 * 51 + 0.7152 * 102 + 0.0722 * 153),
        ("map_d -imfchan r a.png", 51),
        ("map_d -imfchan b -mm 0 .5 a.png", 76.5),
        ("map_d -imfchan m a.png", 255),
        ("map_d -imfchan g faint.png", 102),
        ("map_Kd faint.png\nmap_d -imfchan g faint.png", np.array([51, 102, 153]) * 0.8 * 0.4),
    ],
)
def test_mtl(tool, lines, expected):
    for name in ("a.png", "b #1.png"):
        tool.write_image(name, [[(51, 102, 153)]])
    tool.write_image("faint.png", [[(51, 102, 153, 204)]])
    tool.write("m.mtl", f"newmtl m\n{lines}\n")
    assert_close(draw(tool, "m.obj", f"mtllib m.mtl # paints\nusemtl m\n{QUAD}{FACE}"), expected)
    assert "cannot be read" not in tool.last.stderr


@pytest.mark.parametrize(
    "defined, used, expected",
    [
        ("m # red", "m", RED),
        ("m # red", "m # this one", RED),
        ("Material #25", "Material #25 # red", RED),
        ("Material #25", "Material #26", WHITE),
    ],
)
def test_comments_after_a_materials_name(tool, defined, used, expected):
    tool.write("m.mtl", f"newmtl {defined}\nKd 1 0 0\n")
    assert_close(draw(tool, "m.obj", f"mtllib m.mtl\nusemtl {used}\n{QUAD}{FACE}"), expected)


@pytest.mark.parametrize("stored, written", [("NFC", "NFD"), ("NFD", "NFC")])
def test_accents_may_be_composed_either_way(tool, stored, written):
    tool.write_image(unicodedata.normalize(stored, "töne/grün.png"), [[RED]])
    name = unicodedata.normalize(written, "töne/grün.png")
    tool.write("m.mtl", f"newmtl m\nmap_Kd {name.upper()}\n")
    assert_close(draw(tool, "m.obj", f"mtllib m.mtl\nusemtl m\n{QUAD}{FACE}"), RED)
    assert tool.pixel(f"quad texture {name}")[:3] == RED


PLY_HEAD = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
FACES = "element face 1\nproperty list uchar int vertex_indices\nend_header\n"


@pytest.mark.parametrize("strip", ["4 0 1 3 2", "8 0 1 3 -1 3 1 2 -1"])
def test_ply_strips_keep_their_winding(tool, strip):
    points = "".join("%d %d %d\n" % tuple(point) for point in SQUARE)
    text = PLY_HEAD + FACES.replace("face", "tristrips") + points + strip
    assert_close(draw(tool, "m.ply", text, head="size 8 8\ncamera ortho\ncull back\n"), WHITE)


@pytest.mark.parametrize("end", [" 7 7\n", " "])
def test_ply_lines_with_extra_values_or_with_several_records(tool, end):
    points = "".join("%d %d %d" % tuple(point) + end for point in SQUARE)
    assert_close(draw(tool, "m.ply", PLY_HEAD + FACES + points + "4 0 1 2 3" + end), WHITE)


@pytest.mark.parametrize(
    "contents",
    [
        ascii_stl(TRIANGLES).replace("\n", " "),
        ascii_stl(TRIANGLES).replace("endsolid", "end solid") + "\0",
        binary_stl(TRIANGLES, b"glTF to STL") + b"\n",
        binary_stl(TRIANGLES, b"; FBX to STL"),
    ],
    ids=range(4),
)
def test_stl(tool, contents):
    assert_close(draw(tool, "m.stl", contents), WHITE)


def archive(name):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as zipped:
        zipped.writestr(name, "x")
    return file.getvalue()


def with_ktx2():
    gltf = square()
    gltf.json["extensionsRequired"] = gltf.json["extensionsUsed"] = ["KHR_texture_basisu"]
    return gltf.text()


@pytest.mark.parametrize(
    "name, contents, format, way",
    [
        ("m.fbx", b"Kaydara FBX Binary  \0", "FBX", "assimp export"),
        ("m.fbx", "; FBX 7.4.0 project file\nObjects: {\n" * 9, "FBX", "assimp export"),
        ("m.stl", archive("3D/3dmodel.model"), "3MF", "ends in .3mf"),
        ("m.usdz", archive("scene.usdc"), "USDZ", "Blender"),
        ("m.step", "ISO-10303-21;\nHEADER;\nDATA;\n", "STEP", "FreeCAD"),
        ("m.ktx2", b"\xabKTX 20\xbb\r\n\x1a\n", "KTX2", "ktx extract"),
        ("m.gltf", with_ktx2(), "KTX2", "ktxdecompress"),
    ],
    ids=range(7),
)
def test_a_foreign_format_gets_one_message_with_a_way_out(tool, name, contents, format, way):
    tool.write(name, contents)
    for errors in (tool.run(name, status=2).stderr, tool.check(f"model {name}")):
        assert errors.count(": error: ") == 1 and "warning" not in errors
        assert format in errors and way in errors


@pytest.mark.parametrize(
    "name, contents",
    [
        ("m.stl", "<html>\n" + "<p>Not found</p>\n" * 20),
        ("m.stl", ascii_stl(TRIANGLES).rsplit("endsolid")[0]),
        ("m.stl", binary_stl(TRIANGLES)[:80] + struct.pack("<I", 6) + binary_stl(TRIANGLES)[84:]),
        ("m.gltf", square().text() + "}"),
    ],
    ids=range(4),
)
def test_a_whole_file_is_not_called_truncated(tool, name, contents):
    tool.write(name, contents)
    assert "truncated" not in tool.run("check", name, status=2).stderr


@pytest.mark.skipif(not shutil.which("draco_encoder"), reason="needs draco_encoder")
def test_a_draco_helper_that_cannot_start(tool):
    tool.write("m.glb", draco_square(tool).binary())
    for library in os.popen(f"ldd {BINARY}-draco").read().split():
        if library.startswith("libdraco"):
            tool.write(f"broken/{library}", "")
    errors = tool.run("check", "m.glb", env={"LD_LIBRARY_PATH": "broken"}, status=2).stderr
    assert "did not start" in errors and "libdraco" in errors and "damaged" not in errors


@pytest.mark.parametrize("mirrored", ["joint", "node", "both"])
def test_a_skin_faces_as_its_joints_leave_it(tool, mirrored):
    def scale(part):
        return [-1 if mirrored in (part, "both") else 1, 1, 1]

    gltf = Gltf()
    joints = gltf.accessor([[0] * 4] * 4, "u1")
    gltf.place(
        gltf.primitive(JOINTS_0=joints, WEIGHTS_0=[[1, 0, 0, 0]] * 4), skin=0, scale=scale("node")
    )
    gltf.add("skins", joints=[gltf.add("nodes", scale=scale("joint"))])
    assert_close(draw(tool, "m.gltf", gltf.text()), WHITE)


@pytest.mark.parametrize("sort", ["exact", "peel 2"])
def test_a_label_follows_its_wall_but_only_within_one_model(tool, sort):
    gltf = Gltf()
    gltf.place(gltf.primitive(material=gltf.material((1, 0, 0, 0.6), alphaMode="BLEND")))
    gltf.place(gltf.primitive(material=gltf.material((0, 0, 1, 1))))
    head = f"size 8 8\ncamera ortho\nlight off\nsort {sort}\n"
    assert_close(draw(tool, "m.gltf", gltf.text(), head, "scale 4 rotate 20 30 0"), (153, 0, 102))
    assert_close(draw(tool, "m.gltf", gltf.text(), head, "\nquad size 2 2 color lime"), (0, 255, 0))


def test_emission_that_the_format_clamps(tool):
    strength = {"KHR_materials_emissive_strength": {"emissiveStrength": 3}}
    gltf = square(
        color=(0, 0, 0, 0.25), alphaMode="BLEND", emissiveFactor=[1, 0, 0], extensions=strength
    )
    head = "size 8 8\ncamera ortho\nblend-space linear\n"
    draw(tool, "m.gltf", gltf.text(), head)
    assert "format rgba16f" in tool.last.stderr
    kept = draw(tool, "m.gltf", gltf.text(), head + "format rgba16f\n")
    assert_close(kept, 255 * to_encoded(np.array([0.75, 0, 0])))
    assert tool.last.stderr == ""


@pytest.mark.parametrize(
    "contents, background",
    [(binary_stl(TRIANGLES), "white"), (square(color=(0, 0, 0, 1)).binary(), "black")],
    ids=["white", "black"],
)
def test_a_picture_that_equals_its_background(tool, contents, background):
    tool.write("m.stl", contents)
    assert "equals its background" in tool.run("m.stl", f"--with=clear {background}").stderr
    assert tool.run("m.stl", "--with=clear red").stderr == ""
