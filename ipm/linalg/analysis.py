"""An order of elimination for a symmetric matrix, and what its factor will cost."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ipm.arrays import MAX_INDEX, Indices
from ipm.linalg import _etree, _graph, _supernodes, prices
from ipm.linalg.orderings import ORDERINGS, Graph, dissection_cost

# The work over which a better ordering must repay its own cost.
FACTORISATIONS = 30
# The share of that work that nested dissection saves, averaged over its wins and its losses.
EXPECTED_SAVING = 0.25


class Pattern(NamedTuple):
    """A lower triangle by columns. Each opens with its diagonal; other rows come in any order."""

    indptr: Indices
    indices: Indices


class Supernodes(NamedTuple):
    """Runs of the factor's columns that share one list of rows, in postorder."""

    starts: Indices  # the first column of each, and then the size
    heights: Indices  # its rows, its own columns included
    parents: Indices  # −1 for a root


@dataclass(frozen=True, eq=False)
class Analysis:
    """Column k of the factor is column `permutation[k]` of the matrix."""

    ordering: str
    permutation: Indices
    supernodes: Supernodes
    nonzeros: int  # of L, with the diagonal
    stored: float  # those, and the zeros that fill up its supernodes
    flops: float
    factor_cost: float
    solve_cost: float

    @property
    def iteration_cost(self) -> float:
        return self.factor_cost + prices.SOLVES_PER_FACTORISATION * self.solve_cost


def analyse(pattern: Pattern, ordering: str = "amd") -> Analysis:
    """Order by "amd" or "metis", and count the factor without forming its pattern."""
    graph = _graph_of(pattern)
    order = ORDERINGS[ordering](graph)
    permutation, parent = _etree.postordered(order, _etree.elimination_tree(*graph, order))
    counts = _etree.column_counts(*graph, permutation, parent)
    nonzeros, flops, *_ = _etree.operation_counts(parent, counts)
    permutation, *tree = _supernodes.relaxed_supernodes(permutation, parent, counts, prices.MERGING)
    supernodes = Supernodes(*tree)
    stored, dense, rows, scattered = _supernodes.operation_counts(*tree[:2])
    count = len(supernodes.heights)
    factor_cost = (
        dense
        + prices.FACTOR_PER_ENTRY * stored
        + prices.FACTOR_PER_SCATTERED * scattered
        + prices.FACTOR_PER_SUPERNODE * count
    )
    solve_cost = (
        prices.SOLVE_PER_ENTRY * stored
        + prices.SOLVE_PER_ROW * rows
        + prices.SOLVE_PER_SUPERNODE * count
    )
    return Analysis(
        ordering, permutation, supernodes, nonzeros, stored, flops, factor_cost, solve_cost
    )


def refined(pattern: Pattern, analysis: Analysis) -> Analysis:
    """The cheaper of `analysis` and nested dissection, which is tried only where it should pay."""
    saving = EXPECTED_SAVING * FACTORISATIONS * analysis.iteration_cost
    size = len(analysis.permutation)
    if analysis.ordering == "metis" or saving <= dissection_cost(size, len(pattern.indices)):
        return analysis
    return min(analysis, analyse(pattern, "metis"), key=lambda found: found.iteration_cost)


def _graph_of(pattern: Pattern) -> Graph:
    size, entries = len(pattern.indptr) - 1, len(pattern.indices)
    if 2 * (entries + size) >= MAX_INDEX:
        raise MemoryError(f"a matrix with {entries:,} entries is too large for 32-bit indices")
    return Graph(*_graph.adjacency(*pattern))
