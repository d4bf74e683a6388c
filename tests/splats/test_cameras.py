import json
import math

import numpy as np
import pytest
from support.splats import Camera, composite, pane_layer, ply, psnr, random_cloud, splat_layers
from support.tool import assert_close, load

CLOUD = random_cloud(21, 200)
VIEWS = {
    "7": Camera(focal=(70, 95), centre=(40, 44), near=0.2),
    "0": Camera(eye=(-2, 1, 1), size=(60, 80), focal=(80, 80), near=0.2),
}


def trainers(name, camera):
    keys = ("width", "height", "fx", "fy", "cx", "cy")
    lens = dict(zip(keys, map(float, (*camera.size, *camera.focal, *camera.centre))))
    return {
        "img_name": f"{name}.JPG",
        "position": camera.eye,
        "rotation": camera.rows.T.tolist(),
    } | lens


def matrix_of(camera):
    return np.r_[np.c_[camera.rows.T * (1, -1, -1), camera.eye], [[0, 0, 0, 1]]].tolist()


def nerfs(name, camera):
    keys = ("w", "h", "fl_x", "fl_y", "cx", "cy")
    lens = dict(zip(keys, map(float, (*camera.size, *camera.focal, *camera.centre))))
    return {"file_path": f"./images/{name}.png", "transform_matrix": matrix_of(camera)} | lens


@pytest.fixture
def capture(tool):
    tool.write("c.ply", ply(CLOUD))
    tool.write("cameras.json", json.dumps([trainers(*view) for view in VIEWS.items()]))
    tool.write("transforms.json", json.dumps({"frames": [nerfs(*view) for view in VIEWS.items()]}))
    return tool


@pytest.mark.parametrize("file", ["cameras.json", "transforms.json"])
@pytest.mark.parametrize("command", [[], ["preview", "--background=black"]])
def test_a_batch_has_each_view_under_its_name(capture, file, command):
    capture.run(*command, "c.ply", "--cameras", file, "-d", "views", "--depfile=deps")
    assert (
        capture.files("views") == ["0.png", "7.png"]
        and file in (capture.folder / "deps").read_text()
    )
    for name, camera in VIEWS.items():
        assert (
            psnr(load(capture.folder / f"views/{name}.png"), composite(splat_layers(CLOUD, camera)))
            > 55
        )


def test_the_camera_moves_with_the_first_model(capture):
    still = capture.render("camera file cameras.json 7\nmodel c.ply")
    assert_close(
        capture.render("camera file cameras.json 7\nmodel c.ply scale 30 rotate 10 80 5 at 9 9 9"),
        still,
    )


def test_a_name_goes_before_a_number(capture):
    for words, name in {"": "7", "0": "0", "1": "0", "number 0": "7"}.items():
        assert (
            capture.render(f"camera file cameras.json {words}\nquad").shape[1::-1]
            == VIEWS[name].size
        )
    capture.run("c.ply", "--cameras=cameras.json", "--camera=0")
    assert load(capture.folder / "c.png").shape[:2] == (80, 60)


@pytest.mark.parametrize("size, factor", [((96, 72), 1), ((192, 144), 2), ((150, 72), 1)])
def test_crossing_quads_under_an_uneven_lens(capture, size, factor):
    centre = (size[0] / 2 - 8 * factor, 44 * factor)
    camera = Camera(size=size, focal=(70 * factor, 95 * factor), centre=centre)
    panes = [
        pane_layer(camera, (0, 0, 0), (0.5, 0, 0), (0, 0.5, 0), (1, 0, 0, 0.5)),
        pane_layer(camera, (0, 0, 0), (0, 0, 0.5), (0, 0.5, 0), (0, 0, 1, 0.5)),
    ]
    quads = "quad color 1 0 0 0.5\nquad rotate 0 90 0 color 0 0 1 0.5"
    image = capture.render(f"size {size[0]} {size[1]}\ncamera file cameras.json 7\n{quads}")
    assert (np.abs(image[..., :3] - composite(panes)).max(axis=-1) > 1).sum() <= 3


def test_a_synthetic_nerf_takes_its_size_from_its_image(capture):
    camera = Camera(size=(50, 40), focal=(25 / math.tan(0.4),) * 2, near=0.2)
    frame = {"file_path": "./train/r_0", "transform_matrix": matrix_of(camera)}
    capture.write(
        "t.json", json.dumps({"camera_angle_x": 0.8, "k1": 0.1, "frames": [frame, frame]})
    )
    capture.write_image("train/r_0.png", np.zeros((40, 50, 3)))
    assert "distortion" in capture.run("c.ply", "--cameras=t.json", "-d", "out").stderr
    assert psnr(load(capture.folder / "out/r_0-1.png"), composite(splat_layers(CLOUD, camera))) > 55


@pytest.mark.parametrize(
    "text, cause",
    [
        ("[", "line 1"),
        ("{}", "no views"),
        ("[{}]", "'position' or 'rotation'"),
        (json.dumps([trainers("a", Camera()) | {"fx": 0}]), "'fx'"),
        (json.dumps([trainers("a", Camera()) | {"width": 1e9}]), "from 1 to 16384"),
    ],
)
def test_a_bad_file(capture, text, cause):
    capture.write("bad.json", text)
    assert cause in capture.check("camera file bad.json")
    assert cause in capture.run("c.ply", "--cameras=bad.json", status=2).stderr


def test_a_missing_view_and_a_file_outside_the_root(capture):
    assert "only 0 '7', 1 '0'" in capture.check("camera file cameras.json other")
    capture.write("in/a.txt", "quad")
    assert (
        "outside" in capture.run("in/a.txt", "--cameras=cameras.json", "--root=in", status=2).stderr
    )
