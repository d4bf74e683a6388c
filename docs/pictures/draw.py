#!/usr/bin/env python3
"""Redraws the pictures beside this file: draw.py BLENDRENDER"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
SORT_MODES = "exact none distance depth nearest-first weighted object peel:2 stochastic".split()
# What each page's own commands write, and the longest side that it is shown at.
FROM_PAGES = {
    "README.md": {"glass.png": 250, "model.png": 256, "splats.png": 256, "shader.png": 256},
    "docs/models.md": {
        "product.png": 384, "floor.png": 300, "outline.png": 256, "see-through.png": 256,
        "wireframe.png": 256, "evening.png": 384, "difference.png": 300,
        **{f"views/glassware-{index}.png": 192 for index in range(4)},
    },
    "docs/splats.md": {"views/front.png": 320, "pane.png": 384},
    "docs/shaders.md": {"ripple.png": 256, "rings.gif": 128, "passes.png": 256, "transition.png": 256},
    "docs/recipes.md": {"smooth.png": 200},
}  # fmt: skip


def keep(path: Path, side: int) -> None:
    """On white, so that a dark theme shows it too."""
    if path.suffix == ".gif":
        shutil.copy(path, HERE)
        return
    drawn = Image.open(path).convert("RGBA")
    picture = Image.alpha_composite(Image.new("RGBA", drawn.size, "white"), drawn).convert("RGB")
    picture.thumbnail((side, side))
    picture.save(HERE / path.name, optimize=True)


def follow(page: Path, program: Path, folder: Path) -> None:
    """tests/docs checks these commands; a `diff` among them exits with 1."""
    search_path = {"PATH": f"{program.parent}:{os.environ['PATH']}"}
    for _, name, body in re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(), re.M | re.S):
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(body)
        elif "./dev test" not in body:
            script = "\n".join(re.findall(r"^\$ (.*)", body, re.M)) or body
            command = ["bash", "-c", script.replace("./dev run", "blendrender")]
            subprocess.run(
                command, cwd=folder, env=os.environ | search_path, stdout=subprocess.DEVNULL
            )


def main(program: Path, folder: Path) -> None:
    def render(scene: str, name: str, *options: str) -> None:
        output = folder / f"{name}.png"
        subprocess.run([program, ROOT / f"scenes/{scene}.txt", "-o", output, *options], check=True)
        keep(output, sys.maxsize)

    for mode in ("object", "exact"):
        render("knot", f"knot-{mode}", "--size=400x400", "--sort", mode)
    for mode in SORT_MODES:
        render("crossing", f"sort-{mode.replace(':', '-')}", "--size=280x280", "--sort", mode)
    for recipe in ("fringes", "group", "atlas", "foliage", "masks", "dissolve", "trails"):
        render(recipe, recipe)
    for page, pictures in FROM_PAGES.items():
        shutil.copytree(ROOT / "scenes", folder / page / "scenes")
        follow(ROOT / page, program, folder / page)
        for name, side in pictures.items():
            keep(folder / page / name, side)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1]).resolve(), Path(scratch))
