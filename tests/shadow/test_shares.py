"""The share of light that arrives, against closed forms."""

import numpy as np
import pytest
from support.floats import radiance, read_exr
from support.gltf import Gltf
from support.materials import add_light, material

# From just above the floor, so that nothing hides it. A pixel is 0.02 wide, and +z is down.
FROM_ABOVE = """size 101 101
camera ortho height 2.02 eye 0 0.01 0 target 0 -1 0 up 0 0 -1 near 0 far 9
blend-space linear\nformat rgba32f\ntone-map none\nlight physical
"""
FLOOR = "quad rotate -90 0 0 size 40 40\n"
ROOF = "quad rotate -90 0 0 at 0 1 0 size 2 2"
WHITE = "environment white\n"


def render(tool, scene):
    tool.write("a.txt", scene)
    tool.last = tool.run("a.txt", "-o", "a.exr")
    return read_exr(tool.folder / "a.exr")


def shares(tool, scene):
    return render(tool, "shadows on\n" + scene)[..., :3] / render(tool, scene)[..., :3]


def under_corner(a, b):
    """The view factor of an a by b rectangle, from 1 below its corner."""
    return sum(p / np.hypot(1, p) * np.arctan(q / np.hypot(1, p)) for p, q in ((a, b), (b, a))) / (
        2 * np.pi
    )


def under_roof(x, z):
    return sum(under_corner(a, b) for a in (1 - x, 1 + x) for b in (1 - z, 1 + z))


X, Z = np.meshgrid(*[np.linspace(-1, 1, 101)] * 2)
INSIDE = np.s_[21:80, 21:80]


def assert_within_3_percent(actual, expected):
    worst = np.abs(actual / expected - 1).max()
    print(f"off by {worst:.1%}")
    assert worst < 0.03


@pytest.mark.parametrize("scale", [1, 1e-5, 1e5])
def test_a_floor_under_a_square(tool, scale):
    view = FROM_ABOVE.replace("2.02", f"{2.02 * scale}").replace("0.01", f"{scale / 100}")
    side = f"{40 * scale} {40 * scale}"
    shapes = f"quad rotate -90 0 0 size {side}\nquad rotate -90 0 0 at 0 {scale} 0 size {2 * scale} {2 * scale}"
    found = shares(tool, view.replace("far 9", f"far {scale}") + WHITE + shapes)
    assert_within_3_percent(found[INSIDE][..., 1], 1 - under_roof(X, Z)[INSIDE])


@pytest.mark.parametrize("strength", [1, 0.5, 1.5])
def test_the_ground_under_a_square_and_its_fading(tool, strength):
    scene = f"{FROM_ABOVE}{WHITE}clear 0 0 0 0\nground at 0 strength {strength}\n{ROOF}"
    image = render(tool, scene)
    assert_within_3_percent(image[INSIDE][..., 3], strength * under_roof(X, Z)[INSIDE])
    assert (
        not image[..., :3].any()
        and not image[[0, -1], :, 3].any()
        and not image[:, [0, -1], 3].any()
    )


def test_a_corner_between_two_walls(tool):
    walls = "quad at 0 0 -1.02 size 2000 2000\n", "quad rotate 0 90 0 at -1.02 0 0 size 2000 2000\n"
    beside_one = shares(tool, FROM_ABOVE + WHITE + FLOOR + walls[0])
    in_corner = shares(tool, FROM_ABOVE + WHITE + FLOOR + "".join(walls))
    assert_within_3_percent(beside_one[2:-2, 2:-2], 0.5)
    assert_within_3_percent(in_corner[2:-2, 2:-2], 0.25)


@pytest.mark.parametrize(
    "roof, blocked",
    [
        (f"{ROOF} color 1 1 1 0.5", 0.5),
        (
            f"{ROOF} color 1 1 1 0.5\nquad rotate -90 0 0 at 0 1.001 0 size 2 2 color 0 0 0 0.5",
            0.75,
        ),
        (f"premultiply on\nblend one one_minus_src_alpha\n{ROOF} color 1 1 1 0.25", 0.25),
        (f"alpha-to-coverage on\n{ROOF} color 1 1 1 0.5", 0.5),
        (f"discard 0.6\n{ROOF} color 1 1 1 0.5", 0),
        (f"blend additive\n{ROOF}", 0),
        (f"blend off\n{ROOF} color 1 1 1 0.1", 1),
        (f"blend dst_color zero\n{ROOF} color 1 0 1", (0, 1, 0)),
        (f"cull back\n{ROOF}", 1),
        (f"cull front\n{ROOF}", 0),
        (f"cull front\n{ROOF} color 1 1 1 0.5", 0),
        (f"light off\ncanvas c\nclear 1 1 1 0.5\nend\n{ROOF} texture c", 0.5),
    ],
    ids=range(12),
)
def test_a_shape_blocks_only_its_part(tool, roof, blocked):
    found = shares(tool, FROM_ABOVE + WHITE + FLOOR + roof)
    assert_within_3_percent(found[50, 50], 1 - np.multiply(blocked, under_roof(0, 0)))


