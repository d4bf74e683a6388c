"""The glTF sample models, against three.js and against what their READMEs say."""

import colorsys

import numpy as np
import pytest
from support.blending import to_linear
from support.tool import SHARED, load, needs_shared

pytestmark = [needs_shared("models"), needs_shared("environments")]
MODELS = SHARED / "models/materials"


def test_against_three_js(tool):
    tool.run(MODELS / "three", "-d", "out")
    ratios = []
    for path in (MODELS / "three").glob("*.png"):
        theirs, ours = load(path), load(tool.folder / "out" / path.name)
        errors = (theirs - ours)[theirs[..., 3] == 255][:, :3]
        ratios.append(10 * np.log10(255**2 / (errors**2).mean()))
    assert len(ratios) == 9 and np.median(ratios) >= 29 and min(ratios) >= 24


def front(tool, name, *options, view="0,0"):
    """Gives a function for the median colour around a place, in shares of the image."""
    (model,) = (MODELS / name).glob(f"{name}.gl*")
    tool.run("preview", model, "--view", view, "--background=gray", "-o", "out.png", *options)
    image = load(tool.folder / "out.png")[..., :3]

    def at(x, y, reach=2, average=np.median):
        x, y = round(512 * x), round(512 * y)
        return average(image[y - reach : y + reach + 1, x - reach : x + reach + 1], axis=(0, 1))

    return at


def hue(color):
    shade, saturation, value = colorsys.rgb_to_hsv(*color / 255)
    if value < 0.15 or saturation < 0.15:
        return "black" if value < 0.15 else "gray"
    limits = {"red": 10, "orange": 40, "yellow": 70, "green": 160, "blue": 260, "pink": 340}
    return next((name for name, limit in limits.items() if 360 * shade < limit), "red")


@pytest.mark.parametrize(
    "name, view, places",
    [
        ("AnimatedMorphCube", "30,20", {(0.4, 0.5): "gray"}),
        ("BoxAnimated", "30,20", {(0.4, 0.5): "blue", (0.5, 0.13): "pink"}),
        ("ClearCoatCarPaint", "0,0", {(0.5, 0.7): "red"}),
        ("Fox", "30,20", {(0.6, 0.25): "orange", (0.25, 0.53): "gray"}),
        ("GlamVelvetSofa", "30,20", {(0.5, 0.37): "blue", (0.25, 0.5): "blue"}),
        ("GlassBrokenWindow", "0,0", {(0.3, 0.3): "blue", (0.52, 0.5): "gray"}),
        ("GlassHurricaneCandleHolder", "0,0", {(0.5, 0.63): "blue", (0.5, 0.72): "gray"}),
        ("LightsPunctualLamp", "0,0", {(0.335, 0.36): "orange"}),
        ("MetalRoughSpheresNoTextures", "0,0", {(0.89, 0.82): "gray", (0.82, 0.76): "yellow"}),
        ("SheenChair", "30,20", {(0.6, 0.2): "orange", (0.4, 0.5): "orange"}),
        ("ToyCar", "30,20", {(0.5, 0.58): "red", (0.59, 0.365): "green"}),
        ("WaterBottle", "0,0", {(0.5, 0.12): "red", (0.5, 0.45): "yellow", (0.38, 0.8): "black"}),
    ],
)
def test_colours_are_those_of_the_screenshot(tool, name, view, places):
    at = front(tool, name, view=view)
    assert {place: hue(at(*place)) for place in places} == places


def test_every_way_to_give_a_thickness_matches_the_sample_colour(tool):
    at = front(tool, "AttenuationTest", "--with=environment white")
    columns, rows = (0.406, 0.5, 0.616, 0.781), (0.219, 0.357, 0.5, 0.643, 0.781)
    table = np.array([[at(x, y, reach=3) for x in columns] for y in rows])
    assert np.abs(table - table[0]).max() <= 12
    assert (np.diff(table[..., 0]) < 0).all() and (table[..., 2] > table[..., 0] + 30).all()


def test_each_cube_emits_twice_as_much_as_the_one_before(tool):
    at = front(tool, "EmissiveStrengthTest", "--with=tone-map none exposure 0.0625")
    blues = to_linear(np.array([at(x, 0.433)[2] for x in (0.179, 0.339, 0.5, 0.661, 0.821)]) / 255)
    assert blues == pytest.approx(0.9 * 2.0 ** np.arange(-4, 1), rel=0.05)


def test_the_coated_column_is_the_base_and_the_coat(tool):
    at = front(tool, "ClearCoatTest", "--with=tone-map none")
    for y, color in ((0.16, "red"), (0.45, "blue")):
        base, coated, coat = (at(x, y, 20, np.mean) for x in (0.5, 0.645, 0.79))
        assert hue(base) == hue(coated) == color and np.ptp(coat) < 3
        assert coated.min() > base.min() + 3


def test_specular_rises_alike_by_factor_and_by_texture(tool):
    at = front(tool, "SpecularTest", "--with=environment white", "--with=tone-map none")
    columns = (0.558, 0.646, 0.734, 0.822, 0.91)
    table = np.array([[at(x, 0.235 + 0.0885 * row) for x in columns] for row in range(7)])
    assert (np.diff(table[..., 0]) > 0).all() and table[:, 0].max() <= 3
    assert np.abs(table[0:6:2] - table[1:6:2]).max() <= 3
    assert hue(table[4, -1]) == "yellow" and table[6, -1].min() > 240


def test_mirrored_normal_maps_reflect_as_the_geometry_does(tool):
    at = front(tool, "NormalTangentMirrorTest")
    for y in (0.21, 0.35, 0.5, 0.635):
        for dx, dy in ((0.018, 0), (-0.018, 0), (0, 0.018), (0, -0.018)):
            domes = np.array([at(x + dx, y + dy, 3, np.mean) for x in (0.1, 0.203, 0.305, 0.407)])
            assert np.abs(domes - domes[0]).max() <= 16


def test_the_cloth_shows_through_tinted_glass(tool):
    at = front(tool, "TransmissionTest", "--with=environment white", view="0,10")
    assert [hue(at(x, 0.385, 8)) for x in (0.405, 0.575, 0.66)] == ["yellow", "red", "blue"]
    assert at(0.405, 0.385, 10, np.ptp)[1] > 30


def test_the_lamp_is_lit_by_its_own_lights_alone(tool):
    at = front(tool, "LightsPunctualLamp", "--with=environment black", "--background=black")
    assert at(0.4, 0.36).max() > 100 and at(0.45, 0.9, 20, np.max).max() > 100


def test_the_sofa_has_each_of_its_fabrics(tool):
    sofa = MODELS / "GlamVelvetSofa/GlamVelvetSofa.glb"
    scene = "size 64 64\nlight physical\ncamera orbit azimuth 30 elevation 20 tight\n"
    fabrics = ["Navy", "Black", '"Pale Pink"']
    navy, black, pink = (
        image[24, 32, :3]
        for image in tool.render_all([f'{scene}model "{sofa}" variant {name}' for name in fabrics])
    )
    assert (
        hue(navy) == "blue" and np.ptp(black) < 5 and black.max() < 100 and pink[0] > pink[1] > 120
    )
