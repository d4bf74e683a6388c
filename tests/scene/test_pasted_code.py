"""Other APIs' names, each listed in the order of the OpenGL names that it stands for."""

import json

import pytest
from PIL import ImageColor
from support.tool import assert_close

BASIC = "zero one src_color one_minus_src_color src_alpha one_minus_src_alpha dst_color one_minus_dst_color dst_alpha one_minus_dst_alpha".split()
OURS = (
    BASIC
    + "src_alpha_saturate constant_color one_minus_constant_color constant_alpha one_minus_constant_alpha src1_color one_minus_src1_color src1_alpha one_minus_src1_alpha".split()
)
DIRECT3D = "ZERO ONE SRC_COLOR INV_SRC_COLOR SRC_ALPHA INV_SRC_ALPHA DEST_COLOR INV_DEST_COLOR DEST_ALPHA INV_DEST_ALPHA SRC_ALPHA_SAT BLEND_FACTOR INV_BLEND_FACTOR {} SRC1_COLOR INV_SRC1_COLOR SRC1_ALPHA INV_SRC1_ALPHA"
CAMEL = "Zero One SrcColor OneMinusSrcColor SrcAlpha OneMinusSrcAlpha DstColor OneMinusDstColor DstAlpha OneMinusDstAlpha SrcAlphaSaturate"
METAL = "Zero One SourceColor OneMinusSourceColor SourceAlpha OneMinusSourceAlpha DestinationColor OneMinusDestinationColor DestinationAlpha OneMinusDestinationAlpha SourceAlphaSaturated BlendColor OneMinusBlendColor BlendAlpha OneMinusBlendAlpha Source1Color OneMinusSource1Color Source1Alpha OneMinusSource1Alpha"
WEBGPU = "zero one src one-minus-src src-alpha one-minus-src-alpha dst one-minus-dst dst-alpha one-minus-dst-alpha src-alpha-saturated constant one-minus-constant - - src1 one-minus-src1 src1-alpha one-minus-src1-alpha"
FACTORS = {
    "gl.{}": " ".join(OURS).upper(),
    "VK_BLEND_FACTOR_{}": " ".join(OURS).upper(),
    "vk::BlendFactor::e{}": CAMEL,
    "D3D11_BLEND_{}": DIRECT3D.format("- -"),
    "D3D12_BLEND_{}": DIRECT3D.format("ALPHA_FACTOR INV_ALPHA_FACTOR"),
    "MTLBlendFactor{}": METAL,
    ".{}": METAL,
    '"{}"': WEBGPU,
    "'{}'": WEBGPU,
    "SDL_BLENDFACTOR_{}": " ".join(BASIC).upper(),
    "THREE.{}Factor": CAMEL
    + " ConstantColor OneMinusConstantColor ConstantAlpha OneMinusConstantAlpha",
    "{}": CAMEL,
}
OUR_EQUATIONS = "add subtract reverse_subtract min max multiply colordodge hsl_hue".split()
EQUATIONS = {
    "gl.{}": "FUNC_ADD FUNC_SUBTRACT FUNC_REVERSE_SUBTRACT MIN MAX",
    "VK_BLEND_OP_{}": "ADD SUBTRACT REVERSE_SUBTRACT MIN MAX MULTIPLY_EXT COLORDODGE_EXT HSL_HUE_EXT",
    "D3D11_BLEND_OP_{}": "ADD SUBTRACT REV_SUBTRACT MIN MAX",
    "D3D12_BLEND_OP_{}": "ADD SUBTRACT REV_SUBTRACT MIN MAX",
    "MTLBlendOperation{}": "Add Subtract ReverseSubtract Min Max",
    '"{}"': "add subtract reverse-subtract min max",
    "SDL_BLENDOPERATION_{}": "ADD SUBTRACT REV_SUBTRACT MINIMUM MAXIMUM",
    "THREE.{}Equation": "Add Subtract ReverseSubtract Min Max",
    "{}": "Add Sub RevSub Min Max Multiply ColorDodge HSLHue",
}


def pairs(spellings, ours):
    return [
        (form.format(name), meant)
        for form, names in spellings.items()
        for name, meant in zip(names.split(), ours)
        if name != "-"
    ]


def steps(tool, states):
    tool.write(
        "s.txt", "size 9 9\n" + "".join(f"{state}\nquad color 1 1 1 .5\n" for state in states)
    )
    return json.loads(tool.run("explain", "s.txt", 4, 4, "--json=-").stdout)["fragments"]


def test_factors(tool):
    written, meant = zip(*pairs(FACTORS, OURS))
    assert (
        tuple(
            step["source_factor"]["color"]
            for step in steps(tool, [f"blend {name} one" for name in written])
        )
        == meant
    )


def test_equations(tool):
    written, meant = zip(*pairs(EQUATIONS, OUR_EQUATIONS))
    assert (
        tuple(
            step["equation"]["color"]
            for step in steps(tool, [f"BlendOp {name}" for name in written])
        )
        == meant
    )


