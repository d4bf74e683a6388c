"""A toadstool on moss, made of Gaussian splats, and cameras that look at it."""

import gzip
import json
import math
import random
import struct
from collections.abc import Iterator
from typing import NamedTuple

Triple = tuple[float, float, float]


class Splat(NamedTuple):
    centre: Triple
    normal: Triple  # where its own z points
    scale: Triple
    color: Triple
    opacity: float


def around(radius: float, angle: float, height: float) -> Triple:
    return radius * math.cos(angle), height, radius * math.sin(angle)


def lit(color: Triple, normal: Triple, rng: random.Random) -> Triple:
    light = (
        0.72
        + 0.3 * (0.4 * normal[0] + 0.8 * normal[1] + 0.45 * normal[2])
        + rng.uniform(-0.04, 0.04)
    )
    return color[0] * light, color[1] * light, color[2] * light


def cap(rng: random.Random) -> Iterator[Splat]:
    golden_angle = math.pi * (3 - math.sqrt(5))

    def on_dome(index: int, count: int) -> Triple:
        height = 1 - 0.9 * (index + 0.5) / count
        return around(math.sqrt(1 - height * height), index * golden_angle, height)

    spots = [on_dome(index, 22) for index in range(22)]
    for index in range(2400):
        normal = on_dome(index, 2400)
        is_white = min(math.dist(normal, spot) for spot in spots) < 0.13
        color = lit((1, 0.96, 0.88) if is_white else (0.9, 0.14, 0.1), normal, rng)
        centre = 0.62 * normal[0], 0.72 + 0.45 * normal[1], 0.62 * normal[2]
        yield Splat(centre, normal, (0.018, 0.018, 0.004), color, 0.95)


def stem_and_moss(rng: random.Random) -> Iterator[Splat]:
    for _ in range(900):
        angle, height = rng.uniform(0, math.tau), rng.uniform(0, 0.9)
        normal = around(1, angle, 0)
        color = lit((1.1 - 0.5 * height, 1.05 - 0.5 * height, 0.9 - 0.5 * height), normal, rng)
        yield Splat(
            around(0.17 - 0.06 * height, angle, height), normal, (0.025, 0.025, 0.005), color, 0.9
        )
    for _ in range(2200):
        radius, angle = 0.9 * math.sqrt(rng.random()), rng.uniform(0, math.tau)
        shade = rng.uniform(0.6, 1.1) * (0.5 + 0.55 * radius)
        leaning = around(0.4, rng.uniform(0, math.tau), math.sqrt(0.84))
        scale = (0.04, 0.04, 0.01) if rng.random() < 0.5 else (0.005, 0.005, 0.04)
        color = 0.42 * shade, 0.72 * shade, 0.2 * shade
        yield Splat(around(radius, angle, scale[2]), leaning, scale, color, 0.8)


def to_bytes(values: Iterator[float]) -> bytes:
    return bytes(min(max(round(value), 0), 255) for value in values)


def turn_from_z(normal: Triple) -> Triple:
    """The x, y and z of the quaternion that takes +z there."""
    length = math.sqrt(2 + 2 * normal[2])
    return (-normal[1] / length, normal[0] / length, 0) if length > 1e-4 else (1, 0, 0)


def toadstool() -> bytes:
    """As SPZ version 2."""
    rng = random.Random(1)
    splats = [*cap(rng), *stem_and_moss(rng)]
    arrays = [
        struct.pack("<4sIIBBBB", b"NGSP", 2, len(splats), 0, 12, 0, 0),
        *(round(4096 * x).to_bytes(3, "little", signed=True) for s in splats for x in s.centre),
        to_bytes(255 * s.opacity for s in splats),
        to_bytes(255 * (0.5 + 0.15 * (x - 0.5) / 0.28209479) for s in splats for x in s.color),
        to_bytes(16 * (math.log(x) + 10) for s in splats for x in s.scale),
        to_bytes(127.5 * (x + 1) for s in splats for x in turn_from_z(s.normal)),
    ]
    return gzip.compress(b"".join(arrays), mtime=0)


def cameras() -> str:
    """As a trainer writes them: each looks along its z, with its y down."""
    views = []
    for number, name in enumerate(("front", "side", "back")):
        x, _, z = around(1, math.pi / 2 * (1 - number), 0)
        columns = [(z, 0, -x), (0.28 * x, -0.96, 0.28 * z), (-0.96 * x, -0.28, -0.96 * z)]
        pose = {
            "position": [round(value, 6) + 0 for value in (2.88 * x, 1.3, 2.88 * z)],
            "rotation": [[round(column[row], 6) + 0 for column in columns] for row in range(3)],
        }
        views.append({"img_name": name, "width": 320, "height": 240, "fx": 400, "fy": 400} | pose)
    return "[\n" + ",\n".join(map(json.dumps, views)) + "\n]\n"
