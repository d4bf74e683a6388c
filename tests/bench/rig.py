"""What every group of comparisons uses: the commands, the peers and the table's rows."""

import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from measure import Command, median_ratio, run_in_turn

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
TUTORIAL_SCENE = SHARED / "tutorial/windows-sorted.txt"


def row(work: str, figure: str, target: str, met: bool | None, detail: str = "") -> None:
    verdict = {True: "met", False: "**missed**", None: "skipped"}[met]
    print(f"| {work} | {figure} | {target} | {verdict} | {detail} |", flush=True)


def at_most(work: str, ours: Command, other: Command, limit: float) -> None:
    ratio = median_ratio(ours, other)
    row(work, f"{ratio:.2f}x", f"at most {limit}x", ratio <= limit, times(ours, other))


def unfavourable(work: str, ours: Command, other: Command) -> None:
    print(f"| {work} | {median_ratio(ours, other):.2f}x | | | {times(ours, other)} |", flush=True)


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


@dataclass
class Bench:
    build: Path
    scratch: Path
    odiff: Path | None
    pixelmatch: Path | None
    three: Path | None
    spark: Path | None
    release: Path | None
    rounds: int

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

    def race_f3d(self, work: str, ours: Command, model: Path, options: str, factor: float) -> None:
        if not (shutil.which("f3d") and shutil.which("Xvfb")):
            row(work, "", "", None, "f3d or Xvfb is not installed")
            return
        options += " --dry-run -p --resolution 1920,1080"
        with virtual_display() as display:
            peer = Command(
                ["f3d", model, *options.split(), "--output", self.scratch / "f3d.png"],
                environment={"DISPLAY": display},
            )
            run_in_turn([ours, peer], self.rounds)
        faster(work, ours, peer, factor)
