from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from support import raycast
from support.blending import State
from support.raycast import Scene, assert_matches, corners, cube, quad


def color(rng, low=0.2, high=0.8):
    return np.array([*rng.random(3), rng.uniform(low, high)])


def any_quad(rng, reach=0.8, sides=(0.5, 1.6), colors=None, **more):
    colors = color(rng) if colors is None else colors
    return quad(
        rng.uniform(-reach, reach, 3),
        rng.uniform(*sides, 2),
        rng.uniform(0, 360, 3),
        colors,
        **more
    )


def crossing(rng):
    return Scene(
        [any_quad(rng, colors=color(rng, 1, 1) if i % 6 == 0 else None) for i in range(30)]
    )


def few_and_large(rng):
    """Most tiles can be drawn whole, some after a repair of the order."""
    return Scene(
        [any_quad(rng, 1.2, (0.4, 2)) for _ in range(7)],
        size=(260, 200),
        eye=rng.uniform(1.5, 3, 3),
    )


def orthographic(rng):
    return Scene([any_quad(rng) for _ in range(20)], eye=(1, 2, 3), ortho_height=2.5)


def cycles(rng):
    bars = []
    for turn in rng.uniform(0, 360) + np.arange(5) * 72:
        centre = raycast.rotation((0, 0, turn)) @ [0, -0.5, 0]
        bars.append(quad(centre, (1.9, 0.25), (0, 15, turn), color(rng)))
    return Scene(bars, size=(200, 200))


def around_the_eye(rng):
    """Through the near and far planes, and behind the camera."""
    return Scene(
        [any_quad(rng, 2, (2, 7)) for _ in range(16)], eye=(0.1, 0.2, 0.5), near=0.3, far=3
    )


def bent_corners(rng):
    return Scene(
        [
            corners(rng.uniform(-1, 1, (4, 3)), np.array([color(rng) for _ in range(4)]))
            for _ in range(14)
        ]
    )


def cubes(rng):
    sides = ["none", "none", "back", "front", "none"]
    return Scene(
        [
            cube(
                rng.uniform(-0.7, 0.7, 3),
                rng.uniform(0.4, 1, 3),
                rng.uniform(0, 90, 3),
                color(rng),
                cull=c,
            )
            for c in sides
        ],
        size=(130, 100),
    )


def textures_and_discard(rng):
    shapes = [
        any_quad(rng, colors=color(rng, 0.7, 1), textured=i % 4 > 0, discard=0.4 * (i % 2))
        for i in range(16)
    ]
    return Scene(shapes, texels=rng.integers(0, 256, (4, 4, 4)))


def coplanar(rng, digits=None, others=4):
    shapes = [any_quad(rng) for _ in range(others)]
    for plane in range(2 if others else 1):
        degrees, origin = rng.uniform(-55, 55, 3), rng.uniform(-0.3, 0.3, 3)
        for i in range(8):
            at = origin + raycast.rotation(degrees) @ [*rng.uniform(-0.6, 0.6, 2), 0]
            shape = quad(
                at,
                rng.uniform(0.2, 1.4, 2),
                degrees,
                color(rng, *[(0.3, 0.8), (1, 1)][i % 3 == 0]),
                plane=plane,
            )
            shapes.append(
                corners(shape.quads[0].round(digits), shape.colors, plane=plane)
                if digits
                else shape
            )
    return Scene([shapes[i] for i in rng.permutation(len(shapes))])


def coplanar_alone(rng):
    return coplanar(rng, others=0)


def coplanar_to_six_decimals(rng):
    return coplanar(rng, digits=6)


def parallel_around_the_eye(rng):
    degrees = (rng.uniform(60, 80), rng.uniform(-20, 20), 0)
    return Scene([quad(rng.uniform(-1, 1, 3), (3, 3), degrees, color(rng)) for _ in range(20)])


def hundreds_of_layers(rng):
    # Each crosses only its neighbours; with more crossings, every pixel would be at one.
    shapes = [
        quad([*rng.uniform(-0.7, 0.7, 2), z], (2, 2), rng.uniform(-1, 1, 3), color(rng, 0.01, 0.05))
        for z in np.linspace(-2, 1, 400)
    ]
    return Scene([shapes[i] for i in rng.permutation(400)], size=(64, 40))


def a_state_for_each(rng):
    return Scene([any_quad(rng, state=State.random(rng), source1=rng.random(4)) for _ in range(12)])


def advanced_equations(rng):
    names = ["multiply", "screen", "difference", "hardlight", "darken", "exclusion"]
    return Scene(
        [any_quad(rng, state=State(equations=(name,))) for name in names * 2],
        clear=(0.2, 0.3, 0.1, 0.5),
    )


def multisampled(rng):
    return Scene([any_quad(rng) for _ in range(10)], size=(100, 70), multisampled=True)


def limited(rng):
    shapes = [
        any_quad(
            rng,
            colors=color(rng, 1, 1) if i % 5 == 0 else None,
            channels=rng.choice(["rgba", "rgb", "ga"]),
            scissor=tuple(rng.integers(-10, 70, 4) + [0, 0, 20, 20]) if i % 3 == 0 else None,
            masked=[None, "", "invert", None][i % 4],
        )
        for i in range(24)
    ]
    mask = np.kron(rng.choice([0, 90, 255], (15, 20)), np.ones((5, 5), int))
    return Scene(shapes, mask=mask, multisampled=rng.random() < 0.4)


def peeled(rng):
    return replace(
        rng.choice([crossing, multisampled, few_and_large])(rng), peel=rng.integers(1, 4)
    )


def peeled_past_what_is_dropped(rng):
    shapes = [
        any_quad(rng, textured=True, discard=0.3, masked="" if i % 2 else None) for i in range(20)
    ]
    mask = np.kron(rng.choice([0, 255], (15, 20)), np.ones((5, 5), int))
    return Scene(shapes, texels=rng.integers(0, 256, (4, 4, 4)), mask=mask, peel=2)


KINDS = [limited, peeled, peeled_past_what_is_dropped,
    crossing, few_and_large, orthographic, cycles, around_the_eye, bent_corners, cubes, textures_and_discard,
    coplanar, coplanar_alone, coplanar_to_six_decimals, parallel_around_the_eye, hundreds_of_layers,
    a_state_for_each, advanced_equations, multisampled,
]  # fmt: skip


@cache
def seeded(kind, seed):
    return kind(np.random.default_rng(seed))


# A kind stays in one process, so that its rays are cast once for all the drivers.
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "kind", [pytest.param(kind, marks=pytest.mark.xdist_group(kind.__name__)) for kind in KINDS]
)
def test_random_scene(each_driver_and_zink, kind, seed):
    assert_matches(each_driver_and_zink, seeded(kind, seed))


@pytest.mark.parametrize("kind", [crossing, textures_and_discard, multisampled])
def test_needs_only_opengl_3_3(each_driver, kind):
    plain_driver = {
        "MESA_GL_VERSION_OVERRIDE": "3.3",
        "MESA_GLSL_VERSION_OVERRIDE": "330",
        "MESA_EXTENSION_MAX_YEAR": "2010",
    }
    assert_matches(each_driver, seeded(kind, 9), env=plain_driver)


def test_advanced_equations_with_barriers(tool):
    not_coherent = {"MESA_EXTENSION_OVERRIDE": "-GL_KHR_blend_equation_advanced_coherent"}
    assert_matches(tool, advanced_equations(np.random.default_rng(9)), env=not_coherent)
