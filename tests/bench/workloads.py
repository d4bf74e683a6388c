"""The benchmark's scenes, generated from fixed seeds."""

import math
import random
from pathlib import Path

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


def crossing(path: Path, count: int) -> Path:
    """Randomly turned quads, and the same geometry beside them as OBJ."""
    rng = random.Random(count)
    scene, mesh = [FULL_HD], []
    for index in range(count):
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
