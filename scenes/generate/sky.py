"""An evening sky with a low sun, as a Radiance panorama."""

import itertools
import math

WIDTH, HEIGHT = 256, 128
SUN = (222, 44)  # its column and row


def radiance(x: int, y: int) -> list[float]:
    if abs(x - SUN[0]) <= 1 and abs(y - SUN[1]) <= 1:
        return [900, 640, 380]
    height = math.cos(math.pi * (y + 0.5) / HEIGHT)
    if height < 0:
        return [value * (1 + 1.5 * (1 + height) ** 8) for value in (0.2, 0.19, 0.13)]
    glow = (1 - height) ** 5
    return [high + (low - high) * glow for high, low in ((0.16, 1.1), (0.3, 0.65), (0.7, 0.4))]


def shared_exponent(color: list[float]) -> list[int]:
    exponent = math.frexp(max(color))[1]
    return [int(value * 2 ** (8 - exponent)) for value in color] + [exponent + 128]


def evening() -> bytes:
    data = f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n-Y {HEIGHT} +X {WIDTH}\n".encode()
    for y in range(HEIGHT):
        data += bytes([2, 2]) + WIDTH.to_bytes(2, "big")
        for channel in zip(*(shared_exponent(radiance(x, y)) for x in range(WIDTH))):
            for value, run in itertools.groupby(channel):
                length = len(list(run))
                for start in range(0, length, 127):
                    data += bytes([128 + min(length - start, 127), value])
    return data
