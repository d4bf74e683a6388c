import gzip
import json
import struct
from dataclasses import replace

import numpy as np
import pytest
from support import splats
from support.splats import (
    Camera,
    composite,
    ply,
    ply_columns,
    ply_of,
    psnr,
    random_cloud,
    sog_files,
    splat_layers,
    spz,
    zipped,
)
from support.tool import SHARED, assert_close, load, needs_shared

CAMERA = Camera()
CLOUD = random_cloud(11)
Y_DOWN = np.diag([1, -1, -1])
# Each file's contents, how it is turned, and what its precision allows.
FILES = {
    "shuffled.ply": (
        lambda: ply_of({"vertex": ("double", dict(sorted(ply_columns(CLOUD).items())))}),
        Y_DOWN,
        55,
    ),
    "big.ply": (lambda: ply(CLOUD, encoding="binary_big_endian"), Y_DOWN, 55),
    "text.ply": (lambda: ply(CLOUD, encoding="ascii"), Y_DOWN, 55),
    "compressed.ply": (lambda: splats.compressed_ply(CLOUD), Y_DOWN, 46),
    "c.splat": (lambda: splats.splat(CLOUD), Y_DOWN, 48),
    "c.sog": (lambda: zipped(sog_files(CLOUD)), Y_DOWN, 46),
    "2.spz": (lambda: spz(CLOUD, 2), np.eye(3), 40),
    "3.spz": (lambda: spz(CLOUD, 3), np.eye(3), 42),
    "4.spz": (lambda: spz(CLOUD, 4), np.eye(3), 42),
    "c.glb": (lambda: splats.gltf_of(CLOUD).binary(), np.eye(3), 55),
}


def draw(tool, name, contents):
    tool.write(name, contents)
    return tool.render(f"{CAMERA.lines()}model {name}")


def refusal(tool, name, contents):
    tool.write(name, contents)
    return tool.check(f"model {name}")


@pytest.mark.parametrize("name", FILES)
def test_each_format(tool, name):
    contents, turn, decibels = FILES[name]
    cloud = splats.without_harmonics(CLOUD) if name == "c.splat" else CLOUD
    assert (
        psnr(draw(tool, name, contents()), composite(splat_layers(cloud, CAMERA, turn))) > decibels
    )
    assert tool.last.stderr == ""


