#!/usr/bin/env python3
"""Runs the comparisons of docs/performance.md and prints them as a Markdown table."""

import argparse
import os
import tempfile
from pathlib import Path

from images import diff, edges, folders, size
from models import models, tube
from ordering import constants, crossing, sprites
from previews import browser, cloud, collection, environment, turntable
from product import outlines, shadows
from rig import ROOT, Bench
from shading import frames, shaders
from splats import captures, splats
from starting import cold, release, startup, tutorial

GROUPS = {
    group.__name__: group
    for group in (
        startup,
        cold,
        tutorial,
        crossing,
        constants,
        sprites,
        shaders,
        frames,
        tube,
        models,
        browser,
        turntable,
        environment,
        collection,
        cloud,
        shadows,
        outlines,
        splats,
        captures,
        release,
        diff,
        edges,
        folders,
        size,
    )
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)}; default all"
    )
    parser.add_argument("--build", type=Path, default=ROOT / "build")
    parser.add_argument("--odiff", type=Path, help="odiff's native binary")
    parser.add_argument("--pixelmatch", type=Path, help="pixelmatch's command")
    parser.add_argument("--three", type=Path, help="the folder of three.js")
    parser.add_argument("--spark", type=Path, help="the folder of Spark")
    parser.add_argument("--release", type=Path, help="the program of release 1.2.0")
    parser.add_argument(
        "--rounds", type=int, default=5, help="short comparisons run a multiple of this"
    )
    options = parser.parse_args()
    if unknown := set(options.groups) - set(GROUPS):
        parser.error(f"unknown group: {', '.join(sorted(unknown))}")

    print(f"{len(os.sched_getaffinity(0))} processors\n")
    print("| work | result | target | | medians |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(
            options.build.resolve(),
            Path(scratch),
            options.odiff,
            options.pixelmatch,
            options.three,
            options.spark,
            options.release,
            options.rounds,
        )
        for group in options.groups or GROUPS:
            GROUPS[group](bench)


if __name__ == "__main__":
    main()
