"""Draws the scenes of ../shared/models/materials/three with three.js, in headless Chromium."""

import base64
import functools
import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

from rig import SHARED

SCENES = SHARED / "models/materials/three"


class QuietHandler(SimpleHTTPRequestHandler):
    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def site(page: str, links: dict[str, Path], folder: Path) -> Iterator[str]:
    """Serves the page, what `links` names and the test data to this machine alone."""
    folder.mkdir()
    for name, target in (
        links | {"shared": SHARED, "index.html": Path(__file__).with_name(page)}
    ).items():
        (folder / name).symlink_to(target.resolve())
    handler = functools.partial(QuietHandler, directory=str(folder))
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@contextmanager
def browser(address: str) -> Iterator[Any]:
    from selenium import webdriver
    from selenium.webdriver.chrome.service import Service

    options: Any = webdriver.ChromeOptions()
    options.binary_location = str(shutil.which("chromium"))
    flags = (
        "headless no-first-run disable-background-networking disable-component-update disable-sync"
    )
    flags += " disable-dev-shm-usage use-angle=swiftshader enable-unsafe-swiftshader"
    for flag in flags.split() + ["no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(f"--{flag}")
    with webdriver.Chrome(
        service=Service(str(shutil.which("chromedriver"))), options=options
    ) as chrome:
        chrome.set_script_timeout(300)
        chrome.get(address)
        yield chrome


def draw(chrome: Any, scene: Path, output: Path) -> None:
    lines = {line.split()[0]: line.split()[1:] for line in scene.read_text().splitlines()}
    camera = lines["camera"]

    def after(word: str, count: int) -> list[float]:
        return [float(number) for number in camera[camera.index(word) + 1 :][:count]]

    def served(word: str) -> str:
        return f"/shared/{(scene.parent / lines[word][0]).resolve().relative_to(SHARED.resolve())}"

    job: dict[str, object] = {word: served(word) for word in ("model", "environment")}
    job |= {word: after(word, 1)[0] for word in ("fov", "near", "far")}
    job |= {"eye": after("eye", 3), "target": after("target", 3), "side": int(lines["size"][0])}
    url = chrome.execute_script("return window.draw(arguments[0])", job)
    output.write_bytes(base64.b64decode(url.split(",")[1]))


def seen_otherwise(scene: Path, folder: Path, environment: str, turned: bool) -> Path:
    """A copy under that environment and, if `turned`, from the other side and lower."""
    lines = [line.split() for line in scene.read_text().splitlines()]
    for words in lines:
        if words[0] == "camera" and turned:
            eye, target = ([float(word) for word in words[at : at + 3]] for at in (3, 7))
            x, y, z = (a - b for a, b in zip(eye, target))
            words[3:6] = [
                str(a + b) for a, b in zip(target, (-0.8 * z + 0.6 * x, -y / 2, 0.6 * z + 0.8 * x))
            ]
        elif words[0] == "environment":
            words[1] = str(SHARED / "environments" / environment)
        elif words[0] == "model":
            words[1] = str((scene.parent / words[1]).resolve())
    folder.mkdir(exist_ok=True)
    (folder / scene.name).write_text("".join(" ".join(words) + "\n" for words in lines))
    return folder / scene.name
