"""Writes small glTF files."""

import base64
import io
import json
import struct

import numpy as np
from PIL import Image

COMPONENTS = {"i1": 5120, "u1": 5121, "i2": 5122, "u2": 5123, "u4": 5125, "f4": 5126}
TYPES = {1: "SCALAR", 2: "VEC2", 3: "VEC3", 4: "VEC4", 16: "MAT4"}
SQUARE = [[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]]
SQUARE_UVS = [[0, 1], [1, 1], [1, 0], [0, 0]]


class Gltf:
    def __init__(self):
        self.json = {"asset": {"version": "2.0"}, "scenes": [{"nodes": []}]}
        self.data = b""

    def add(self, kind, **fields):
        self.json.setdefault(kind, []).append(fields)
        return len(self.json[kind]) - 1

    def view(self, data):
        self.data += bytes(-len(self.data) % 4) + data
        return self.add(
            "bufferViews", buffer=0, byteOffset=len(self.data) - len(data), byteLength=len(data)
        )

    def accessor(self, values, kind="f4", **fields):
        values = np.array(values, kind).reshape(len(values), -1)
        return self.add(
            "accessors",
            bufferView=self.view(values.tobytes()),
            componentType=COMPONENTS[kind],
            count=len(values),
            type=TYPES[values.shape[1]],
            **fields
        )

    def texture(self, pixels, format="PNG", **sampler):
        file = io.BytesIO()
        Image.fromarray(np.array(pixels, np.uint8)).save(file, format, lossless=True)
        source = self.add("images", bufferView=self.view(file.getvalue()))
        sampler = self.add("samplers", **{"magFilter": 9728, "minFilter": 9728, **sampler})
        return {"index": self.add("textures", source=source, sampler=sampler)}

    def material(self, color=(1, 1, 1, 1), texture=None, **fields):
        base = {"baseColorFactor": list(color)} | ({"baseColorTexture": texture} if texture else {})
        return self.add("materials", pbrMetallicRoughness=base, **fields)

    def primitive(self, points=SQUARE, indices=(0, 1, 2, 0, 2, 3), material=None, **attributes):
        attributes = {"POSITION": points, **attributes}
        primitive = {
            "attributes": {
                name: values if isinstance(values, int) else self.accessor(values)
                for name, values in attributes.items()
            }
        }
        if indices is not None:
            primitive["indices"] = self.accessor(indices, "u4")
        return primitive | ({} if material is None else {"material": material})

    def place(self, *primitives, **node):
        """A root node with a mesh of its own."""
        index = self.add("nodes", mesh=self.add("meshes", primitives=list(primitives)), **node)
        self.json["scenes"][0]["nodes"].append(index)
        return index

    def text(self, uri=None):
        uri = uri or "data:application/octet-stream;base64," + base64.b64encode(self.data).decode()
        return json.dumps(self.json | {"buffers": [{"uri": uri, "byteLength": len(self.data)}]})

    def binary(self):
        text = json.dumps(self.json | {"buffers": [{"byteLength": len(self.data)}]}).encode()
        text += b" " * (-len(text) % 4)
        chunks = (
            struct.pack("<I4s", len(text), b"JSON")
            + text
            + struct.pack("<I4s", len(self.data), b"BIN")
            + self.data
        )
        return struct.pack("<4sII", b"glTF", 2, 12 + len(chunks)) + chunks


def square(**material):
    """A file with one square that faces +z."""
    gltf = Gltf()
    gltf.place(gltf.primitive(material=gltf.material(name="paint", **material)), name="wall")
    return gltf
