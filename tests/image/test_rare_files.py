"""Corners of each format, built by hand from its specification."""

import io
import itertools
import shutil
import struct
import subprocess
import zlib

import numpy as np
import pytest
from PIL import Image
from support.pngs import SIGNATURE, chunk, chunks, png_file
from support.tool import BUILD, SHARED, assert_close, needs_shared, unsanitized

WIDTH, HEIGHT = 7, 5
RNG = np.random.default_rng(0)
COLORS = RNG.integers(0, 256, (HEIGHT, WIDTH, 4), np.uint8)
PALETTE = RNG.integers(0, 256, (256, 3), np.uint8)
INDICES = RNG.integers(0, 256, (HEIGHT, WIDTH), np.uint8)
FIVE_BITS = COLORS[..., :3] >> 3
ALPHA_BIT = COLORS[..., 3] >> 7
WORDS = (np.dstack([FIVE_BITS, ALPHA_BIT]) @ [1 << 10, 1 << 5, 1, 1 << 15]).astype("<u2")
BGRA = COLORS[..., [2, 1, 0, 3]]


def bmp(data, bits, header=40, compression=0, masks=(), colors=0, gap=0, top_down=False):
    if header == 12:
        fields = struct.pack("<IHHHH", 12, WIDTH, HEIGHT, 1, bits)
    else:
        height = -HEIGHT if top_down else HEIGHT
        fields = struct.pack("<IiiHHI12xI4x", header, WIDTH, height, 1, bits, compression, colors)
        fields = (fields[:header] + struct.pack(f"<{len(masks)}I", *masks)).ljust(header, b"\0")
    fields += (
        b"".join(bytes(c[::-1]) + b"\0" * (header > 12) for c in PALETTE[:colors]) + b"?" * gap
    )
    if not isinstance(data, bytes):
        rows = [row.tobytes() for row in (data if top_down else data[::-1])]
        data = b"".join(row + bytes(-len(row) % 4) for row in rows)
    return (
        b"BM"
        + struct.pack("<III", 14 + len(fields) + len(data), 0, 14 + len(fields))
        + fields
        + data
    )


def packed(indices, bits):
    planes = np.unpackbits(indices[..., None], axis=2)[..., 8 - bits :]
    return np.packbits(planes.reshape(HEIGHT, -1), axis=1)


def tga(data, bits, kind=2, flags=0x20, palette=b"", first=0, entry_bits=24, tail=b""):
    count = len(palette) // (entry_bits // 8)
    fields = (2, count > 0, kind, first, count, entry_bits, WIDTH, HEIGHT, bits, flags)
    return struct.pack("<BBBHHB4xHHBB", *fields) + b"id" + palette + bytes(data) + tail


def bmp_cases():
    for header, bits in itertools.product((12, 16, 40, 64, 124), (1, 2, 4, 8)):
        indices = INDICES >> (8 - bits)
        file = bmp(packed(indices, bits), bits, header, colors=1 << bits, gap=5)
        yield f"bmp-{header}-{bits}", file, PALETTE[indices]
    yield "bmp-unused-palette", bmp(BGRA[..., :3], 24, colors=9, top_down=True), COLORS[..., :3]
    yield "bmp-os2-24", bmp(BGRA[..., :3], 24, 12), COLORS[..., :3]
    yield "bmp-zero-padding", bmp(BGRA * np.uint8([1, 1, 1, 0]), 32), COLORS[..., :3]
    masks = (0xFF, 0xFF00, 0xFF0000, 0xFF000000)
    for header, compression in ((40, 6), (56, 3), (108, 3)):
        yield f"bmp-alpha-mask-{header}", bmp(COLORS, 32, header, compression, masks), COLORS
    yield "bmp-52", bmp(COLORS, 32, 52, 3, masks[:3]), COLORS[..., :3]
    ten_bits = (COLORS[..., :3] @ [1 << 22, 1 << 12, 1 << 2]).astype("<u4")
    yield "bmp-10-bit", bmp(ten_bits, 32, 40, 3, (0x3FF << 20, 0x3FF << 10, 0x3FF)), COLORS[..., :3]
    runs = [2, 0x11, 0, 5, 2, 3, 4, 5, 6, 0, 0, 0, 0, 2, 3, 1, 9, 7, 0, 1]
    shown = [[0] * 7] * 2 + [[0, 0, 0, 7, 7, 7, 7], [0] * 7, [0x11, 0x11, 2, 3, 4, 5, 6]]
    yield "bmp-runs-8", bmp(bytes(runs), 8, 40, 1, colors=20), PALETTE[shown]
    runs = [4, 0x12, 0, 3, 0x34, 0x50, 0, 0] * HEIGHT
    yield "bmp-runs-4", bmp(bytes(runs), 4, 40, 2, colors=6), PALETTE[[[1, 2, 1, 2, 3, 4, 5]] * 5]


