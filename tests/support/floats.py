"""Radiance and OpenEXR files, written and read from their specifications."""

import struct
import zlib

import numpy as np


def radiance(pixels, runs=False, size_line=None):
    pixels = np.asarray(pixels, float)
    height, width = pixels.shape[:2]
    exponent = np.frexp(pixels.max(axis=2, keepdims=True))[1]
    rgbe = np.dstack([pixels * 2.0 ** (8 - exponent), exponent + 128]).astype(np.uint8)
    data = rgbe.tobytes()
    if runs:
        data = b""
        for row in rgbe:
            data += struct.pack(">BBH", 2, 2, width)
            for plane in row.T:
                for piece in np.split(plane, range(100, width, 100)):
                    flat = (piece == piece[0]).all()
                    data += bytes([128 + len(piece), piece[0]] if flat else [len(piece), *piece])
    size_line = size_line or f"-Y {height} +X {width}"
    return f"#?RADIANCE\nFORMAT=32-bit_rle_rgbe\n\n{size_line}\n".encode() + data


def read_radiance(data):
    header, rest = data.split(b"\n\n", 1)
    size, rest = rest.split(b"\n", 1)
    height, width = map(int, size.split()[1::2])
    planes, at = bytearray(), 0
    for row in range(1, height + 1):
        at += 4
        while len(planes) < row * 4 * width:
            count = rest[at]
            planes += (
                rest[at + 1 : at + 2] * (count - 128)
                if count > 128
                else rest[at + 1 : at + 1 + count]
            )
            at += 2 if count > 128 else 1 + count
    rgbe = np.frombuffer(planes, np.uint8).reshape(height, 4, width).transpose(0, 2, 1)
    return rgbe[..., :3] * 2.0 ** (rgbe[..., 3:].astype(int) - 136)


def exr(pixels, names="RGBA", kind="<f4", window=None):
    """Uncompressed scanlines."""
    pixels = np.asarray(pixels, kind)
    height, width = pixels.shape[:2]
    names = sorted(zip(names, range(pixels.shape[2])))
    box = struct.pack("<4i", *(window or (0, 0, width - 1, height - 1)))
    layout = struct.pack("<4i", 2 if kind == "<f4" else 1, 0, 1, 1)
    attributes = [
        (
            "channels",
            "chlist",
            b"".join(name.encode() + b"\0" + layout for name, _ in names) + b"\0",
        ),
        ("compression", "compression", b"\0"),
        ("dataWindow", "box2i", box),
        ("displayWindow", "box2i", box),
        ("lineOrder", "lineOrder", b"\0"),
        ("pixelAspectRatio", "float", struct.pack("<f", 1)),
        ("screenWindowCenter", "v2f", bytes(8)),
        ("screenWindowWidth", "float", struct.pack("<f", 1)),
    ]
    head = b"v/1\x01\x02\0\0\0"
    for name, type_name, value in attributes:
        head += f"{name}\0{type_name}\0".encode() + struct.pack("<i", len(value)) + value
    rows = [b"".join(row[:, index].tobytes() for _, index in names) for row in pixels]
    rows = [struct.pack("<2i", y, len(row)) + row for y, row in enumerate(rows)]
    offsets = len(head) + 1 + 8 * height + np.arange(height) * len(rows[0])
    return head + b"\0" + offsets.astype("<u8").tobytes() + b"".join(rows)


def read_exr(path):
    """RGB or RGBA, from 32-bit floats in ZIP blocks."""
    data, at, attributes = path.read_bytes(), 8, {}
    while data[at]:
        name, _, rest = data[at : at + 300].split(b"\0", 2)
        at += len(name) + len(_) + 6
        (size,) = struct.unpack("<i", rest[:4])
        attributes[name], at = data[at : at + size], at + size
    width, height = np.frombuffer(attributes[b"dataWindow"], "<i4")[2:] + 1
    channels = len(attributes[b"channels"]) // 18
    blocks = []
    for offset in np.frombuffer(data, "<u8", -(-height // 16), at + 1).tolist():
        y, size = struct.unpack_from("<2i", data, offset)
        block = data[offset + 8 : offset + 8 + size]
        if size < min(16, height - y) * width * channels * 4:
            steps = np.frombuffer(zlib.decompress(block), np.uint8).astype(int) - 128
            block = ((np.cumsum(steps) + 128) % 256).astype(np.uint8).reshape(2, -1).T.tobytes()
        blocks.append(np.frombuffer(block, "<f4").reshape(-1, channels, width))
    return np.concatenate(blocks).transpose(0, 2, 1)[..., ::-1]
