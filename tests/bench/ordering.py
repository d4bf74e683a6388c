"""Many quads, where putting fragments in order is most of the time."""

import workloads
from measure import run_in_turn
from rig import Bench, at_most, memory

EYE_AT_4 = "--camera-position 0,0,4 --camera-focal-point 0,0,0 --camera-view-angle 45"


def crossing(bench: Bench) -> None:
    for count, limit in ((1000, 1.5), (10000, 3)):
        scene = workloads.crossing(bench.scratch / f"crossing{count}.txt", count)
        exact, distance = bench.render(scene), bench.render(scene, "--sort=distance")
        run_in_turn([exact, distance], 3 * bench.rounds)
        at_most(f"{count:,} crossing quads, `exact` against `distance`", exact, distance, limit)
    memory("10,000 crossing quads", exact, 1024)
    scene = bench.scratch / "crossing1000.txt"
    bench.race_f3d(
        "1,000 crossing quads against f3d",
        bench.render(scene),
        scene.with_suffix(".obj"),
        f"--geometry-only --opacity 0.3 {EYE_AT_4}",
        5,
    )


def constants(bench: Bench) -> None:
    many, few = (
        bench.render(workloads.crossing(bench.scratch / f"constants{count}.txt", count, True))
        for count in (4000, 400)
    )
    run_in_turn([many, few], bench.rounds)
    at_most("4,000 crossing quads with their own `blend-color`, against 400", many, few, 12)


def sprites(bench: Bench) -> None:
    million = workloads.sprites(bench.scratch / "million.txt", 1_000_000)
    exact, distance = bench.render(million), bench.render(million, "--sort=distance")
    tenth = bench.render(workloads.sprites(bench.scratch / "tenth.txt", 100_000))
    run_in_turn([exact, distance, tenth], bench.rounds)
    at_most("1,000,000 sprites, `exact` against `distance`", exact, distance, 1.15)
    at_most("1,000,000 sprites against 100,000", exact, tenth, 11)
    memory("1,000,000 sprites", exact, 700)
    with million.open("a") as scene:
        scene.write("quad at 0 -.5 0 rotate 90 0 0 size 3 3 color .4 .4 .4\n")
    exact, distance = bench.render(million), bench.render(million, "--sort=distance")
    run_in_turn([exact, distance], bench.rounds)
    at_most("those over a floor, `exact` against `distance`", exact, distance, 1.3)
