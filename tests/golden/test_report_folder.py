"""A report folder shows one run, and loses nothing that is not ours."""

import pytest
from support.tool import load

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


def test_someone_elses_page_is_kept(tool):
    tool.write("in/a.txt", "size 2 2")
    for name in ("index.html", "index.html.1"):
        tool.write(f"report/{name}", name)
    assert "kept as 'report/index.html.2'" in run_test(tool, "--update").stderr
    assert (tool.folder / "report/index.html.2").read_text() == "index.html"
    assert (tool.folder / "report/index.html.1").read_text() == "index.html.1"


def test_a_run_with_errors_removes_nothing_and_the_next_good_one_does(tool, failed_once):
    tool.write("in/c.txt", "nonsense")
    run_test(tool, status=2)
    assert (
        len(tool.files("report")) == 10
        and "nonsense" in (tool.folder / "report/index.html").read_text()
    )
    (tool.folder / "in/c.txt").unlink()
    run_test(tool)
    assert tool.files("report") == [LIST, "index.html"]


def test_runs_without_any_references_still_replace_each_other(tool):
    for size in (2, 3):
        tool.write("in/a.txt", f"size {size} {size}")
        run_test(tool, status=1)
        assert len(load(tool.folder / "report/actual/a.png")) == size


def test_a_previews_report_shows_its_real_scene(tool):
    tool.write("in/tri.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")
    run_test(tool, "--include=*.obj", "--preview", "--size=9x9", "--view=5,6", status=1)
    page = (tool.folder / "report/index.html").read_text()
    assert 'model \\"in/tri.obj\\"' in page and "azimuth 5 " in page and "size 9 9" in page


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
