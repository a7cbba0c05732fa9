"""The meaning of an MPS file."""

from __future__ import annotations

import decimal
import re
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from ipm.arrays import Vector
from ipm.formats.errors import Doubts, FormatError, not_continuous, not_linear, quoted
from ipm.formats.mps_sections import MpsSections
from ipm.formats.records import (
    Records,
    coefficient_matrix,
    consecutive,
    costs,
    last_values,
    refuse_first,
    refuse_unreachable,
    with_infinities,
)
from ipm.program import LinearProgram

# What each type of bound sets on each side: a constant, or None for the value on its line.
LOWER_BOUNDS = {"LO": None, "LI": None, "FX": None, "MI": -np.inf, "FR": -np.inf, "BV": 0.0}
UPPER_BOUNDS = {"UP": None, "UI": None, "FX": None, "PL": np.inf, "FR": np.inf, "BV": 1.0}
PULP_MAXIMIZE = re.compile(rb"\s*\*SENSE:\s*Maximize", re.IGNORECASE)
# Digits for the sum of a right-hand side and a range that is more precise than a double.
RANGE_DIGITS = 60


def read_mps(
    text: Callable[[], Iterator[bytes]], start: bytes, relax: bool, doubts: Doubts
) -> LinearProgram:
    """The program in `text`, which can be read more than once and begins with `start`."""
    file = _fixed_or_free(text)
    doubts += file.doubts
    rows, cols = file.scanner.rows.as_list(), file.scanner.cols.as_list()
    declared = np.concatenate([file.take("ROWS"), file.take("LAZYCONS")])
    kinds = declared["kind"][np.argsort(declared["row"])]
    objective = _objective_row(file, kinds, rows)
    entries, bounds, rhs = file.take("COLUMNS"), file.take("BOUNDS"), file.take("RHS")
    col_bounds = _column_bounds(bounds, entries, cols, doubts)
    row_lower, row_upper = _row_bounds(kinds, rhs, file, rows)
    if not relax:
        _refuse_integers(entries, bounds, cols)
    c, A = costs(entries, objective, len(cols)), coefficient_matrix(entries, rows, cols)
    _doubt_split_columns(entries, cols, doubts)
    del entries  # The largest array goes before the matrix is copied.
    kept = np.flatnonzero(kinds != ord("N"))
    A = A[kept]
    return LinearProgram(
        c,
        A,
        row_lower[kept],
        row_upper[kept],
        *col_bounds,
        offset=_constant(rhs[rhs["row"] == objective]),
        maximize=_maximizes(file, start, doubts),
        row_names=[rows[row] for row in kept.tolist()],
        col_names=cols,
    )


def _fixed_or_free(text: Callable[[], Iterator[bytes]]) -> MpsSections:
    """The one valid reading of the file. Most files read the same both ways, and are read once."""
    try:
        free = MpsSections(text(), fixed=False)
    except FormatError as free_fault:
        if free_fault.line is None:
            raise
        try:
            return MpsSections(text(), fixed=True)
        except FormatError as fixed_fault:
            # The reading that got further is the one that was meant.
            further = fixed_fault.line is None or fixed_fault.line > free_fault.line
            raise (fixed_fault if further else free_fault) from None
    if not (free.scanner.fits_fixed and free.scanner.first_difference):
        return free
    try:
        MpsSections(text(), fixed=True)
    except FormatError:
        return free
    raise FormatError(
        "the file is ambiguous: this line means one thing in fixed format and another in free "
        "format; name every set, and use no blanks within names",
        free.scanner.first_difference,
    )


def _maximizes(file: MpsSections, start: bytes, doubts: Doubts) -> bool:
    if file.maximize is None and PULP_MAXIMIZE.match(start):
        doubts.append(("maximising, as PuLP's comment says; other solvers may minimise", 1))
        return True
    return bool(file.maximize)


def _objective_row(file: MpsSections, kinds: NDArray[np.int32], rows: list[str]) -> int:
    """The objective's row, or -1 if there is none."""
    name = file.objective_name
    for row in np.flatnonzero(kinds == ord("N")).tolist():
        if name in (None, rows[row]):
            return row
    if name is None:
        return -1
    cause = f"OBJNAME is {quoted(name)}, but no row of type N has that name"
    raise FormatError(cause, file.heading_lines["OBJNAME"])


def _constant(rhs: Records) -> float:
    refuse_first(rhs[np.isinf(rhs["value"])], lambda _: "the objective's constant is infinite")
    return -float(rhs["value"][0]) if len(rhs) and rhs["value"].view(np.int64)[0] else 0.0


