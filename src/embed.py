#!/usr/bin/env python3
"""Turns text files into C strings named after them: part.vert gives PREFIX_PART_VERT.

usage: embed.py PREFIX OUT.c OUT.h FILE...
"""

import re
import sys
from pathlib import Path


def main(prefix: str, source: Path, header: Path, files: list[Path]) -> None:
    definitions = [f'#include "{header.name}"']
    declarations = ["#pragma once"]
    for file in files:
        name = re.sub(r"\W", "_", f"{prefix}_{file.name}").upper()
        # A list of characters, since C11 promises string literals of only 4095.
        characters = ",".join(f"'\\x{byte:02x}'" for byte in file.read_bytes() + b"\0")
        definitions.append(f"const char {name}[] = {{{characters}}};")
        declarations.append(f"extern const char {name}[];")
    source.write_text("\n".join(definitions) + "\n")
    header.write_text("\n".join(declarations) + "\n")


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]), [Path(name) for name in sys.argv[4:]])
