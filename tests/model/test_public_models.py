"""Models that others made, held against what their READMEs and sample images show."""

import json

import numpy as np
import pytest
from support.blending import to_encoded
from support.tool import SHARED, assert_close, load, needs_shared

pytestmark = needs_shared("models")
MODELS = SHARED / "models"


def forms(name):
    found = sorted((MODELS / "khronos" / name).glob("glTF*/*.gl*"))
    assert found
    return found


def render(tool, model, size="400x400", *options):
    tool.last = tool.run(model, "-o", "out.png", "--size", size, *options)
    return load(tool.folder / "out.png")[..., :3]


def share(image, test):
    red, green, blue = np.moveaxis(image, -1, 0)
    return test(red, green, blue).mean()


def is_green(red, green, blue):
    return (green > 120) & (red < 90) & (blue < 90)


def is_red(red, green, blue):
    return (red > 150) & (green < 70) & (blue < 70)


def test_alpha_blend_mode_has_all_five_panels_right(tool):
    image = render(tool, forms("AlphaBlendModeTest")[0], "1200x1200")
    rows, columns = np.nonzero(image.any(-1))
    image = image[rows.min() :, columns.min() :]

    def stripes(x, alpha):
        """How much of the blue stripes shows where the texture has this alpha."""
        band = image[int(48 + 196 * alpha), x - 30 : x + 30]
        return (band[:, 2] - band[:, 0]).max()

    alphas = [0.12, 0.38, 0.62, 0.88]
    assert all(stripes(203, alpha) > 130 for alpha in alphas)
    assert (np.diff([stripes(389, alpha) for alpha in alphas]) > 15).all()
    for x, cutoff in ((575, 0.25), (761, 0.5), (946, 0.75)):
        assert all(stripes(x, a) > 130 if a > cutoff else stripes(x, a) < 0 for a in alphas)
    assert share(image, is_red) == 0 and share(image, is_green) > 0


def test_unlit(tool):
    for model in forms("UnlitTest"):
        colors = {tuple(color) for color in render(tool, model, "80x80").reshape(-1, 3)}
        assert colors == {(0, 0, 0), (255, 128, 0), (0, 128, 255)}


WHITE, BLACK = (255, 255, 255), (0, 0, 0)
EIGHT_TENTHS = round(255 * float(to_encoded(np.array(0.8))))
TELLING_PIXELS = {
    "BoxInterleaved": {(200, 200): (EIGHT_TENTHS, 0, 0)},
    # Only the last three of the seven modes are triangles.
    "MeshPrimitiveModes": {(x, 200): WHITE for x in (78, 200, 322)},
    # The default scene is the square, not the triangle.
    "MultipleScenes": {(320, 80): WHITE, (80, 320): WHITE},
    "TriangleWithoutIndices": {(320, 80): BLACK, (80, 320): WHITE},
    # The default weights pull the tip to the top middle.
    "SimpleMorph": {(200, 70): WHITE, (110, 70): BLACK},
    # The sparse values raise three peaks.
    "SimpleSparseAccessor": {
        (98, 215): WHITE,
        (200, 165): WHITE,
        (302, 115): WHITE,
        (149, 215): BLACK,
    },
    "TextureCoordinateTest": {
        (100, 150): (EIGHT_TENTHS, EIGHT_TENTHS, 0),
        (300, 265): (0, EIGHT_TENTHS, 0),
    },
    # Gamma and ICC chunks are ignored, so each row has one colour.
    "TextureEncodingTest": {(x, y): (0, 136, 0) for x in (149, 204, 259, 314) for y in (164, 219)},
    # Filtering comes after decoding, or the right one would be 128.
    "TextureLinearInterpolationTest": {(131, 269): (0, 188, 0), (269, 269): (0, 188, 0)},
    "TextureSettingsTest": {(x, y): (0, 200, 0) for x in (213, 267) for y in (171, 197)},
    # The offsets pick one quarter of the texture each.
    "TextureTransformTest": {
        (56, 105): (0, 192, 0),
        (160, 105): (0, 0, 192),
        (264, 105): (0, 192, 192),
    },
}


@pytest.mark.parametrize("name", TELLING_PIXELS)
def test_telling_pixels(tool, name):
    for model in forms(name):
        image = render(tool, model)
        for (x, y), color in TELLING_PIXELS[name].items():
            assert_close(image[y, x], color, 4)


@pytest.mark.parametrize("name", ["NegativeScaleTest", "TextureSettingsTest"])
def test_green_ticks_and_no_red_cross(tool, name):
    for model in forms(name):
        image = render(tool, model)
        assert share(image, is_green) > 0.002 and share(image, is_red) == 0


def test_mirrored_spheres_are_lit_like_the_others(tool):
    image = render(tool, forms("NegativeScaleTest")[0])
    assert_close(*(image[217:238, x - 10 : x + 11, 0].max() for x in (227, 274)))
    assert image[227, 274].min() > 200


def test_vertex_colours_hide_the_crosses(tool):
    for model in forms("VertexColorTest"):
        image = render(tool, model)
        for channel, x in enumerate((128, 196, 272)):
            lit = image[140:185, x - 22 : x + 22].max((0, 1)) > 128
            assert lit.tolist() == [other == channel for other in range(3)]


def test_box_vertex_colours_are_its_coordinates(tool):
    for model in forms("BoxVertexColors"):
        assert_close(render(tool, model)[200, 200], (188, 188, 255), 2)