def _row_bounds(
    kinds: NDArray[np.int32], rhs: Records, file: MpsSections, rows: list[str]
) -> tuple[Vector, Vector]:
    ranges = file.take("RANGES")
    for records in (rhs, ranges):
        refuse_first(
            consecutive(records, records["row"])[1],
            lambda again: f"the value for row {quoted(rows[again['row']])} is repeated",
        )
    at_least, at_most = np.isin(kinds, list(b"GE")), np.isin(kinds, list(b"LE"))
    refuse_unreachable(rhs[at_least[rhs["row"]]], -1, "row", rows)
    refuse_unreachable(rhs[at_most[rhs["row"]]], +1, "row", rows)
    b = with_infinities(last_values(rhs, "row", np.zeros(len(rows))))
    lower, upper = np.where(at_least, b, -np.inf), np.where(at_most, b, np.inf)

    ranges = ranges[kinds[ranges["row"]] != ord("N")]
    row = ranges["row"]
    refuse_first(
        ranges[np.isinf(b[row])],
        lambda found: f"row {quoted(rows[found['row']])} has a range but no finite right-hand side",
    )
    upward = at_least[row] & (~at_most[row] | (ranges["value"] >= 0))
    far = _far_ends(b[row], np.where(upward, 1, -1), ranges, file.scanner.precise_ranges)
    upper[row[upward]], lower[row[~upward]] = far[upward], far[~upward]
    return lower, upper


def _far_ends(b: Vector, sign: NDArray[np.int_], ranges: Records, texts: dict[int, str]) -> Vector:
    """b ± |range|. No double spans some pairs of doubles, so a longer range is added in full."""
    sizes = np.abs(ranges["value"])
    far = b + sign * with_infinities(sizes)
    precise = np.isin(ranges["row"], list(texts)) & np.isfinite(sizes) & (sizes > 0)
    context = decimal.Context(prec=RANGE_DIGITS)
    for k in np.flatnonzero(precise):
        size = context.create_decimal(texts[ranges["row"][k]].upper().replace("D", "E"))
        far[k] = context.fma(int(sign[k]), size.copy_abs(), decimal.Decimal.from_float(b[k]))
    return far


def _has_type(bounds: Records, *types: str) -> NDArray[np.bool_]:
    return np.isin(bounds["kind"], [int.from_bytes(name.encode()) for name in types])


def _column_bounds(
    bounds: Records, entries: Records, cols: list[str], doubts: Doubts
) -> tuple[Vector, Vector]:
    for bound in bounds[_has_type(bounds, "SC", "SI")][:1]:
        raise not_linear(f"a semi-continuous column, {quoted(cols[bound['col']])}", bound["line"])
    refuse_first(
        bounds[~_has_type(bounds, *LOWER_BOUNDS, *UPPER_BOUNDS)],
        lambda bound: (
            f"the bound's type is {quoted(int(bound['kind']).to_bytes(2).decode('latin-1'))}, "
            f"but must be one of {', '.join(LOWER_BOUNDS | UPPER_BOUNDS)}"
        ),
    )
    lowers, uppers = (_one_side(bounds, sign, cols, doubts) for sign in (-1, +1))
    default_upper = np.full(len(cols), np.inf)
    default_upper[entries["col"][entries["kind"] != 0]] = 1.0
    default_upper[bounds["col"]] = np.inf
    upper = last_values(uppers, "col", default_upper)
    negative = uppers[(uppers["value"] < 0) & ~np.isin(uppers["col"], lowers["col"])]
    for bound in negative[:1]:
        others = f" and {len(negative) - 1} more" if len(negative) > 1 else ""
        cause = f"column {quoted(cols[bound['col']])}{others}: with a negative upper bound and "
        doubts.append((cause + "no lower bound, the lower bound is -inf, not 0", bound["line"]))
    return last_values(lowers, "col", np.where(upper < 0, -np.inf, 0.0)), upper


def _one_side(bounds: Records, sign: int, cols: list[str], doubts: Doubts) -> Records:
    """The records that set a lower bound (sign -1) or an upper one, with the values they set."""
    types, name = (LOWER_BOUNDS, "lower") if sign < 0 else (UPPER_BOUNDS, "upper")
    side = bounds[_has_type(bounds, *types)]
    for kind, constant in types.items():
        if constant is not None:
            side["value"][_has_type(side, kind)] = constant
    refuse_unreachable(side, sign, "col", cols)
    side["value"] = with_infinities(side["value"])
    earlier, later = consecutive(side, side["col"])
    differs = earlier["value"] != later["value"]
    # FR and BV set both sides at once, so a line that then narrows one side is no contradiction.
    narrows = _has_type(earlier, "FR", "BV") & (sign * later["value"] < sign * earlier["value"])
    refuse_first(
        later[differs & ~narrows],
        lambda bound: f"the {name} bound of {quoted(cols[bound['col']])} is repeated; give it once",
    )
    for bound in later[narrows][:1]:
        cause = f"the {name} bound of {quoted(cols[bound['col']])} replaces that of its FR or BV"
        doubts.append((cause, bound["line"]))
    return side


def _refuse_integers(entries: Records, bounds: Records, cols: list[str]) -> None:
    for integers in (entries[entries["kind"] != 0], bounds[_has_type(bounds, "BV", "LI", "UI")]):
        if len(integers):
            raise not_continuous(cols[integers["col"][0]], integers["line"][0])


def _doubt_split_columns(entries: Records, cols: list[str], doubts: Doubts) -> None:
    for entry in entries[1:][np.diff(entries["col"]) < 0][:1]:
        cause = f"column {quoted(cols[entry['col']])} resumes after others; its parts are joined"
        doubts.append((cause, entry["line"]))
