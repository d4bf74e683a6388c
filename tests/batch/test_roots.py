"""--root, against what a stranger's pull request may hold."""

import json

import pytest
from model.test_bad_models import with_image
from model.test_formats import FACE, QUAD
from support.gltf import square

SECRET = "TOKEN=hunter2\n"
OUTSIDE = "outside the folders of --root"
GOOD = "size 4 4\nquad color red\n"


@pytest.fixture
def tree(tool):
    tool.write("private/secret.env", SECRET)
    tool.write_image("private/photo.png", [[(1, 2, 3)]])
    tool.write("private/m.gltf", square().text())
    tool.write("private/m.bin", square().data)
    tool.write("private/m.mtl", "newmtl a\nKd 1 0 0\n")
    tool.write("private/scene.txt", GOOD)
    tool.write("repo/scenes/good.txt", GOOD)
    (tool.folder / "repo/scenes/away.d").symlink_to("../../private")
    return tool


@pytest.mark.parametrize("route", ["../../private", "{top}/private", "away.d", "../scenes/away.d"])
def test_nothing_outside_is_read_or_hinted_at(tree, route):
    route = route.format(top=tree.folder)
    files = {
        "include.txt": f"include {route}/secret.env",
        "near.txt": f"include {route}/secret.enw",
        "texture.txt": f"quad texture {route}/photo.png",
        "declared.txt": f"texture t {route}/photo.pnq",
        "mask.txt": f"mask {route}/photo.png\nquad",
        "model.txt": f"model {route}/m.gltf",
        "buffer.gltf": square().text(f"{route}/m.bin"),
        "image.gltf": with_image(f"{route}/PHOTO.png"),
        "library.obj": f"mtllib {route}/m.mtl\n{QUAD}{FACE}",
        "map.obj": f"mtllib map.mtl\nusemtl a\n{QUAD}{FACE}",
    }
    tree.write("repo/scenes/map.mtl", f"newmtl a\nmap_Kd {route}/photo.png\n")
    for name, text in files.items():
        tree.write(f"repo/scenes/{name}", text)
    (tree.folder / "repo/scenes/link.txt").symlink_to(f"{route}/secret.env")
    result = tree.run(
        *"test repo/scenes --golden repo/golden --update --root repo --report report".split(),
        *"--junit j.xml --json j.json --include *.txt --include *.gltf --include *.obj".split(),
        status=2,
    )
    cases = json.loads((tree.folder / "j.json").read_text())["scenes"]
    failed = {case["name"]: case["message"] for case in cases if case["status"] != "updated"}
    assert failed.keys() == {name.split(".")[0] for name in files} | {"link"}
    for name, message in failed.items():
        assert OUTSIDE in message and (route in message or name == "link")
    assert tree.files("repo/golden") == ["good.png"]
    written = [
        (tree.folder / name).read_text() for name in ("j.xml", "j.json", "report/index.html")
    ]
    for text in (result.stderr, *written):
        assert "hunter2" not in text and "did you mean" not in text


def test_the_answer_does_not_depend_on_what_is_outside(tree):
    def answer(folder):
        tree.write("repo/scenes/s.txt", f"include ../../{folder}/../repo/scenes/good.txt")
        return tree.run("check", "repo/scenes/s.txt", "--root=repo", status=2).stderr

    assert answer("private") == answer("missing").replace("missing", "private")


def test_a_folder_is_not_listed_through_a_link(tree):
    (tree.folder / "repo/scenes/more").symlink_to("../../private")
    errors = tree.run("repo/scenes", "-d", "out", "--root=repo", status=2).stderr
    assert f"more: error: cannot read the scene: it is {OUTSIDE}" in errors
    assert tree.files("out") == ["good.png"]


def test_a_sibling_with_a_longer_name_is_outside(tree):
    tree.write("repo2/s.txt", GOOD)
    assert OUTSIDE in tree.run("check", "repo2/s.txt", "--root=repo", status=2).stderr


def test_several_roots_and_links_between_them_work(tree):
    tree.write("repo/scenes/s.txt", "size 4 4\nquad screen texture away.d/photo.png")
    (tree.folder / "alias").symlink_to("repo")
    tree.run("alias/scenes/s.txt", "--root", "alias", "--root", "private")
    assert (tree.folder / "s.png").exists()
    assert (
        "cannot use 'gone' as --root" in tree.run("check", "repo", "--root=gone", status=2).stderr
    )


