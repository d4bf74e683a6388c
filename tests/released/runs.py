#!/usr/bin/env python3
"""Commands whose exit status and JSON a release promises to keep.

usage: runs.py RELEASED_BLENDRENDER RELEASE_FOLDER, which writes the folder's runs.json once.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

EXACT, NONE = (f"references/small/sort-{mode}.png" for mode in ("exact", "none"))
SCENE = "scenes/small/sort-exact.txt"
COMMANDS = [
    f"{SCENE} -o out.jpg --size 30x20 --sort depth --format rgba8 --samples 4 --stats -v",
    f"{SCENE} --blend one,one --equation add,max --sort-error map.png --depfile out.d",
    "scenes/small -d out -j 2 --shard 2/9 --backend egl --device software -q",
    f"{SCENE} -o no-folder/out.png",
    f"{SCENE} -o out.gif",
    f"{SCENE} --no-such-option",
    "faulty/failed-expect.txt",
    "faulty/too-many-samples.txt",
    "faulty/warning.txt",
    "check scenes",
    "check faulty/unknown-word.txt",
    "check faulty/missing-texture.txt",
    f"diff {EXACT} {EXACT} --json -",
    f"diff {EXACT} {NONE} --json - -o map.png",
    f"diff {EXACT} {NONE} --json - --tolerance 9 --max-pixels 50% --ignore 0,0,40,40",
    f"diff {EXACT} references/small/png-l.png --json -",
    f"explain {SCENE} 40 36 --json -",
    f"explain {SCENE} 62 40 --json - --sort none",
    f"explain {SCENE} 55 36 --json - --sort weighted",
    "explain scenes/small/constants-rgba16.txt 48 36 --json -",
    "explain scenes/small/states-rgba8.txt 48 36 --json -",
    "explain scenes/small/advanced.txt 48 36 --json - --samples 4",
    f"test {SCENE} --golden references/small --json - --junit junit.xml",
    f"test {SCENE} --golden references/small --json - --sort none --report report",
    "test faulty --golden new --json - --update",
    "info --json - --backend egl --device software",
    "--version",
]


def run(program: Path, release: Path, command: str, env: Any = None) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        for name in ("scenes", "references", "faulty"):
            (Path(scratch) / name).symlink_to(release / name)
        done = subprocess.run(
            [program, *command.split()], cwd=scratch, capture_output=True, env=env
        )
        written = [path for path in Path(scratch).rglob("*") if path.is_file()]
        return {
            "status": done.returncode,
            "files": sorted(str(path.relative_to(scratch)) for path in written),
            "json": json.loads(done.stdout) if "--json" in command else None,
        }


if __name__ == "__main__":
    program, release = (Path(argument).resolve() for argument in sys.argv[1:])
    lines = [f"{json.dumps(one)}: {json.dumps(run(program, release, one))}" for one in COMMANDS]
    with open(release / "runs.json", "x") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
