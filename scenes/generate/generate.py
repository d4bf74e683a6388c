#!/usr/bin/env python3
"""Rewrites the example textures, and the scenes that are too regular to write by hand."""

import random
from pathlib import Path

import textures
from knot import glass_knot
from lettering import labels

SCENES = Path(__file__).resolve().parents[1]
MADE_BY = "# Written by generate/generate.py."

FACTORS = "zero one src_alpha one_minus_src_alpha src_color dst_color".split()
EQUATIONS = "add subtract reverse_subtract min max".split()
ADVANCED = (
    "multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light "
    "difference exclusion hue saturation color luminosity"
).split()

Label = tuple[str, float, float]


def write_chart(
    name: str, size: tuple[int, int], about: str, body: list[str], texts: list[Label]
) -> None:
    labels(size, texts, 1.5).save(SCENES / f"textures/{name}-labels.png", optimize=True)
    head = [about, MADE_BY, f"size {size[0]} {size[1]}", "clear #1b1e26", "camera pixels", ""]
    head.append(
        f"quad rect 0 0 {size[0]} {size[1]} texture textures/{name}-labels.png color #d5dae6"
    )
    (SCENES / f"{name}.txt").write_text("\n".join(head + body) + "\n")


def swatch(x: int, y: int, state: list[str]) -> list[str]:
    """Orange at alpha 0.6, half on a blue ramp and half on the background."""
    ramp = f"quad rect {x} {y} 84 54 colors #1d4ed8 #e0f2fe #e0f2fe #1d4ed8"
    return ["", "blend off", ramp, *state, f"quad rect {x + 26} {y + 16} 84 54 color 1 0.5 0.1 0.6"]


def factor_chart() -> None:
    body: list[str] = []
    texts: list[Label] = [
        ("destination factor", 570, 22),
        ("source factor", 90, 62),
        ("equation", 90, 675),
    ]
    for index, factor in enumerate(FACTORS):
        lines = factor.replace("minus_", "minus_ ").split()
        for line, text in enumerate(lines):
            offset = 15 * line - 7.5 * (len(lines) - 1)
            texts += [(text, 235 + 134 * index, 56 + offset), (text, 90, 119 + 86 * index + offset)]
        for column, destination in enumerate(FACTORS):
            body += swatch(180 + 134 * column, 84 + 86 * index, [f"blend {factor} {destination}"])
    for column, equation in enumerate(EQUATIONS):
        texts.append((equation, 235 + 167 * column, 624))
        body += swatch(180 + 167 * column, 640, ["blend one one", f"equation {equation}"])
    about = (
        "# Blend factors under equation add; below them, the five equations under blend one one."
    )
    write_chart("chart", (990, 730), about, body, texts)


def advanced_chart() -> None:
    body: list[str] = []
    texts: list[Label] = []
    for index, equation in enumerate(ADVANCED):
        x, y = 24 + 174 * (index % 5), 40 + 170 * (index // 5)
        texts.append((equation, x + 75, y - 14))
        body += [
            "",
            "blend off",
            f"quad rect {x} {y} 150 130 colors #102a6b #16a085 #fdf6e3 #c0392b",
        ]
        body += ["blend over", f"equation {equation}"]
        body.append(
            f"quad at {x + 75} {y + 65} size 140 140 texture textures/gem.png color #ffb3e6"
        )
    write_chart(
        "advanced", (894, 534), "# One gem under each of the 15 advanced equations.", body, texts
    )


def particles() -> None:
    rng = random.Random(7)
    lines = ["# A fire: smoke blended over, and flames and sparks that add their light.", MADE_BY]
    lines += ["size 600 600", "clear #0b0d14", "texture spark textures/spark.png"]
    kinds = [
        ("smoke", "over", 70, (-0.1, 1.0), (0.08, 0.30), (0.45, 0.80), "#6b728040"),
        ("flames", "additive", 190, (-0.85, 0.2), (0.22, 0.04), (0.55, 0.22), "#ff5a143c"),
        ("sparks", "additive", 70, (-0.6, 0.9), (0.20, 0.38), (0.06, 0.03), "#ffd27a"),
    ]
    for name, blend, count, heights, spreads, sizes, color in kinds:
        lines += ["", f"# The {name}.", f"blend {blend}"]
        for _ in range(count):
            age = rng.random() ** 1.4
            y, spread, size = (a + (b - a) * age for a, b in (heights, spreads, sizes))
            at = f"{rng.gauss(0, spread * 0.7):.3f} {y:.3f} {rng.gauss(0, spread):.3f}"
            lines.append(f"quad at {at} size {size:.2f} {size:.2f} texture spark color {color}")
    (SCENES / "particles.txt").write_text("\n".join(lines) + "\n")


def main() -> None:
    for draw in (
        textures.window,
        textures.grass,
        textures.crate,
        textures.tiles,
        textures.spark,
        textures.gem,
    ):
        draw().save(SCENES / f"textures/{draw.__name__}.png", optimize=True)
    (SCENES / "models/knot.glb").write_bytes(glass_knot())
    factor_chart()
    advanced_chart()
    particles()


if __name__ == "__main__":
    main()
