import json

from support.tool import ROOT, load

PANES = "size 60 40\n" + "".join(
    f"quad rotate 0 {turn} 0 size 2 1 color {color} .5\n"
    for turn, color in ((30, "1 0 0"), (-30, "0 0 1"))
)


def compare(tool, scene, *options):
    tool.write("s.txt", scene)
    return json.loads(tool.run("compare", "s.txt", "--json=-", *options).stdout)


def test_modes_are_ranked_by_what_diff_finds(tool):
    results = compare(tool, PANES)
    names = [mode["sort"] for mode in results["modes"]]
    assert results["most_layers"] == 2 and names[:2] == ["exact", "peel:4"] and len(names) == 9
    ratios = [mode["comparison"]["psnr"] for mode in results["modes"][2:]]
    assert ratios == sorted(ratios, reverse=True) and all(
        mode["seconds"] > 0 for mode in results["modes"]
    )
    tool.run("s.txt", "-o", "exact.png")
    for mode in results["modes"]:
        tool.run("s.txt", "-o", "other.png", "--sort", mode["sort"])
        alone = json.loads(tool.run("diff", "exact.png", "other.png", "--json", status=None).stdout)
        assert mode["comparison"].items() <= alone.items()


def test_a_mode_that_cannot_draw_the_scene_is_left_out(tool):
    names = {
        mode["sort"] for mode in compare(tool, f"sort weighted\nblend additive\n{PANES}")["modes"]
    }
    assert len(names) == 7 and not names & {"weighted", "stochastic"}
    assert "weighted cannot draw this scene" in tool.run("compare", "s.txt").stdout


def test_layers_are_what_peeling_would_need(tool):
    scene = "size 4 1\ncamera pixels\n" + "".join(
        f"quad rect {x} 0 4 1 color 1 1 1 .5\n" for x in (1, 2, 3, 3)
    )
    scene += "quad rect 2 0 1 1\ndiscard .6\nquad rect 0 0 4 1 color 1 1 1 .5"
    assert compare(tool, scene, "--report=report")["pixels_by_layers"] == [2, 1, 0, 0, 1]
    shown = load(tool.folder / "report/layers.png")[0, :, :3].sum(1)
    assert shown[0] == shown[2] == 0 < shown[1] < shown[3]


def test_a_model_may_be_compared_directly(tool):
    table = tool.run("compare", ROOT / "scenes/models/knot.glb", "--size=80x80").stdout
    assert (
        table.splitlines()[1].split()[:3] == ["exact", "0", "0.00%"]
        and "transparent layers" in table
    )


def test_a_folder_named_like_the_command_still_renders(tool):
    tool.write("compare/a.txt", PANES)
    tool.run("compare", "-d", "out")
    assert tool.files("out") == ["a.png"]
    assert "peel:4" in tool.run("compare", "compare/a.txt", "--report", "compare").stdout
