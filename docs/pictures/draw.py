#!/usr/bin/env python3
"""Redraws the pictures beside this file: draw.py BLENDRENDER"""

import io
import subprocess
import sys
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
SCENES = HERE.parents[1] / "scenes"
SORT_MODES = ["exact", "none", "distance", "depth", "nearest-first", "weighted"]


def render(program: str, scene: str, size: str, *options: str) -> Image.Image:
    arguments = [program, str(SCENES / f"{scene}.txt"), "-o", "-", "--size", size, "--samples", "4"]
    return Image.open(io.BytesIO(subprocess.check_output([*arguments, *options])))


def save(image: Image.Image, name: str) -> None:
    image.save(HERE / f"{name}.png", optimize=True)


def main(program: str) -> None:
    for mode in ("object", "exact"):
        save(render(program, "knot", "400x400", "--sort", mode), f"knot-{mode}")
    for mode in SORT_MODES:
        save(render(program, "crossing", "280x280", "--sort", mode), f"sort-{mode}")


if __name__ == "__main__":
    main(sys.argv[1])
