import os
import subprocess
import sys
from pathlib import Path

import pytest
from support.tool import BUILD, SANITIZER_OPTIONS

HERE = Path(__file__).parent


def replay(target, inputs):
    assert inputs
    done = subprocess.run(
        [BUILD / "tests/fuzz" / target, *inputs],
        env=os.environ | SANITIZER_OPTIONS,
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")


@pytest.mark.parametrize("target", ["scene", "order", "image", "model", "shader"])
def test_seeds(tmp_path, target):
    subprocess.run([sys.executable, HERE / "seeds.py", tmp_path], check=True)
    replay(target, list((tmp_path / target).iterdir()))


@pytest.mark.parametrize("found", sorted(HERE.glob("corpus/*/*")), ids=lambda path: path.name)
def test_inputs_that_once_failed(found):
    replay(found.parent.name, [found])
