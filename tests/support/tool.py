"""Runs the built program as a user would, in a scratch folder."""

import os
import pty
import re
import resource
import subprocess
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
BUILD = Path(os.environ.get("BLENDRENDER_BUILD", ROOT / "build")).resolve()
BINARY = BUILD / "src/blendrender"
SANITIZED = BINARY.exists() and any(
    mark in BINARY.read_bytes() for mark in (b"__asan_init", b"__tsan_init")
)
SANITIZER_STATUS = 99
SANITIZER_OPTIONS = {
    # Tests preload their fault libraries ahead of the sanitizer's.
    "ASAN_OPTIONS": f"exitcode={SANITIZER_STATUS}:verify_asan_link_order=0:allocator_may_return_null=1",
    "LSAN_OPTIONS": f"suppressions={ROOT}/tests/support/driver-leaks.supp:print_suppressions=0",
    "UBSAN_OPTIONS": f"exitcode={SANITIZER_STATUS}:halt_on_error=1:print_stacktrace=1",
    "TSAN_OPTIONS": f"exitcode={SANITIZER_STATUS}:ignore_noninstrumented_modules=1:report_thread_leaks=0",
}

# A prefix under which root, too, is bound by file permissions.
WITHOUT_PRIVILEGES = (
    ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.geteuid() == 0 else []
)

unsanitized = pytest.mark.skipif(
    SANITIZED, reason="sanitizers change how memory and libraries behave"
)


# OpenGL over Vulkan. Its name has "llvmpipe" in it; under another, our shortcuts for that are off.
ZINK = {
    "MESA_LOADER_DRIVER_OVERRIDE": "zink",
    "LIBGL_ALWAYS_SOFTWARE": "1",
    "XDG_RUNTIME_DIR": os.environ.get("XDG_RUNTIME_DIR", "/tmp"),
}
DRIVERS = {
    "softpipe": {"GALLIUM_DRIVER": "softpipe"},
    "zink": ZINK,
    "zink renamed": ZINK | {"force_gl_renderer": "another"},
}


def needs_shared(folder):
    return pytest.mark.skipif(
        not (SHARED / folder).is_dir(), reason=f"../shared/{folder} is absent"
    )


def load(path):
    """RGBA as integers, indexed [y, x]."""
    with Image.open(path) as image:
        return np.asarray(image.convert("RGBA")).astype(int)


def assert_close(actual, expected, within=1):
    worst = np.abs(np.asarray(actual, float) - np.round(expected)).max()
    assert worst <= within, f"off by {worst}: {str(actual)[:200]} is not {str(expected)[:200]}"


def fault(name, **settings):
    """The environment that injects one of the faults of tests/faults."""
    return {"LD_PRELOAD": str(BUILD / f"tests/faults/lib{name}.so"), **settings}


def faulty_egl(name):
    known = subprocess.check_output(["/sbin/ldconfig", "-p"], text=True).splitlines()
    real = next(line.split("=> ")[1] for line in known if "libEGL.so.1 " in line)
    return {
        "LD_LIBRARY_PATH": str(BUILD / "tests/faults"),
        "REAL_EGL": real,
        "FAULT": name,
        "MESA_SHADER_CACHE_DISABLE": "true",  # or the first draw call may be one that only compiles
    }


def program_environment(extra=None, inherit=True):
    env = {**(os.environ if inherit else {}), **SANITIZER_OPTIONS, **(extra or {})}
    if SANITIZED:
        env["LD_PRELOAD"] = f"{env.get('LD_PRELOAD', '')} {BUILD}/tests/faults/libkeep.so"
    return env


class Tool:
    def __init__(self, folder, backend=None, driver=None):
        self.folder = folder
        self.driver = DRIVERS[driver] if driver else {}
        self.backend = [f"--backend={backend}"] if backend else []

    def write(self, name, contents):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(contents.encode() if isinstance(contents, str) else contents)
        return path

    def write_image(self, name, pixels, **options):
        path = self.write(name, b"")
        Image.fromarray(np.asarray(pixels, np.uint8)).save(path, **options)
        return path

    def start(self, *arguments, env=None, inherit=True, limits=None, prefix=(), **streams):
        def apply_limits():
            for name, value in (limits or {}).items():
                resource.setrlimit(name, (value, value))

        return subprocess.Popen(
            [*prefix, BINARY, *map(str, arguments)],
            cwd=self.folder,
            env=program_environment(self.driver | (env or {}), inherit),
            preexec_fn=apply_limits if limits else None,
            **{
                "stdin": subprocess.PIPE,
                "stdout": subprocess.PIPE,
                "stderr": subprocess.PIPE,
                **streams,
            },
        )

    def run(self, *arguments, status=0, input=b"", **options):
        """`status=None` accepts any that the contract has. The raw output is in `.data`."""
        with self.start(*arguments, **options) as process:
            output, errors = process.communicate(input, timeout=300)
        result = subprocess.CompletedProcess(
            arguments,
            process.returncode,
            (output or b"").decode(errors="replace"),
            (errors or b"").decode(),
        )
        result.data = output
        if self.driver == DRIVERS["softpipe"] and (
            lacks := re.search(r"\d+ samples are too many|GL_KHR\w+", result.stderr)
        ):
            pytest.skip(f"softpipe: {lacks[0]}")
        assert result.returncode in (range(5) if status is None else [status]), result.stderr
        return result

    def run_on_terminal(self, *arguments, env=None):
        """Everything that was shown, with both outputs on a terminal."""
        screen, terminal = pty.openpty()
        env = {"TERM": "xterm", "NO_COLOR": "", **(env or {})}
        with self.start(*arguments, env=env, stdout=terminal, stderr=terminal):
            os.close(terminal)
            shown = b""
            try:
                while chunk := os.read(screen, 65536):
                    shown += chunk
            except OSError:  # how Linux ends a terminal's output
                pass
        os.close(screen)
        return shown.decode()

    def render(self, scene, *options, **run_options):
        self.write("scene.txt", scene)
        self.last = self.run("scene.txt", "-o", "out.png", *self.backend, *options, **run_options)
        return load(self.folder / "out.png")

    def render_all(self, scenes, *options, **run_options):
        """In one process, which is far quicker."""
        for index, scene in enumerate(scenes):
            self.write(f"many{index}.txt", scene)
        names = [f"many{index}" for index in range(len(scenes))]
        self.last = self.run(
            *[f"{name}.txt" for name in names], "-d", "many", *self.backend, *options, **run_options
        )
        return [load(self.folder / f"many/{name}.png") for name in names]

    def pixel(self, body, *options, **run_options):
        """The middle of a small image, which a default quad covers."""
        return tuple(self.render("size 9 9\n" + body, *options, **run_options)[4, 4])

    def check(self, scene, *options, status=2, **run_options):
        """What `check` says of the scene."""
        self.write("scene.txt", scene)
        return self.run("check", "scene.txt", *options, status=status, **run_options).stderr

    def stat(self, name):
        """A count from the last run's --stats."""
        (line,) = [line for line in self.last.stderr.splitlines() if line.startswith(name)]
        return int(line.split()[-1])

    def peak_mib(self, *arguments):
        # `meson test` has malloc fill every block, which would count memory that is never used.
        unfilled = {"MALLOC_PERTURB_": "0"}
        self.run(*arguments, env=unfilled, prefix=["time", "--format=%M", "--output=peak"])
        return int((self.folder / "peak").read_text()) / 1024

    def files(self, below="."):
        top = self.folder / below
        return sorted(str(path.relative_to(top)) for path in top.rglob("*") if not path.is_dir())
