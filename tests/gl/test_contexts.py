import json
import subprocess

import pytest
from support.tool import BINARY, WITHOUT_PRIVILEGES, faulty_egl

GREEN_ON_RED = "quad color 1 0 0\nquad color 0 1 0 .6"
RESULT = (102, 153, 0, 255)
NO_EGL_DRIVER = {"__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent.json"}


@pytest.fixture
def no_libraries(tool):
    for name in ("libEGL.so.1", "libOSMesa.so.8", "libOSMesa.so.6"):
        tool.write(f"broken/{name}", "")
    return {"LD_LIBRARY_PATH": str(tool.folder / "broken")}


def test_neither_library_is_linked():
    linked = subprocess.check_output(["ldd", BINARY], text=True)
    assert "libc.so" in linked and not any(name in linked for name in ("libEGL", "libGL", "OSMesa"))


@pytest.mark.parametrize(
    "env",
    [
        {},
        {"DISPLAY": ":4711", "WAYLAND_DISPLAY": "none", "EGL_PLATFORM": "x11"},
        {"HOME": "/proc/nowhere"},
        {"HOME": "/proc/nowhere", "XDG_CACHE_HOME": "/proc/nowhere/cache"},
        {"MESA_SHADER_CACHE_DIR": "/dev/null"},
    ],
)
def test_renders_silently_in_a_hostile_environment(each_backend, env):
    assert each_backend.pixel(GREEN_ON_RED, env=env, inherit=False) == RESULT
    assert (each_backend.last.stdout, each_backend.last.stderr) == ("", "")


def test_renders_silently_with_a_read_only_cache(each_backend):
    cache = each_backend.folder / "cache"
    cache.mkdir(0o555)
    assert (
        each_backend.pixel(
            GREEN_ON_RED, env={"XDG_CACHE_HOME": str(cache)}, prefix=WITHOUT_PRIVILEGES
        )
        == RESULT
    )
    assert each_backend.last.stderr == ""


def test_falls_back_to_osmesa(tool, osmesa_failure):
    if osmesa_failure:
        pytest.skip(f"OSMesa: {osmesa_failure}")
    assert tool.pixel(GREEN_ON_RED, "-v", env=NO_EGL_DRIVER) == RESULT
    assert "drawn on OSMesa" in tool.last.stderr
    tool.run("scene.txt", "--backend=egl", env=NO_EGL_DRIVER, status=3)


def test_without_a_driver_each_attempt_is_listed(tool, no_libraries):
    tool.write("scene.txt", "quad")
    message = tool.run("scene.txt", env=no_libraries, status=3).stderr
    assert all(
        part in message
        for part in ("EGL: ", "libEGL.so.1", "apt install libegl1", "OSMesa: ", "libosmesa6")
    )
    assert not (tool.folder / "scene.png").exists()
    info = json.loads(tool.run("info", "--json=-", env=no_libraries, status=3).stdout)
    assert [(context["backend"], context["works"]) for context in info["contexts"]] == [
        ("egl", False),
        ("osmesa", False),
    ]


def test_check_and_diff_need_no_driver(tool, no_libraries):
    tool.write_image("t.png", [[0]])
    assert tool.check("quad texture t.png", env=no_libraries, status=0) == ""
    assert tool.run("diff", "t.png", "t.png", env=no_libraries).stderr == ""


def test_a_failing_first_device_is_passed_over(tool):
    assert tool.pixel(GREEN_ON_RED, "--backend=egl", env=faulty_egl("device")) == RESULT
    assert tool.last.stderr == ""
    message = tool.run("scene.txt", "--device=0", env=faulty_egl("device"), status=3).stderr
    assert "EGL device 0 (software): eglInitialize failed with EGL_NOT_INITIALIZED" in message


@pytest.mark.parametrize(
    "fault, cause", [("memory", "GL_OUT_OF_MEMORY"), ("framebuffer", "framebuffer is incomplete")]
)
def test_driver_failures_are_errors_not_black_images(tool, fault, cause):
    tool.write("scene.txt", "quad")
    assert cause in tool.run("scene.txt", env=faulty_egl(fault), status=3).stderr
    assert tool.files() == ["scene.txt"]


def test_a_batch_recovers_from_a_driver_failure(tool):
    for name in "ab":
        tool.write(f"in/{name}.txt", "size 9 9\nquad\nexpect 4 4 1 1 1")
    assert (
        "in/a.txt: error"
        in tool.run("in", "-d", "out", "-j1", env=faulty_egl("memory"), status=3).stderr
    )
    assert tool.files("out") == ["b.png"]


def test_a_missing_feature_is_named(tool):
    tool.write("scene.txt", "\nequation multiply\nquad")
    without = {"MESA_EXTENSION_OVERRIDE": "-GL_KHR_blend_equation_advanced"}
    message = tool.run("scene.txt", env=without, status=3).stderr
    assert (
        message.startswith("scene.txt:2:1: error") and "GL_KHR_blend_equation_advanced" in message
    )


def test_too_many_samples_names_the_maximum(tool):
    (context, *_) = json.loads(tool.run("info", "--json=-").stdout)["contexts"]
    assert context["used"] and context["software"]
    tool.write("scene.txt", "samples 64")
    assert f"maximum is {context['max_samples']}" in tool.run("scene.txt", status=3).stderr


def test_choosing_a_device(tool):
    assert tool.pixel(GREEN_ON_RED, "--device=software") == RESULT
    assert "no such device" in tool.run("scene.txt", "--device=63", status=3).stderr
    tool.run("scene.txt", "--device=gpu", "--backend=osmesa", status=3)


def test_exact_fits_the_smallest_textures(tool):
    """The passes of these panes take several million texels."""
    tool.write(
        "deep.txt",
        "size 256 256\nfor i in 1..200\n"
        "quad size 9 9 rotate 0 ($i / 4 - 25) 0 color (random(0 1)) .5 (random(0 1)) .1\nend",
    )
    small = tool.run("deep.txt", "-o-", env=faulty_egl("minimum")).data
    assert small == tool.run("deep.txt", "-o-").data
