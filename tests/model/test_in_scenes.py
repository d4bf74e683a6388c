"""Models with the rest of the program."""

import shutil

import numpy as np
import pytest
from model.test_formats import FACE, QUAD, encoded
from support.gltf import SQUARE_UVS, Gltf, square
from support.tool import assert_close, load, unsanitized


def test_a_model_file_is_a_scene(tool):
    tool.write("m.gltf", square(alphaMode="BLEND", color=(1, 1, 1, 0.5)).text())
    tool.run("m.gltf")
    image = load(tool.folder / "m.png")
    assert (image == tool.render("camera orbit\nblend-space linear\nmodel m.gltf")).all()
    assert_close(image[300, 400, :3], encoded(0.5))


@pytest.mark.parametrize(
    "size, orbit",
    [((90, 60), (0, 0, 45, 1)), ((60, 90), (90, 0, 30, 1)), ((80, 80), (200, -35, 70, 1.5))],
)
def test_orbit_is_where_the_sphere_just_fits(tool, size, orbit):
    azimuth, elevation, fov = np.radians(orbit[:3])
    half = np.arctan(np.tan(fov / 2) * min(1, size[0] / size[1]))
    direction = np.array(
        [
            np.sin(azimuth) * np.cos(elevation),
            np.sin(elevation),
            np.cos(azimuth) * np.cos(elevation),
        ]
    )
    eye = np.array([50, 6, 7]) + direction * 1.5 / np.sin(half)
    zoomed = np.degrees(2 * np.arctan(np.tan(fov / 2) / orbit[3]))
    shapes = "size %d %d\nlight on\ncube size 1 2 2 at 50 6 7 color 1 .5 0 .6\n" % size
    fitted, by_hand = tool.render_all(
        [
            shapes + "camera orbit azimuth %s elevation %s fov %s zoom %s" % orbit,
            shapes + f"camera perspective eye {' '.join(map(str, eye))} target 50 6 7 fov {zoomed}",
        ]
    )
    assert fitted[..., 0].any() and (fitted == by_hand).all()


@pytest.mark.parametrize("space", ["encoded", "linear"])
def test_light_on_shades_quads_too(tool, space):
    quad = f"blend-space {space}\nquad rotate 60 0 0\n"
    assert_close(tool.pixel("light on\n" + quad)[:3], encoded(0.625))
    assert tool.pixel(quad)[:3] == (255, 255, 255)


def test_blend_state_and_overrides_apply(tool):
    tool.write("m.obj", QUAD + FACE)
    scene = "clear .2 .2 .2\n{}model m.obj color 1 0 0 .4"
    assert_close(tool.pixel(scene.format("blend additive\n")), (153, 51, 51, 255))
    assert_close(tool.pixel(scene.format(""), "--blend=additive"), (153, 51, 51, 255))
    assert_close(tool.pixel(scene.format("discard .5\n")), (51, 51, 51, 255))


@pytest.fixture
def textured(tool):
    gltf = Gltf()
    drawn, unused = (
        {"index": gltf.add("textures", source=gltf.add("images", uri=name))}
        for name in ("wood.png", "bumps.png")
    )
    gltf.place(
        gltf.primitive(
            material=gltf.material(texture=drawn, normalTexture=unused), TEXCOORD_0=SQUARE_UVS
        )
    )
    tool.write("a/m.bin", gltf.data)
    tool.write("a/m.gltf", gltf.text("m.bin"))
    tool.write("a/m.obj", f"mtllib m.mtl\nusemtl m\n{QUAD}{FACE}")
    tool.write("a/m.mtl", "newmtl m\nmap_Kd wood.png\nmap_Bump bumps.png")
    tool.write_image("a/wood.png", [[200]])
    tool.write("a/bumps.png", "not drawn, so never decoded")


def test_the_depfile_lists_buffers_libraries_and_textures(tool, textured):
    tool.render("size 4 4\nmodel a/m.gltf\nmodel a/m.obj", "--depfile=out.d")
    listed = "out.png: scene.txt a/m.gltf a/m.bin a/wood.png a/m.obj a/m.mtl\n"
    assert (tool.folder / "out.d").read_text() == listed


@pytest.mark.parametrize("scene", ["a/m.gltf", "a/m.obj", "s.txt"])
@pytest.mark.parametrize("output", ["a/wood.png", "a/bumps.png"])
def test_no_output_replaces_a_models_texture(tool, textured, scene, output):
    tool.write("s.txt", "model a/m.gltf")
    assert "would overwrite the input" in tool.run(scene, "-o", output, status=2).stderr


def test_references_guard_a_model(tool, textured):
    arguments = ["test", "a/m.gltf", "--golden=golden", "--size=9x9"]
    tool.run(*arguments, "--update")
    assert tool.run(*arguments).stdout == "1 passed, 0 failed\n"
    tool.write_image("a/wood.png", [[100]])
    assert "does not match" in tool.run(*arguments, "--report=report", status=1).stderr


@unsanitized
@pytest.mark.skipif(not shutil.which("strace"), reason="needs strace")
def test_a_batch_loads_a_shared_model_once(tool, textured):
    views = [f"size 9 9\ncamera orbit azimuth {turn}\nmodel a/m.gltf" for turn in range(8)]
    tool.render_all(views, prefix=["strace", "-f", "-e", "trace=openat", "-o", "calls"])
    assert (tool.folder / "calls").read_text().count("m.bin") == 1
