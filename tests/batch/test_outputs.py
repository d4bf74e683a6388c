import io
import os
import re
import resource
import select
import signal
import stat
import threading
import time

import numpy as np
import pytest
from PIL import Image
from support.tool import WITHOUT_PRIVILEGES, assert_close, fault, load

SCENE = "size 64 64\nclear .2 .4 .6\nquad colors #f00 #0f0 #00f #fff"
EARLIER = b"the earlier output"


@pytest.fixture(params=["render", "update"])
def overwrite(request, tool):
    """Arguments that would replace out/s.png, which must be as it was when the test ends."""
    tool.write("s.txt", SCENE)
    earlier = tool.write_image("out/s.png", [[1]]).read_bytes()
    yield ["s.txt", "-o", "out/s.png"] if request.param == "render" else [
        "test",
        "s.txt",
        "--golden=out",
        "--update",
    ]
    assert (tool.folder / "out/s.png").read_bytes() == earlier


def test_a_full_disk(tool, overwrite):
    message = tool.run(*overwrite, env=fault("disk", FAULT="full"), status=4).stderr
    assert "out/s.png: error: cannot write: No space left" in message and tool.files("out") == [
        "s.png"
    ]


def test_a_file_size_limit(tool, overwrite):
    no_cache = {"MESA_SHADER_CACHE_DISABLE": "true"}
    assert (
        "too large"
        in tool.run(*overwrite, limits={resource.RLIMIT_FSIZE: 50}, env=no_cache, status=4).stderr
    )
    assert tool.files("out") == ["s.png"]


def test_a_read_only_folder(tool, overwrite):
    (tool.folder / "out").chmod(0o555)
    assert "Permission denied" in tool.run(*overwrite, prefix=WITHOUT_PRIVILEGES, status=4).stderr


def test_a_kill_in_mid_write(tool, overwrite):
    tool.run(*overwrite, env=fault("disk", FAULT="9"), status=-signal.SIGKILL)
    assert [name for name in tool.files("out") if name.endswith(".png")] == ["s.png"]


@pytest.mark.parametrize(
    "name", "INT TERM HUP USR1 USR2 ALRM XCPU VTALRM PROF IO PWR RTMIN RTMAX".split()
)
def test_a_signal_in_mid_write_leaves_nothing_behind(tool, overwrite, name):
    number = int(getattr(signal, f"SIG{name}"))
    no_core = {resource.RLIMIT_CORE: 0}
    tool.run(*overwrite, env=fault("disk", FAULT=str(number)), limits=no_core, status=-number)
    assert tool.files("out") == ["s.png"]


def test_non_blocking_pipes_are_waited_for(tool):
    noise = np.random.default_rng(0).integers(0, 256, (300, 300, 3))
    tool.write_image("t.png", noise)
    (scene_in, scene_out), (image_in, image_out) = os.pipe(), os.pipe()
    for descriptor in (scene_in, image_out):
        os.set_blocking(descriptor, False)
    with tool.start("-", "-o", "-", stdin=scene_in, stdout=image_out) as process:
        os.close(scene_in), os.close(image_out)
        time.sleep(0.3)
        os.write(scene_out, b"size 300 300\ncamera pixels\nquad rect 0 0 300 300 texture t.png")
        os.close(scene_out)
        select.select([image_in], [], [])
        time.sleep(0.1)
        with open(image_in, "rb") as pipe:
            image = load(io.BytesIO(pipe.read()))
    assert process.returncode == 0 and (image[..., :3] == noise).all()


def test_ctrl_c_in_a_batch_leaves_only_whole_images(tool):
    for index in range(2000):
        tool.write(f"in/{index}.txt", SCENE)
    with tool.start("in", "-d", "out", "-v", "-j4") as process:
        for _ in range(20):
            process.stderr.readline()
        process.send_signal(signal.SIGINT)
        process.communicate()
    assert process.returncode == -signal.SIGINT
    assert all(
        name.endswith(".png") and load(tool.folder / "out" / name).shape == (64, 64, 4)
        for name in tool.files("out")
    )


@pytest.mark.parametrize(
    "arguments", [["s.txt", "-o", "-"], ["explain", "s.txt", 1, 1], ["--help"]]
)
def test_a_closed_pipe(tool, arguments):
    tool.write("s.txt", SCENE)
    reader, writer = os.pipe()
    os.close(reader)
    assert "Broken pipe" in tool.run(*arguments, stdout=writer, status=4).stderr
    os.close(writer)


def test_standard_input_to_standard_output(tool):
    tool.write_image("t.png", [[(0, 255, 0)]])
    result = tool.run("-", "-o", "-", input=b"size 9 9\nquad texture t.png")
    assert tuple(load(io.BytesIO(result.data))[4, 4]) == (0, 255, 0, 255)


