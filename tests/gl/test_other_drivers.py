"""What can be shown of a GPU's driver without one."""

import re
import shutil
import subprocess

import pytest
from support.tool import ROOT, Tool, assert_close, load, unsanitized

SCENES = ROOT / "scenes"
RUNS = [
    [SCENES],
    ["preview", SCENES / "models", "--size=64x64"],
    *[
        [SCENES / "crossing.txt", SCENES / "dissolve.txt", f"--sort={mode}"]
        for mode in ("weighted", "stochastic", "peel:2", "distance")
    ],
]


def test_the_examples_are_within_1_on_zink(zink):
    for run in RUNS[:2]:
        zink.run(*run, *zink.backend, "-d", "zink")
        Tool(zink.folder).run(*run, "-d", "llvmpipe")
    assert zink.files("zink") == zink.files("llvmpipe") != []
    for name in zink.files("zink"):
        assert_close(load(zink.folder / "zink" / name), load(zink.folder / "llvmpipe" / name))


def test_an_advanced_equation_does_not_reach_the_next_scene(zink):
    zink.run(SCENES / "advanced.txt", SCENES / "dissolve.txt", "-j1", *zink.backend, "-d", "after")
    zink.run(SCENES / "dissolve.txt", *zink.backend, "-o", "alone.png")
    assert_close(load(zink.folder / "after/dissolve.png"), load(zink.folder / "alone.png"), 0)


@unsanitized
def test_every_program_is_valid_for_the_reference_compiler(tool):
    if not shutil.which("glslangValidator"):
        pytest.skip("glslangValidator is absent")
    stages = set()
    explain = ["explain", SCENES / "glassware.txt", 280, 300]
    for index, run in enumerate([[*run, "-d", "out"] for run in RUNS] + [explain]):
        captured = tool.folder / f"captured{index}"
        captured.mkdir()
        tool.run(
            *run,
            env={
                "MESA_SHADER_CAPTURE_PATH": str(captured),
                "MESA_SHADER_CACHE_DISABLE": "true",
                "disable_glsl_line_continuations": "true",
            },
        )
        for program in captured.iterdir():
            parts = re.split(r"^\[(vertex|fragment) shader\]\n", program.read_text(), flags=re.M)
            stages |= set(zip(parts[1::2], parts[2::2]))
    paths = [tool.write(f"{i}.{kind[:4]}", text) for i, (kind, text) in enumerate(sorted(stages))]
    assert len(paths) > 40
    result = subprocess.run(["glslangValidator", *paths], capture_output=True, text=True)
    assert result.returncode == 0 and "WARNING" not in result.stdout, result.stdout


@pytest.mark.parametrize("path", sorted((ROOT / "shaders").iterdir()), ids=lambda path: path.name)
def test_glsl_has_no_long_or_continued_line(path):
    assert all(len(line) <= 100 and "\\" not in line for line in path.read_text().splitlines())
