#!/usr/bin/env python3
"""Runs the comparisons of docs/performance.md and prints them as a Markdown table."""

import argparse
import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import workloads
from measure import Command, median_ratio, run_in_turn

ROOT = Path(__file__).resolve().parents[2]
TUTORIAL_SCENE = ROOT.parent / "shared/tutorial/windows-sorted.txt"
VIEW_COUNT = 200


def row(work: str, figure: str, target: str, met: bool | None, detail: str = "") -> None:
    verdict = {True: "met", False: "**missed**", None: "skipped"}[met]
    print(f"| {work} | {figure} | {target} | {verdict} | {detail} |", flush=True)


def at_most(work: str, ours: Command, other: Command, limit: float) -> None:
    ratio = median_ratio(ours, other)
    row(work, f"{ratio:.2f}x", f"at most {limit}x", ratio <= limit, times(ours, other))


def faster(work: str, ours: Command, other: Command, factor: float) -> None:
    ratio = median_ratio(other, ours)
    row(work, f"{ratio:.2f}x faster", f"at least {factor}x", ratio >= factor, times(ours, other))


def memory(work: str, ours: Command, limit: int) -> None:
    peak = ours.peak_mib()
    row(f"{work}, peak memory", f"{peak:.0f} MiB", f"at most {limit} MiB", peak <= limit)


def times(ours: Command, other: Command) -> str:
    return f"{ours.median_ms:.0f} / {other.median_ms:.0f} ms"


