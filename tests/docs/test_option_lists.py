"""The man page and the completions must keep up with --help."""

import fcntl
import os
import pty
import re
import select
import shutil
import signal
import struct
import subprocess
import tempfile
import termios

import pytest
from support.tool import ROOT

COMPLETIONS = ROOT / "src/completions"


@pytest.fixture
def options(tool):
    commands = ["render", *re.findall(r"^  blendrender ([a-z]+)", tool.run("--help").stdout, re.M)]
    pages = "".join(tool.run("help", command).stdout for command in set(commands))
    return set(re.findall(r"^  (?:-\w, )?(--[\w-]+)", pages, re.M))


def output(*command):
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    return subprocess.check_output(command, text=True)


def typed_into(command, setup, words):
    """The words that a real, interactive shell offers, or completes to, at a tab."""
    if not shutil.which(command[0]):
        pytest.skip(f"needs {command[0]}")
    with tempfile.TemporaryDirectory() as empty:
        child, terminal = pty.fork()
        if child == 0:
            os.chdir(empty)
            os.execvpe(
                command[0], command, {"PATH": os.environ["PATH"], "TERM": "dumb", "HOME": empty}
            )

        def send(keys):
            os.write(terminal, f"{keys}echo RE''ADY\n".encode())
            shown = b""
            while not re.search(rb"READY.*>>> ", shown, re.S):
                assert select.select([terminal], [], [], 30)[0], shown
                shown += os.read(terminal, 65536)
            return shown.decode()

        fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 500, 200, 0, 0))
        send(f"PS1='>''>> '; {setup}; ")
        shown = send(f"blendrender {' '.join(words)}\t\x15")  # Ctrl-U then clears the line
        os.kill(child, signal.SIGKILL)
        os.waitpid(child, 0)
        os.close(terminal)
    assert "bad option" not in shown and "not found" not in shown
    plain = re.sub(r"\x1b\[[\d;?]*\w|\x07| -- .*|\\", "", shown.split("echo RE")[0])
    while "\b" in plain:
        plain = re.sub(r"[^\b]\x08|^\x08", "", plain, count=1)
    offered = set(re.findall(r"[\w:-]+", plain)) - {"blendrender", *words}
    return sorted(word for word in offered if word.startswith(words[-1]))


def bash(*words):
    setup = f". {COMPLETIONS}/blendrender.bash; bind 'set show-all-if-ambiguous on'"
    return typed_into(["bash", "--norc", "-i"], setup, words)


def zsh(*words):
    setup = (
        f"fpath=({COMPLETIONS} $fpath); autoload compinit; compinit -u -D; bindkey -e; LISTMAX=999"
    )
    return typed_into(["zsh", "-f", "-i"], setup, words)


def fish(*words):
    lines = output(
        "fish",
        "--no-config",
        "-c",
        f"source {COMPLETIONS}/blendrender.fish; complete -C 'blendrender {' '.join(words)}'",
    )
    return [line.split("\t")[0] for line in lines.splitlines()]


def test_man_page(options):
    assert (
        set(re.findall(r"--\w[\w-]+", (ROOT / "man/blendrender.1").read_text().replace("\\-", "-")))
        == options
    )


@pytest.mark.parametrize("complete", [bash, zsh, fish])
def test_completions(complete, options):
    assert set(complete("--")) == options
    assert complete("--sort", "we") == ["weighted"]
    assert complete("--equation", "lum") == ["luminosity"]
    assert complete("expl") == ["explain"]


@pytest.mark.parametrize("complete", [bash, zsh, fish])
def test_commands_and_sort_modes_complete(tool, complete):
    usage = tool.run("--help").stdout
    for command in re.findall(r"^  blendrender ([a-z]+)", usage, re.M):
        assert command in complete(command[:-1])
    modes = re.search(r"--sort MODE(.*?)--", usage, re.S)[1].replace(":N", ":4").split()
    assert sorted(complete("--sort", "")) == sorted(modes)
