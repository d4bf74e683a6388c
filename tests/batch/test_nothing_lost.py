"""What is stored is removed only by a run that succeeded: every output, under every fault."""

import re
import signal

import pytest
from support.tool import ROOT, fault, faulty_egl

TRIANGLE = "v 0 0 0\nv 1 0 0\nv 0 %s 0\nf 1 2 3\n"
COMMANDS = [
    "render in/a.txt --output out.png --sort none --sort-error map.png --depfile out.d",
    "render in/a.txt --output out.apng --turntable 2",
    "render in --output-dir out --report report",
    "preview in --size 8x8 --output-dir out --report report",
    "test in --golden golden --report report --junit junit.xml --json out.json",
    "test in --golden golden --update --prune",
    "diff golden now --report report --junit junit.xml --json out.json",
    "diff golden/a.png now/a.png --output map.png",
    "merge shard --report report --junit junit.xml",
    "compare in/a.txt --report report --json out.json",
    "explain in/a.txt 1 1 --json out.json",
    "info --json out.json",
]
DISK_FAULTS = ["full", str(int(signal.SIGTERM)), str(int(signal.SIGKILL))]
EGL_FAULTS = re.findall(r"^//   (\w+) ", (ROOT / "tests/faults/egl.c").read_text(), re.M)


def test_every_option_that_writes_has_a_command(tool):
    pages = "".join(tool.run("help", line.split()[0]).stdout for line in COMMANDS)
    named = set(re.findall(r"(--[\w-]+) (?:FILE|DIR)\b", pages)) - {"--root", "--cameras"}
    assert named <= set(" ".join(COMMANDS).split())


def write_inputs(tool, version):
    for name in ("a", "b", "gone"):
        tool.write(f"in/{name}.txt", f"size 8 8\nquad size 2 2 color 1 0.{version} 0 0.5")
    tool.write("in/tri.obj", TRIANGLE % version)


def stored(tool):
    names = [name for name in tool.files() if not name.endswith(".tmp")]
    return {name: (tool.folder / name).read_bytes() for name in names}


@pytest.fixture(params=COMMANDS)
def arguments(request, tool):
    """A command that has run once, and whose inputs have changed since."""
    write_inputs(tool, 1)
    tool.run("test", "in", "--golden=golden", "--update")
    for version in (2, 3):
        write_inputs(tool, version)
        if version == 3:
            (tool.folder / "in/gone.txt").unlink()
        if re.match("diff|merge", request.param):
            tool.run("in", "-d", "now")
            tool.run("diff", "golden", "now", "--report=shard", status=1)
        if version == 2:
            tool.run(*request.param.split(), status=None)
    return request.param.split()


def assert_nothing_is_lost(tool, before):
    after = stored(tool)
    assert set(before) <= set(after) and all(after.values())
    assert [
        name for name in before if name.startswith("report/") and before[name] != after[name]
    ] == []


def run_for_status(tool, arguments, env):
    with tool.start(*arguments, env=env) as process:
        process.communicate(timeout=100)
    return process.returncode


def test_a_full_disk_or_a_kill_at_any_write(tool, arguments):
    before = stored(tool)
    for spared in (0, 1, 2, 3, 5, 8, 13):
        for name in DISK_FAULTS if spared in (0, 3) else DISK_FAULTS[:1]:
            status = run_for_status(
                tool, arguments, fault("disk", FAULT=name, FAULT_AFTER=str(spared))
            )
            if status in (0, 1):  # it had no more to write
                assert spared > 0
                return
            assert status == (4 if name == "full" else -int(name))
            assert_nothing_is_lost(tool, before)
            assert spared > 0 or stored(tool) == before


def test_a_failing_driver(tool, arguments):
    before = stored(tool)
    for name in EGL_FAULTS:
        status = run_for_status(tool, arguments, faulty_egl(name))
        assert status <= 1 or set(before) <= set(stored(tool))
        if status > 1 and name != "memory":  # which costs a batch one scene, as its report says
            assert_nothing_is_lost(tool, before)
        before = stored(tool)


def test_a_mistyped_input(tool, arguments):
    before = stored(tool)
    for place, word in enumerate(arguments):
        is_input = re.fullmatch(r"(in|golden|now|shard)(/.*)?", word)
        if is_input and not (word == "golden" and "--update" in arguments):
            mistyped = [*arguments[:place], "x" + word, *arguments[place + 1 :]]
            assert run_for_status(tool, mistyped, {}) in (1, 2)
            assert_nothing_is_lost(tool, before)