def tga_cases():
    for flags, (x, y) in {0: (1, -1), 0x10: (-1, -1), 0x20: (1, 1), 0x30: (-1, 1)}.items():
        yield f"tga-origin-{flags}", tga(BGRA[::y, ::x].tobytes(), 32, flags=flags | 8), COLORS
    widened = FIVE_BITS.astype(int) * 255 // 31
    yield "tga-alpha-bit", tga(WORDS, 16, flags=0x21), np.dstack([widened, ALPHA_BIT * 255])
    yield "tga-spare-bit", tga(WORDS, 16), widened
    invisible = (BGRA * np.uint8([1, 1, 1, 0])).tobytes()
    yield "tga-undeclared-zeros", tga(invisible, 32), COLORS[..., :3]
    yield "tga-undeclared-alpha", tga(BGRA.tobytes(), 32), COLORS
    yield "tga-declared-zeros", tga(invisible, 32, flags=0x28), COLORS * 0
    footer = (
        bytes(494) + b"\2" + struct.pack("<II", 20 + len(invisible), 0) + b"TRUEVISION-XFILE.\0"
    )
    yield "tga-disowned-zeros", tga(invisible, 32, flags=0x28, tail=footer), COLORS[..., :3]
    palette = PALETTE[:, ::-1].tobytes()
    yield "tga-offset", tga(
        INDICES.astype("<u2") + 300, 16, 1, palette=palette, first=300
    ), PALETTE[INDICES]
    yield "tga-unused-palette", tga(BGRA[..., :3].tobytes(), 24, palette=palette), COLORS[..., :3]
    shown = np.reshape([9] * 33 + [1, 2], (HEIGHT, WIDTH))
    yield "tga-runs", tga([128 + 32, 9, 1, 1, 2], 8, 9, palette=palette), PALETTE[shown]


def saved(format, **options):
    file = io.BytesIO()
    Image.fromarray(COLORS[..., :3]).save(file, format, **options)
    return file.getvalue()


def png_cases():
    header, *rest = (chunk(*one) for one in chunks(saved("PNG")))
    notes = chunk(b"tEXt", b"a\0b") * 3000 + chunk(b"zTXt", b"a\0\0not zlib") + chunk(b"prIv", b"")
    yield "png-notes", SIGNATURE + header + notes + b"".join(rest), COLORS[..., :3]
    rows = b"".join(b"\0" + row.tobytes() for row in INDICES)
    spare = png_file(WIDTH, HEIGHT, zlib.compress(rows + bytes(999)), color_type=0)
    yield "png-spare-rows", spare, INDICES


SOUND = [*bmp_cases(), *tga_cases(), *png_cases()]


@pytest.mark.parametrize("name, file, pixels", SOUND, ids=[case[0] for case in SOUND])
def test_sound_files(tool, name, file, pixels):
    tool.write("file", file)
    tool.write_image("right.png", pixels)
    tool.run("diff", "file", "right.png")


