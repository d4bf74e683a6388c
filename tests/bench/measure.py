"""Times whole processes against each other, in turn within one run."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

WARM_UP_ROUNDS = 2  # they fill the page cache and the driver's shader cache


@dataclass
class Command:
    arguments: Sequence[str | Path]
    statuses: tuple[int, ...] = (0,)
    environment: dict[str, str] = field(default_factory=dict)
    cold: bool = False  # each run starts from an empty shader cache
    seconds: list[float] = field(default_factory=list)

    def run(self, prefix: Sequence[str] = ()) -> float:
        with tempfile.TemporaryDirectory() as empty:
            cache = {"MESA_SHADER_CACHE_DIR": empty} if self.cold else {}
            environment = os.environ | self.environment | cache
            start = time.perf_counter()
            done = subprocess.run(
                [*prefix, *self.arguments], capture_output=True, check=False, env=environment
            )
            elapsed = time.perf_counter() - start
        if done.returncode not in self.statuses:
            raise SystemExit(
                f"{self.arguments[0]} exited with {done.returncode}: {done.stderr[:500]!r}"
            )
        return elapsed

    def peak_mib(self) -> float:
        # Through GNU time, since a child of this process would start from Python's own peak.
        with tempfile.NamedTemporaryFile("r") as log:
            self.run(["time", "--quiet", "--format=%M", f"--output={log.name}"])
            return int(log.read()) / 1024

    @property
    def median_ms(self) -> float:
        return 1000 * statistics.median(self.seconds)


def run_in_turn(commands: Sequence[Command], rounds: int) -> None:
    for index in range(WARM_UP_ROUNDS + rounds):
        # Memory that the run before has just freed is cheaper to touch, so the order alternates.
        for command in commands[:: -1 if index % 2 else 1]:
            elapsed = command.run()
            if index >= WARM_UP_ROUNDS:
                command.seconds.append(elapsed)


def median_ratio(top: Command, bottom: Command) -> float:
    """Round by round, so that a slow spell of the machine cancels out."""
    return statistics.median(a / b for a, b in zip(top.seconds, bottom.seconds))
