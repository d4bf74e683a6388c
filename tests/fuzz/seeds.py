#!/usr/bin/env python3
"""Writes starting inputs for each fuzz target: seeds.py FOLDER"""

import base64
import importlib
import json
import random
import re
import shutil
import struct
import sys
from pathlib import Path

from PIL import Image

SCENES = Path(__file__).resolve().parents[2] / "scenes"
EVERY_STATEMENT = """camera ortho height 2 eye 1 2 3 target 0 0 0 up 0 1 0 near .5 far 9
format rgba32f\nblend-space linear\nalpha straight\nsort weighted\npremultiply on\ncull back
blend constant_alpha, GL_SRC1_COLOR one zero\nblend-color #1234\nequation min max\ndepth-test off
quad corners 0 0 0 1 0 0 1 1 1 0 1 0 src1 1 1 1 .5f uv 0 0 1 1 name “a b”\nexpect 1 1 #fff within 2
"""
EVERY_SHORTHAND = """let c rgba(255, 0, 0, 50%)\nvary v 0..90 step 45\nsize 8x8\nfor i in 1..(2 * 2)
for w in red "1 0 0" #00f\nquad at (sin($i) % 2) random(-2 -1) color $w name ${i}x // c\nend\nend
canvas c keep-coverage .5\nsort peel 2\nquad screen back color $c\nend\ninclude a.txt
glEnable(GL_BLEND); gl.blendFunc(gl.ONE, THREE.OneFactor);\nBlendOp RevSub\ncomposite xor\nscissor 1 1 2 2
time 1\nuniform a[1] red .5\ninput v uv\nshader off
"""


def write_images(folder: Path, rng: random.Random) -> None:
    picture = Image.frombytes("RGBA", (9, 7), rng.randbytes(9 * 7 * 4))
    exif = Image.Exif()
    exif[0x0112] = 6
    for mode in ("1", "L", "LA", "P", "RGB", "RGBA"):
        picture.convert(mode).save(folder / f"{mode}.png")
    picture.convert("RGB").save(folder / "stored.png", compress_level=0)
    for mode in ("L", "RGB", "CMYK"):
        picture.convert(mode).save(folder / f"{mode}.jpg", exif=exif, progressive=mode == "RGB")
    for mode in ("P", "RGB", "RGBA"):
        picture.convert(mode).save(folder / f"{mode}.bmp")
        picture.convert(mode).save(folder / f"{mode}.tga", rle=mode == "RGB")
        picture.convert(mode).save(folder / f"{mode}.webp", lossless=mode == "P")
    for name in ("frames.png", "frames.gif", "frames.webp"):
        picture.save(folder / name, save_all=True, append_images=[picture.rotate(90)], duration=40)
    header = b"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\nEXPOSURE=2\n\n-Y 2 +X 8\n"
    (folder / "flat.hdr").write_bytes(header + rng.randbytes(64))
    (folder / "runs.hdr").write_bytes(
        header + (bytes([2, 2, 0, 8]) + bytes([134, 9, 2, 1, 2]) * 4) * 2
    )
    runs = bytearray((folder / "P.bmp").read_bytes())
    runs[30] = 1  # run-length compression
    (folder / "runs.bmp").write_bytes(
        runs[:-84] + bytes([3, 1, 0, 3, 1, 2, 3, 0, 0, 2, 1, 1, 0, 1])
    )


