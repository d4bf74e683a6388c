import json
import re
import xml.etree.ElementTree as ElementTree
from pathlib import Path

import pytest
from PIL import Image, PngImagePlugin
from support.tool import ROOT, load

HOSTILE = "a<b>&\"c'\x01\n\udcff"


def grey(level):
    return f"size 8 6\nclear #{level:02x}{level:02x}{level:02x}\n"


def run_test(tool, *options, status=0):
    return tool.run("test", "in", "--golden", "golden", *options, status=status)


def snapshot(tool):
    paths = [tool.folder / "golden" / name for name in tool.files("golden")]
    return {path.name: (path.stat().st_ino, path.read_bytes()) for path in paths}


def test_our_own_examples_are_unchanged(tool):
    # Drivers may round differently and disagree along edges; references are from llvmpipe.
    allowance = ["--tolerance=2", "--max-pixels=0.1%"]
    result = tool.run(
        "test", ROOT / "scenes", "--golden", ROOT / "tests/golden/references", *allowance
    )
    assert (result.stdout, result.stderr) == (
        f"{len(list(ROOT.glob('scenes/*.txt')))} passed, 0 failed\n",
        "",
    )


def test_from_nothing_to_red_and_back_to_green(tool):
    tool.write("in/deep/a.txt", grey(100))
    assert "golden/deep/a.png' is missing" in run_test(tool, "--report=report", status=1).stderr
    assert not (tool.folder / "golden").exists()
    assert (load(tool.folder / "report/actual/deep/a.png")[..., 0] == 100).all()
    assert run_test(tool, "--update").stdout == "0 passed, 0 failed, 1 updated\n"
    assert run_test(tool).stdout == "1 passed, 0 failed\n"

    tool.write("in/deep/a.txt", grey(101))
    message = run_test(tool, status=1).stderr
    assert (
        "48 of 48 pixels differ (100%), worst difference 1, bounding box 0,0,8,6, PSNR 49.38 dB"
        in message
    )
    assert "another driver" not in message
    run_test(tool, "--tolerance=1")
    run_test(tool, "--update")
    run_test(tool)


def test_update_writes_only_what_it_should(tool):
    for name in ("same", "changed", "broken", "unexpected", "gone"):
        tool.write(f"in/{name}.txt", grey(100))
    run_test(tool, "--update")
    before = snapshot(tool)
    (tool.folder / "in/gone.txt").unlink()
    tool.write("in/changed.txt", grey(50))
    tool.write("in/broken.txt", grey(50) + "qaud")
    tool.write("in/new.txt", grey(50))
    for name in ("unexpected", "new-unexpected"):
        tool.write(f"in/{name}.txt", grey(50) + "expect 0 0 #fff")
    message = run_test(tool, "--update", status=2).stderr
    after = snapshot(tool)
    assert {name for name in before | after if before.get(name) != after.get(name)} == {
        "changed.png",
        "new.png",
    }
    assert "golden/gone.png: note: this reference has no scene" in message


def test_another_shards_references_are_not_orphans(tool):
    for name in "abcd":
        tool.write(f"in/{name}.txt", grey(1))
    run_test(tool, "--update")
    result = run_test(tool, "--shard=2/2")
    assert (result.stdout, result.stderr) == ("2 passed, 0 failed\n", "")


def test_no_scenes_is_an_error(tool):
    tool.write("in/readme.md", "")
    assert "no scenes found" in run_test(tool, status=2).stderr


def test_a_reference_records_its_driver(tool):
    tool.write("in/a.txt", grey(100))
    run_test(tool, "--update")
    context = json.loads(tool.run("info", "--json=-").stdout)["contexts"][0]
    with Image.open(tool.folder / "golden/a.png") as reference:
        assert reference.text == {
            "Renderer": f"{context['renderer']}, OpenGL {context['opengl']}",
            "Scene": "../in/a.txt",
        }

    text = PngImagePlugin.PngInfo()
    text.add_text("Renderer", "Other GPU 9")
    tool.write_image("golden/a.png", [[100] * 8] * 6, pnginfo=text)
    assert run_test(tool).stderr == ""
    tool.write("in/a.txt", grey(90))
    assert "the reference came from another driver: Other GPU 9" in run_test(tool, status=1).stderr