@pytest.mark.parametrize("name", FILES)
def test_a_truncated_file_is_refused(tool, name):
    whole = FILES[name][0]()
    for size in (len(whole) // 2 | 1, len(whole) - 41):
        assert "truncated" in refusal(tool, name, whole[:size])


@needs_shared("splats")
@pytest.mark.parametrize(
    "name, decibels",
    {
        "robot.sog": 60,
        "robot.glb": 60,
        "robot.compressed.ply": 49,
        "robot-3.spz": 43,
        "robot-4.spz": 43,
        "robot.splat": 29,
    }.items(),
)
def test_files_of_another_program(tool, name, decibels):
    scene = (SHARED / "splats/expected/formats.txt").read_text().rpartition("model")[0]
    image = tool.render(
        f'{scene}model "{SHARED}/splats/formats/{name}" rotate 0 {180 * ("glb" in name)} 0'
    )
    assert psnr(image, load(SHARED / "splats/expected/formats.png")) > decibels


def test_a_loose_sog_in_a_gallery_a_depfile_and_a_root(tool):
    for name, contents in sog_files(CLOUD).items():
        tool.write(f"in/capture/{name}", contents)
    tool.write("in/packed.sog", zipped(sog_files(CLOUD)))
    tool.write("in/other/meta.json", "{}")
    tool.run("preview", "in", "-d", "out", "--size=40x40", "--report=gallery", "--depfile=deps")
    assert tool.files("out") == ["capture/meta.png", "packed.png"]
    assert_close(
        load(tool.folder / "out/capture/meta.png"), load(tool.folder / "out/packed.png"), 0
    )
    assert "in/capture/labels.webp" in (tool.folder / "deps").read_text()
    (tool.folder / "in/capture/sh0.webp").rename(tool.folder / "sh0.webp")
    tool.write(
        "in/capture/meta.json",
        sog_files(CLOUD)["meta.json"].replace(b"sh0.webp", b"../../sh0.webp"),
    )
    tool.run("check", "in/capture/meta.json")
    assert "outside" in tool.run("check", "in/capture/meta.json", "--root=in", status=2).stderr


def test_unsound_splats_are_dropped_with_one_warning(tool):
    columns = {name: column.copy() for name, column in ply_columns(CLOUD).items()}
    faults = {
        "x": np.nan,
        "z": np.inf,
        "scale_1": np.inf,
        "scale_2": -np.inf,
        "f_rest_44": np.nan,
        "opacity": np.nan,
        "f_dc_0": -np.inf,
    }
    for number, (name, value) in enumerate(faults.items()):
        columns[name][number] = value
    for i in range(4):
        columns[f"rot_{i}"][7] = 0
    columns["opacity"][8:10] = -np.inf, np.inf
    image = draw(tool, "c.ply", ply_of({"vertex": ("float", columns)}))
    assert tool.last.stderr.count("warning") == 1 and "8 of its 300 splats" in tool.last.stderr
    kept = replace(CLOUD, opacities=np.r_[np.zeros(9), 1, CLOUD.opacities[10:]])
    assert psnr(image, composite(splat_layers(kept, CAMERA, Y_DOWN))) > 55


def test_spz_flags_and_degree_4(tool):
    cloud = random_cloud(1, degree=4, size=0.02)
    image = draw(tool, "c.spz", spz(cloud, 3, flags=1))
    assert "past degree 3" in tool.last.stderr
    expected = splat_layers(
        replace(cloud, harmonics=cloud.harmonics[:, :16]), CAMERA, antialiased=True
    )
    assert psnr(image, composite(expected)) > 44


def sog_with(**changes):
    files = sog_files(CLOUD)
    return zipped(files | {"meta.json": json.dumps(json.loads(files["meta.json"]) | changes)})


def sog_bomb():
    contents = bytearray(zipped(sog_files(CLOUD)))
    struct.pack_into("<I", contents, contents.index(b"PK\1\2") + 24, 3 << 30)
    return bytes(contents)


@pytest.mark.parametrize(
    "name, contents, cause",
    [
        (
            "c.ply",
            lambda: ply(CLOUD).replace(b"vertex 300", b"vertex 4000000000"),
            "it counts 4000000000",
        ),
        (
            "c.ply",
            lambda: ply(CLOUD).replace(b" opacity", b" other"),
            "lack the property 'opacity'",
        ),
        ("c.ply", lambda: ply(CLOUD).replace(b" f_rest_44", b" other"), "44 'f_rest' properties"),
        ("c.spz", lambda: spz(CLOUD, 3, count=12_000_000), "has data for fewer"),
        ("c.spz", lambda: spz(CLOUD, 3, count=200), "more than those take"),
        ("c.spz", lambda: spz(CLOUD, 4, count=200), "of another size"),
        ("c.spz", lambda: spz(CLOUD, 4, count=2**31), "limit of 12500000"),
        ("c.spz", lambda: spz(CLOUD, 1), "version 1"),
        ("c.spz", lambda: gzip.compress(bytes(99)), "does not start as an SPZ"),
        ("c.sog", lambda: sog_with(count=9999), "'count' is 9999"),
        ("c.sog", lambda: sog_with(version=1), "SOG version 1"),
        ("c.sog", lambda: zipped({"a": "b"}), "has no 'meta.json'"),
        ("c.sog", sog_bomb, "limit of 2048 MiB"),
    ],
)
def test_a_bad_file_names_its_cause(tool, name, contents, cause):
    assert cause in refusal(tool, name, contents())