def test_an_exporters_full_path_still_finds_the_file_beside_the_model(tree):
    tree.write_image("repo/photo.png", [[(0, 255, 0)]])
    tree.write("repo/m.gltf", with_image(f"{tree.folder}/private/photo.png"))
    tree.write("repo/s.txt", "size 4 4\ncamera ortho\nmodel m.gltf\nexpect 1 1 lime")
    tree.run("repo/s.txt", "--root=repo")


def test_a_reference_outside_is_neither_read_nor_replaced(tree):
    photo = (tree.folder / "private/photo.png").read_bytes()
    (tree.folder / "repo/golden").mkdir()
    (tree.folder / "repo/golden/good.png").symlink_to("../../private/photo.png")
    common = ["test", "repo/scenes", "--root=repo", "--update", "--report=report"]
    assert OUTSIDE in tree.run(*common, "--golden=repo/golden", status=2).stderr
    assert OUTSIDE in tree.run(*common, "--golden=private", status=2).stderr
    assert not list(tree.folder.glob("report/reference/*"))
    assert (tree.folder / "private/photo.png").read_bytes() == photo
    for images in (["repo/golden/good.png"] * 2, ["private"] * 2):
        assert OUTSIDE in tree.run("diff", *images, "--root=repo", status=2).stderr


@pytest.mark.parametrize(
    "link, target, options",
    [
        ("out/good.png", "secret.env", "-d repo/out"),
        ("out/sub", "", "-d repo/out"),
        ("j.xml", "secret.env", "test --golden repo/golden --junit repo/j.xml"),
        ("all.d", "secret.env", "-d repo/out --depfile repo/all.d"),
    ],
)
def test_no_write_follows_a_link_out(tree, link, target, options):
    tree.write("repo/scenes/sub/deep.txt", GOOD)
    before = tree.files("private")
    (tree.folder / "repo/out").mkdir()
    (tree.folder / "repo" / link).symlink_to(tree.folder / "private" / target)
    tree.run(*options.split(), "repo/scenes", "--root=repo", status=None)
    assert (tree.folder / "repo" / link).exists() and not (tree.folder / "repo" / link).is_symlink()
    assert tree.files("private") == before
    assert (tree.folder / "private/secret.env").read_text() == SECRET


@pytest.mark.parametrize(
    "options", ["-d repo/out", "-o repo/out/a.png", "compare --report repo/out"]
)
def test_an_output_folder_that_is_a_committed_link_is_refused(tree, options):
    before = tree.files("private")
    (tree.folder / "repo/out").symlink_to("../private")
    errors = tree.run(*options.split(), "repo/scenes/good.txt", "--root=repo", status=2).stderr
    assert OUTSIDE in errors and tree.files("private") == before


@pytest.mark.parametrize("link", ["index.html", ".blendrender-files", "actual/good.png", "pixels"])
def test_a_link_in_a_report_is_always_replaced(tree, link):
    before = tree.files("private")
    (tree.folder / "report/actual").mkdir(parents=True)
    target = "private" if link == "pixels" else "private/secret.env"
    (tree.folder / "report" / link).symlink_to(tree.folder / target)
    tree.run("test", "repo/scenes/good.txt", "--golden=golden", "--report=report", status=1)
    assert not (tree.folder / "report" / link).is_symlink()
    assert tree.files("private") == before
    assert (tree.folder / "private/secret.env").read_text() == SECRET


def test_shards_survive_the_rules_of_upload_artifact(tool):
    """It leaves hidden files out, and fails for a path with one of these characters."""
    names = [".wip/a", "_wip/a", "b:c", "b_c", 'd"<>|*?', "e\udcff:"]
    for name in names:
        tool.write(f"scenes/{name}.txt", GOOD)
    for shard in (1, 2):
        options = [f"--shard={shard}/2", f"--report=shard{shard}", "--junit=j.xml"]
        tool.run("test", "scenes", "--golden=golden", *options, status=1)
        (tool.folder / f"shard{shard}/.blendrender-files").unlink()
    tool.run("merge", "shard1", "shard2", "--report=all", status=1)
    (tool.folder / "all/.blendrender-files").unlink()
    assert len(tool.files("all/actual")) == len(names)
    for path in tool.files("shard1") + tool.files("shard2") + tool.files("all"):
        assert not set(path) & set('":<>|*?\r\n') and "/." not in f"/{path}"
