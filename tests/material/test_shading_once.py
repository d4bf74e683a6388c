"""With multisampling a face is shaded once in a pixel. A scissor turns that off, and nothing else."""

import numpy as np
import pytest
from support.gltf import SQUARE_UVS, Gltf
from support.tool import ROOT, load, unsanitized


def leaves(seed=3, side=16):
    gltf = Gltf()
    texture = gltf.texture(
        np.random.default_rng(seed).integers(0, 256, (side, side, 4)), minFilter=9987
    )
    for turn, mode in enumerate(("MASK", "BLEND", "OPAQUE")):
        material = gltf.material(texture=texture, alphaMode=mode, doubleSided=True)
        primitive = gltf.primitive(material=material, TEXCOORD_0=SQUARE_UVS)
        gltf.place(primitive, rotation=[0.1, np.sin(turn / 2), 0.2, np.cos(turn / 2)])
    return gltf.binary()


@pytest.mark.parametrize(
    "lines",
    [
        "clear 0 0 0 0",
        "clear teal\ncolor-mask rg",
        "sort peel 2",
        "format rgba8\ndiscard 0.3\nblend one one",
        "for i in 1..40\nquad at 0 0 (i / 40) size 3 3 color gold 0.02\nend",
    ],
)
def test_the_bytes_are_those_of_shading_each_sample(tool, lines):
    tool.write("leaves.glb", leaves())
    start = "size 201 150\nsamples 4\nlight physical\n"
    rest = f'{lines}\nmodel leaves.glb\nmodel "{ROOT}/scenes/models/glassware.glb" fit 2 at 0 0 0.5'
    once, each = tool.render_all([start + rest, f"{start}scissor 0 0 201 151\n{rest}"])
    assert (once == each).all() and len(np.unique(once[..., 0])) > 50


def test_a_model_that_is_freed_early_gives_the_same_picture(tool):
    tool.write("m.glb", leaves())
    tool.write("twice/a.txt", "model ../m.glb")
    tool.write("twice/b.txt", "model ../m.glb")
    tool.run("twice", "-d", "kept")
    for options in ([], ["--sort=peel:9"], ["--sort-error=map.png"], ["--timeout=100"]):
        tool.run("twice/a.txt", *options)
        assert (load(tool.folder / "a.png") == load(tool.folder / "kept/a.png")).all()


@unsanitized
def test_a_folder_of_models_takes_no_more_memory_than_a_few(tool):
    model = leaves(side=512)
    for index in range(40):
        tool.write(f"models/{index}.glb", model)
    few, all = (
        tool.peak_mib("preview", "models", "-d", "out", "--size=16x16", *shard)
        for shard in (["--shard=1/5"], [])
    )
    assert all < few + 25
