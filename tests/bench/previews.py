"""Pictures of models with their materials."""

import time
from pathlib import Path

import numpy as np
import three
import workloads
from measure import Command, run_in_turn
from rig import SHARED, Bench, at_most, faster, memory, row, unfavourable

BOTTLE = SHARED / "models/materials/WaterBottle/WaterBottle.gltf"
ENVIRONMENT = SHARED / "environments/photo_studio_01_1k.hdr"


def is_absent(work: str) -> bool:
    if not (BOTTLE.exists() and ENVIRONMENT.exists()):
        row(work, "", "", None, "../shared/models or environments is absent")
    return not (BOTTLE.exists() and ENVIRONMENT.exists())


def browser(bench: Bench) -> None:
    if is_absent("three.js"):
        return
    if not bench.three:
        row("three.js", "", "", None, "it is not installed")
        return
    scenes = sorted(three.SCENES.glob("*.txt"))
    bottle = three.seen_otherwise(
        three.SCENES / "WaterBottle.txt", bench.scratch / "bottle", ENVIRONMENT.name, False
    )
    bottle.write_text(bottle.read_text().replace("size 384 384", "size 512 512"))
    warm, cold = bench.render(BOTTLE, "--preview"), bench.render(BOTTLE, "--preview")
    cold.cold = True
    same, batch = bench.render(bottle), bench.ours(three.SCENES, "-d", bench.scratch / "nine")
    new, first, again = Command([]), Command([]), Command([])
    with three.site("three.html", {"three": bench.three}, bench.scratch / "site") as address:
        for _ in range(bench.rounds):
            start = time.perf_counter()
            with three.browser(address) as chrome:
                for peer, drawn in ((new, [bottle]), (first, scenes), (again, scenes)):
                    for scene in drawn:
                        three.draw(chrome, scene, bench.scratch / "three.png")
                    peer.seconds.append(time.perf_counter() - start)
                    start = time.perf_counter()
            run_in_turn([warm, cold, same, batch], 1)
    work = "`preview` of `WaterBottle`"
    faster(f"{work} against a new browser", warm, new, 15)
    faster("that with an empty shader cache", cold, new, 6)
    unfavourable("a new browser against the same scene, its environment filtered too", new, same)
    memory(work, warm, 250)
    faster("nine models against an open browser", batch, first, 6)
    unfavourable("a browser that has drawn the nine before, against the batch", again, batch)


def turntable(bench: Bench) -> None:
    if is_absent("a turntable"):
        return
    one = bench.render(BOTTLE, "--preview")
    turns, gif = (
        bench.ours("preview", BOTTLE, "--turntable=36", "-o", bench.scratch / name)
        for name in ("turn.apng", "turn.gif")
    )
    run_in_turn([one, turns, gif], bench.rounds)
    at_most("a 36-frame turntable of `WaterBottle` against one preview", turns, one, 10)
    unfavourable("that as a GIF", gif, one)


def environment(bench: Bench) -> None:
    if is_absent("an environment"):
        return
    scene = bench.scratch / "lit.txt"
    scene.write_text("size 8 8\nlight physical\nquad\n")
    studio, own = bench.render(scene), bench.ours(
        scene, "-o", bench.scratch / "own.png", f'--with=environment "{ENVIRONMENT}"'
    )
    run_in_turn([studio, own], 3 * bench.rounds)
    added = own.median_ms - studio.median_ms
    row("a 1024x512 environment adds", f"{added:.0f} ms", "at most 300 ms", added <= 300)


def collection(bench: Bench) -> None:
    few, many = (
        bench.ours(
            "preview",
            workloads.collection(bench.scratch / str(count), count),
            "-d",
            bench.scratch / "all",
        )
        for count in (100, 1000)
    )
    run_in_turn([few, many], 1)
    at_most("previews of 1,000 models against 100", many, few, 10.5)
    ratio = many.peak_mib() / few.peak_mib()
    row("their peak memory", f"{ratio:.2f}x", "at most 1.2x", ratio <= 1.2)


def write_cloud(path: Path, count: int) -> Path:
    """A bumpy ball with a colour for each point, as a scanner gives."""
    points = np.random.default_rng(1).normal(size=(count, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    rows = np.zeros(count, [("at", "<f4", 3), ("color", "u1", 3)])
    rows["at"], rows["color"] = points * (1 + 0.1 * np.sin(9 * points[:, :1])), 128 + 110 * points
    fields = [f"float {name}" for name in "xyz"] + [f"uchar {n}" for n in ("red", "green", "blue")]
    header = f"ply\nformat binary_little_endian 1.0\nelement vertex {count}\n"
    header += "".join(f"property {field}\n" for field in fields) + "end_header\n"
    path.write_bytes(header.encode() + rows.tobytes())
    return path


def cloud(bench: Bench) -> None:
    ours = bench.render(write_cloud(bench.scratch / "cloud.ply", 5_000_000), "--preview")
    run_in_turn([ours], 3)
    work = "a preview of 5,000,000 points"
    row(work, f"{ours.median_ms / 1000:.1f} s", "at most 5 s", ours.median_ms <= 5000)
    memory(work, ours, 1536)