def test_pipes_and_devices_are_written_in_place(tool):
    tool.write("s.txt", SCENE)
    pipe, received = tool.folder / "pipe.png", []
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: received.append(pipe.read_bytes()))
    reader.start()
    tool.run("s.txt", "-o", pipe)
    reader.join()
    assert pipe.is_fifo() and received == [tool.run("s.txt", "-o", "/dev/stdout").data]
    assert "No space left" in tool.run("s.txt", "-o", "/dev/full", status=4).stderr


def test_a_link_is_written_through_and_permissions_stay(tool):
    tool.write("s.txt", SCENE)
    real = tool.write("real/image.png", EARLIER)
    real.chmod(0o640)
    (tool.folder / "s.png").symlink_to("real/image.png")
    tool.run("s.txt")
    assert (tool.folder / "s.png").is_symlink() and load(real).shape == (64, 64, 4)
    assert stat.S_IMODE(real.stat().st_mode) == 0o640


@pytest.mark.parametrize(
    "arguments",
    [
        ["art.txt"],
        ["art.txt", "-d", "."],
        ["art.txt", "-o", "link.png"],
        ["art.txt", "-o", "x.png", "--sort-error", "art.png"],
        ["art.txt", "-o", "x.png", "--depfile", "art.txt"],
        ["explain", "art.txt", 0, 0, "--json", "art.txt"],
        ["test", "art.txt", "--golden", ".", "--update"],
        ["test", "art.txt", "--golden", "g", "--junit", "art.txt"],
        ["scene.png"],
    ],
)
def test_an_output_never_replaces_an_input(tool, arguments):
    inputs = [
        tool.write_image("art.png", [[7]]),
        tool.write("art.txt", "quad texture art.png"),
        tool.write("scene.png", "quad"),
    ]
    (tool.folder / "link.png").symlink_to("art.png")
    before = [path.read_bytes() for path in inputs]
    assert "would overwrite the input" in tool.run(*arguments, status=2).stderr
    assert [path.read_bytes() for path in inputs] == before


@pytest.mark.parametrize(
    "arguments",
    [
        [".", "-d", ".", "-j1"],
        [".", "-d", "sub/..", "-j4"],
        [".", "-d", ".", "--shard=2/2"],
        ["test", ".", "--golden", ".", "--update"],
    ],
)
@pytest.mark.parametrize(
    "table",
    [
        "quad texture wood.png",
        "texture w ./wood.png",
        "quad color #fff TEXTURE link.png",
        "quad colr 1 1 1 texture wood.png",
        "quad texture wood.png".encode("utf-16"),
    ],
)
def test_an_output_never_replaces_another_scenes_input(tool, arguments, table):
    photo = tool.write_image("wood.png", [[7]]).read_bytes()
    (tool.folder / "link.png").symlink_to("wood.png")
    tool.write("wood.txt", "size 4 4")
    tool.write("table.txt", table)
    message = tool.run(*arguments, status=2).stderr
    assert re.search(
        "output of './wood.txt' would overwrite the input .* of './table.txt'", message
    )
    assert (tool.folder / "wood.png").read_bytes() == photo


def test_an_output_that_another_scene_would_read_is_refused(tool):
    tool.write("a.txt", "size 4 4")
    tool.write("b.txt", "size 4 4\nquad texture out/a.png")
    assert "would overwrite the input" in tool.run(".", "-d", "out", status=2).stderr
    assert not (tool.folder / "out/a.png").exists()


def test_a_comment_or_a_textures_name_is_not_an_input(tool):
    tool.write_image("t.png", [[7]])
    tool.write("a.txt", "size 4 4\ntexture a.png t.png\nquad texture a.png # texture a.png")
    tool.run("a.txt")
    assert load(tool.folder / "a.png").shape == (4, 4, 4)


@pytest.mark.parametrize(
    "name, format", [("a.jpg", "JPEG"), ("a.JPEG", "JPEG"), ("a.bmp", "BMP"), ("a.tga", "TGA")]
)
def test_the_extension_picks_the_format(tool, name, format):
    expected = tool.render("size 33 17\nquad size 9 9 colors #f00 #0f0 #00f #fff")
    tool.run("scene.txt", "-o", name)
    with Image.open(tool.folder / name) as image:
        assert image.format == format
    assert_close(load(tool.folder / name), expected, 4 if format == "JPEG" else 0)


def test_jpeg_warns_that_it_drops_alpha(tool):
    assert (
        "JPEG has no alpha" in tool.run("-", "-o", "a.jpg", input=b"size 4 4\nclear 0 0 0 0").stderr
    )


def test_a_missing_folder(tool):
    assert "No such file" in tool.run("-", "-o", "gone/a.png", input=b"size 4 4", status=4).stderr