@contextmanager
def virtual_display() -> Iterator[str]:
    """One server for all rounds, so that its start-up is not charged to f3d."""
    arguments = ["Xvfb", "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1920x1080x24"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        assert server.stdout
        try:
            yield f":{int(server.stdout.readline())}"
        finally:
            server.terminate()


class Bench:
    def __init__(self, build: Path, scratch: Path, odiff: Path | None, rounds: int) -> None:
        self.build, self.scratch, self.odiff, self.rounds = build, scratch, odiff, rounds

    def ours(self, *arguments: str | Path) -> Command:
        return Command(
            [self.build / "src/blendrender", *arguments], (0, 1) if arguments[0] == "diff" else (0,)
        )

    def render(self, scene: Path, *options: str) -> Command:
        return self.ours(
            scene, "-o", self.scratch / f"{scene.stem}{''.join(options)}.png", *options
        )

    def helper(self, name: str, *arguments: str | Path) -> Command:
        return Command([self.build / "tests/bench" / name, *arguments])

    def startup(self) -> None:
        floor = self.helper("floor")
        two = self.render(workloads.two_quads(self.scratch / "two.txt"))
        run_in_turn([floor, two], 5 * self.rounds)
        at_most("two quads against the floor", two, floor, 1.15)

    def tutorial(self) -> None:
        if not TUTORIAL_SCENE.exists():
            row("the tutorial scene", "", "", None, "../shared/tutorial is absent")
            return
        floor, single = self.helper("floor"), self.render(TUTORIAL_SCENE)
        run_in_turn([floor, single], 5 * self.rounds)
        at_most("windows-sorted against the floor", single, floor, 1.6)

        folder, golden, plain_out = (self.scratch / name for name in ("views", "golden", "plain"))
        views = workloads.views(TUTORIAL_SCENE, folder, VIEW_COUNT)
        plain_out.mkdir()
        self.ours("test", folder, "--golden", golden, "--update").run()
        floor, plain = self.helper("floor"), self.helper("plain", plain_out, *views)
        batch = self.ours(folder, "-d", self.scratch / "batch")
        test = self.ours("test", folder, "--golden", golden)
        run_in_turn([floor, batch, test, plain], self.rounds)
        # The race is fair only if both drew the same picture.
        image = views[0].with_suffix(".png").name
        Command(
            [
                *self.ours("diff").arguments,
                plain_out / image,
                golden / image,
                "--tolerance=2",
                "--max-pixels=0.1%",
            ]
        ).run()
        faster("200 views against plain", batch, plain, 4)
        at_most("200 views against the floor", batch, floor, 28)
        at_most("`test` of the views against rendering them", test, batch, 1.1)

    def crossing(self) -> None:
        for count, limit in ((1000, 1.5), (10000, 3)):
            scene = workloads.crossing(self.scratch / f"crossing{count}.txt", count)
            exact, distance = self.render(scene), self.render(scene, "--sort=distance")
            run_in_turn([exact, distance], 3 * self.rounds)
            at_most(f"{count:,} crossing quads, `exact` against `distance`", exact, distance, limit)
        memory("10,000 crossing quads", exact, 1024)

    def f3d(self) -> None:
        work = "1,000 crossing quads against f3d's depth peeling"
        if not (shutil.which("f3d") and shutil.which("Xvfb")):
            row(work, "", "", None, "f3d or Xvfb is not installed")
            return
        scene = workloads.crossing(self.scratch / "crossing1000.txt", 1000)
        with virtual_display() as display:
            options = "--dry-run --geometry-only --opacity 0.3 -p --resolution 1920,1080"
            camera = "--camera-position 0,0,4 --camera-focal-point 0,0,0 --camera-view-angle 45"
            peer = Command(
                [
                    "env",
                    f"DISPLAY={display}",
                    "f3d",
                    scene.with_suffix(".obj"),
                    *options.split(),
                    *camera.split(),
                    "--output",
                    self.scratch / "f3d.png",
                ]
            )
            exact = self.render(scene)
            run_in_turn([exact, peer], self.rounds)
        faster(work, exact, peer, 5)

    def sprites(self) -> None:
        million = workloads.sprites(self.scratch / "million.txt", 1_000_000)
        exact, distance = self.render(million), self.render(million, "--sort=distance")
        tenth = self.render(workloads.sprites(self.scratch / "tenth.txt", 100_000))
        run_in_turn([exact, distance, tenth], self.rounds)
        at_most("1,000,000 sprites, `exact` against `distance`", exact, distance, 1.15)
        at_most("1,000,000 sprites against 100,000", exact, tenth, 11)
        memory("1,000,000 sprites", exact, 700)

    def diff(self) -> None:
        work = "`diff` of two 1080p renders against odiff"
        if not self.odiff:
            row(work, "", "", None, "odiff is not installed")
            return
        scene = workloads.crossing(self.scratch / "pair.txt", 1000)
        images = [self.scratch / "exact.png", self.scratch / "distance.png"]
        for image in images:
            self.ours(scene, "-o", image, "--sort", image.stem).run()
        ours, peer = self.ours("diff", *images), Command([self.odiff, *images], (0, 22))
        run_in_turn([ours, peer], 5 * self.rounds)
        faster(work, ours, peer, 1.25)

    def size(self) -> None:
        folder = self.scratch / "sizes"
        scenes = [
            workloads.two_quads(self.scratch / "two.txt"),
            workloads.crossing(self.scratch / "pair.txt", 1000),
        ]
        self.ours(
            ROOT / "scenes", *scenes, *filter(Path.exists, [TUTORIAL_SCENE]), "-d", folder
        ).run()
        stock = self.scratch / "stock.png"
        ratios = []
        for image in folder.iterdir():
            self.helper("plain", "--recode", image, stock).run()
            ratios.append(image.stat().st_size / stock.stat().st_size)
        row(
            f"PNG size against stock stb, worst of {len(ratios)} scenes",
            f"{max(ratios):.2f}x",
            "at most 1x",
            max(ratios) <= 1,
            f"best {min(ratios):.2f}x",
        )


def main() -> None:
    groups = ["startup", "tutorial", "crossing", "f3d", "sprites", "diff", "size"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(groups)}; default all"
    )
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--odiff", type=Path, help="odiff's native binary")
    parser.add_argument(
        "--rounds", type=int, default=5, help="short comparisons run a multiple of this"
    )
    options = parser.parse_args()
    if unknown := set(options.groups) - set(groups):
        parser.error(f"unknown group: {', '.join(sorted(unknown))}")

    print(f"{len(os.sched_getaffinity(0))} processors\n")
    print("| work | result | target | | medians |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(options.build.resolve(), Path(scratch), options.odiff, options.rounds)
        for group in options.groups or groups:
            getattr(bench, group)()


if __name__ == "__main__":
    main()
