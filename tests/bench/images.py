"""Comparing and encoding images."""

import re
import shlex
import subprocess
from collections.abc import Sequence
from pathlib import Path

import workloads
from measure import Command, run_in_turn
from rig import ROOT, TUTORIAL_SCENE, Bench, at_most, faster, row, unfavourable

PAIR_COUNT = 200


def diff(bench: Bench) -> None:
    scene = workloads.crossing(bench.scratch / "pair.txt", 1000)
    images = [bench.scratch / "exact.png", bench.scratch / "distance.png"]
    for image in images:
        bench.ours(scene, "-o", image, "--sort", image.stem).run()
    turned = [bench.scratch / "before.png", bench.scratch / "after.png"]
    for image, degrees in zip(turned, (0, 0.05)):
        bench.ours(workloads.edges(image.with_suffix(".txt"), degrees), "-o", image).run()
    shifted, plain = bench.ours("diff", *turned, "--shift=1"), bench.ours("diff", *turned)
    run_in_turn([shifted, plain], 5 * bench.rounds)
    at_most("`--shift 1` against plain `diff`, on turned edges", shifted, plain, 1.5)
    shifted, plain = bench.ours("diff", *images, "--shift=1"), bench.ours("diff", *images)
    run_in_turn([shifted, plain], 5 * bench.rounds)
    unfavourable("that where 29% of the pixels changed colour", shifted, plain)
    work = "`diff` of two 1080p renders against odiff"
    if not bench.odiff:
        row(work, "", "", None, "odiff is not installed")
        return
    ours, peer = bench.ours("diff", *images), Command([bench.odiff, *images], (0, 22))
    run_in_turn([ours, peer], 5 * bench.rounds)
    faster(work, ours, peer, 1.25)


def differing_pixels(pattern: str, command: Sequence[str | Path]) -> int:
    printed = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    found = re.search(pattern, printed)
    assert found, printed
    return int(found[1])


def edges(bench: Bench) -> None:
    """What each tool still counts with its allowance for anti-aliasing, and none for colour."""
    if not (bench.odiff and bench.pixelmatch):
        row("pixels that differ at edges", "", "", None, "odiff or pixelmatch is not installed")
        return
    first, second = bench.scratch / "first.png", bench.scratch / "second.png"
    bench.ours(workloads.edges(first.with_suffix(".txt"), 0), "-o", first).run()
    hairline = "--with=quad at 960 270 size 1000 1 rotate 0 0 1 color black"
    changes: tuple[tuple[str, float, list[str], bool], ...] = (
        ("turned by 0.05 degrees", 0.05, [], True),
        ("turned by 0.4 degrees", 0.4, [], True),
        ("without anti-aliasing", 0, ["--samples=1"], True),
        ("with a new thin line", 0, [hairline], False),
    )
    for change, degrees, options, should_match in changes:
        scene = workloads.edges(second.with_suffix(".txt"), degrees)
        bench.ours(scene, "-o", second, *options).run()
        plain, ours = (
            differing_pixels(
                r'"differing_pixels": (\d+)',
                bench.ours("diff", first, second, "--json=-", shift).arguments,
            )
            for shift in ("--shift=0", "--shift=1")
        )
        odiff = differing_pixels(
            r"^(\d+)", [bench.odiff, first, second, "--aa", "--threshold=0", "--parsable-stdout"]
        )
        pixelmatch = differing_pixels(
            r"different pixels: (\d+)",
            [bench.pixelmatch, first, second, bench.scratch / "map.png", "0"],
        )
        row(
            f"`--shift 1`, squares {change}",
            f"{ours} of {plain} pixels",
            "none" if should_match else "some",
            (ours == 0) == should_match,
            f"odiff {odiff}, pixelmatch {pixelmatch}",
        )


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
