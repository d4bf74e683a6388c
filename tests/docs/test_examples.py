"""Runs every example in the README, docs/ and the man pages, in a clone of the project.

In Markdown, an `sh` block must succeed, a `console` block must print what it shows ("..." stands
for anything), and a block with a file name after its language is written to that file.
"""

import os
import re
import shutil
import subprocess

import pytest
from PIL import Image
from support.tool import BINARY, ROOT, SHARED, load, needs_shared, unsanitized

pytestmark = [
    unsanitized,
    pytest.mark.xdist_group("examples"),
    pytest.mark.skipif(not shutil.which("dpkg-deb"), reason="the examples are for Debian"),
]

INSTALLING = ROOT / "docs/installing.md"
# Tasks that would run this suite again, or for many minutes, only have to exist.
LONG_TASKS = re.compile(r"^\./dev (test|lint|sanitize|bench|fuzz|format|portable)\b.*", re.M)
# What would change the machine goes into $STAGE instead.
PRELUDE = r"""
sudo() {
    if [ "$1 $2" = "apt install" ]; then dpkg-deb --extract "$3" "$STAGE"; else DESTDIR=$STAGE "$@"; fi
}
meson() { if [ "$1" = test ]; then command meson "$@" --list; else command meson "$@"; fi; }
"""


def shell(script, folder, check=True):
    script = LONG_TASKS.sub(r"./dev help | grep '^  \1\\b'", script)
    env = os.environ | {
        "PATH": f"{BINARY.parent}:{os.environ['PATH']}",
        "STAGE": str(folder.parent / "stage"),
    }
    done = subprocess.run(
        ["bash", "-ec", PRELUDE + script],
        cwd=folder,
        env=env,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    )
    assert done.returncode == 0 or not check, f"{script}\n{done.stdout}"
    return done.stdout


def run_markdown(page, folder):
    blocks = re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", page.read_text(), re.M | re.S)
    for language, name, body in blocks:
        if name:
            (folder / name).parent.mkdir(exist_ok=True)
            (folder / name).write_text(body)
        elif language == "sh":
            shell(body, folder)
        elif language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.M):
                printed = shell(command, folder, check=False)
                assert re.fullmatch(
                    re.escape(shown).replace(r"\.\.\.", ".*"), printed, re.S
                ), printed
    return len(blocks)


def man_examples(name):
    blocks = re.findall(r"^\.EX\n(.*?)^\.EE", (ROOT / "man" / name).read_text(), re.M | re.S)
    assert blocks
    return [block.replace("\\-", "-") for block in blocks]


def copy_scenes(page, tmp_path):
    """Only the scenes that the page names, since some commands render the whole folder."""
    shutil.copytree(ROOT / "scenes", tmp_path / "work/scenes")
    for scene in tmp_path.glob("work/scenes/*.txt"):
        if f"scenes/{scene.name}" not in page.read_text():
            scene.unlink()
    return tmp_path / "work"


@pytest.fixture
def with_scenes(tmp_path):
    return copy_scenes(ROOT / "docs/many-machines.md", tmp_path)


@pytest.fixture(scope="module")
def stage(tmp_path_factory):
    """Follows the README and INSTALLING in a clone, deletes that, and gives what it installed."""
    top = tmp_path_factory.mktemp("clone")
    shutil.copytree(ROOT, top / "origin", ignore=shutil.ignore_patterns(".git", "build*"))
    commit = "git init -q && git add -A && git -c user.name=test -c user.email=test@localhost commit -qm Test"
    shell(f"{commit} && git clone -q file://$PWD ../clone", top / "origin")
    assert run_markdown(ROOT / "README.md", top / "clone") > 0
    assert run_markdown(INSTALLING, top / "clone") > 0
    assert load(top / "clone/model.png").shape == (512, 512, 4)
    (package,) = top.glob("clone/build-package/*.deb")
    package.rename(top / "stage/package.deb")
    shutil.rmtree(top / "clone")
    return top / "stage"


@pytest.mark.parametrize("prefix", ["usr/local", "usr"], ids=["meson install", "deb"])
def test_an_installed_copy_renders_anywhere(stage, prefix, tmp_path):
    share = stage / prefix / "share"
    subprocess.run(
        [stage / prefix / "bin/blendrender", share / "blendrender/scenes", "-d", "out"],
        cwd=tmp_path,
        env={},
        check=True,
    )
    assert len(list(tmp_path.glob("out/*.png"))) == len(list(ROOT.glob("scenes/*.txt")))
    for pattern in (
        "man/man1/blendrender.1*", "man/man5/blendrender-scene.5*", "bash-completion/completions/blendrender",
        "zsh/*/_blendrender", "fish/vendor_completions.d/blendrender.fish",
    ):  # fmt: skip
        assert list(share.glob(pattern)), pattern


def test_the_package_renders_a_shader_and_a_preview(stage, tmp_path):
    program, models = stage / "usr/bin/blendrender", stage / "usr/share/blendrender/scenes/models"
    (tmp_path / "a.frag").write_text("void main() { gl_FragColor = vec4(1, 0.2, 0, 1); }")
    for arguments in (["a.frag"], ["a.frag", "-o", "a.exr"], ["preview", models / "knot.glb"]):
        subprocess.run([program, *arguments], cwd=tmp_path, env={}, check=True)
    assert tuple(load(tmp_path / "a.png")[0, 0]) == (255, 51, 0, 255)
    assert 0.1 < (load(tmp_path / "knot.png")[..., 3] > 0).mean() < 0.8


