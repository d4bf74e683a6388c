import re
import shutil

from support.tool import ROOT, unsanitized

EXAMPLES = ROOT / "scenes"


def write_scenes(tool, count, body="size 8 8\nquad"):
    for index in range(count):
        tool.write(f"in/{index:05}.txt", body)


def test_a_folder_keeps_its_layout_and_a_scene_its_base_name(tool):
    for name in ("in/a.txt", "in/deep/b.c.txt", "elsewhere/d.scene", "in/notes.md"):
        tool.write(name, "size 4 4")
    (tool.folder / "in/deep/loop").symlink_to("..")
    result = tool.run("in/", "elsewhere/d.scene", "-d", "out/new")
    assert tool.files("out/new") == ["a.png", "d.png", "deep/b.c.png"]
    assert (result.stdout, result.stderr) == ("", "")


def test_a_shared_output_is_refused_before_anything_is_written(tool):
    for name in ("a/first.txt", "a/x.txt", "b/x.txt"):
        tool.write(name, "size 4 4")
    assert "'a/x.txt' and 'b/x.txt' would share" in tool.run("a", "b", "-d", "out", status=2).stderr
    assert not (tool.folder / "out").exists()


def test_a_scene_gives_the_same_bytes_alone_and_in_any_batch(each_backend):
    tool = each_backend
    tool.write(
        "weighted.txt",
        f'sort weighted\nsamples 4\nblend-space linear\nquad texture "{EXAMPLES}/textures/gem.png"',
    )
    tool.write(
        "state.txt",
        "format rgba8\nblend-color 1 0 0\nblend constant_color src1_alpha\ncull front\ncube",
    )
    scenes = [
        *sorted(EXAMPLES.glob("*.txt")),
        tool.folder / "weighted.txt",
        tool.folder / "state.txt",
    ]
    for scene in scenes:
        tool.run(scene, "-d", "alone", *tool.backend)
    for folder, order, jobs in (
        ("forward", scenes, 1),
        ("backward", scenes[::-1], 1),
        ("crowd", scenes, 8),
    ):
        tool.run(*order, "-d", folder, "-j", jobs, *tool.backend)
        for name in tool.files("alone"):
            assert (tool.folder / folder / name).read_bytes() == (
                tool.folder / "alone" / name
            ).read_bytes(), name


def test_failures_are_reported_in_order_and_the_highest_status_wins(tool):
    for name, text in {
        "a": "expect 0 0 1 1 1",
        "B": "qaud",
        "c": "samples 64",
        "d": "quad",
    }.items():
        tool.write(f"in/{name}.txt", f"size 4 4\n{text}")
    message = tool.run("in", "missing.txt", "-d", "out", "-j4", status=3).stderr
    assert re.findall(r"^(\S+?):.* error", message, re.M) == [
        "in/B.txt",
        "in/a.txt",
        "in/c.txt",
        "missing.txt",
    ]
    assert "4 of 5 scenes failed" in message and tool.files("out") == ["a.png", "d.png"]


def test_shards_cover_each_scene_once(tool):
    write_scenes(tool, 7)
    parts = []
    for shard in range(1, 4):
        tool.run("in", "-d", f"part{shard}", "--shard", f"{shard}/3")
        parts.append(tool.files(f"part{shard}"))
    assert sorted(sum(parts, [])) == [f"{index:05}.png" for index in range(7)]
    assert sorted(map(len, parts)) == [2, 2, 3]
    tool.run("in", "-d", "none", "--shard", "9/9")


def test_shards_may_share_a_folder(tool):
    for index in range(30):
        tool.write(f"in/{index % 3}/deep/{index}.txt", "size 8 8")
    shards = [tool.start("in", "-d", "out", "--shard", f"{shard}/3") for shard in (1, 2, 3)]
    assert [(shard.communicate()[1], shard.returncode) for shard in shards] == [(b"", 0)] * 3
    assert len(tool.files("out")) == 30


def test_a_terminal_gets_a_bar_and_a_log_plain_lines(tool):
    write_scenes(tool, 20)
    tool.write("in/zz.txt", "qaud")
    shown = tool.run_on_terminal("in", "-d", "out")
    assert (
        re.search(r"\r\[#*-+\] \d+/21 scenes, \d+:\d\d left", shown) and "\033[1;31merror" in shown
    )
    assert "\033" not in tool.run_on_terminal("in", "-d", "out", env={"NO_COLOR": "1"})
    log = tool.run("in", "-d", "out", "-v", status=2).stderr
    assert "in/00007.txt: ok\n" in log and not re.search("[\r\033]", log)


@unsanitized
def test_memory_stays_flat(tool):
    tool.write_image("in/t.png", [[(1, 2, 3, 4)]])
    write_scenes(
        tool,
        10_000,
        "size 48 48\nquad rotate 0 30 0 texture t.png\nquad rotate 0 -30 0 color 1 1 1 .5",
    )
    few = tool.peak_mib("in", "-d", "out", "--shard=1/20")
    assert tool.peak_mib("in", "-d", "out") < few + 8


@unsanitized
def test_the_texture_cache_has_a_cap(tool):
    first = tool.write_image("in/0.png", [[0] * 2048] * 2048)
    for index in range(80):  # 21 MiB each, held by us and by the driver
        shutil.copyfile(first, tool.folder / f"in/copy{index}.png")
        tool.write(f"in/{index}.txt", f"size 8 8\nquad texture copy{index}.png")
    assert tool.peak_mib("in", "-d", "out", "-j2") < 1000