def split_checksum(color_type, depth):
    """The wrong Adler-32 has a chunk of its own, which a decoder need not open."""
    stream = zlib.compress(bytes(1 + {0: 1, 6: 4}[color_type] * depth // 8))
    end = chunk(b"IEND", b"")
    return png_file(1, 1, stream[:-4], depth, color_type)[:-12] + chunk(b"IDAT", b"oops") + end


def jpeg_with(marker, offset, value):
    file = bytearray(saved("JPEG"))
    file[file.index(marker) + offset] = value
    return bytes(file)


FRAME = b"\xff\xc0"
DAMAGED = [
    (bmp(INDICES, 8, colors=100), "the palette has only 100"),
    (bmp(INDICES, 8, 12, colors=100), "the palette has only 100"),
    (bmp(bytes([2, 9, 0, 1]), 8, 40, 1, colors=9), "the palette has only 9"),
    (bmp(bytes([2, 1, 0, 0]), 8, 40, 1, colors=9), "truncated"),
    (tga(INDICES, 8, 1, palette=bytes(30)), "the palette lacks"),
    (tga(bytes(35), 8, 1, palette=bytes(30), first=1), "the palette lacks"),
    *((split_checksum(*kind), "checksum") for kind in ((0, 8), (6, 8), (6, 16))),
    (jpeg_with(FRAME, 12, 3), "quantization table is missing"),
    (jpeg_with(b"\xff\xda", 6, 0x33), "Huffman table is missing"),
    (jpeg_with(b"\xff\xda", 7, 1), "colour channel is missing"),
]


@pytest.mark.parametrize("file, cause", DAMAGED, ids=range(len(DAMAGED)))
def test_damage_is_an_error(tool, file, cause):
    tool.write("t.img", file)
    message = tool.check("quad texture t.img")
    assert "is damaged" in message and cause in message


UNREAD = {
    "arithmetic-coded JPEG": jpeg_with(FRAME, 1, 0xC9),
    "lossless JPEG": jpeg_with(FRAME, 1, 0xC3),
    "hierarchical JPEG": jpeg_with(FRAME, 1, 0xC5),
    "12-bit JPEG": jpeg_with(FRAME, 4, 12),
    "height after its pixels": jpeg_with(FRAME, 6, 0),
    "fractional chroma": jpeg_with(FRAME, 14, 0x31),
    "animated WebP": saved("WEBP", save_all=True, append_images=[Image.new("RGB", (7, 5))]),
    "wraps a JPEG or PNG": bmp(saved("PNG"), 0, 40, 5),
    "OS/2 BMP with Huffman": bmp(b"", 1, 64, 3),
    "64-bit BMP": bmp(bytes(280), 64),
    "interleaved": tga(BGRA.tobytes(), 32, flags=0x40),
    "CgBI": SIGNATURE + chunk(b"CgBI", bytes(4)) + saved("PNG")[8:],
}


@pytest.mark.parametrize("kind", UNREAD)
def test_what_is_not_read_is_named_and_not_called_damaged(tool, kind):
    tool.write("t.img", UNREAD[kind])
    message = tool.check("quad texture t.img")
    assert kind in message and "which is not read" in message and "damaged" not in message


@pytest.mark.parametrize("width", [15, 16, 18])
def test_every_column_of_a_422_jpeg(tool, width):
    stripes = np.tile([[[200, 60, 60]] * 2 + [[60, 60, 200]] * 2], (8, 5, 1))[:, :width]
    with Image.open(tool.write_image("t.jpg", stripes, subsampling=1, quality=100)) as by_libjpeg:
        scene = f"size {width} 8\ncamera pixels\nquad rect 0 0 {width} 8 texture t.jpg"
        assert_close(tool.render(scene), np.asarray(by_libjpeg.convert("RGBA")), 4)


def test_a_jpeg_without_huffman_tables(tool):
    whole = tool.write("whole.jpg", saved("JPEG")).read_bytes()
    tool.write("bare.jpg", whole[: whole.index(b"\xff\xc4")] + whole[whole.index(b"\xff\xda") :])
    tool.run("diff", "whole.jpg", "bare.jpg")


@needs_shared("images")
def test_the_shared_images(tool):
    answers = sorted((SHARED / "images").glob("*.right.png"))
    assert len(answers) == 11
    for right in answers:
        (file,) = set(right.parent.glob(right.name.replace("right.png", "???")))
        tool.run("diff", file, right, f"--tolerance={4 * (file.suffix == '.jpg')}")
    bad = SHARED / "images/bad-adler-in-last-chunk.png"
    assert "checksum" in tool.run("diff", bad, bad, status=2).stderr


@unsanitized
@pytest.mark.skipif(not shutil.which("valgrind"), reason="needs valgrind")
def test_no_pixel_comes_from_uninitialised_memory(tool):
    """ASan cannot see that. The replay program branches on every sample, which Valgrind can."""
    rng = np.random.default_rng(1)
    files = [case[1] for case in SOUND] + [case[0] for case in DAMAGED] + [*UNREAD.values()]
    files += [saved("WEBP"), saved("JPEG", subsampling=1), saved("JPEG", progressive=True)]
    for file in files * 5:
        changed = bytearray(file)
        changed[rng.integers(min(len(file), 700))] = rng.integers(256)
        files.append(bytes(changed))
    paths = [tool.write(str(index), file) for index, file in enumerate(files)]
    replay = ["valgrind", "-q", "--error-exitcode=9", BUILD / "tests/fuzz/image", *paths]
    done = subprocess.run(replay, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
