"""Depfiles, as Make and Ninja themselves read them."""

import os
import re
import shutil
import string
import subprocess

import pytest

PUNCTUATION = sorted(set(string.punctuation + " é") - set('/"\\'))


def test_the_depfile_lists_what_was_read(tool):
    tool.write_image("my art/#1 $.png", [[0]])
    tool.write("my art/s.txt", 'size 4 4\ntexture a "#1 $.png"\nquad texture "#1 $.png"')
    tool.run("my art/s.txt", "-o", "s.png", "--depfile", "s.d")
    assert (tool.folder / "s.d").read_text() == "s.png: my\\ art/s.txt my\\ art/\\#1\\ $$.png\n"


def test_a_name_that_would_be_a_make_recipe_is_refused(tool):
    tool.write_image("a;b.png", [[0]])
    tool.write("s.txt", "size 4 4\nquad texture a;b.png")
    assert "a depfile cannot name" in tool.run("s.txt", "--depfile", "s.d", status=2).stderr
    assert not (tool.folder / "s.d").exists()


def make_finds_stale(folder, target):
    (folder / "Makefile").write_text("include all.d\n%.png:\n\t@true\n")
    status = subprocess.run(["make", "-q", "--", target], cwd=folder).returncode
    assert status in (0, 1)
    return status == 1


def ninja_finds_stale(folder, target, depfile):
    escaped = target.replace("$", "$$").replace(" ", "$ ").replace(":", "$:")
    (folder / "one.d").write_text(depfile)
    (folder / "build.ninja").write_text(
        f"rule r\n command = true\n generator = 1\n depfile = one.d\nbuild {escaped}: r\n"
    )
    return "no work" not in subprocess.check_output(["ninja", "-n"], cwd=folder, text=True)


@pytest.mark.skipif(not shutil.which("make"), reason="needs make")
@pytest.mark.parametrize("place", ["target", "texture"])
@pytest.mark.parametrize(
    "reader, refused",
    [(None, ";=|"), ("make", ";=|"), ("ninja", "&'*;<>?^`|")],
)
def test_each_name_is_read_back_or_refused(tool, place, reader, refused):
    names = {}
    for index, character in enumerate(PUNCTUATION):
        odd = f"{index}{character}{'x]' if character == '[' else 'x'}"
        scene, texture = (odd, f"t{index}") if place == "target" else (f"s{index}", odd)
        tool.write_image(f"{texture}.bmp", [[0]])
        text = f'size 1 1\nquad texture "../{texture}.bmp"'
        tool.write(f"in/{scene}.txt", text)
        names[character] = f"out/{scene}.png", f"{texture}.bmp"
    choice = ["--depfile-for", reader] if reader else []
    errors = tool.run("in", "-d", "out", "--depfile", "all.d", *choice, status=2).stderr
    not_for_ninja = "" if reader else "&'*<>?[^`" + "%" * (place == "target")
    for kind, expected in (("error", refused), ("warning", not_for_ninja)):
        named = re.findall(rf": {kind}: .*? '(.)' (?:would|of this)", errors)
        assert set(named) == set(expected)
    rules = (tool.folder / "all.d").read_text().splitlines(keepends=True)
    accepted = sorted(names[character] for character in names if character not in refused)
    assert len(rules) == len(accepted)
    for rule, (target, texture) in zip(rules, accepted):
        for stale in (False, True):
            os.utime(tool.folder / texture, (0, 2e9 if stale else 1e9))
            if reader != "ninja":
                assert make_finds_stale(tool.folder, target) == stale, rule
            if reader != "make" and not set(not_for_ninja) & set(target + texture):
                assert ninja_finds_stale(tool.folder, target, rule) == stale, rule
