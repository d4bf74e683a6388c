"""PNG files built by hand, for shapes that no encoder would write."""

import struct
import zlib

SIGNATURE = b"\x89PNG\r\n\x1a\n"


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def png_file(width, height, stream, depth=8, color_type=6):
    header = struct.pack(">IIBBBBB", width, height, depth, color_type, 0, 0, 0)
    return SIGNATURE + chunk(b"IHDR", header) + chunk(b"IDAT", stream) + chunk(b"IEND", b"")


def chunks(file):
    """Each one's kind and data."""
    offset = len(SIGNATURE)
    while offset < len(file):
        size, kind = struct.unpack_from(">I4s", file, offset)
        yield kind, file[offset + 8 : offset + 8 + size]
        offset += size + 12


def without_text(file):
    return SIGNATURE + b"".join(chunk(*one) for one in chunks(file) if one[0] != b"tEXt")
