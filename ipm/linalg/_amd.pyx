"""Greedy elimination on a quotient graph, with the degree bounds of Amestoy, Davis and Duff.

A node starts as a variable. Eliminating it turns it into an element: the clique of its
neighbours, kept as a list and never as edges. A variable lists its elements, then its variables.
"""

from libc.limits cimport INT_MAX
from libc.math cimport sqrt

import numpy as np

cdef enum:
    NONE = -1
    ABSORBED = 0  # the mark of an element that lies inside a later one

cdef struct Node:
    int start, length  # of its list
    int elements  # how many of those come first in the list
    int weight  # variables that it stands for: negated inside the pivot, 0 once it is no variable
    int degree  # of a variable, a bound on its neighbours' weight; of an element, its weight
    int mark
    int after, before  # in a bucket; the first node's `before` is −1 − bucket

cdef struct Quotient:
    int size, remaining
    Node* nodes
    int* lists
    int used, capacity
    int* buckets  # variables by score
    int lowest, highest  # deferred variables wait in a bucket beyond the highest
    int* hashed  # variables by the sum of their list
    unsigned int hash_mask
    int* twin  # rings of variables that are eliminated together
    int stamp, largest_element
    const unsigned char* is_deferred  # NULL once the deferred variables are free to go


def minimum_degree(
    const int[::1] starts,
    const int[::1] neighbours,
    int dense_degree,
    const unsigned char[::1] is_deferred,
    double ceiling,
    double per_entry,
):
    """An order of elimination for the nodes that have at most `dense_degree` neighbours.

    Deferred nodes, if any, wait for the others. Returns None as soon as the factor's flops, with
    `per_entry` for each of its entries, must exceed `ceiling`.
    """
    cdef int size = starts.shape[0] - 1, count = 0, pivot, width
    cdef double spent = 0, below
    cdef Quotient graph
    # With this room a new element always fits after compaction, and compaction is rare.
    graph.capacity = <int>min(starts[size] * 1.25 + 3.0 * size + 1, INT_MAX)
    graph.hash_mask = (1 << max(min(starts.shape[0], 1 << 14), 2).bit_length()) - 1
    graph.highest = 4 * size
    graph.is_deferred = NULL
    if is_deferred is not None:
        graph.is_deferred = &is_deferred[0]
    order_array = np.empty(size, np.int32)
    cdef int[::1] order = order_array
    cdef int[::1] nodes = np.empty((size + 1) * (sizeof(Node) // sizeof(int)), np.int32)
    cdef int[::1] lists = np.empty(graph.capacity, np.int32)
    cdef int[::1] buckets = np.full(graph.highest + 2, NONE, np.int32)
    cdef int[::1] hashed = np.full(graph.hash_mask + 1, NONE, np.int32)
    cdef int[::1] twin = np.arange(size + 1, dtype=np.int32)
    graph.size, graph.nodes, graph.lists = size, <Node*>&nodes[0], &lists[0]
    graph.buckets, graph.hashed, graph.twin = &buckets[0], &hashed[0], &twin[0]
    with nogil:
        load(&graph, &starts[0], &neighbours[0], dense_degree)
        while graph.remaining:
            pivot = eliminate_best(&graph)
            width, below = list_twins(&graph, pivot, &order[count]), graph.nodes[pivot].degree
            count += width
            # The pivot's neighbours are now a clique, whose factor is dense.
            if spent + (below + width) ** 2 * ((below + width) / 3 + per_entry / 2) > ceiling:
                count = NONE
                break
            spent += width * (below + width / 2.0) * (below + width / 2.0 + per_entry)
    return None if count == NONE else order_array[:count]


cdef void load(
    Quotient* graph, const int* starts, const int* neighbours, int dense_degree
) noexcept nogil:
    cdef int i, k, length
    cdef Node* nodes = graph.nodes
    graph.used = graph.remaining = graph.lowest = graph.largest_element = 0
    graph.stamp = 2
    for i in range(graph.size):
        nodes[i] = Node(0, 0, 0, starts[i + 1] - starts[i] <= dense_degree, 0, 1, NONE, NONE)
        graph.remaining += nodes[i].weight
    for i in range(graph.size):
        if nodes[i].weight == 0:
            continue
        length = 0
        for k in range(starts[i], starts[i + 1]):
            graph.lists[graph.used + length] = neighbours[k]
            length += 1 if graph.remaining == graph.size else nodes[neighbours[k]].weight
        nodes[i].start, nodes[i].length, nodes[i].degree = graph.used, length, length
        graph.used += length
        enqueue(graph, i, score(graph, length, 0, 1))


cdef int eliminate_best(Quotient* graph) noexcept nogil:
    while graph.buckets[graph.lowest] == NONE:
        graph.lowest += 1
    if graph.lowest > graph.highest:
        release_deferred(graph)
    cdef int pivot = graph.buckets[graph.lowest]
    dequeue(graph, pivot)
    if graph.capacity - graph.used < graph.remaining:
        compact(graph)
    if graph.stamp > INT_MAX - 2 * graph.size - 2:
        reset_marks(graph)
    form_element(graph, pivot)
    measure_overlaps(graph, pivot)
    update_variables(graph, pivot)
    graph.stamp += graph.largest_element + 1
    merge_twins(graph, pivot)
    requeue_variables(graph, pivot)
    return pivot


cdef inline int score(Quotient* graph, int degree, int clique, int weight) noexcept nogil:
    """The root of the mean fill, after Rothberg and Eisenstat: a clique's edges exist already.

    Full credit for them would favour pivots inside large cliques, which are slow to eliminate.
    """
    cdef double fill = <double>degree * (degree - 1) - 0.85 * clique * (clique - 1)
    if weight > 1:
        fill /= sqrt(weight)
    return min(<int>(4 * sqrt(max(fill, 0))), graph.highest)


cdef void release_deferred(Quotient* graph) noexcept nogil:
    cdef int clique, after, i = graph.buckets[graph.highest + 1]
    cdef Node* node
    graph.is_deferred = NULL
    while i != NONE:
        node = &graph.nodes[i]
        after, clique = node.after, 0
        if node.elements:
            clique = graph.nodes[graph.lists[node.start]].degree - node.weight
        enqueue(graph, i, score(graph, node.degree, clique, node.weight))
        i = after


cdef inline void enqueue(Quotient* graph, int i, int bucket) noexcept nogil:
    if graph.is_deferred and graph.is_deferred[i]:
        bucket = graph.highest + 1
    cdef int first = graph.buckets[bucket]
    graph.nodes[i].after, graph.nodes[i].before = first, -1 - bucket
    if first != NONE:
        graph.nodes[first].before = i
    graph.buckets[bucket] = i
    graph.lowest = min(graph.lowest, bucket)


cdef inline void dequeue(Quotient* graph, int i) noexcept nogil:
    cdef int after = graph.nodes[i].after, before = graph.nodes[i].before
    if after != NONE:
        graph.nodes[after].before = before
    if before >= 0:
        graph.nodes[before].after = after
    else:
        graph.buckets[-1 - before] = after


cdef inline void form_element(Quotient* graph, int pivot) noexcept nogil:
    """Replace the pivot's list by all variables that it reaches, and absorb its elements."""
    cdef Node* node = &graph.nodes[pivot]
    cdef Node* element
    cdef int* own = graph.lists + node.start
    cdef int k, start = graph.used if node.elements else node.start
    cdef int* end = graph.lists + start
    graph.remaining -= node.weight
    node.weight = node.degree = 0
    for k in range(node.elements):
        element = &graph.nodes[own[k]]
        end = collect(graph, node, graph.lists + element.start, element.length, end)
        element.mark, element.length = ABSORBED, 0
    end = collect(graph, node, own + node.elements, node.length - node.elements, end)
    node.start, node.length = start, end - (graph.lists + start)
    if node.elements:
        graph.used += node.length
    graph.largest_element = max(graph.largest_element, node.degree)


cdef inline int* collect(
    Quotient* graph, Node* pivot, const int* variables, int count, int* end
) noexcept nogil:
    cdef int k, i, weight
    for k in range(count):
        i = variables[k]
        weight = graph.nodes[i].weight
        if weight > 0:
            graph.nodes[i].weight = -weight
            pivot.degree += weight
            dequeue(graph, i)
            end[0] = i
            end += 1
    return end


cdef inline void measure_overlaps(Quotient* graph, int pivot) noexcept nogil:
    """Set mark − stamp to the weight outside the pivot, for each element that meets it."""
    cdef Node* nodes = graph.nodes
    cdef Node* element
    cdef const int* members = graph.lists + nodes[pivot].start
    cdef const int* own
    cdef int k, e, mark, weight, stamp = graph.stamp
    for k in range(nodes[pivot].length):
        own, weight = graph.lists + nodes[members[k]].start, -nodes[members[k]].weight
        for e in range(nodes[members[k]].elements):
            element = &nodes[own[e]]
            mark = element.mark if element.mark >= stamp else element.degree + stamp
            element.mark = mark - weight if element.mark != ABSORBED else ABSORBED


cdef inline void update_variables(Quotient* graph, int pivot) noexcept nogil:
    """Eliminate with the pivot each variable that has no other neighbours; hash the rest."""
    cdef Node* element = &graph.nodes[pivot]
    cdef Node* node
    cdef int k, i
    cdef unsigned int key
    for k in range(element.length):
        i = graph.lists[element.start + k]
        node = &graph.nodes[i]
        key = prune(graph, node, pivot) & graph.hash_mask
        if node.length == 1:
            element.degree += node.weight
            graph.remaining += node.weight
            join(graph, pivot, i)
        else:
            node.after, node.before = graph.hashed[key], key
            graph.hashed[key] = i


cdef inline unsigned int prune(Quotient* graph, Node* node, int pivot) noexcept nogil:
    """Put the pivot in place of all that it covers in a list, and return the rest's sum.

    The node's degree becomes a bound on the weight of its neighbours outside the pivot.
    """
    cdef Node* nodes = graph.nodes
    cdef int* own = graph.lists + node.start
    cdef int k, other, outside, elements, kept = 0, stamp = graph.stamp
    cdef long long degree = 0
    cdef unsigned int total = 0
    for k in range(node.elements):
        other = own[k]
        outside = nodes[other].mark - stamp
        if outside > 0:
            degree += outside
            total += other
            own[kept] = other
            kept += 1
        else:
            nodes[other].mark, nodes[other].length = ABSORBED, 0
    elements = kept
    for k in range(node.elements, node.length):
        other = own[k]
        outside = nodes[other].weight
        if outside > 0:
            degree += outside
            total += other
            own[kept] = other
            kept += 1
    # The pivot, or an element that it absorbed, has left the list: there is room for one more.
    own[kept] = own[elements]
    own[elements] = own[0]
    own[0] = pivot
    node.elements, node.length = elements + 1, kept + 1
    node.degree = min(node.degree, degree)
    return total


cdef inline void merge_twins(Quotient* graph, int pivot) noexcept nogil:
    """Let one variable stand for all that have the same list."""
    cdef Node* nodes = graph.nodes
    cdef int k, i, key
    for k in range(nodes[pivot].length):
        i = graph.lists[nodes[pivot].start + k]
        if nodes[i].weight == 0:
            continue
        key = nodes[i].before
        i, graph.hashed[key] = graph.hashed[key], NONE
        while i != NONE and nodes[i].after != NONE:
            absorb_twins_of(graph, i)
            i = nodes[i].after


cdef inline void absorb_twins_of(Quotient* graph, int i) noexcept nogil:
    cdef Node* nodes = graph.nodes
    cdef int k, previous = i, other = nodes[i].after
    cdef bint marked = False
    while other != NONE:
        if nodes[other].length == nodes[i].length and nodes[other].elements == nodes[i].elements:
            if not marked:
                for k in range(1, nodes[i].length):
                    nodes[graph.lists[nodes[i].start + k]].mark = graph.stamp
                marked = True
            if is_all_marked(graph, &nodes[other]):
                nodes[i].weight += nodes[other].weight
                join(graph, i, other)
                nodes[previous].after = nodes[other].after
                other = previous
        previous, other = other, nodes[other].after
    graph.stamp += marked


cdef inline bint is_all_marked(Quotient* graph, const Node* node) noexcept nogil:
    cdef int k
    for k in range(1, node.length):
        if graph.nodes[graph.lists[node.start + k]].mark != graph.stamp:
            return False
    return True


cdef inline void join(Quotient* graph, int leader, int follower) noexcept nogil:
    graph.twin[leader], graph.twin[follower] = graph.twin[follower], graph.twin[leader]
    graph.nodes[follower].weight = graph.nodes[follower].length = 0


cdef inline void requeue_variables(Quotient* graph, int pivot) noexcept nogil:
    cdef Node* element = &graph.nodes[pivot]
    cdef Node* node
    cdef int* members = graph.lists + element.start
    cdef int k, clique, kept = 0
    for k in range(element.length):
        node = &graph.nodes[members[k]]
        if node.weight == 0:
            continue
        node.weight = -node.weight
        clique = element.degree - node.weight
        node.degree = min(node.degree + clique, graph.remaining - node.weight)
        enqueue(graph, members[k], score(graph, node.degree, clique, node.weight))
        members[kept] = members[k]
        kept += 1
    element.length = kept


cdef int list_twins(Quotient* graph, int pivot, int* order) noexcept nogil:
    cdef int count = 1
    order[0] = pivot
    while graph.twin[order[count - 1]] != pivot:
        order[count] = graph.twin[order[count - 1]]
        count += 1
    return count


cdef void compact(Quotient* graph) noexcept nogil:
    """Close the gaps between the lists, each found by its owner's name put in its first place."""
    cdef int* lists = graph.lists
    cdef Node* node
    cdef int i, k, source = 0, target = 0
    for i in range(graph.size):
        node = &graph.nodes[i]
        if node.length:
            k = node.start
            node.start, lists[k] = lists[k], -1 - i
    while source < graph.used:
        if lists[source] >= 0:
            source += 1
            continue
        node = &graph.nodes[-1 - lists[source]]
        lists[source], node.start = node.start, target
        for k in range(node.length):
            lists[target + k] = lists[source + k]
        source += node.length
        target += node.length
    graph.used = target


cdef void reset_marks(Quotient* graph) noexcept nogil:
    cdef int i
    for i in range(graph.size):
        graph.nodes[i].mark = min(graph.nodes[i].mark, 1)
    graph.stamp = 2
