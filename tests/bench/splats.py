"""Gaussian splats, against Spark in headless Chromium and against our own smaller work."""

import base64
import math
import time
import zipfile
from pathlib import Path

import numpy as np
import three
from measure import Command, run_in_turn
from previews import BOTTLE
from rig import SHARED, Bench, at_most, faster, memory, row, unfavourable

ROBOT = SHARED / "splats/robot/meta.json"
TARGET = [0, 0.35, 0]
VIEWS = 9


def eye(view: int) -> list[float]:
    angle = math.radians(32.5 + 40 * view)
    return [2.61 * math.sin(angle), 1.2, 2.61 * math.cos(angle)]


def write_scene(path: Path, model: Path, view: int, more: str = "") -> Path:
    place = " ".join(map(str, eye(view)))
    path.parent.mkdir(exist_ok=True)
    path.write_text(
        f"size 1920 1080\nformat rgba32f\ncamera perspective eye {place} target 0 0.35 0 fov 40\n"
        f'model "{model}"\n{more}'
    )
    return path


def race_spark(bench: Bench, spark: Path, library: Path, one: Command, every: Command) -> None:
    packed = bench.scratch / "robot.sog"
    with zipfile.ZipFile(packed, "w") as archive:
        for path in ROBOT.parent.iterdir():
            archive.write(path, path.name)
    new, further, ours_further = Command([]), Command([]), Command([])
    links = {"three": library, "spark": spark, "robot.sog": packed}
    with three.site("spark.html", links, bench.scratch / "spark") as address:
        for _ in range(bench.rounds):
            start = time.perf_counter()
            with three.browser(address) as chrome:
                for view, peer in enumerate((new, further, further)):
                    job = {"model": "/robot.sog", "eye": eye(view), "target": TARGET, "fov": 40}
                    url = chrome.execute_script(
                        "return window.draw(arguments[0])", job | {"width": 1920, "height": 1080}
                    )
                    (bench.scratch / "spark.png").write_bytes(base64.b64decode(url.split(",")[1]))
                    peer.seconds.append(time.perf_counter() - start)
                    start = time.perf_counter()
            further.seconds[-2:] = [sum(further.seconds[-2:]) / 2]
            run_in_turn([one, every], 1)
            ours_further.seconds.append((every.seconds[-1] - one.seconds[-1]) / (VIEWS - 1))
    faster("`robot` at 1080p against Spark in a new browser", one, new, 15)
    faster("each further view against Spark in an open one", ours_further, further, 15)


def splats(bench: Bench) -> None:
    if not ROBOT.exists():
        row("splats", "", "", None, "../shared/splats is absent")
        return
    scenes = [write_scene(bench.scratch / f"views/{i}.txt", ROBOT, i) for i in range(VIEWS)]
    one, every = bench.render(scenes[0]), bench.ours(*scenes, "-d", bench.scratch / "drawn")
    if bench.spark and bench.three:
        race_spark(bench, bench.spark, bench.three, one, every)
    else:
        row("Spark", "", "", None, "it or three.js is not installed")
    pane = "quad at 0 0.4 0 size 2 1 color 1 1 1 0.3\n"
    mixed = bench.render(write_scene(bench.scratch / "mixed.txt", ROBOT, 0, pane))
    alone = bench.render(scenes[0])
    small, bottle = bench.render(ROBOT, "--preview"), bench.render(BOTTLE, "--preview")
    run_in_turn([alone, mixed, small, bottle], bench.rounds)
    memory("`robot` at 1080p", alone, 400)
    at_most("a preview of `robot` against one of `WaterBottle`", small, bottle, 3)
    unfavourable("`robot` with a pane through it against `robot` alone", mixed, alone)


def write_cloud(path: Path, count: int) -> Path:
    """A trainer's PLY of degree 3. The splats keep their size, so ten times as many cover ten
    times as much."""
    names = "x y z opacity".split() + [
        f"{name}_{i}"
        for name, n in (("scale", 3), ("rot", 4), ("f_dc", 3), ("f_rest", 45))
        for i in range(n)
    ]
    rng = np.random.default_rng(1)
    with path.open("wb") as file:
        file.write(f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n".encode())
        file.write("".join(f"property float {name}\n" for name in names).encode() + b"end_header\n")
        for _ in range(count // 100_000):
            values = rng.standard_normal((100_000, len(names)), np.float32)
            values[:, :3] *= 0.4
            values[:, 4:7] = 0.6 * values[:, 4:7] - 6.3
            values[:, 14:] *= 0.1
            file.write(values.tobytes())
    return path


def captures(bench: Bench) -> None:
    small, large = (
        bench.render(
            write_scene(
                bench.scratch / f"cloud{n}.txt", write_cloud(bench.scratch / f"{n}.ply", n), 0
            )
        )
        for n in (500_000, 5_000_000)
    )
    run_in_turn([small, large], bench.rounds)
    at_most("5,000,000 splats of degree 3 against 500,000", large, small, 10)
    memory("5,000,000 splats", large, 2560)
