"""The benchmark's scenes, generated from fixed seeds."""

import math
import random
import sys
from pathlib import Path

import numpy as np
from PIL import Image

sys.path.append(str(Path(__file__).resolve().parents[2] / "scenes/generate"))
import knot

FULL_HD = "size 1920 1080\ncamera perspective eye 0 0 4\n"
SIDE = 0.4
ALPHA = 0.3

Triple = tuple[float, float, float]


def two_quads(path: Path) -> Path:
    path.write_text("quad at -.3 0 0 color 1 0 0\nquad at .3 .2 .5 color 0 1 0 .6\n")
    return path


def views(scene: Path, folder: Path, count: int) -> list[Path]:
    """The scene from points along an arc, beside a link to its textures."""
    folder.mkdir()
    (folder / "textures").symlink_to(scene.parent.resolve() / "textures")
    paths = []
    for index in range(count):
        turn = (index / count - 0.5) * 1.2
        eye = f"{3 * math.sin(turn):.4f} {0.3 * index / count:.4f} {3 * math.cos(turn):.4f}"
        paths.append(folder / f"view{index:03}.txt")
        paths[-1].write_text(f"camera perspective eye {eye}\n{scene.read_text()}")
    return paths


def _random_frame(rng: random.Random) -> tuple[Triple, Triple]:
    """Two perpendicular unit vectors, from a uniformly random quaternion."""
    w, x, y, z = (rng.gauss(0, 1) for _ in range(4))
    s = 2 / (w * w + x * x + y * y + z * z)
    return (
        (1 - s * (y * y + z * z), s * (x * y + w * z), s * (x * z - w * y)),
        (s * (x * y - w * z), 1 - s * (x * x + z * z), s * (y * z + w * x)),
    )


def _color(rng: random.Random) -> str:
    return f"color {rng.random():.3f} {rng.random():.3f} {rng.random():.3f} {ALPHA}"


def crossing(path: Path, count: int, own_constants: bool = False) -> Path:
    """Randomly turned quads, and the same geometry beside them as OBJ."""
    rng = random.Random(count)
    scene, mesh = [FULL_HD], []
    if own_constants:
        scene.append("blend constant_color one_minus_constant_color\n")
    for index in range(count):
        if own_constants:
            scene.append(f"blend-{_color(rng)}\n")
        centre = [rng.uniform(-1, 1) for _ in range(3)]
        across, upward = _random_frame(rng)
        corners = [
            " ".join(
                f"{c + SIDE / 2 * (i * a + j * u):.6f}" for c, a, u in zip(centre, across, upward)
            )
            for i, j in ((-1, -1), (1, -1), (1, 1), (-1, 1))
        ]
        scene.append(f"quad corners {'  '.join(corners)} {_color(rng)}\n")
        mesh += [f"v {corner}\n" for corner in corners]
        mesh.append("f " + " ".join(str(4 * index + k) for k in range(1, 5)) + "\n")
    path.write_text("".join(scene))
    path.with_suffix(".obj").write_text("".join(mesh))
    return path


def sprites(path: Path, count: int) -> Path:
    rng = random.Random(count)
    with path.open("w") as scene:
        scene.write(FULL_HD)
        for _ in range(count):
            centre = " ".join(f"{rng.uniform(-1, 1):.5f}" for _ in range(3))
            scene.write(f"quad at {centre} size .01 .01 {_color(rng)}\n")
    return path


def tube(path: Path, rings: int, sides: int) -> Path:
    """A smooth knot, with its binary STL beside it."""
    mesh = knot.tube(rings, sides, 0.21)
    records = np.zeros(len(mesh.triangles), "3<f4, (3, 3)<f4, <u2")
    records["f1"] = mesh.points[mesh.triangles]
    model = path.with_suffix(".stl")
    model.write_bytes(bytes(80) + len(records).to_bytes(4, "little") + records.tobytes())
    path.write_text(f"{FULL_HD}model {model.name} color 1 1 1 {ALPHA}\n")
    return path


def turntable(path: Path, model: Path) -> Path:
    path.write_text(
        "size 800 600\nblend-space linear\nvary turn 0..350 step 10\n"
        f'camera orbit azimuth $turn elevation 20\nmodel "{model}"\n'
    )
    return path


def collection(folder: Path, count: int) -> Path:
    """Models that share no file: a ball each, with a 512x512 texture of its own."""
    folder.mkdir()
    grid = [(math.tau * i / 24, math.pi * j / 12) for j in range(13) for i in range(25)]
    ball = "".join(
        f"v {math.sin(u) * math.sin(v)} {-math.cos(v)} {math.cos(u) * math.sin(v)}\n"
        f"vt {u / math.tau} {v / math.pi}\n"
        for u, v in grid
    )
    for at in (1 + 25 * j + i for j in range(12) for i in range(24)):
        ball += "f " + " ".join(f"{n}/{n}" for n in (at, at + 1, at + 26, at + 25)) + "\n"
    rng = random.Random(0)
    for index in range(count):
        patches = Image.frombytes("RGB", (16, 16), rng.randbytes(3 * 16 * 16))
        patches.resize((512, 512)).save(folder / f"{index}.jpg")
        (folder / f"{index}.mtl").write_text(f"newmtl skin\nKd 1 1 1\nmap_Kd {index}.jpg\n")
        (folder / f"{index}.obj").write_text(f"mtllib {index}.mtl\nusemtl skin\n{ball}")
    return folder


def edges(path: Path, degrees: float) -> Path:
    """Solid anti-aliased squares, each turned by `degrees` more than at 0."""
    rng = random.Random(0)
    lines = ["size 1920 1080\nsamples 4\ncamera pixels\nclear 1 1 1\n"]
    for x in range(120, 1920, 240):
        for y in range(135, 1080, 270):
            turn = rng.uniform(0, 90) + degrees
            lines.append(f"quad at {x} {y} size 160 160 rotate 0 0 {turn} color 0 .2 {x / 1920}\n")
    path.write_text("".join(lines))
    return path
