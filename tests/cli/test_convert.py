import gzip
from pathlib import Path

import pytest

from tests.cli.models import MODELS


def test_a_converted_model_has_the_same_solution(ipm):
    assert ipm("convert blend.mps blend.lp.gz") == (0, "", "")
    assert b"subject to" in gzip.decompress(Path("blend.lp.gz").read_bytes()).lower()
    assert ipm("convert blend.lp.gz back.mps").code == 0
    ipm("solve back.mps -o saved.json")
    assert ipm("check blend.mps saved.json").code == 0


def test_integrality_is_dropped_on_request(ipm):
    assert ipm("convert integer.mps relaxed.mps --relax").code == 0
    assert ipm("solve relaxed.mps").code == 0


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("cut.mps blend.mps", "ENDATA"),
        ("integer.mps out.lp", "--relax"),
        ("blend.mps blend.mps", "would overwrite"),
        ("blend.mps out.txt", ".lp"),
        ("blend.mps gone/out.lp", "No such file"),
    ],
)
def test_a_refused_conversion_changes_nothing(ipm, folder, line, cause):
    code, _, err = ipm(f"convert {line}")
    assert code == 2
    assert cause in err
    assert {path.name: path.read_text() for path in folder.iterdir()} == MODELS
