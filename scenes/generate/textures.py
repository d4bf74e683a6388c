"""The examples' textures, drawn from formulas and fixed seeds."""

import math
import random

from PIL import Image, ImageDraw

SIZE = 256
DRAWN = 4 * SIZE  # drawn large and reduced, for smooth edges


def _canvas(color: tuple[int, int, int, int]) -> tuple[Image.Image, ImageDraw.ImageDraw]:
    image = Image.new("RGBA", (DRAWN, DRAWN), color)
    return image, ImageDraw.Draw(image)


def _reduced(image: Image.Image) -> Image.Image:
    return image.reduce(DRAWN // SIZE)


def window() -> Image.Image:
    """Pale panes, which a shape's colour tints, in an opaque frame."""
    image, pen = _canvas((0, 0, 0, 0))
    pen.rounded_rectangle((0, 0, DRAWN - 1, DRAWN - 1), 70, fill=(58, 58, 64, 255))
    for left in (44, 526):
        for top in (44, 526):
            pen.rounded_rectangle((left, top, left + 454, top + 454), 32, fill=(255, 255, 255, 118))
            pen.line((left + 60, top + 190, left + 190, top + 60), (255, 255, 255, 170), 26)
    return _reduced(image)


def grass() -> Image.Image:
    rng = random.Random(4)
    image, pen = _canvas((0, 0, 0, 0))
    for blade in range(70):
        root, height = rng.uniform(300, 724), rng.uniform(420, 990)
        lean = (root - 512) * rng.uniform(0.3, 1.2) + rng.uniform(-40, 40)
        steps = [step / 16 for step in range(17)]
        edges = [
            [(root + lean * t * t + side * 17 * (1 - t * t), DRAWN - height * t) for t in steps]
            for side in (-1, 1)
        ]
        color = (40 + blade + rng.randrange(25), 100 + blade + rng.randrange(40), 40, 255)
        pen.polygon(edges[0] + edges[1][::-1], fill=color)
    return _reduced(image)


def crate() -> Image.Image:
    rng = random.Random(2)
    image, pen = _canvas((84, 56, 32, 255))
    for top in range(0, DRAWN, 171):
        shade = rng.randrange(24)
        pen.rectangle((0, top + 6, DRAWN, top + 164), (172 + shade, 126 + shade, 76 + shade, 255))
    pen.line((0, DRAWN, DRAWN, 0), (100, 68, 38, 255), 140)
    pen.line((0, DRAWN, DRAWN, 0), (150, 106, 60, 255), 116)
    pen.rectangle((0, 0, DRAWN - 1, DRAWN - 1), outline=(100, 68, 38, 255), width=112)
    pen.rectangle((8, 8, DRAWN - 9, DRAWN - 9), outline=(156, 112, 64, 255), width=92)
    return _reduced(image).convert("RGB")


def tiles() -> Image.Image:
    image, pen = _canvas((120, 126, 136, 255))
    half = DRAWN // 2
    for column in range(2):
        for row in range(2):
            grey = 196 if column == row else 170
            box = (column * half + 6, row * half + 6, (column + 1) * half - 7, (row + 1) * half - 7)
            pen.rectangle(box, (grey, grey + 4, grey + 10, 255))
    return _reduced(image).convert("RGB")


def spark() -> Image.Image:
    """White, fading to nothing at the rim."""
    side = 64
    samples: list[int] = []
    for y in range(side):
        for x in range(side):
            radius = math.hypot(x + 0.5 - side / 2, y + 0.5 - side / 2) / (side / 2)
            samples += [255, round(255 * max(0.0, 1 - radius) ** 2)]
    return Image.frombytes("LA", (side, side), bytes(samples))


def gem() -> Image.Image:
    image, pen = _canvas((0, 0, 0, 0))
    table = [(270, 170), (512, 170), (754, 170)]
    girdle = [(70, 410), (360, 410), (664, 410), (954, 410)]
    facets = [[girdle[i], table[i], girdle[i + 1]] for i in range(3)]
    facets += [[table[i], girdle[i + 1], table[i + 1]] for i in range(2)]
    facets += [[girdle[i], girdle[i + 1], (512, 930)] for i in range(3)]
    for facet, light in zip(facets, (120, 190, 70, 160, 110, 60, 130, 10)):
        pen.polygon(facet, fill=(light, 150 + light // 2, 255, 205))
    for facet in facets:
        pen.line(facet + facet[:2], (235, 250, 255, 255), 12, joint="curve")
    return _reduced(image)


def atlas() -> Image.Image:
    """Four 8x8 tiles that touch: water, lava, grass and sand."""
    rng = random.Random(1)
    tiles = [(40, 110, 220), (240, 70, 20), (60, 160, 60), (235, 205, 130)]
    samples: list[int] = []
    for y in range(16):
        for x in range(16):
            shade = rng.randrange(16)
            samples += [value + shade for value in tiles[y // 8 * 2 + x // 8]]
    return Image.frombytes("RGB", (16, 16), bytes(samples))


def leaves() -> Image.Image:
    """A sparse bush, whose texels are solid, or transparent black."""
    rng = random.Random(3)
    image, pen = _canvas((0, 0, 0, 0))
    for _ in range(1500):
        turn, reach = rng.uniform(0, math.tau), 470 * math.sqrt(rng.random())
        x, y = 512 + reach * math.cos(turn), 512 + reach * math.sin(turn)
        lean = rng.uniform(0, math.pi)
        along, across = 16 * math.cos(lean), 16 * math.sin(lean)
        outline = [
            (along, across),
            (-across / 2.5, along / 2.5),
            (-along, -across),
            (across / 2.5, -along / 2.5),
        ]
        color = (60 + rng.randrange(70), 150 + rng.randrange(50), 55, 255)
        pen.polygon([(x + right, y + down) for right, down in outline], fill=color)
    return image.resize((SIZE, SIZE), Image.Resampling.NEAREST)
