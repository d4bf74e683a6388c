import resource
import struct

import numpy as np
import pytest
from model.test_formats import FACE, QUAD, TRIANGLES, ascii_stl, binary_stl, ply
from support.gltf import SQUARE_UVS, Gltf, square
from support.tool import unsanitized


def changed(path, value):
    gltf = square()
    *steps, last = path
    holder = gltf.json
    for step in steps:
        holder = holder[step]
    holder[last] = value
    return gltf.text()


def with_primitive(**arguments):
    gltf = Gltf()
    gltf.place(gltf.primitive(**arguments))
    return gltf.text()


def with_image(uri):
    gltf = Gltf()
    texture = {"index": gltf.add("textures", source=gltf.add("images", uri=uri))}
    gltf.place(gltf.primitive(material=gltf.material(texture=texture), TEXCOORD_0=SQUARE_UVS))
    return gltf.text()


BAD = {
    "cut.gltf": (square().text()[:-30], "JSON is truncated"),
    "cut.glb": (square().binary()[:-8], "truncated"),
    "index.gltf": (with_primitive(indices=[0, 1, 4]), "vertex index 4 is out of range"),
    "nan.gltf": (with_primitive(points=[[np.nan, 0, 0]] * 4), "accessor 0: a number is NaN"),
    "wide.gltf": (with_primitive(NORMAL=[[0, 1]] * 4), "NORMAL cannot have 2 components"),
    "cycle.gltf": (changed(["nodes", 0, "children"], [0]), "cycle"),
    "loop.gltf": (
        changed(["nodes"], [{"children": [1]}, {"children": [2]}, {"children": [1]}]),
        "cycle",
    ),
    "twice.gltf": (changed(["nodes"], [{"children": [1, 1]}, {}]), "node 1: it is a child twice"),
    "mesh.gltf": (changed(["nodes", 0, "mesh"], 7), "index 7 into 'meshes' is out of range"),
    "count.gltf": (changed(["accessors", 0, "count"], 5), "do not fit its buffer view"),
    "view.gltf": (changed(["bufferViews", 0, "byteOffset"], 2**32), "past the end"),
    "scale.gltf": (changed(["nodes", 0, "scale"], [1, "2", 3]), "'scale'"),
    "old.gltf": (changed(["asset", "version"], "1.0"), "version 1.0"),
    "needs.gltf": (changed(["extensionsRequired"], ["X_odd"]), "requires the extension X_odd"),
    "buffer.gltf": (square().text("gone.bin"), "gone.bin': No such file"),
    "device.gltf": (square().text("/dev/zero"), "it is a device"),
    "url.gltf": (square().text("http://host.invalid/a.bin"), "nothing is fetched"),
    "texture.gltf": (with_image("gone.png"), "gone.png': No such file"),
    "texture-url.gltf": (with_image("https://host.invalid/a.png"), "nothing is fetched"),
    "index.obj": (QUAD + "f 1 2 5\n" + FACE, "line 9: vertex index 5 is out of range"),
    "back.obj": (QUAD + "f -1 -2 -5\n", "line 9: the vertex index in '-5' is out of range"),
    "zero.obj": (QUAD + "f 0 1 2\n", "out of range"),
    "nan.obj": ("v 0 nan 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n", "line 1: 'nan' is not a finite number"),
    "cut.obj": (QUAD + "f 1 2", "truncated"),
    "prose.obj": ("hello\n", "no vertices"),
    "empty.stl": ("", "empty"),
    "cut.stl": (binary_stl(TRIANGLES)[:-9], "it has 1 of its 2 triangles"),
    "cut-text.stl": (ascii_stl(TRIANGLES)[:-30], "truncated"),
    "nan.stl": (binary_stl(TRIANGLES + np.inf), "triangle 0: a coordinate is NaN or infinite"),
    "cut.ply": (ply("binary_little_endian")[:-12], "truncated"),
    "cut-text.ply": (ply("ascii")[:-9], "truncated"),
    "index.ply": (
        ply("ascii").replace(b"4 0 1 2 3", b"4 0 1 2 9"),
        "vertex index 9 is out of range",
    ),
    "pointer.glb": ("version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
}


def test_each_error_names_the_file_and_the_cause_and_the_batch_goes_on(tool):
    names = {name: name.replace(".", "-") + name[name.index(".") :] for name in BAD}
    for name, (contents, _) in BAD.items():
        tool.write(names[name], contents)
    tool.write("good.gltf", square().text())
    lines = tool.run(
        *names.values(), "good.gltf", "-d", "out", "--size=4x4", status=2
    ).stderr.splitlines()
    for name, (_, cause) in BAD.items():
        (line,) = [line for line in lines if line.startswith(f"{names[name]}: error")]
        assert cause in line
    assert tool.files("out") == ["good.png"]


@pytest.mark.parametrize(
    "name, whole",
    [
        ("m.glb", square().binary()),
        ("m.stl", binary_stl(TRIANGLES)),
        ("m.ply", ply("binary_big_endian")),
    ],
    ids=["glb", "stl", "ply"],
)
def test_a_binary_file_cut_anywhere_is_an_error(tool, name, whole):
    paths = [tool.write(f"{size}{name}", whole[:size]) for size in range(len(whole))]
    assert tool.run("check", *paths, "-q", status=2).stderr.count(": error: ") == len(whole)


def instanced(triangles, copies):
    gltf = Gltf()
    unstored = [
        gltf.add("accessors", componentType=5126, type="VEC3", count=count)
        for count in (3 * triangles, copies)
    ]
    gltf.place(
        gltf.primitive(unstored[0], None),
        extensions={"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": unstored[1]}}},
    )
    return gltf.text()


@unsanitized
@pytest.mark.parametrize(
    "name, contents, cause",
    [
        ("m.gltf", instanced(10**9, 1), "more than the limit of 25000000"),
        ("m.gltf", instanced(1000, 25001), "25001000 triangles are more than"),
        ("m.gltf", instanced(1, 2 * 10**6), "placed primitives"),
        ("m.stl", bytes(80) + struct.pack("<I", 2**32 - 1), "truncated"),
        ("m.ply", ply("ascii").replace(b"vertex 4", b"vertex 4000000000"), "truncated"),
    ],
    ids=range(5),
)
def test_limits_refuse_before_the_memory_is_taken(tool, name, contents, cause):
    tool.write(name, contents)
    assert cause in tool.run("check", name, limits={resource.RLIMIT_AS: 300 << 20}, status=2).stderr


def test_triangles_count_over_the_whole_scene(tool):
    tool.write("m.gltf", instanced(1000, 10000))
    assert "scene.txt:3:7: error: too many triangles" in tool.check("model m.gltf\n" * 3)
