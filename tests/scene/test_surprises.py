import pytest
from support.tool import ROOT

PREPASS = "clear 1 1 1\ndepth-write on\nblend zero one\ncube\ndepth-write off\nblend over\ncube color 1 0 0 .5"


@pytest.fixture(autouse=True)
def ramp(tool):
    tool.write_image("ramp.png", [[(0, 0, 0, 0), (255, 255, 255, 255)]])
    tool.write_image("solid.png", [[0, 255]])


@pytest.mark.parametrize(
    "scene, words",
    [
        ("quad rect 50 50 100 100", "add 'camera pixels'"),
        ("quad at 0 0 5", "behind the eye"),
        ("quad at 0 0 -500", "beyond the camera's 'far'"),
        ("quad at -5 0", "outside the view"),
        ("cull front\nquad", "is culled"),
        ("quad rotate 0 90 0", "edge-on"),
        ("camera pixels\nquad at 400 300", "it is one pixel"),
        ("canvas c\nquad at 0 0 5\nend\nquad texture c", "in this canvas"),
        (PREPASS, "sort exact ignores 'depth-write on'"),
        ("color-mask none\ncube\ncolor-mask rgba\ncube color 1 0 0 .5", "'sort none'"),
        ("quad\ndepth-test off\nquad at 0 0 -1", "sort exact ignores 'depth-test off'"),
        ("equation multiply\nquad\nblend additive\nquad", "equation 'multiply' is still in force"),
        ("composite xor\nblend over\nquad color 1 1 1 .5", "alpha is applied twice"),
        ("blend one one_minus_src_alpha\nquad texture ramp.png", "texture NAME PATH premultiplied"),
        ("format rgba16f\nquad color 255 0 0", "write #ff0000"),
        ("mask solid.png\nquad", "acts by its alpha"),
        ("quad src1-texture solid.png", "without a src1 blend factor"),
    ],
    ids=range(17),
)
def test_a_surprise_gets_one_warning(tool, scene, words):
    message = tool.check(scene, status=0)
    assert words in message and message.count("warning:") == 1


def test_right_scenes_are_quiet(tool):
    scenes = [
        "clear red",
        "quad\nquad at 0 0 5",
        "camera pixels\nquad rect 3 3 1 1",
        f"sort none\n{PREPASS}",
        "camera pixels\ndepth-test off\nquad rect 0 0 9 9\nquad rect 5 5 9 9 color red .5",
        "quad\ndepth-test off\nquad at 0 0 1",
        "glDepthMask(GL_TRUE);\ncube\nglDepthMask(GL_FALSE);\nquad at 0 0 -1 color red .5",
        "blend over\nequation multiply\nquad",
        "texture t ramp.png premultiplied\nblend one one_minus_src_alpha\nquad texture t",
        "composite source-over\nquad texture ramp.png",
        "format rgba16f\nquad color 8 4 0",
    ]
    paths = [tool.write(f"{index}.txt", scene) for index, scene in enumerate(scenes)]
    assert (
        tool.run(
            "check", *paths, ROOT / "scenes", ROOT / "tests/released/1.0.0/scenes/examples"
        ).stderr
        == ""
    )


@pytest.mark.parametrize(
    "text, hint",
    [
        ("for i in range(5)\nquad\nend", "for i in 0..4"),
        ("let n = 5\nquad", "leave the '=' out"),
        ("vary n = 1 2\nquad", "leave the '=' out"),
    ],
)
def test_the_habits_of_other_languages_get_a_warning(tool, text, hint):
    assert hint in tool.check(text, status=0)


def test_text_is_not_taken_for_texture(tool):
    for line in ('text "Hello"', "quad text Hello"):
        errors = tool.check(line)
        assert "letters are not drawn" in errors and "'texture'" not in errors
