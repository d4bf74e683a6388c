import io
import zlib

import numpy as np
import png
import pytest
from PIL import Image, ImageOps
from support.pngs import png_file
from support.tool import SHARED, assert_close, load, needs_shared


def one_to_one(path, size, options="defringe off"):
    rectangle = f"{size[0]} {size[1]}"
    return f'size {rectangle}\ncamera pixels\nalpha raw\nblend off\ntexture t "{path}" {options}\nquad rect 0 0 {rectangle} texture t'


def decode_with_pypng(path):
    """RGBA out of 255, unrounded. asRGBA() would apply sBIT, and samples are used as stored."""
    width, height, rows, info = png.Reader(filename=path).read()
    samples = np.array([list(row) for row in rows]).reshape(height, width, -1)
    if "palette" in info and not info["greyscale"] and info["planes"] == 1:
        return np.array([(*entry, 255)[:4] for entry in info["palette"]])[samples[..., 0]]
    top = 2 ** info["bitdepth"] - 1
    color = samples[..., :-1] if info["alpha"] else samples
    keyed = (color == info.get("transparent", -1)).all(axis=2, keepdims=True)
    alpha = samples[..., -1:] if info["alpha"] else np.where(keyed, 0, top)
    return np.concatenate([np.broadcast_to(color, (height, width, 3)), alpha], axis=2) * 255 / top


@needs_shared("pngsuite")
@pytest.mark.parametrize("options", ["defringe off", "defringe on"])
def test_pngsuite(each_backend, options):
    paths = sorted((SHARED / "pngsuite").glob("*.png"))
    assert len(paths) == 161
    expected = [decode_with_pypng(path) for path in paths]
    images = each_backend.render_all(
        [one_to_one(p, e.shape[1::-1], options) for p, e in zip(paths, expected)]
    )
    for path, image, wanted in zip(paths, images, expected):
        shown = wanted[..., 3] > 0 if options == "defringe on" else np.full(wanted.shape[:2], True)
        assert np.abs(image - wanted)[shown].max() <= 1, path.name
        assert np.abs(image - wanted)[..., 3].max() <= 1, path.name


def picture(mode="RGB"):
    y, x = np.indices((24, 40))
    return Image.fromarray(
        np.dstack([x * 6, y * 10, 240 - x * 3 - y * 4, 255 - x]).astype(np.uint8)
    ).convert(mode)


def encoded(image, format, **options):
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()


@pytest.mark.parametrize(
    "mode, format, options",
    [
        ("RGB", "JPEG", {"subsampling": 0}),
        ("RGB", "JPEG", {"progressive": True}),
        ("RGB", "JPEG", {"subsampling": 0, "restart_marker_blocks": 2}),
        ("L", "JPEG", {}),
        ("CMYK", "JPEG", {}),
        ("RGB", "BMP", {}),
        ("P", "BMP", {}),
        ("RGBA", "TGA", {}),
        ("RGBA", "TGA", {"rle": True}),
        ("L", "TGA", {}),
        ("RGB", "WEBP", {}),
        ("RGBA", "WEBP", {}),
        ("RGBA", "WEBP", {"lossless": True}),
    ],
)
def test_other_formats_whatever_they_are_called(tool, mode, format, options):
    path = tool.write("picture.dat", encoded(picture(mode), format, **options))
    assert_close(tool.render(one_to_one(path, (40, 24))), load(path), 3 if format == "JPEG" else 0)


@pytest.mark.parametrize("endian", ["<", ">"])
def test_exif_orientation(tool, endian):
    scenes, expected = [], []
    for orientation in range(1, 9):
        exif = Image.Exif()
        exif.endian, exif[0x0112] = endian, orientation
        path = tool.write(
            f"{orientation}.jpg", encoded(picture(), "JPEG", exif=exif, subsampling=0)
        )
        with Image.open(path) as stored:
            upright = ImageOps.exif_transpose(stored).convert("RGBA")
        scenes.append(one_to_one(path, upright.size))
        expected.append(np.asarray(upright))
    for image, wanted in zip(tool.render_all(scenes), expected):
        assert_close(image, wanted, 3)


@pytest.mark.parametrize("channels", [3, 4])
def test_every_row_filter_on_noise(tool, channels):
    rows = np.random.default_rng(0).integers(0, 256, (60, 1 + 37 * channels), np.uint8)
    rows[:, 0] = np.arange(60) * 7 % 5
    path = tool.write(
        "noise.png",
        png_file(37, 60, zlib.compress(rows.tobytes()), color_type=2 if channels == 3 else 6),
    )
    assert (tool.render(one_to_one(path, (37, 60))) == load(path)).all()


@pytest.mark.parametrize("mode", ["RGBA", "P"])
def test_any_flipped_or_missing_byte_of_a_png_is_an_error(tool, mode):
    good = encoded(picture().resize((3, 2)).convert(mode), "PNG", dpi=(72, 72), bits=4)
    damaged = [good[:i] + bytes([good[i] ^ 16]) + good[i + 1 :] for i in range(len(good))]
    damaged += [good[:i] + good[i + 1 :] for i in range(len(good))] + [
        good[:i] for i in range(len(good))
    ]
    for index, contents in enumerate(damaged):
        tool.write(f"all/{index}.png", contents)
        tool.write(f"all/{index}.txt", f"quad texture {index}.png")
    message = tool.run("check", "all", status=2).stderr
    assert [
        i for i in range(len(damaged)) if f"cannot read texture 'all/{i}.png'" not in message
    ] == []


@pytest.mark.parametrize(
    "stream",
    [
        zlib.compress(bytes(10))[:-1] + b"\x77",
        zlib.compress(bytes(5)),
        zlib.compress(b"\x09" + bytes(9)),
    ],
    ids=["wrong Adler-32", "a row missing", "unknown filter"],
)
def test_damage_under_a_right_chunk_checksum(tool, stream):
    tool.write("t.png", png_file(1, 2, stream))
    assert "the PNG is damaged" in tool.check("quad texture t.png")


@pytest.mark.parametrize("format", ["JPEG", "BMP", "TGA", "WEBP"])
@pytest.mark.parametrize("missing", [1, 100])
def test_truncated_files(tool, format, missing):
    footer = 26 if format == "TGA" else 0  # optional, and not read
    tool.write("t.img", encoded(picture(), format)[: -missing - footer])
    assert "truncated" in tool.check("quad texture t.img")


@pytest.mark.parametrize(
    "start, name",
    [
        (b"\xabKTX 20\xbb", "KTX"),
        (b"\0\0\0\x1cftypavif", "AVIF"),
        (b"\0\0\0\x1cftypmif1\0\0\0\0mif1avif", "AVIF"),
        (b"\0\0\0\x18ftypheic", "HEIC"),
        (b"\0\0\0\x18ftypmif1\0\0\0\0mif1heic", "HEIC"),
        (b"GIF89a", "GIF"),
        (b"version https://git-lfs.github.com/spec/v1\noid sha256:00\n", "Git LFS pointer"),
    ],
)
def test_formats_that_are_not_read_are_named(tool, start, name):
    tool.write("t.png", start + bytes(40))
    assert name in tool.check("quad texture t.png")
    assert name in tool.run("diff", "t.png", "t.png", status=2).stderr
