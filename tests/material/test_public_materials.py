"""The glTF sample models, against three.js and against what their READMEs say."""

import numpy as np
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
