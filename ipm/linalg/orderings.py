"""Fill-reducing orders of a graph's nodes: minimum degree and nested dissection."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pymetis
import scipy.sparse as sp

from ipm.arrays import Indices
from ipm.linalg import _amd

# A node with more than this many times √size neighbours goes last, unexamined. A lower limit
# orders faster; a higher one leaves less fill.
DENSE_DEGREE = 10


class Graph(NamedTuple):
    """Node i has `neighbours[starts[i] : starts[i + 1]]`, and is not among them."""

    starts: Indices
    neighbours: Indices

    @property
    def size(self) -> int:
        return len(self.starts) - 1


def minimum_degree(graph: Graph) -> Indices:
    return _completed(graph, _amd.minimum_degree(*graph, _dense_degree(graph)))


def nested_dissection(graph: Graph) -> Indices:
    kept = np.flatnonzero(np.diff(graph.starts) <= _dense_degree(graph)).astype(np.int32)
    if len(kept) == 0:
        return _completed(graph, kept)
    ones = np.ones(len(graph.neighbours), bool)
    core = sp.csr_array((ones, graph.neighbours, graph.starts), (graph.size,) * 2)[kept][:, kept]
    wide = pymetis.zero_copy_dtype()
    adjacency = pymetis.CSRAdjacency(core.indptr.astype(wide), core.indices.astype(wide))
    return _completed(graph, kept[np.asarray(pymetis.nested_dissection(adjacency)[0])])


def dissection_cost(size: int, entries: int) -> float:
    return 1e7 + 1e5 * size + 1e4 * entries


def _dense_degree(graph: Graph) -> int:
    return int(DENSE_DEGREE * math.sqrt(graph.size))


def _completed(graph: Graph, order: Indices) -> Indices:
    """The order, followed by the nodes that it leaves out, the densest last."""
    if len(order) == graph.size:
        return order
    missing = np.ones(graph.size, bool)
    missing[order] = False
    rest = np.flatnonzero(missing)
    rest = rest[np.argsort(graph.starts[rest + 1] - graph.starts[rest], kind="stable")]
    return np.concatenate([order, rest], dtype=np.int32)


ORDERINGS: dict[str, Callable[[Graph], Indices]] = {
    "amd": minimum_degree,
    "metis": nested_dissection,
}
