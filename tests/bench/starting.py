"""Small scenes, where starting the driver and compiling shaders is most of the time."""

import workloads
from measure import Command, run_in_turn
from rig import ROOT, TUTORIAL_SCENE, Bench, at_most, faster, row, unfavourable

VIEW_COUNT = 200


def startup(bench: Bench) -> None:
    floor = bench.helper("floor")
    two = bench.render(workloads.two_quads(bench.scratch / "two.txt"))
    run_in_turn([floor, two], 5 * bench.rounds)
    at_most("two quads against the floor", two, floor, 1.15)


def tutorial(bench: Bench) -> None:
    if not TUTORIAL_SCENE.exists():
        row("the tutorial scene", "", "", None, "../shared/tutorial is absent")
        return
    floor, single = bench.helper("floor"), bench.render(TUTORIAL_SCENE)
    run_in_turn([floor, single], 5 * bench.rounds)
    at_most("windows-sorted against the floor", single, floor, 1.6)

    folder, golden, plain_out = (bench.scratch / name for name in ("views", "golden", "plain"))
    views = workloads.views(TUTORIAL_SCENE, folder, VIEW_COUNT)
    plain_out.mkdir()
    bench.ours("test", folder, "--golden", golden, "--update").run()
    floor, plain = bench.helper("floor"), bench.helper("plain", plain_out, *views)
    batch = bench.ours(folder, "-d", bench.scratch / "batch")
    test = bench.ours("test", folder, "--golden", golden)
    run_in_turn([floor, batch, test, plain], bench.rounds)
    # The race is fair only if both drew the same picture.
    image = views[0].with_suffix(".png").name
    Command(
        [
            *bench.ours("diff").arguments,
            plain_out / image,
            golden / image,
            "--tolerance=2",
            "--max-pixels=0.1%",
        ]
    ).run()
    faster("200 views against plain", batch, plain, 4)
    at_most("200 views against the floor", batch, floor, 28)
    at_most("`test` of the views against rendering them", test, batch, 1.1)


def release(bench: Bench) -> None:
    if not (bench.release and TUTORIAL_SCENE.exists()):
        row("release 1.2.0", "", "", None, "it or ../shared/tutorial is absent")
        return
    workloads.views(TUTORIAL_SCENE, bench.scratch / "again", VIEW_COUNT)
    for work, scenes, rounds in (
        ("two quads", workloads.two_quads(bench.scratch / "two.txt"), 10),
        ("1,000 crossing quads", workloads.crossing(bench.scratch / "cross.txt", 1000), 3),
        ("the examples of 1.1.0", ROOT / "tests/released/1.1.0/scenes/examples", 3),
        ("the examples of 1.2.0", ROOT / "tests/released/1.2.0/scenes/examples", 3),
        ("200 views", bench.scratch / "again", 1),
    ):
        ours = bench.ours(scenes, "-d", bench.scratch / "released")
        theirs = Command([bench.release, *ours.arguments[1:]])
        run_in_turn([ours, theirs], rounds * bench.rounds)
        faster(f"{work} against release 1.2.0", ours, theirs, 1)


def cold(bench: Bench) -> None:
    examples = ROOT / "tests/released/1.0.0/scenes/examples"
    for work, arguments, limit in (
        ("the ten examples of 1.0.0", (examples, "-d", bench.scratch / "examples"), 3),
        ("`windows.txt`", (ROOT / "scenes/windows.txt", "-o", bench.scratch / "windows.png"), 1.6),
    ):
        empty, warm = bench.ours(*arguments), bench.ours(*arguments)
        empty.cold = True
        run_in_turn([empty, warm], 3 * bench.rounds)
        at_most(f"{work}, empty shader cache against warm", empty, warm, limit)
    # Long enough for optimised shaders to repay their compiling.
    scene = workloads.crossing(bench.scratch / "long.txt", 10000)
    default, optimised = bench.render(scene), bench.render(scene)
    default.cold = optimised.cold = True
    optimised.environment = {"GALLIVM_PERF": ""}
    run_in_turn([default, optimised], bench.rounds)
    unfavourable("10,000 crossing quads, empty cache, against `GALLIVM_PERF=`", default, optimised)