@pytest.mark.parametrize("position", [30, 45, -20, -1])
def test_a_damaged_reference_is_an_error_and_is_kept(tool, position):
    tool.write("in/a.txt", grey(100))
    run_test(tool, "--update")
    damaged = bytearray((tool.folder / "golden/a.png").read_bytes())
    damaged[position] ^= 1
    path = tool.write("golden/a.png", damaged)
    assert (
        "golden/a.png: error: cannot read the reference"
        in run_test(tool, "--update", status=2).stderr
    )
    assert path.read_bytes() == damaged


@pytest.fixture
def every_result(tool):
    for name in ("passes", "resized", HOSTILE):
        tool.write(f"in/{name}.txt", grey(100))
    run_test(tool, "--update")
    tool.write(f"in/{HOSTILE}.txt", grey(103))
    tool.write("in/resized.txt", "size 5 5")
    tool.write("in/missing.txt", grey(1))
    tool.write("in/unexpected.txt", grey(1) + "expect 0 0 #fff")
    tool.write("in/wrong.txt", "<qaud>]]>")
    tool.write_image("golden/orphan.png", [[0]])


def test_junit(tool, every_result):
    run_test(tool, "--junit=results/junit.xml", "--report=report", status=2)
    (suite,) = ElementTree.parse(tool.folder / "results/junit.xml").getroot()
    assert [suite.get(key) for key in ("tests", "failures", "errors", "skipped")] == [
        "6",
        "4",
        "1",
        "0",
    ]
    cases = {case.get("name"): case for case in suite.iter("testcase")}
    assert all(case.get("classname") and float(case.get("time")) >= 0 for case in cases.values())
    assert len(cases["passes"]) == 0
    assert "worst difference 3" in cases["a<b>&\"c'\ufffd\n\ufffd"].find("failure").get("message")
    assert "8x6 against 5x5" in cases["resized"].find("failure").text
    assert "<qaud>]]>" in cases["wrong"].find("error").text
    attached = re.findall(r"\[\[ATTACHMENT\|(.*)]]\n", "".join(suite.itertext()))
    assert "report/attachments/missing.actual.png" in attached
    assert (tool.folder / "report/actual/missing.png").exists()
    assert all((tool.folder / path).exists() for path in attached)


def test_attachments_have_distinct_base_names_as_jenkins_needs(tool):
    for name in ("a/x", "b/x", "a_x", "a x"):
        tool.write(f"in/{name}.txt", grey(9))
        tool.write_image(f"golden/{name}.png", [[0] * 8] * 6)
    run_test(tool, "--junit=junit.xml", "--report=report", status=1)
    text = "".join(ElementTree.parse(tool.folder / "junit.xml").getroot().itertext())
    assert len(set(re.findall(r"ATTACHMENT\|.*/(.*)]]", text))) == 12


def test_ignoring_the_whole_image_is_a_warning(tool):
    tool.write("in/a.txt", grey(9))
    run_test(tool, "--update")
    halves = ["--ignore=0,0,4,6", "--ignore=4,0,99,99"]
    assert "whole 8x6 image is ignored" in run_test(tool, *halves).stderr
    assert "image is ignored" in tool.run("diff", "golden/a.png", "golden/a.png", *halves).stderr
    assert run_test(tool, halves[0]).stderr == ""


def test_json(tool, every_result):
    results = json.loads(run_test(tool, "--json", "-", status=2).stdout)
    assert [results[key] for key in ("version", "total", "passed", "failed", "orphans")] == [
        1,
        6,
        1,
        5,
        ["orphan.png"],
    ]
    assert [(scene["name"], scene["status"]) for scene in results["scenes"]] == [
        ("a<b>&\"c'\x01\n\ufffd", "different"),
        ("missing", "missing"),
        ("passes", "passed"),
        ("resized", "different"),
        ("unexpected", "expect-failed"),
        ("wrong", "error"),
    ]
    assert results["scenes"][0]["comparison"]["differing_pixels"] == 48


@pytest.mark.skipif(
    "fma" not in Path("/proc/cpuinfo").read_text().split(), reason="needs x86's FMA"
)
@pytest.mark.parametrize("cause", ["this processor lacks", "was drawn without"])
def test_a_failure_for_want_of_fma_says_so(tool, cause):
    command = ["test", ROOT / "scenes/windows.txt", "--golden=golden", "--portable"]
    machines = [{}, {"GALLIUM_OVERRIDE_CPU_CAPS": "sse4.1"}][:: 1 if "lacks" in cause else -1]
    tool.run(*command, "--update", env=machines[0])
    assert f"{cause} fused multiply-add" in tool.run(*command, env=machines[1], status=1).stderr
