"""Meshes: a dense one that is generated, and public ones as they come."""

from pathlib import Path

import workloads
from measure import run_in_turn
from ordering import EYE_AT_4
from rig import SHARED, Bench, at_most, memory, row

MODELS = SHARED / "models"


def tube(bench: Bench) -> None:
    work = "a tube of 1,000,000 triangles"
    scene = workloads.tube(bench.scratch / "tube.txt", 5000, 100)
    exact, distance = bench.render(scene), bench.render(scene, "--sort=distance")
    tenth = bench.render(workloads.tube(bench.scratch / "coarse.txt", 1250, 40))
    run_in_turn([exact, distance, tenth], bench.rounds)
    at_most(f"{work}, `exact` against `distance`", exact, distance, 1.5)
    at_most(f"{work} against 100,000", exact, tenth, 10)
    memory(work, exact, 500)
    options = f"--geometry-only --opacity 0.3 {EYE_AT_4}"
    bench.race_f3d(
        f"{work} against f3d", bench.render(scene), scene.with_suffix(".stl"), options, 3
    )


def models(bench: Bench) -> None:
    if not MODELS.exists():
        row("public models", "", "", None, "../shared/models is absent")
        return
    for name in ("tree", "ship", "khronos/AlphaBlendModeTest"):
        model = next((MODELS / name).rglob("*.gl[tb]*"))
        ours = bench.render(model, "--size=1920x1080")
        bench.race_f3d(f"`{Path(name).name}` against f3d", ours, model, "", 5)
        ours = bench.render(model, "--size=1920x1080", "--with=light physical")
        bench.race_f3d("that with `light physical`", ours, model, "", 3)
    scene = workloads.turntable(
        bench.scratch / "turn.txt", next((MODELS / "tokyo").glob("*.gl[tb]*"))
    )
    views, one = bench.ours(scene, "-d", bench.scratch / "turn"), bench.render(scene)
    run_in_turn([views, one], bench.rounds)
    at_most("36 views of `tokyo` against one", views, one, 8)
