"""Poses against the formulas of the glTF specification, worked out here in double precision."""

import json
import struct

import numpy as np
import pytest
from support.gltf import COMPONENTS, TYPES, Gltf, square
from support.tool import SANITIZED, SHARED, assert_close, load, needs_shared

MODELS = SHARED / "models/materials"


class File:
    def __init__(self, data):
        size = struct.unpack_from("<I", data, 12)[0]
        self.json, self.data = json.loads(data[20 : 20 + size]), data[28 + size :]

    def values(self, index):
        accessor = self.json["accessors"][index]
        view = self.json["bufferViews"][accessor["bufferView"]]
        kind = np.dtype(next(k for k, v in COMPONENTS.items() if v == accessor["componentType"]))
        width = next(k for k, v in TYPES.items() if v == accessor["type"])
        return np.ndarray(
            (accessor["count"], width),
            kind,
            self.data,
            view.get("byteOffset", 0) + accessor.get("byteOffset", 0),
            (view.get("byteStride", width * kind.itemsize), kind.itemsize),
        ).astype(float)

    def sample(self, sampler, is_rotation, time):
        times = self.values(sampler["input"])[:, 0]
        how = sampler.get("interpolation", "LINEAR")
        keys = self.values(sampler["output"]).reshape(
            len(times), 1 + 2 * (how == "CUBICSPLINE"), -1
        )
        values = keys[:, keys.shape[1] // 2]
        k = np.searchsorted(times, time, "right") - 1
        if k < 0 or k + 1 == len(times) or how == "STEP":
            return values[max(k, 0)]
        span = times[k + 1] - times[k]
        t, a, b = (time - times[k]) / span, values[k], values[k + 1]
        if how == "CUBICSPLINE":
            tangents = (t**3 - 2 * t**2 + t) * keys[k, 2] + (t**3 - t**2) * keys[k + 1, 0]
            return (
                (2 * t**3 - 3 * t**2 + 1) * a + (3 * t**2 - 2 * t**3) * b + span * tangents
            )
        if is_rotation and (angle := np.arccos(min(abs(a @ b), 1))) > 1e-6:
            return np.sin(angle * (1 - t)) * a + np.copysign(np.sin(angle * t), a @ b) * b
        return (1 - t) * a + t * b

    def triangles(self, animation, time):
        nodes = [dict(node) for node in self.json["nodes"]]
        played = self.json["animations"][animation]
        for channel in played["channels"]:
            path, sampler = channel["target"]["path"], played["samplers"][channel["sampler"]]
            nodes[channel["target"]["node"]][path] = self.sample(sampler, path == "rotation", time)
        world = {}

        def descend(index, above):
            world[index] = above @ matrix(nodes[index])
            for child in nodes[index].get("children", []):
                descend(child, world[index])

        for root in self.json["scenes"][0]["nodes"]:
            descend(root, np.eye(4))
        for index in world:
            mesh = self.json["meshes"][nodes[index]["mesh"]] if "mesh" in nodes[index] else {}
            for primitive in mesh.get("primitives", []):
                yield self.deform(primitive, nodes[index], world, world[index])

    def deform(self, primitive, node, world, placed):
        read = {name: self.values(index) for name, index in primitive["attributes"].items()}
        points = read["POSITION"]
        for weight, target in zip(node.get("weights", []), primitive.get("targets", [])):
            points = points + weight * self.values(target["POSITION"])
        if "skin" in node:
            skin = self.json["skins"][node["skin"]]
            binds = self.values(skin["inverseBindMatrices"]).reshape(-1, 4, 4).transpose(0, 2, 1)
            joints = np.array([world[joint] for joint in skin["joints"]]) @ binds
            placed = (
                joints[read["JOINTS_0"].astype(int)] * read["WEIGHTS_0"][..., None, None]
            ).sum(1)
        points = (placed @ np.c_[points, np.ones(len(points))][..., None])[:, :3, 0]
        order = (
            self.values(primitive["indices"]).astype(int)[:, 0] if "indices" in primitive else ...
        )
        return points[order]


def matrix(node):
    if "matrix" in node:
        return np.reshape(node["matrix"], (4, 4)).T
    rotation = np.array(node.get("rotation", [0, 0, 0, 1.0]))
    x, y, z, w = rotation / np.linalg.norm(rotation)
    cross = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    result = np.eye(4)
    result[:3, :3] = (np.eye(3) + 2 * w * cross + 2 * cross @ cross) * node.get("scale", 1)
    result[:3, 3] = node.get("translation", 0)
    return result


def assert_poses(tool, path, moments):
    """Every face adds a little light, so that hidden ones count too."""
    file, scenes = File(path.read_bytes()), []
    for number, (animation, time) in enumerate(moments):
        points = np.concatenate(list(file.triangles(animation, time)))
        faces = [f"f {i} {i + 1} {i + 2}" for i in range(1, len(points), 3)]
        tool.write(f"{number}.obj", "\n".join([f"v {x} {y} {z}" for x, y, z in points] + faces))
        reach = np.abs(points).max()
        start = (
            f"size 160 160\ntime {time}\nblend one one\ndepth-test off\ncull off\nshader dim.frag\n"
            f"camera perspective eye {2 * reach} {reach} {3 * reach} target 0 0 0 near {reach} far {9 * reach}\n"
        )
        scenes += [f'{start}model "{path}" animation {animation}', f"{start}model {number}.obj"]
    tool.write("dim.frag", "void main() { gl_FragColor = vec4(0.1); }")
    images = tool.render_all(scenes)
    for moment, ours, theirs in zip(moments, images[::2], images[1::2]):
        assert (theirs[..., 0] > 0).sum() > 40
        assert (ours != theirs).any(-1).sum() <= 6, moment
    assert any((image != images[0]).any() for image in images)


@needs_shared("models")
@pytest.mark.parametrize(
    "name, moments",
    [
        ("InterpolationTest", [(i, time) for i in range(9) for time in (0.13, 0.8, 1.41, 99)]),
        ("BoxAnimated", [(0, time) for time in (0, 0.7, 1.6, 2.2, 3.3, 99)]),
        ("Fox", [(i, time) for i in range(3) for time in (0.11, 0.52)]),
        ("AnimatedMorphCube", [(0, time) for time in (0.4, 1.51, 2.6, 3.7)]),
    ],
)
def test_public_animations(tool, name, moments):
    assert_poses(tool, MODELS / f"{name}/{name}.glb", moments)


def animate(gltf, node, path, times, values, how="LINEAR", name=None):
    sampler = {"input": gltf.accessor(times), "output": gltf.accessor(values), "interpolation": how}
    channel = {"sampler": 0, "target": {"node": node, "path": path}}
    gltf.add(
        "animations", samplers=[sampler], channels=[channel], **({"name": name} if name else {})
    )


@pytest.mark.parametrize("how", ["STEP", "LINEAR", "CUBICSPLINE"])
def test_random_keys_on_every_path(tool, how):
    random, gltf = np.random.default_rng(len(how)), Gltf()
    targets = [{"POSITION": gltf.accessor(random.normal(0, 0.3, (4, 3)))} for _ in range(2)]
    gltf.place(gltf.primitive() | {"targets": targets})
    count = 9 if how == "CUBICSPLINE" else 3
    turns = random.normal(size=(count, 4))
    for path, values in {
        "translation": random.normal(0, 0.4, (count, 3)),
        "rotation": turns / np.linalg.norm(turns, axis=1, keepdims=True),
        "scale": random.uniform(0.5, 1.5, (count, 3)),
        "weights": random.random(2 * count),
    }.items():
        animate(gltf, 0, path, [0.5, 1, 2.5], values, how)
    moments = [(i, time) for i in range(4) for time in (0, 0.8, 1, 1.9, 7)]
    assert_poses(tool, tool.write("m.glb", gltf.binary()), moments)


def slider():
    gltf = square(color=(1, 0, 0, 1))
    animate(gltf, 0, "translation", [0, 1], [[0, 0, 0], [6, 0, 0]], name="slide")
    animate(gltf, 0, "scale", [0, 2], [[1, 1, 1], [3, 3, 3]], name="grow")
    return gltf


def test_without_a_time_the_pose_is_the_default_one(tool):
    gltf = slider()
    gltf.json["nodes"][0]["translation"] = [0, 50, 0]
    tool.write("m.glb", gltf.binary())
    assert tool.pixel("light off\nmodel m.glb") == (0, 0, 0, 255)
    assert tool.pixel("light off\nmodel m.glb", "--time=0") == (255, 0, 0, 255)


def test_the_frames_share_one_framing_and_one_reading(tool):
    tool.write("m.glb", slider().binary())
    trace = ["strace", "-f", "-e", "trace=openat,openat2", "-o", "trace"]
    opens = []
    for rate in (4, 20):
        arguments = ["--play", f"--fps={rate}", "--view=0,0", "--size=100x100", f"-d{rate}"]
        tool.run("preview", "m.glb", *arguments, prefix=() if SANITIZED else trace)
        opens += [] if SANITIZED else [(tool.folder / "trace").read_text().count('"m.glb"')]
    assert len(tool.files("4")) == 4 and len(tool.files("20")) == 20 and len(set(opens)) <= 1
    spans = [
        np.flatnonzero(load(tool.folder / f"4/m-{i}.png")[50, :, 3])[[0, -1]] for i in range(4)
    ]
    assert_close(spans, [(5 + 90 * 1.5 * i / 8, 4 + 90 * (1.5 * i + 2) / 8) for i in range(4)], 2)


@pytest.mark.parametrize("wanted", ["jump", "2"])
def test_an_unknown_animation_lists_those_in_the_file(tool, wanted):
    tool.write("m.glb", slider().binary())
    errors = tool.run("m.glb", "--animation", wanted, status=2).stderr
    assert "'slide'" in errors and "'grow'" in errors


@pytest.mark.parametrize(
    "times, values",
    [([1, 0], [[0, 0, 0]] * 2), ([0, 1], [[0, 0, 0]]), ([0, 1], [[0, 0]] * 2)],
)
def test_a_damaged_animation_is_an_error_only_when_it_is_played(tool, times, values):
    gltf = square()
    animate(gltf, 0, "translation", times, values)
    tool.write("m.glb", gltf.binary())
    tool.run("check", "m.glb")
    assert "animation 0" in tool.run("check", "m.glb", "--time=1", status=2).stderr


def with_cameras():
    gltf = square(color=(1, 0, 0, 1))
    gltf.add(
        "cameras", type="perspective", name="near", perspective={"yfov": np.pi / 2, "znear": 0.1}
    )
    sides = {"xmag": 2, "ymag": 2, "znear": 0.1, "zfar": 50}
    gltf.add("cameras", type="orthographic", name="flat", orthographic=sides)
    children = [gltf.add("nodes", camera=i, translation=[0, 0, 2]) for i in range(2)]
    holder = gltf.add("nodes", children=children, translation=[0.5, 0, 2])
    gltf.json["scenes"][0]["nodes"].append(holder)
    animate(gltf, holder, "translation", [0, 1], [[0, 0, 0], [0, 1, 6]])
    return gltf.binary()


@pytest.mark.parametrize(
    "options, box",
    [
        ("--camera near", (50, 60, 90, 100)),
        ("--camera 1", (20, 40, 100, 120)),
        ("--camera 0 --time 1", (70, 80, 90, 100)),
        ("--camera flat --time 0.5 --preview --background black", (40, 60, 120, 140)),
    ],
)
def test_a_camera_under_a_moving_node_sees_what_its_projection_gives(tool, options, box):
    tool.write("m.glb", with_cameras())
    tool.run("m.glb", "--size=160x160", *options.split())
    rows, columns = np.nonzero(load(tool.folder / "m.png")[..., 0])
    assert (columns.min(), rows.min(), columns.max() + 1, rows.max() + 1) == box


def test_an_unknown_camera_lists_those_in_the_file(tool):
    tool.write("m.glb", with_cameras())
    errors = tool.run("m.glb", "--camera=far", status=2).stderr
    assert errors.startswith("m.glb: error") and "'near'" in errors and "'flat'" in errors
    assert "model" in tool.check("camera model\nquad")
