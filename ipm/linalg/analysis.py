"""An order of elimination for a symmetric matrix, and what its factor will cost."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

from ipm.arrays import MAX_INDEX, Indices
from ipm.linalg import _etree, _graph
from ipm.linalg.orderings import ORDERINGS, Graph, dissection_cost

# Costs are times, in units of one flop of a large matrix product. These are the prices of
# everything else in a factorisation, and in a solve.
FACTOR_PER_NONZERO = 100
FACTOR_PER_SCATTERED = 25
FACTOR_PER_SUPERNODE = 800
SOLVE_PER_NONZERO = 20
SOLVE_PER_ROW = 30
SOLVE_PER_COLUMN = 150

# The work over which a better ordering must repay its own cost.
FACTORISATIONS = 30
SOLVES_PER_FACTORISATION = 6
# The share of that work that nested dissection saves, averaged over its wins and its losses.
EXPECTED_SAVING = 0.25


class Pattern(NamedTuple):
    """A lower triangle by columns. Each opens with its diagonal; other rows come in any order."""

    indptr: Indices
    indices: Indices


@dataclass(frozen=True, eq=False)
class Analysis:
    """Column k of the factor is column `permutation[k]` of the matrix."""

    ordering: str
    permutation: Indices
    parent: Indices  # the elimination tree, in postorder; −1 for a root
    counts: Indices  # nonzeros in each column of L, with the diagonal
    nonzeros: int
    flops: float
    factor_cost: float
    solve_cost: float

    @property
    def iteration_cost(self) -> float:
        return self.factor_cost + SOLVES_PER_FACTORISATION * self.solve_cost


def analyse(pattern: Pattern, ordering: str = "amd") -> Analysis:
    """Order by "amd" or "metis", and count the factor without forming its pattern."""
    graph = _graph_of(pattern)
    order = ORDERINGS[ordering](graph)
    permutation, parent = _etree.postordered(order, _etree.elimination_tree(*graph, order))
    counts = _etree.column_counts(*graph, permutation, parent)
    nonzeros, flops, supernodes, rows, scattered = _etree.operation_counts(parent, counts)
    factor_cost = (
        flops
        + FACTOR_PER_NONZERO * nonzeros
        + FACTOR_PER_SCATTERED * scattered
        + FACTOR_PER_SUPERNODE * supernodes
    )
    solve_cost = SOLVE_PER_NONZERO * nonzeros + SOLVE_PER_ROW * rows + SOLVE_PER_COLUMN * len(order)
    return Analysis(ordering, permutation, parent, counts, nonzeros, flops, factor_cost, solve_cost)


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
