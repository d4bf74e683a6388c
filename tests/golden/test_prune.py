import pytest
from PIL import Image
from PIL.PngImagePlugin import PngInfo

GOOD = "size 4 4\nquad color red\n"
PRUNE = ["--golden=golden", "--update", "--prune"]


@pytest.fixture
def recorded(tool):
    for name in ("a", "sub/b", "gone", "old/gone"):
        tool.write(f"scenes/{name}.txt", GOOD)
    tool.write("scenes/family.txt", "vary n 1 2\n" + GOOD)
    tool.run("test", "scenes", "--golden=golden", "--update")
    tool.write_image("golden/by-hand.png", [[0]])
    for name in ("gone", "old/gone"):
        (tool.folder / f"scenes/{name}.txt").unlink()
    return tool


def test_only_our_own_orphans_are_deleted(recorded):
    errors = recorded.run("test", "scenes", *PRUNE).stderr
    assert "deleted golden/gone.png" in errors and "by-hand.png: note" in errors
    assert recorded.files("golden") == [
        "a.png", "by-hand.png", "family-1.png", "family-2.png", "sub/b.png"
    ]  # fmt: skip
    assert not (recorded.folder / "golden/old").exists()


def test_an_orphan_that_a_scene_reads_stays(recorded):
    recorded.write("scenes/a.txt", "size 4 4\nquad texture ../golden/gone.png")
    recorded.run("test", "scenes", *PRUNE)
    assert "gone.png" in recorded.files("golden")


@pytest.mark.parametrize(
    "arguments",
    [
        "scenes --shard 1/2",
        "scenes/a.txt",
        "scenes/sub",
        "scenes --exclude sub",
        "scenes --include a*",
        "scenes --set n=1",
    ],
)
def test_a_run_of_only_some_scenes_is_refused(recorded, arguments):
    before = recorded.files("golden")
    errors = recorded.run("test", *arguments.split(), *PRUNE, status=2).stderr
    assert "needs a run of all the scenes" in errors and recorded.files("golden") == before


def test_a_model_that_is_left_out_keeps_its_reference(recorded):
    recorded.write("scenes/gone.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n")
    assert "gone.obj: error" in recorded.run("test", "scenes", *PRUNE, status=2).stderr


def test_a_broken_family_keeps_its_references(recorded):
    before = recorded.files("golden")
    recorded.write("scenes/family.txt", "vary n 1 2\nfor\n")
    assert "nothing is deleted" in recorded.run("test", "scenes", *PRUNE, status=2).stderr
    assert recorded.files("golden") == before


def test_it_needs_update(recorded):
    assert (
        "needs --update"
        in recorded.run("test", "scenes", "--golden=golden", "--prune", status=2).stderr
    )


def forget_scenes(tool):
    """As release 1.2.0 wrote them."""
    for path in (tool.folder / "golden").rglob("*.png"):
        with Image.open(path) as image:
            text = PngInfo()
            text.add_text("Renderer", image.text.get("Renderer", "another"))
            image.copy().save(path, pnginfo=text)


@pytest.mark.parametrize("is_old", [False, True], ids=["marked", "from 1.2.0"])
def test_scenes_under_other_extensions_keep_their_references(recorded, is_old):
    for name in ("c.scene", "B.TXT"):
        recorded.write(f"scenes/{name}", GOOD)
    recorded.write_image("scenes/gone.png", [[0]])  # a texture is no scene
    recorded.run("test", "scenes", "--include=*.scene", "--include=*.TXT", *PRUNE[:2])
    if is_old:
        forget_scenes(recorded)
    errors = recorded.run("test", "scenes", *PRUNE).stderr
    assert {"B.png", "c.png"} <= set(recorded.files("golden")) and "may be from" in errors
    assert "gone.png" not in recorded.files("golden")


def test_a_folder_that_is_not_given_keeps_its_references(recorded):
    recorded.write("more/other.txt", GOOD)
    recorded.run("test", "more", *PRUNE[:2])
    recorded.run("test", "scenes", *PRUNE)
    assert "other.png" in recorded.files("golden")


def test_families_that_options_make_neither_lose_nor_take_references(recorded):
    recorded.run("test", "scenes", "--turntable=2", *PRUNE[:2])
    recorded.run("test", "scenes", "--turntable=2", *PRUNE)
    recorded.run("test", "scenes", *PRUNE)
    assert {"a.png", "a-0.png", "a-1.png"} <= set(recorded.files("golden"))


def test_a_family_that_shrank_loses_its_references(recorded):
    recorded.write("scenes/family.txt", "vary n 1\n" + GOOD)
    assert "deleted golden/family-2.png" in recorded.run("test", "scenes", *PRUNE).stderr


def test_a_failed_expect_deletes_nothing(recorded):
    recorded.write("scenes/a.txt", GOOD + "expect 2 2 blue")
    assert "deletes nothing" in recorded.run("test", "scenes", *PRUNE, status=1).stderr
    assert "gone.png" in recorded.files("golden")
