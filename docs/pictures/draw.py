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


def main(program: str) -> None:
    banner = Image.new("RGB", (1000, 300))
    banner.paste(render(program, "windows", "400x300"), (0, 0))
    banner.paste(render(program, "crossing", "300x300"), (400, 0))
    banner.paste(render(program, "particles", "300x300"), (700, 0))
    banner.save(HERE / "banner.png", optimize=True)
    for mode in SORT_MODES:
        render(program, "crossing", "280x280", "--sort", mode).save(
            HERE / f"sort-{mode}.png", optimize=True
        )


if __name__ == "__main__":
    main(sys.argv[1])
