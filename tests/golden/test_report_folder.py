"""A report folder shows one run, and loses nothing that is not ours."""

import pytest
from support.tool import fault

LIST = ".blendrender-files"


def run_test(tool, *options, **run_options):
    return tool.run("test", "in", "--golden=golden", "--report=report", *options, **run_options)


@pytest.fixture(params=["listed", "named only in the page"])
def failed_once(request, tool):
    for name in ("deep/a #1", "b"):
        tool.write(f"in/{name}.txt", "size 2 2")
        tool.write_image(f"golden/{name}.png", [[9, 9]] * 2)
    run_test(tool, status=1)
    assert len(tool.files("report")) == 10
    if request.param != "listed":
        (tool.folder / "report" / LIST).unlink()
    tool.run("test", "in", "--golden=golden", "--update")


def test_an_earlier_runs_files_go(tool, failed_once):
    run_test(tool)
    assert sorted(path.name for path in (tool.folder / "report").iterdir()) == [LIST, "index.html"]


def test_other_peoples_files_stay(tool, failed_once):
    for name in ("notes.txt", "actual/mine.png", "diff/b.png"):
        tool.write(f"report/{name}", "mine")
    tool.write("in/b.txt", "size 2 2\ntexture t ../report/reference/b.png")
    run_test(tool)
    kept = ["actual/mine.png", "diff/b.png", "index.html", "notes.txt", "reference/b.png"]
    assert tool.files("report") == [LIST, *kept]


def test_a_killed_run_leaves_no_old_page(tool, failed_once):
    tool.write("in/b.txt", "size 3 3")
    run_test(tool, env=fault("disk", FAULT="15"), status=-15)
    assert tool.files("report") == [LIST]


def test_the_list_cannot_reach_outside_the_folder(tool):
    tool.write("in/a.txt", "size 2 2")
    empty = tool.write("elsewhere/empty", "")
    tool.write(
        f"report/{LIST}",
        "".join(
            f"0-00000000 {path}\n"
            for path in (
                "../elsewhere/empty",
                "%2E%2E/elsewhere/empty",
                empty,
                "link/empty",
                "inside",
            )
        ),
    )
    tool.write("report/inside", "")
    (tool.folder / "report/link").symlink_to("../elsewhere")
    run_test(tool, "--update")
    assert empty.exists() and not (tool.folder / "report/inside").exists()
