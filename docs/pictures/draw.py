#!/usr/bin/env python3
"""Redraws the pictures beside this file: draw.py BLENDRENDER"""

import io
import subprocess
import sys
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
SCENES = HERE.parents[1] / "scenes"
SORT_MODES = "exact none distance depth nearest-first weighted object peel:2 stochastic".split()


def render(program: str, scene: str, *options: str) -> Image.Image:
    arguments = [program, str(SCENES / f"{scene}.txt"), "-o", "-", *options]
    return Image.open(io.BytesIO(subprocess.check_output(arguments)))


def save(image: Image.Image, name: str) -> None:
    image.save(HERE / f"{name}.png", optimize=True)


def main(program: str) -> None:
    for mode in ("object", "exact"):
        save(render(program, "knot", "--size=400x400", "--sort", mode), f"knot-{mode}")
    for mode in SORT_MODES:
        save(
            render(program, "crossing", "--size=280x280", "--sort", mode),
            f"sort-{mode.replace(':', '-')}",
        )
    model = str(SCENES / "models/glassware.glb")
    subprocess.run(
        [
            program,
            "preview",
            model,
            "--size=400x400",
            "--background=white",
            "-o",
            HERE / "preview.png",
        ],
        check=True,
    )
    for recipe in ("fringes", "group", "atlas", "foliage", "masks", "dissolve"):
        save(render(program, recipe), recipe)


if __name__ == "__main__":
    main(sys.argv[1])
