"""Small model files with known answers."""

# The optimum is 21, at (4, 3.5, 2.5).
BLEND = """NAME blend
ROWS
 N cost
 E total
 G quality
 L balance
COLUMNS
 x cost 1 total 1
 y cost 2 total 1
 y quality 1 balance 1
 z cost 4 total 1
 z quality 2 balance -1
RHS
 b total 10 quality 7
 b balance 1
BOUNDS
 UP b x 4
 FR b z
ENDATA
"""
# Twice `need`, with `most` and x ≤ 1, gives 0 ≥ 1. `idle` has no part in it.
INFEASIBLE = """NAME infeasible
ROWS
 N cost
 L idle
 L most
 G need
COLUMNS
 x need 0.25
 y need 0.5 most 1
 w cost 1 idle 1
RHS
 b need 1.25 most 1
 b idle 5
BOUNDS
 UP b x 1
ENDATA
"""
# The only ray moves `fast` three times as far as `slow`.
UNBOUNDED = """NAME unbounded
ROWS
 N cost
 E ratio
COLUMNS
 slow cost -1 ratio 3
 fast ratio -1
 still cost 1
RHS
BOUNDS
 UP b still 1
ENDATA
"""
MODELS = {
    "blend.mps": BLEND,
    "infeasible.mps": INFEASIBLE,
    "unbounded.mps": UNBOUNDED,
    "integer.mps": BLEND.replace(" UP b x 4", " UI b x 4"),
    "cut.mps": BLEND.removesuffix("ENDATA\n"),
}


def write_models(folder):
    for name, text in MODELS.items():
        (folder / name).write_text(text, encoding="utf-8")