def write_models(folder: Path) -> None:
    corners = [0, 0, 0, 1, 0, 0, 0, 1, 0]
    data = struct.pack("<9f4B12f", *corners, 0, 1, 2, 0, *[1, 0, 0, 0] * 3)
    sparse = {
        "count": 1,
        "indices": {"bufferView": 1, "componentType": 5121},
        "values": {"bufferView": 0},
    }
    attributes = {"POSITION": 0, "NORMAL": 0, "COLOR_0": 0, "JOINTS_0": 2, "WEIGHTS_0": 2}
    document = {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [
            {
                "children": [1],
                "scale": [1, 2, 3],
                "mesh": 0,
                "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"SCALE": 0}}},
            },
            {"mesh": 0, "skin": 0, "weights": [1], "camera": 0},
        ],
        "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 1}}],
        "animations": [
            {
                "samplers": [{"input": 3, "output": output} for output in (0, 2, 3)],
                "channels": [
                    {"sampler": sampler, "target": {"node": 1, "path": path}}
                    for sampler, path in enumerate(("scale", "rotation", "weights"))
                ],
            }
        ],
        "skins": [{"joints": [0, 1]}],
        "meshes": [
            {
                "primitives": [
                    {
                        "attributes": attributes,
                        "indices": 1,
                        "mode": 5,
                        "material": 0,
                        "targets": [{"POSITION": 0}],
                    }
                ]
            }
        ],
        "materials": [
            {"alphaMode": "MASK", "pbrMetallicRoughness": {"baseColorTexture": {"index": 0}}}
        ],
        "textures": [{"source": 0}],
        "images": [{"bufferView": 1}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3", "sparse": sparse},
            {"bufferView": 1, "componentType": 5121, "count": 4, "type": "SCALAR"},
            {"bufferView": 0, "byteOffset": 40, "componentType": 5126, "count": 3, "type": "VEC4"},
            {"bufferView": 0, "byteOffset": 4, "componentType": 5126, "count": 3, "type": "SCALAR"},
        ],
        "bufferViews": [
            {"buffer": 0, "byteLength": 88},
            {"buffer": 0, "byteOffset": 36, "byteLength": 4},
        ],
    }
    uri = "data:;base64," + base64.b64encode(data).decode()
    (folder / "gltf").write_text(json.dumps(document | {"buffers": [{"uri": uri}]}))
    text = json.dumps(document | {"buffers": [{}]}).encode()
    chunks = struct.pack("<I4s", len(text), b"JSON") + text + struct.pack("<I4s", 88, b"BIN") + data
    (folder / "glb").write_bytes(struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks)
    (folder / "obj").write_text(
        "mtllib a b.mtl\no a\nv 0 0 0 1 1 1\nv 2 0 0\nv .5 .5 0\nv 0 2 0\nvt 0 1\nvn 0 0 1\nusemtl m\nf 2/1/1 3//1 -1/1 1\n"
    )
    (folder / "gltf-lines").write_text(
        (folder / "gltf").read_text().replace('"mode": 5', '"mode": 2')
    )
    (folder / "obj-lines").write_text("v 0 0 0\nv 1 0 0 1 0 0\nvt 0 1\nl 1/1 2 -1\np 1 2\n")
    (folder / "stl").write_bytes(bytes(80) + struct.pack("<I12fH", 1, 0, 0, 0, *corners, 0))
    (folder / "stl-text").write_text(
        "solid\nfacet\n" + "vertex 1 2 3\n" * 3 + "endloop\nendsolid\n"
    )
    header = "ply\nformat {} 1.0\nelement vertex 3\n" + "".join(
        f"property uchar {name}\n" for name in ("x", "y", "z", "red", "green", "blue")
    )
    header += "element face 1\nproperty list uchar char vertex_index\nproperty list uchar char texcoord\nend_header\n"
    values = [1, 2, 3] * 6 + [4, 0, 1, 2, 1, 8] + [1] * 8
    (folder / "ply").write_bytes(header.format("binary_big_endian").encode() + bytes(values))
    (folder / "ply-text").write_text(header.format("ascii") + " ".join(map(str, values)))


def write_splats(folder: Path) -> None:
    sys.path.append(str(SCENES.parent / "tests"))
    splats = importlib.import_module("support.splats")
    cloud = splats.random_cloud(0, 3, degree=1)
    files = splats.sog_files(cloud)
    meta = re.sub(rb'("codebook": \[[^,]*,[^,]*)[^]]*', rb"\1", files["meta.json"])
    seeds = {
        "splats-ply": splats.ply(cloud),
        "splats-text": splats.ply(cloud, encoding="ascii"),
        "splats-compressed": splats.compressed_ply(cloud),
        "splat": splats.splat(cloud),
        "sog": splats.zipped(files | {"meta.json": meta}, 0),
        "splats-glb": splats.gltf_of(cloud).binary(),
    }
    for name, contents in (seeds | {f"spz{n}": splats.spz(cloud, n) for n in (2, 3, 4)}).items():
        (folder / name).write_bytes(contents)


def write_3mf(folder: Path) -> None:
    threemf = importlib.import_module("support.threemf")
    (folder / "3mf-xml").write_text(threemf.EVERY_ELEMENT)
    (folder / "3mf").write_bytes(threemf.package(threemf.EVERY_ELEMENT, {"t.png": b""}))


def main(top: Path) -> None:
    rng = random.Random(0)
    for name in ("scene", "order", "image", "model", "shader"):
        (top / name).mkdir(parents=True, exist_ok=True)
    for scene in SCENES.glob("*.txt"):
        if scene.stat().st_size < 2000:
            shutil.copy(scene, top / "scene")
    for encoding in ("utf-8", "utf-16", "cp1252"):
        (top / f"scene/{encoding}").write_bytes(EVERY_STATEMENT.encode(encoding))
    for index, text in enumerate([EVERY_SHORTHAND, EVERY_SHORTHAND.replace("include a.txt", "")]):
        (top / f"scene/shorthand{index}").write_text(text)
    for index in range(40):
        (top / f"order/{index}").write_bytes(rng.randbytes(20 + 8 * index))
    write_images(top / "image", rng)
    write_models(top / "model")
    write_splats(top / "model")
    write_3mf(top / "model")
    for shader in (SCENES.parent / "tests/shader/styles").iterdir():
        shutil.copy(shader, top / "shader")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