def test_each_arrow_points_at_its_target(tool):
    model = forms("OrientationTest")[0]
    for view in [f"azimuth {turn}" for turn in (0, 90, 180, 270)] + [
        "elevation 90",
        "elevation -90",
    ]:
        tool.render(f'size 300 300\ncamera orbit {view}\nlight off\nmodel "{model}"')
        image = load(tool.folder / "out.png")[60:240, 60:240, :3]
        y, x = np.nonzero((image == image[90, 90]).all(-1))
        places = np.stack([x, y], 1) - 89.5
        far = places[np.linalg.norm(places, axis=1) > 55]
        # Tip and target lie along one line from the middle.
        directions = far / np.linalg.norm(far, axis=1, keepdims=True)
        assert len(far) > 30 and np.linalg.norm(directions.mean(0)) > 0.99


def test_files_with_spaces_and_unicode_find_their_textures(tool):
    logo = render(tool, forms("Box With Spaces")[0])
    assert share(logo, lambda red, green, blue: green > blue + 80) > 0.03
    for model in forms("Unicode❤♻Test"):
        image = render(tool, model)
        assert share(image[:, :200], is_red) > 0.01 and share(image[:, 200:], is_green) > 0.01


def test_the_second_uv_set_places_the_emitted_logo(tool):
    for model in forms("MultiUVTest"):
        image = render(tool, model)
        assert share(image[140:260], lambda red, green, blue: green == 255) > 0.1
        assert (image[70:130, 70:330] == image[100, 200]).all()


def test_instancing_draws_every_copy(tool):
    image = render(tool, forms("SimpleInstancing")[0], "400x400", "--stats")
    assert tool.stat("triangles") == 125 * 12 and image.any(-1).mean() > 0.25


def test_stems_show_through_both_vases(tool):
    image = render(tool, forms("GlassVaseFlowers")[0])
    for vase in (image[200:250, 110:170], image[200:250, 235:295]):
        assert share(vase, lambda red, green, blue: green > blue + 25) > 0.04


@pytest.mark.parametrize(
    "model, triangles, color",
    [
        ("tree/scene.gltf", 778, (1, 0, 2)),
        ("ship/dutch_ship_medium_1k.gltf", 69162, (0, 1, 2)),
        ("tokyo/LittlestTokyo-transformed.glb", 141800, (0, 1, 2)),
    ],
)
def test_whole_assets(tool, model, triangles, color):
    image = render(tool, MODELS / model, "200x200", "--stats")
    assert "warning" not in tool.last.stderr and tool.stat("triangles") == triangles
    assert tuple(np.argsort(-image.sum((0, 1)))) == color
    # Where depth alone decides, plain OpenGL draws the same.
    plain = render(tool, MODELS / model, "200x200", "--sort=distance")
    assert 0.08 < image.any(-1).mean() and (np.abs(plain - image).max(-1) > 24).mean() < 0.02


def generated():
    for manifest in sorted(MODELS.glob("generator/*/Manifest.json")):
        for entry in json.loads(manifest.read_text(encoding="utf-8-sig"))["models"]:
            yield manifest.parent, entry


def test_the_generators_models_load_or_are_refused_as_their_manifests_say(tool):
    errors = tool.run(
        "check", *(folder / entry["fileName"] for folder, entry in generated()), "-q", status=2
    ).stderr
    for _, entry in generated():
        assert (entry["fileName"] in errors) == (entry["loadable"] is False)


def test_the_generators_models_match_their_sample_images(tool):
    cases = [
        (folder, entry)
        for folder, entry in generated()
        if entry.get("sampleImageName", "").endswith(".png")
    ]
    images = tool.render_all(
        [
            f"size 400 400\nclear 0 0 0 0\nblend-space linear\ncamera perspective fov {np.degrees(0.8)} "
            f"eye {' '.join(map(str, entry['camera']['translation']))}\nmodel \"{folder / entry['fileName']}\""
            for folder, entry in cases
        ]
    )
    samples = np.array(
        [load(folder / entry["sampleImageName"])[..., :3] for folder, entry in cases]
    )
    # A model of a few points leaves the sky as it is.
    sky = next(
        sample
        for sample, (_, entry) in zip(samples, cases)
        if "PrimitiveMode_00" in entry["fileName"]
    )
    compared = 0
    for image, sample, (_, entry) in zip(images, samples, cases):
        if image[..., 3].any() and np.abs(sample - sky)[:8].mean() < 1:
            changed = np.abs(sample - sky).max(-1) > 2
            assert changed[image[..., 3] == 0].mean() < 0.06, entry["fileName"]
            assert changed[image[..., 3] > 40].mean() > 0.95, entry["fileName"]
            compared += 1
    assert compared >= 25


def test_each_obj_renders_or_says_why_not(tool):
    models = sorted(MODELS.glob("obj/*.obj"))
    messages = tool.run(*models, "-d", "out", "--size=40x40", status=2).stderr.splitlines()
    drawn = 0
    for model in models:
        image = tool.folder / f"out/{model.stem}.png"
        said = [line for line in messages if line.startswith(f"{model}: ")]
        drawn += image.exists() and load(image)[..., :3].any()
        assert image.exists() or any(
            "No such file" in line or "out of range" in line or "no vertices" in line
            for line in said
        )
    assert drawn >= 20
