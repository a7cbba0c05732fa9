import math

import pytest
from studies.publish import rounded, table


def test_a_table_lines_up():
    assert table(["name", "s"], [["grid_flow", 1.5]]).splitlines() == [
        "| name      |   s |",
        "| --------- | --: |",
        "| grid_flow | 1.5 |",
    ]


def test_names_stay_text_in_a_table():
    last_line = table(["name"], [["_a|<b>*\n"]]).splitlines()[-1]
    assert last_line == r"| \_a\|\<b\>\*\\n |"


@pytest.mark.parametrize(
    ("value", "text"),
    [(0.0012345, "0.00123"), (9.996, "10.0"), (12345.6, "12,346"), (0, "0"), (math.nan, "–")],
)
def test_figures_keep_three_digits(value, text):
    assert rounded(value) == text
