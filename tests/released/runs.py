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
MODEL = "scenes/small/files/balls.glb"
COMMANDS = {}
COMMANDS["1.0.0"] = [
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
COMMANDS["1.1.0"] = [
    f"render {MODEL} --size 40x30 --sort peel:2 --portable --depfile out.d --depfile-for ninja",
    "scenes/small/loops.txt -o out.apng --fps 5",
    "scenes/small/loops.txt -d out --set y=0",
    "scenes/small/files -d out --include *.ply --exclude binary* --size 20x20",
    "check scenes",
    "check faulty/cut.stl",
    "check faulty/loop.txt",
    f"explain {MODEL} 48 36 --size 96x72 --json -",
    "explain scenes/small/canvases.txt 20 20 --canvas a --json -",
    "explain scenes/small/limits.txt 48 36 --json -",
    f"compare {MODEL} --size 96x72 --json - --report report",
    "test scenes/small/limits.txt --golden portable --json - --sort none --shift 1",
    "diff references/small references/small --json - --include loops*",
    "test scenes/small/loops.txt --golden new --shard 1/2 --report report --junit junit.xml",
    "merge shards/1 --report report",
    "help merge",
]
PANES = "scenes/small/files/panes.glb"
COMMANDS["1.2.0"] = [
    f"preview {PANES} -o out.webp --play --fps 4 --animation turn --size 24x24",
    f"preview {PANES} -o out.gif --turntable 3 --view 10,40 --background white --size 24x24",
    f"preview {PANES} --camera Front --color gold --up z --time 0.5 --bits 16 --size 24x24",
    f"preview {PANES} --print-scene",
    f"{PANES} -o out.exr --size 24x24 --timeout 60",
    "preview scenes/small/files -d out --report gallery --size 24x24",
    "scenes/small/files/shadertoy-march.frag --size 24x24 --time 2",
    "check scenes",
    "check faulty/wrong.frag",
    "check scenes/small/marks.txt --root .",
    "explain scenes/small/materials.txt 60 36 --json -",
    "explain scenes/small/shader-shapes.txt 40 36 --json -",
    "explain scenes/small/marks.txt 48 36 --json -",
    "diff files/floats.exr files/floats.exr --json -",
    "diff deep references/small --json - --tolerance 1 --include marks*",
    "test scenes/small --golden new --update --prune",
    "help preview",
]


def run(program: Path, release: Path, command: str, env: Any = None) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        for folder in release.glob("*/"):
            if f"--report {folder.name}" not in command:  # which would replace the frozen one
                (Path(scratch) / folder.name).symlink_to(folder)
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
    commands = COMMANDS[release.name]
    lines = [f"{json.dumps(one)}: {json.dumps(run(program, release, one))}" for one in commands]
    with open(release / "runs.json", "x") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