SAME = {
    "glBlendFunc(GL_SRC_ALPHA, GL_ONE); // glow": "blend src_alpha one",
    "  gl.blendFunc(gl.ONE,gl.ONE_MINUS_SRC_COLOR)//x": "blend one one_minus_src_color",
    "glEnable(GL_BLEND); glBlendFuncSeparate (GL_ONE, GL_ONE, GL_ZERO, GL_ONE) ;": "blend one one zero one",
    "glBlendEquation(GL_FUNC_REVERSE_SUBTRACT);": "equation reverse_subtract",
    "this.gl.blendEquationSeparate(gl.MIN, gl.FUNC_ADD);": "equation min add",
    "glBlendColor(0.5f,0.2f,1,1);glBlendFunci(0, GL_CONSTANT_COLOR, GL_ZERO);": "blend-color .5 .2 1 1\nblend constant_color zero",
    "glDisable(GL_BLEND);\nglBlendFunc(GL_ONE, GL_ONE);": "blend off",
    "glBlendFunc(GL_ONE, GL_ONE);\ngl.disable(gl.BLEND);\ngl.enable(gl.BLEND);": "blend one one",
    "glDisable(GL_DEPTH_TEST);": "depth-test off",
    "gl.depthMask(true);": "depth-write on",
    "glDepthMask(GL_FALSE);": "depth-write off",
    "glColorMask(GL_TRUE, GL_FALSE, 1, false);": "color-mask rb",
    "Blend SrcAlpha OneMinusSrcAlpha, One One": "blend src_alpha one_minus_src_alpha one one",
    "Blend 0 Off": "blend off",
    "BlendOp RevSub, Max": "equation reverse_subtract max",
    "ZWrite On // Unity": "depth-write on",
    "ColorMask GB\nCull Off": "color-mask gb",
    "ColorMask 0": "color-mask none",
    "blend-colour #abc\nblend constant_colour zero": "blend-color #abc\nblend constant_color zero",
}


def test_pasted_lines_draw_what_their_statements_do(tool):
    scene = (
        "size 30 30\nsort none\nalpha raw\nclear .3 .5 .7 .5\n{}\nquad at .3 0 .5 color .9 .2 .4 .6\n"
        "quad at 0 .3 .2\nquad at -.2 0 0 color .1 .8 .3 .5"
    )
    plain, *images = tool.render_all([scene.format(state) for state in ["", *SAME, *SAME.values()]])
    for line, pasted, written in zip(SAME, images, images[len(SAME) :]):
        assert (pasted == written).all() and (pasted != plain).any(), line


def test_css_colours(tool):
    cases = {
        name: ImageColor.getcolor(name, "RGBA")
        for name in ("RebeccaPurple", "green", "darkslategrey", "rgb(1,2,3)", "rgb(100%, 0%, 20%)")
    }
    cases |= {
        "rgba(255, 0, 0, 0.4)": (255, 0, 0, 102),
        "rgb(9 8 7 / 40%)": (9, 8, 7, 102),
        "#ff0000 0.4": (255, 0, 0, 102),
        "red .4": (255, 0, 0, 102),
        "transparent": (0, 0, 0, 0),
        "rgba((2 * 50), 0, 0, (2 / 5))": (100, 0, 0, 102),
    }
    scene = f"size {len(cases)}x1\ncamera pixels\nalpha raw\nblend off\n"
    row = tool.render(
        scene + "".join(f"quad colour {text} rect {x} 0 1 1\n" for x, text in enumerate(cases))
    )[0]
    assert_close(row, list(cases.values()), 0)


@pytest.mark.parametrize(
    "line, hint",
    [
        ("alpha-test 0.5", "discard"),
        ("texture t a.png filter GL_LINEAR_MIPMAP_LINEAR", "mean 'mipmap'"),
        ("blend multiply", "composite"),
        ("stencil on", "'mask NAME'"),
        ("color 1 0 0", "on the shape's line"),
        ("quad rotate 30", "rotate X Y Z"),
        ("blend one 1-src_alpha", "'one_minus_src_alpha'"),
        ("premultiply no", "mean 'off'"),
        ("sort farthest-first", "'distance'"),
        ("blend one one_minus", "lists every"),
        ("equation mix", "lists every"),
        ("quad color gren", "needs a colour"),
        ("glClear(GL_COLOR_BUFFER_BIT);", "'glClear' is not read"),
        ("glBlendFunc(GL_ONE);", "missing blend factor"),
        ("glEnable(GL_FOG);", "unknown capability"),
        ("quad color rgb(red, 0, 0)", "rgb(255, 128, 0)"),
    ],
)
def test_no_hint_changes_the_meaning(tool, line, hint):
    message = tool.check(line)
    assert hint in message and (
        message.count("did you mean") == 0 or hint in message.splitlines()[-1]
    )


@pytest.mark.parametrize(
    "lines, expected",
    [
        (
            "blend MTL::BlendFactorSourceAlpha MTL::BlendFactorOneMinusSourceColor\nquad color 1 0 0 .4",
            (102, 51, 51),
        ),
        (
            "blend one one\nequation MTL::BlendOperationReverseSubtract\nquad color .2 0 0",
            (0, 51, 51),
        ),
        ("blend-color .4 0 0 0\nblend MTL::BlendFactorBlendColor zero\nquad", (102, 0, 0)),
        ("ColorMask RG 0\nquad", (255, 255, 51)),
        ("ColorMask 0 0\nquad", (51, 51, 51)),
        ("quad color rgb(300 -5 none)", (255, 0, 0)),
        ("quad color rgb(none 120% 0 / 2)", (0, 255, 0)),
    ],
)
def test_metal_cpp_unity_and_css(tool, lines, expected):
    assert tool.pixel(f"clear .2 .2 .2\n{lines}")[:3] == expected