def sun(tool, column):
    """45 degrees up. The middle of a panorama is +x, and three quarters across is +z."""
    sky = np.zeros((256, 512, 3))
    sky[63:65, column - 1 : column + 1] = 5000
    tool.write("sun.hdr", radiance(sky))


@pytest.mark.parametrize(
    "column, turn, toward", [(256, 0, (1, 0)), (384, 0, (0, 1)), (256, 90, (0, -1))]
)
def test_a_cut_out_casts_its_outline_away_from_the_sun(tool, column, turn, toward):
    sun(tool, column)
    tool.write_image("leaf.png", [[(9, 9, 9, 255), (9, 9, 9, 0)], [(9, 9, 9, 0), (9, 9, 9, 128)]])
    leaf = f"texture t leaf.png filter nearest\nquad rotate -90 0 0 at {toward[0]} 1 {toward[1]} size 2 2 texture t"
    found = shares(tool, f"{FROM_ABOVE}environment sun.hdr rotate {turn}\n{FLOOR}{leaf}")
    assert np.abs(found[25::50, 25::50, 1] - [[0, 1], [1, 0.5]]).max() < 0.01


def floor_and_roof(gltf, roof):
    floor = gltf.primitive(material=material(gltf, roughness=1))
    level = {"rotation": [-(0.5**0.5), 0, 0, 0.5**0.5]}
    gltf.place(floor, scale=[9, 9, 1], **level)
    gltf.place(gltf.primitive(material=roof), translation=[0, 1, 0], scale=[0.25] * 3, **level)


@pytest.mark.parametrize(
    "roof, passed",
    [
        ({}, (0, 0, 0)),
        ({"alpha": 0.4, "top": {"alphaMode": "MASK"}}, (1, 1, 1)),
        ({"alpha": 0.6, "top": {"alphaMode": "MASK"}}, (0, 0, 0)),
        ({"alpha": 0.4, "top": {"alphaMode": "BLEND"}}, (0.6, 0.6, 0.6)),
        ({"color": (1, 0.5, 0.1), "transmission": {"transmissionFactor": 0.8}}, (0.8, 0.4, 0.08)),
        (
            {"transmission": {"transmissionFactor": 1},
             "volume": {"thicknessFactor": 8, "attenuationDistance": 1, "attenuationColor": [1, 0.5, 0.9]}},
            (1, 0.25, 0.81),
        ),
    ],
    ids=range(6),
)  # fmt: skip
def test_a_lamp_throws_a_shadow_of_twice_the_size_in_the_colour_of_glass(tool, roof, passed):
    gltf = Gltf()
    floor_and_roof(gltf, material(gltf, **roof))
    add_light(gltf, node={"translation": [0, 2, 0]}, type="point", intensity=4)
    tool.write("m.glb", gltf.binary())
    found = shares(tool, f"{FROM_ABOVE}environment black\nmodel m.glb")
    assert np.abs(found[50, 28:73] - passed).max() < 0.01
    assert np.abs(found[50, np.r_[:23, 78:101]] - 1).max() < 1e-6


def test_lamps_and_the_environment_count_by_their_light_and_emission_stays(tool):
    gltf = Gltf()
    floor_and_roof(gltf, material(gltf))
    add_light(gltf, toward=[0, 1, 0], intensity=np.pi)  # as much as the white sky gives
    tool.write("m.glb", gltf.binary())
    scene = f"{FROM_ABOVE}{WHITE}model m.glb"
    assert_within_3_percent(shares(tool, scene)[50, 50], (1 - 4 * under_corner(0.25, 0.25)) / 2)
    gltf.json["materials"][1]["emissiveFactor"] = [0.5, 0.5, 0.5]
    tool.write("m.glb", gltf.binary())
    glowing = render(tool, "shadows on\n" + scene.replace("white", "black"))
    assert np.abs(glowing[50, 50, :3] - 0.5).max() < 1e-4


def test_each_layer_of_a_pixel_has_its_own_share(tool):
    view = FROM_ABOVE.replace("eye 0 0.01 0", "eye 0 2 0")
    scene = f"{view}{WHITE}{FLOOR}{ROOF} color 1 1 1 0.5"
    assert_within_3_percent(shares(tool, scene)[50, 50], 1 - under_roof(0, 0) / 4)
