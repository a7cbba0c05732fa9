# The quotient graph of a partly eliminated matrix, and its variables in order of score.
#
# A node starts as a variable. Eliminating it turns it into an element: the clique of its
# neighbours, kept as a list and never as edges. A variable lists its elements, then its variables.

from libc.math cimport sqrt

cdef enum:
    NONE = -1
    ABSORBED = 0  # the mark of an element that lies inside a later one
    # A list longer than LONG_LIST, and FAR_LONGER times the pivot's, may postpone its updates.
    # More delay is faster, but leaves degrees too high and so more fill.
    LONG_LIST = 64
    FAR_LONGER = 4
    ENTRIES_PER_POSTPONEMENT = 16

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
    int* next_member  # a ring through each supervariable, whose members are eliminated together
    int* postponed  # updates that a long list has gone without
    int stamp, largest_element
    long long visited  # entries of lists, since they were last reported
    const unsigned char* is_deferred  # NULL once the deferred variables are free to go


cdef inline void load(
    Quotient* graph, const int* starts, const int* neighbours, int dense_degree
) noexcept nogil:
    cdef int i, k, length
    cdef Node* nodes = graph.nodes
    graph.used = graph.remaining = graph.lowest = graph.largest_element = graph.visited = 0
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


cdef inline int score(Quotient* graph, int degree, int clique, int weight) noexcept nogil:
    """The square root of the mean fill. A clique's edges exist already.

    Full credit for them would favour pivots inside large cliques, which are slow to eliminate.
    """
    cdef double fill = <double>degree * (degree - 1) - 0.85 * clique * (clique - 1)
    if weight > 1:
        fill /= sqrt(weight)
    return min(<int>(4 * sqrt(max(fill, 0))), graph.highest)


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


cdef inline void release_deferred(Quotient* graph) noexcept nogil:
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


cdef inline void absorb(Node* element, int pivot) noexcept nogil:
    """`after` leads to the element that took this one's place, unless another did so earlier."""
    if element.mark != ABSORBED:
        element.mark, element.length, element.after = ABSORBED, 0, pivot


cdef inline bint is_stale(const Quotient* graph, int i) noexcept nogil:
    return graph.nodes[i].length > LONG_LIST and graph.postponed[i]


cdef inline bint postpones(Quotient* graph, int i, int pivot) noexcept nogil:
    """Whether a variable's list is to miss this pivot's update. If not, it is made current.

    Reading a long list for each of its neighbours would take quadratic time, and a variable of
    far higher degree than the pivot will not be wanted soon.
    """
    cdef Node* node = &graph.nodes[i]
    if node.length <= LONG_LIST:
        return False
    cdef bint is_far = node.length // FAR_LONGER > graph.nodes[pivot].degree
    if is_far and graph.postponed[i] < node.length // ENTRIES_PER_POSTPONEMENT:
        graph.postponed[i] += 1
        return True
    if graph.postponed[i]:
        refresh(graph, i, pivot)
    return False


cdef inline void refresh(Quotient* graph, int i, int pivot) noexcept nogil:
    """Replace each entry of a list by what it has become, leaving out the pivot."""
    cdef Node* nodes = graph.nodes
    cdef int* own = graph.lists + nodes[i].start
    cdef int k, other, elements = 0, kept = 0
    for k in range(nodes[i].length):
        other = own[k]
        while nodes[other].mark == ABSORBED:
            if nodes[nodes[other].after].mark == ABSORBED:
                nodes[other].after = nodes[nodes[other].after].after
            other = nodes[other].after
        if nodes[other].weight:
            own[kept], kept = other, kept + 1
        elif nodes[other].length and other != pivot and not nodes[other].before:
            nodes[other].before = True  # seen
            own[kept] = own[elements]
            own[elements], elements, kept = other, elements + 1, kept + 1
    for k in range(elements):
        nodes[own[k]].before = False
    nodes[i].elements, nodes[i].length, graph.postponed[i] = elements, kept, 0


cdef inline void join(Quotient* graph, int leader, int follower) noexcept nogil:
    cdef int* ring = graph.next_member
    ring[leader], ring[follower] = ring[follower], ring[leader]
    graph.nodes[follower].weight = graph.nodes[follower].length = 0


cdef inline int list_indistinguishable(Quotient* graph, int pivot, int* order) noexcept nogil:
    cdef int count = 1
    order[0] = pivot
    while graph.next_member[order[count - 1]] != pivot:
        order[count] = graph.next_member[order[count - 1]]
        count += 1
    return count


cdef inline void compact(Quotient* graph) noexcept nogil:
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


cdef inline void reset_marks(Quotient* graph) noexcept nogil:
    cdef int i
    for i in range(graph.size):
        graph.nodes[i].mark = min(graph.nodes[i].mark, 1)
    graph.stamp = 2
