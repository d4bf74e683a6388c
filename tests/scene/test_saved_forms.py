"""One scene, as editors and people really save it."""

import pytest
from support.tool import ROOT

CLEAN = """# Café — a test
size 24 18
clear 0.1 0.2 0.3
texture Art "sub/my café.png" filter nearest
blend src_alpha one-minus-src-alpha
quad at -0.25 0 -1e-1 size 2 2 texture Art color 1 1 1 0.8
"""

FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    **{
        name: ("\ufeff" + CLEAN).encode(name)
        for name in ("utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")
    },
    **{f"{name} unmarked": CLEAN.encode(name) for name in ("utf-16-le", "utf-16-be")},
    "utf-16 with an emoji": ("# 😀\r\n" + CLEAN).encode("utf-16"),
    "windows-1252": CLEAN.encode("cp1252"),
    "windows-1252 punctuation": CLEAN.replace('"sub', "“sub")
    .replace('g"', "g”")
    .replace(" -", "\xa0–")
    .encode("cp1252"),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": "\t" + CLEAN.replace(" 0", "\t0").replace("\n", "\t\n\t"),
    "non-breaking spaces": CLEAN.replace(" ", "\xa0"),
    "curly quotes": CLEAN.replace('"sub', "“sub").replace('g"', "g”"),
    "unicode minus": CLEAN.replace("-", "\u2212"),
    "upper case": CLEAN.upper().replace("SUB/MY CAFÉ.PNG", "sub/my café.png"),
    "no final newline": CLEAN.rstrip(),
    "backslashes": CLEAN.replace("sub/", ".\\sub\\"),
    "dos end mark": CLEAN + "\x1a",
    "joined files": "\ufeff" + CLEAN.replace("clear", "\ufeffclear"),
}


@pytest.fixture
def clean(tool):
    tool.write_image("sub/my café.png", [[(255, 0, 0), (0, 255, 0)]])
    return tool.render(CLEAN)


@pytest.mark.parametrize("saved", FORMS.values(), ids=FORMS)
def test_renders_as_the_clean_file_does(tool, clean, saved):
    assert (tool.render(saved) == clean).all() and tool.last.stderr == ""


@pytest.mark.parametrize(
    "change",
    [(" ", "\xa0"), (" -", " \u2212"), ("(-", "(–"), ('"', "”"), ("\n", "\r\n")],
    ids=["spaces", "minus", "dash", "quotes", "crlf"],
)
def test_variables_and_expressions_are_read_alike(tool, clean, change):
    tool.write("a–b.png", (tool.folder / "sub/my café.png").read_bytes())
    short = (
        CLEAN.replace("texture Art ", "let path ", 1)
        .replace(" filter", "\ntexture Art $path filter")
        .replace("-0.25 0", "(-1 / 4) (2 - 1 - 1)")
        .replace("my café", "my-café")
    ) + "texture hidden a–b.png\nquad texture hidden color 0 0 0 0"
    tool.write("sub/my-café.png", (tool.folder / "a–b.png").read_bytes())
    assert (tool.render(short.replace(*change)) == clean).all() and tool.last.stderr == ""


@pytest.mark.parametrize("locale", ["de_DE.UTF-8", "tr_TR.UTF-8", "C"])
def test_the_locale_has_no_say(tool, clean, locale):
    assert (tool.render(FORMS["upper case"], env={"LC_ALL": locale}) == clean).all()


@pytest.mark.parametrize("end", ["\r\n", "\r"])
def test_lines_are_counted_whatever_ends_them(tool, end):
    assert tool.check(f"quad{end}{end}qaud{end}".encode("utf-16")).startswith("scene.txt:3:1:")


@pytest.mark.parametrize(
    "contents, cause",
    [
        ((ROOT / "scenes/textures/spark.png").read_bytes(), "this is a PNG image"),
        (b"\xff\xd8\xff\xe0\0\x10JFIF", "this is a JPEG image"),
        (b"{\\rtf1\\ansi quad}", "rich text"),
        (b"PK\x03\x04....", "ZIP archive"),
        (b"version https://git-lfs.github.com/spec/v1\n", "git lfs pull"),
        (bytes(range(256)) * 4, "binary file"),
        ("quad\n".encode("utf-16")[:-1], "middle of a character"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_not_a_scene_is_named(tool, contents, cause):
    message = tool.check(contents)
    assert cause in message and message.count("error:") == 1
