"""The man page and the completions must keep up with --help."""

import re
import shutil
import subprocess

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


def bash(*words):
    script = f'. {COMPLETIONS}/blendrender.bash; COMP_WORDS=(blendrender "$@"); COMP_CWORD=$#; _blendrender; echo "${{COMPREPLY[*]}}"'
    return output("bash", "-c", script, "bash", *words).split()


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


@pytest.mark.parametrize("complete", [bash, fish])
def test_completions(complete, options):
    assert set(complete("--")) == options
    assert complete("--sort", "we") == ["weighted"]
    assert complete("--equation", "lum") == ["luminosity"]
    assert complete("expl") == ["explain"]


def test_zsh_completion(options):
    specs = output(
        "zsh", "-f", "-c", f'_arguments() {{ print -l -- "$@" }}; . {COMPLETIONS}/_blendrender'
    )
    assert set(re.findall(r"(--[\w-]+)=?\[", specs)) == options


@pytest.mark.parametrize("complete", [bash, fish])
def test_commands_and_sort_modes_complete(tool, complete):
    usage = tool.run("--help").stdout
    for command in re.findall(r"^  blendrender ([a-z]+)", usage, re.M):
        assert command in complete(command[:-1])
    modes = re.search(r"--sort MODE(.*?)--", usage, re.S)[1].replace(":N", ":4").split()
    assert sorted(complete("--sort", "")) == sorted(modes)
