#!/usr/bin/env python3
"""Writes starting inputs for each fuzz target: seeds.py FOLDER"""

import random
import shutil
import sys
from pathlib import Path

from PIL import Image

SCENES = Path(__file__).resolve().parents[2] / "scenes"
EVERY_STATEMENT = """camera ortho height 2 eye 1 2 3 target 0 0 0 up 0 1 0 near .5 far 9
format rgba32f\nblend-space linear\nalpha straight\nsort weighted\npremultiply on\ncull back
blend constant_alpha, GL_SRC1_COLOR one zero\nblend-color #1234\nequation min max\ndepth-test off
quad corners 0 0 0 1 0 0 1 1 1 0 1 0 src1 1 1 1 .5f uv 0 0 1 1 name “a b”\nexpect 1 1 #fff within 2
"""


def write_images(folder: Path, rng: random.Random) -> None:
    picture = Image.frombytes("RGBA", (9, 7), rng.randbytes(9 * 7 * 4))
    exif = Image.Exif()
    exif[0x0112] = 6
    for mode in ("1", "L", "LA", "P", "RGB", "RGBA"):
        picture.convert(mode).save(folder / f"{mode}.png")
    picture.convert("RGB").save(folder / "stored.png", compress_level=0)
    for mode in ("L", "RGB", "CMYK"):
        picture.convert(mode).save(folder / f"{mode}.jpg", exif=exif, progressive=mode == "RGB")
    for mode in ("P", "RGB", "RGBA"):
        picture.convert(mode).save(folder / f"{mode}.bmp")
        picture.convert(mode).save(folder / f"{mode}.tga", rle=mode == "RGB")
        picture.convert(mode).save(folder / f"{mode}.webp", lossless=mode == "P")
    runs = bytearray((folder / "P.bmp").read_bytes())
    runs[30] = 1  # run-length compression
    (folder / "runs.bmp").write_bytes(
        runs[:-84] + bytes([3, 1, 0, 3, 1, 2, 3, 0, 0, 2, 1, 1, 0, 1])
    )


def main(top: Path) -> None:
    rng = random.Random(0)
    for name in ("scene", "order", "image"):
        (top / name).mkdir(parents=True, exist_ok=True)
    for scene in SCENES.glob("*.txt"):
        if scene.stat().st_size < 2000:
            shutil.copy(scene, top / "scene")
    for encoding in ("utf-8", "utf-16", "cp1252"):
        (top / f"scene/{encoding}").write_bytes(EVERY_STATEMENT.encode(encoding))
    for index in range(40):
        (top / f"order/{index}").write_bytes(rng.randbytes(20 + 8 * index))
    write_images(top / "image", rng)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
