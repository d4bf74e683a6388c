#!/usr/bin/env python3
"""Rewrites the example textures and models."""

from pathlib import Path

import textures
from glassware import glassware
from knot import glass_knot
from lettering import labels
from nut import write_nut
from sky import evening
from toadstool import cameras, toadstool

SCENES = Path(__file__).resolve().parents[1]

FACTORS = "zero one src_alpha one_minus_src_alpha src_color dst_color".split()
EQUATIONS = "add subtract reverse_subtract min max".split()
ADVANCED = (
    "multiply screen overlay darken lighten color-dodge color-burn hard-light soft-light "
    "difference exclusion hue saturation color luminosity"
).split()

Label = tuple[str, float, float]


def write_labels(name: str, size: tuple[int, int], texts: list[Label]) -> None:
    labels(size, texts, 1.5).save(SCENES / f"textures/{name}-labels.png", optimize=True)


def factor_labels() -> None:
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
    texts += [(equation, 235 + 167 * column, 624) for column, equation in enumerate(EQUATIONS)]
    write_labels("chart", (990, 730), texts)


def advanced_labels() -> None:
    texts: list[Label] = [
        (equation, 99 + 174 * (index % 5), 26 + 170 * (index // 5))
        for index, equation in enumerate(ADVANCED)
    ]
    write_labels("advanced", (894, 534), texts)


def main() -> None:
    for draw in (
        textures.window,
        textures.grass,
        textures.crate,
        textures.tiles,
        textures.spark,
        textures.gem,
        textures.atlas,
        textures.leaves,
    ):
        draw().save(SCENES / f"textures/{draw.__name__}.png", optimize=True)
    (SCENES / "models/knot.glb").write_bytes(glass_knot())
    (SCENES / "models/glassware.glb").write_bytes(glassware())
    (SCENES / "models/toadstool.spz").write_bytes(toadstool())
    (SCENES / "models/cameras.json").write_text(cameras())
    (SCENES / "textures/evening.hdr").write_bytes(evening())
    write_nut(SCENES / "models/nut.3mf")
    factor_labels()
    advanced_labels()


if __name__ == "__main__":
    main()