def test_the_package_draws_splats_a_3mf_and_a_shadow(stage, tmp_path):
    program, models = stage / "usr/bin/blendrender", stage / "usr/share/blendrender/scenes/models"
    for arguments in ([models / "toadstool.spz"], [models / "nut.3mf", "--shadows"]):
        subprocess.run([program, "preview", *arguments], cwd=tmp_path, env={}, check=True)
    splats, nut = load(tmp_path / "toadstool.png"), load(tmp_path / "nut.png")
    assert 0.1 < (splats[..., 3] > 200).mean() < 0.8 and 0.1 < (nut[..., 3] == 255).mean() < 0.8
    assert ((nut[..., 3] > 20) & (nut[..., :3].sum(2) == 0)).mean() > 0.02


def test_the_thumbnailer_shows_a_model_and_nothing_outside_its_folder(stage, tmp_path):
    entry = (stage / "usr/share/thumbnailers/blendrender.thumbnailer").read_text()
    installed = stage / re.search(r"^Exec=/(\S+) %i %o %s$", entry, re.M)[1]
    assert os.access(installed, os.X_OK) and "model/gltf-binary;" in entry and "model/3mf;" in entry
    script = installed.read_text().replace("/usr/bin/", f"{stage}/usr/bin/")
    (tmp_path / "in").mkdir()
    (tmp_path / "out.mtl").write_text("newmtl a\nKd 1 0 0")
    Image.new("RGB", (1, 1), "red").save(tmp_path / "out.png")
    (tmp_path / "in/near.mtl").write_text("newmtl a\nmap_Kd ../out.png")
    for library in ("../out.mtl", "near.mtl", "missing.mtl"):
        faces = "usemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3"
        (tmp_path / "in/-a b.obj").write_text(f"mtllib {library}\n{faces}")
        command = ["sh", "-c", script, "thumbnail", "-a b.obj", "picture", "48"]
        subprocess.run(command, cwd=tmp_path / "in", check=True)
        picture = load(tmp_path / "in/picture")
        assert picture.shape == (48, 48, 4) and picture.any()
        assert (picture[..., 0] <= picture[..., 2] + 2).all()  # nothing of it is red


@needs_shared("models")
@pytest.mark.parametrize("prefix", ["usr/local", "usr"], ids=["meson install", "deb"])
def test_an_installed_copy_finds_its_draco_helper(stage, prefix, tmp_path):
    model = SHARED / "models/tokyo/LittlestTokyo-transformed.glb"
    command = [stage / prefix / "bin/blendrender", model, "-o", "out.png", "--size=64x64"]
    subprocess.run(command, cwd=tmp_path, env={}, check=True)
    assert load(tmp_path / "out.png")[..., :3].any(axis=-1).mean() > 0.1


def test_the_package_depends_on_what_it_links_and_loads(stage):
    depends = subprocess.check_output(
        ["dpkg-deb", "--field", stage / "package.deb", "Depends"], text=True
    )
    assert all(
        name in depends
        for name in (
            "libc6",
            "libdeflate0",
            "libspng0",
            "libwebp",
            "libjansson",
            "libdraco",
            "libgif",
            "libopenexr",
            "libmeshoptimizer",
            "libutf8proc",
            "libminizip",
            "libzstd",
            "libexpat",
            "libembree",
            "libegl1",
            "libegl-mesa0",
            "libgl1-mesa-dri",
        )
    )


@pytest.mark.parametrize(
    "page", sorted(set(ROOT.glob("docs/*.md")) - {INSTALLING}), ids=lambda page: page.name
)
def test_pages(page, tmp_path):
    folder = copy_scenes(page, tmp_path)
    (folder / "dev").symlink_to(ROOT / "dev")
    run_markdown(page, folder)


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))], ids=lambda page: page.name
)
def test_links(page):
    for link, anchor in re.findall(r"\]\((?!http)([^)#]+)#?([^)]*)", page.read_text()):
        assert (page.parent / link).exists(), link
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / link).read_text(), re.M)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings], anchor


def test_the_ninja_recipe_rebuilds_only_what_changed(with_scenes):
    run_markdown(ROOT / "docs/many-machines.md", with_scenes)
    assert "no work to do" in shell("ninja", with_scenes)
    rebuilt = shell("touch -d '+1 minute' scenes/textures/window.png && ninja", with_scenes)
    assert "windows.png" in rebuilt and "grass.png" not in rebuilt


def test_the_make_recipe_survives_a_deleted_texture(with_scenes):
    shell("cp scenes/textures/window.png photo.jpg", with_scenes)
    (with_scenes / "scenes/grass.txt").write_text("size 4 4\nquad texture ../photo.jpg")
    run_markdown(ROOT / "docs/many-machines.md", with_scenes)
    shell("rm photo.jpg", with_scenes)
    assert "cannot read texture" in shell("make", with_scenes, check=False)
    assert "grass.png" in shell("echo size 4 4 > scenes/grass.txt && make", with_scenes)


def test_the_command_manual(tmp_path):
    folder = copy_scenes(ROOT / "man/blendrender.1", tmp_path)
    shell("".join(man_examples("blendrender.1")), folder)
    assert (folder / "report/index.html").exists()


def test_the_scene_manual(tool):
    scenes = man_examples("blendrender-scene.5")
    assert all("expect" in scene for scene in scenes)
    shutil.copytree(ROOT / "scenes", tool.folder, dirs_exist_ok=True)
    tool.render_all(scenes)
    assert tool.last.stderr == ""
