"""Comparing and encoding images."""

import shlex
from pathlib import Path

import workloads
from measure import Command, run_in_turn
from rig import ROOT, TUTORIAL_SCENE, Bench, at_most, faster, row

PAIR_COUNT = 200


def diff(bench: Bench) -> None:
    scene = workloads.crossing(bench.scratch / "pair.txt", 1000)
    images = [bench.scratch / "exact.png", bench.scratch / "distance.png"]
    for image in images:
        bench.ours(scene, "-o", image, "--sort", image.stem).run()
    turned = [bench.scratch / "before.png", bench.scratch / "after.png"]
    for image, degrees in zip(turned, (0, 0.05)):
        bench.ours(workloads.edges(image.with_suffix(".txt"), degrees), "-o", image).run()
    for work, pair in (("turned edges", turned), ("flat colours that differ", images)):
        shifted, plain = bench.ours("diff", *pair, "--shift=1"), bench.ours("diff", *pair)
        run_in_turn([shifted, plain], 5 * bench.rounds)
        at_most(f"`--shift 1` against plain `diff`, {work}", shifted, plain, 1.5)
    work = "`diff` of two 1080p renders against odiff"
    if not bench.odiff:
        row(work, "", "", None, "odiff is not installed")
        return
    ours, peer = bench.ours("diff", *images), Command([bench.odiff, *images], (0, 22))
    run_in_turn([ours, peer], 5 * bench.rounds)
    faster(work, ours, peer, 1.25)


def folders(bench: Bench) -> None:
    work = f"`diff` of {PAIR_COUNT} pairs against odiff on each"
    if not bench.odiff:
        row(work, "", "", None, "odiff is not installed")
        return
    views = bench.scratch / "pairs.txt"
    views.write_text(
        f"size 800 600\nvary turn 1..{PAIR_COUNT}\ncamera orbit azimuth $turn\n"
        f'model "{ROOT}/scenes/models/knot.glb"\n'
    )
    left, right = bench.scratch / "left", bench.scratch / "right"
    # Every pair differs, so that none is settled by its bytes alone.
    bench.ours(views, "-d", left).run()
    bench.ours(views, "-d", right, "--sort=object").run()
    ours = bench.ours("diff", left, right)
    each = [[bench.odiff, image, right / image.name] for image in left.iterdir()]
    peer = Command(["sh", "-c", "\n".join(shlex.join(map(str, one)) for one in each)], (0, 22))
    run_in_turn([ours, peer], bench.rounds)
    faster(work, ours, peer, 3)


def size(bench: Bench) -> None:
    folder = bench.scratch / "sizes"
    scenes = [
        workloads.two_quads(bench.scratch / "two.txt"),
        workloads.crossing(bench.scratch / "pair.txt", 1000),
    ]
    bench.ours(ROOT / "scenes", *scenes, *filter(Path.exists, [TUTORIAL_SCENE]), "-d", folder).run()
    stock = bench.scratch / "stock.png"
    ratios = []
    for image in folder.iterdir():
        bench.helper("plain", "--recode", image, stock).run()
        ratios.append(image.stat().st_size / stock.stat().st_size)
    row(
        f"PNG size against stock stb, worst of {len(ratios)} scenes",
        f"{max(ratios):.2f}x",
        "at most 1x",
        max(ratios) <= 1,
        f"best {min(ratios):.2f}x",
    )
