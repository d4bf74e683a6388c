import json
import os
import signal

import pytest
from support.tool import SANITIZED, Tool

# The program under test would inherit what a background job, nohup or a profiler ignores. The two
# left out are ignored by Python itself, which restores them for a child.
signal.signal(signal.SIGINT, signal.default_int_handler)
for number in signal.valid_signals() - {signal.SIGPIPE, signal.SIGXFSZ}:
    if signal.getsignal(number) == signal.SIG_IGN:
        signal.signal(number, signal.SIG_DFL)


@pytest.fixture
def tool(tmp_path):
    return Tool(tmp_path)


@pytest.fixture(scope="session")
def osmesa_failure(tmp_path_factory):
    info = Tool(tmp_path_factory.mktemp("info")).run(
        "info", "--backend=osmesa", "--json=-", status=None
    )
    return json.loads(info.stdout)["contexts"][0].get("error")


def tool_on(name, folder, osmesa_failure):
    if name == "osmesa" and osmesa_failure:
        pytest.skip(f"OSMesa: {osmesa_failure}")
    return Tool(folder, driver=name) if name == "softpipe" else Tool(folder, backend=name)


@pytest.fixture(params=["egl", "osmesa"])
def each_backend(request, tmp_path, osmesa_failure):
    """A tool that renders on one back end, then on the other."""
    return tool_on(request.param, tmp_path, osmesa_failure)


@pytest.fixture(params=["egl", "osmesa", "softpipe"])
def each_driver(request, tmp_path, osmesa_failure):
    """Those two, then Mesa's other rasteriser, which has little beyond OpenGL 3.3's minimum."""
    return tool_on(request.param, tmp_path, osmesa_failure)


@pytest.fixture(scope="session")
def has_zink(tmp_path_factory):
    tool = Tool(tmp_path_factory.mktemp("info"), driver="zink")
    return not SANITIZED and "zink" in tool.run("info", "--backend=egl", status=None).stdout


def tool_on_zink(name, folder, has_zink):
    if not has_zink:
        pytest.skip("zink needs mesa-vulkan-drivers, and a build without sanitizers")
    return Tool(folder, backend="egl", driver=name)


@pytest.fixture(params=["zink", "zink renamed"])
def zink(request, tmp_path, has_zink):
    return tool_on_zink(request.param, tmp_path, has_zink)


@pytest.fixture(params=["egl", "osmesa", "softpipe", "zink", "zink renamed"])
def each_driver_and_zink(request, tmp_path, osmesa_failure, has_zink):
    if request.param.startswith("zink"):
        return tool_on_zink(request.param, tmp_path, has_zink)
    return tool_on(request.param, tmp_path, osmesa_failure)


@pytest.hookimpl(trylast=True)
def pytest_unconfigure(config):
    """Ends the output with the counts, and logs them for .ci/run to add up."""
    if hasattr(config, "workerinput"):  # one of several side by side; their parent counts
        return
    stats = config.pluginmanager.get_plugin("terminalreporter").stats
    passed, failed, errors, skipped = (
        len(stats.get(key, [])) for key in ("passed", "failed", "error", "skipped")
    )
    print(
        f"{passed} passed, {failed + errors} failed" + (f", {skipped} skipped" if skipped else "")
    )
    if log := os.environ.get("BLENDRENDER_TEST_COUNTS"):
        with open(log, "a") as counts:
            print(passed, failed + errors, skipped, file=counts)
