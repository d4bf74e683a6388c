import json
import re
import shutil

import pytest
from PIL import Image
from support.tool import Tool

OUTPUTS = ["--report=report", "--junit=junit.xml", "--json=results.json"]


@pytest.fixture(scope="module")
def recorded(tmp_path_factory):
    tool = Tool(tmp_path_factory.mktemp("shards"))
    for index, name in enumerate(["a", "b <#%>", "deep/c", "d\udcff", "e"]):
        tool.write(f"in/{name}.txt", "vary n 1 2\nsize 2 2" if name == "e" else "size 2 2")
        tool.write_image(f"golden/{name}.png", [[index * 9] * 2] * 2)
    for shard in (1, 2, 3):
        tool.run(
            "test", "in", "--golden=golden", f"--shard={shard}/3", f"--report=r{shard}", status=1
        )
    return tool.folder


@pytest.fixture(autouse=True)
def shards(tool, recorded):
    shutil.copytree(recorded, tool.folder, dirs_exist_ok=True)


def content(path):
    if path.suffix == ".js":  # a fresh render may have no alpha channel; a decoded one has
        return re.findall(r"\w+: {width: \d+, height: \d+", path.read_text())
    if path.suffix == ".png":
        return Image.open(path).convert("RGBA").tobytes()
    return re.sub(rb'(time=|"seconds": )\S+', b"", path.read_bytes())


def outputs(tool):
    """Everything that was written, without its times."""
    names = [
        "junit.xml",
        "results.json",
        *(f"report/{name}" for name in tool.files("report") if name[0] != "."),
    ]
    return {name: content(tool.folder / name) for name in names}


def test_merged_shards_are_the_whole_run(tool):
    whole = tool.run("test", "in", "--golden=golden", *OUTPUTS, status=1)
    expected = outputs(tool)
    shutil.rmtree(tool.folder / "report")
    assert (
        tool.run("merge", "r3", "r1", "r2", *OUTPUTS, status=1).stdout
        == whole.stdout
        == "1 passed, 5 failed\n"
    )
    merged = outputs(tool)
    assert merged.keys() == expected.keys()
    assert json.loads(merged.pop("results.json")) == json.loads(expected.pop("results.json"))
    assert [
        name for name in merged if merged[name] != expected[name] and name != "report/index.html"
    ] == []


@pytest.mark.parametrize("scene, status", [("size 2 2", 0), ("qaud", 2)])
def test_it_exits_as_the_run_would_have(tool, scene, status):
    tool.write("in/a.txt", scene)
    for shard in (1, 2):
        tool.run(
            "test",
            "in/a.txt",
            "--golden=golden",
            f"--shard={shard}/2",
            f"--report=r{shard}",
            status=None,
        )
    tool.run("merge", "r1", "r2", "--report=report", status=status)


@pytest.mark.parametrize(
    "folders, message",
    [
        ("r1 r3", "shard 2/3 is missing"),
        ("r1 r2 r2 r3", "shard 2/3 is repeated"),
        ("r1 r2 other", "from another run"),
        ("r1 r2 in", "no index.html"),
    ],
)
def test_the_shards_must_be_one_whole_run(tool, folders, message):
    tool.run("test", "in/deep", "--golden=golden", "--shard=3/3", "--report=other")
    assert message in tool.run("merge", *folders.split(), "--report=report", status=2).stderr
    assert not (tool.folder / "report").exists()


@pytest.mark.parametrize(
    "old, new",
    [
        ("deep/c", "../../escaped"),
        ('"actual/deep/c.png"', '"../golden/a.png"'),
        ('"different"', '"fine"'),
        ('"shard": 3', '"shard": 9'),
        ('"total": 2', '"total": 3'),
        ("</script>", ""),
    ],
)
def test_damaged_results_are_refused(tool, old, new):
    (page,) = [
        path
        for path in tool.folder.glob("r?/index.html")
        if ("deep/c" if "deep" in old else '"shard": 3') in path.read_text()
    ]
    assert old in page.read_text()
    page.write_text(page.read_text().replace(old, new))
    before = tool.files()
    assert (
        "cannot merge this report"
        in tool.run("merge", "r1", "r2", "r3", "--report=report", status=2).stderr
    )
    assert tool.files() == before


def test_no_link_leads_out_and_no_script_is_copied(tool):
    (script,) = tool.folder.glob("r?/pixels/deep/c.js")
    script.write_text("alert(1)")
    tool.run("merge", "r1", "r2", "r3", "--report=report", status=1)
    assert "alert" not in (tool.folder / "report/pixels/deep/c.js").read_text()
    (image,) = tool.folder.glob("r?/actual/deep/c.png")
    image.unlink()
    image.symlink_to(tool.folder / "golden/a.png")
    assert "leads outside" in tool.run("merge", "r1", "r2", "r3", "--report=again", status=2).stderr


def test_a_shards_report_is_not_replaced(tool):
    assert "would overwrite" in tool.run("merge", "r1", "r2", "r3", "--report=r1", status=2).stderr
