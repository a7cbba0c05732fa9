# Three ways to subtract an earlier panel's L D Lᵀ from a target panel, and the choice of one.

from libc.math cimport fabs
from libc.string cimport memset

from ipm.linalg._dense cimport NARROW, multiply

cdef enum:
    BATCH = 64  # columns gathered for one product: more run faster, and take more memory
    PRODUCT_ROOM = 49152  # entries of a product that is to be scattered: it must stay in cache
    # Times, in units of one multiply-add of a matrix product.
    CALL_PRICE = 2000
    SCATTER_PRICE = 16
    LOOP_PRICE = 6  # of a multiply-add outside BLAS
    GATHER_PRICE = 16  # per row of a gathered column

# The rows of an earlier panel from the target's first column down; `count` are its columns.
cdef struct Source:
    const double* values
    const double* pivots
    const int* rows
    int stride, width, height, count

# The panel being updated, and the room in which one thread does it.
cdef struct Target:
    double* values
    int column, width, height
    double* magnitudes
    int* place  # of each of its rows
    int* relative  # the places of a source's rows
    double* scaled
    double* product
    double* batch
    double* scaled_batch
    int batched


cdef inline void subtract(Target* target, Source* source) noexcept nogil:
    cdef int i
    if source.count == 1 and source.width == 1:
        subtract_column(target, source)
        return
    cdef double area = <double>source.height * source.count, width = source.width
    cdef double by_loops = area * (width * LOOP_PRICE + (source.width + 3) // 4 * SCATTER_PRICE)
    if source.height == target.height and source.width > NARROW and by_loops > CALL_PRICE:
        scale(target, source)
        multiply(
            target.height, target.width, source.width, source.values, source.stride,
            target.scaled, 1, target.values, target.height,
        )
        return
    for i in range(source.height):
        target.relative[i] = target.place[source.rows[i]]
    cdef double by_product = CALL_PRICE + area * (width + SCATTER_PRICE + LOOP_PRICE)
    cdef double by_batch = width * target.height * (target.width + GATHER_PRICE)
    if by_batch + CALL_PRICE / 4 < min(by_loops, by_product):
        add_to_batch(target, source)
    elif by_product < by_loops:
        subtract_product(target, source)
    else:
        subtract_by_loops(target, source)


cdef inline void subtract_column(Target* target, const Source* source) noexcept nogil:
    cdef Py_ssize_t i, j = source.rows[0] - target.column
    cdef double* column = target.values + j * target.height
    cdef double scaled = source.values[0] * source.pivots[0]
    target.magnitudes[j] += fabs(scaled * source.values[0])
    for i in range(source.height):
        column[target.place[source.rows[i]]] -= scaled * source.values[i]


cdef inline void subtract_by_loops(Target* target, const Source* source) noexcept nogil:
    cdef int first = 0
    while source.width - first >= NARROW:
        subtract_narrow(target, source, first, NARROW)
        first += NARROW
    if source.width - first == 1:
        subtract_narrow(target, source, first, 1)
    elif source.width - first == 2:
        subtract_narrow(target, source, first, 2)
    elif source.width - first == 3:
        subtract_narrow(target, source, first, 3)


cdef inline void subtract_narrow(
    Target* target, const Source* source, Py_ssize_t first, int width
) noexcept nogil:
    cdef Py_ssize_t i, j, k, stride = source.stride
    cdef const double* L = source.values + first * stride
    cdef const int* relative = target.relative
    cdef double scaled[NARROW]
    cdef double total
    cdef double* column
    for j in range(source.count):
        total = 0
        for k in range(width):
            scaled[k] = L[k * stride + j] * source.pivots[(first + k) * (stride + 1)]
            total += fabs(scaled[k] * L[k * stride + j])
        target.magnitudes[relative[j]] += total
        column = target.values + relative[j] * target.height
        for i in range(j, source.height):
            total = scaled[0] * L[i]
            for k in range(1, width):
                total += scaled[k] * L[k * stride + i]
            column[relative[i]] -= total


cdef inline void scale(Target* target, const Source* source) noexcept nogil:
    """Fill `scaled` with L D, for the source's rows that are the target's columns."""
    cdef Py_ssize_t j, k, count = source.count
    cdef double* sizes = target.product
    cdef const double* column
    cdef double pivot
    memset(sizes, 0, count * sizeof(double))
    for k in range(source.width):
        column, pivot = source.values + k * source.stride, source.pivots[k * (source.stride + 1)]
        for j in range(count):
            target.scaled[k * count + j] = column[j] * pivot
            sizes[j] += fabs(column[j] * pivot * column[j])
    for j in range(count):
        target.magnitudes[source.rows[j] - target.column] += sizes[j]


cdef inline void subtract_product(Target* target, const Source* source) noexcept nogil:
    cdef int i, j, height, first = 0
    cdef const int* relative
    cdef const double* product
    cdef double* column
    scale(target, source)
    while first < source.height:
        height = min(source.height - first, PRODUCT_ROOM // source.count // 16 * 16)
        multiply(
            height, source.count, source.width, source.values + first, source.stride,
            target.scaled, 0, target.product, height,
        )
        relative = target.relative + first
        for j in range(source.count):
            column = target.values + target.relative[j] * target.height
            product = target.product + j * height
            for i in range(max(j - first, 0), height):
                column[relative[i]] += product[i]
        first += height


cdef inline void add_to_batch(Target* target, const Source* source) noexcept nogil:
    """Spread columns over the target's rows, so that one product serves many narrow sources."""
    cdef Py_ssize_t i, k
    cdef const double* column
    cdef double* spread
    cdef double* scaled
    cdef double pivot
    for k in range(source.width):
        column, pivot = source.values + k * source.stride, source.pivots[k * (source.stride + 1)]
        spread = target.batch + target.batched * target.height
        scaled = target.scaled_batch + target.batched * target.width
        memset(spread, 0, target.height * sizeof(double))
        for i in range(source.height):
            spread[target.relative[i]] = column[i]
        for i in range(target.width):
            scaled[i] = spread[i] * pivot
            target.magnitudes[i] += fabs(spread[i] * pivot * spread[i])
        target.batched += 1
        if target.batched == BATCH:
            subtract_batch(target)


cdef inline void subtract_batch(Target* target) noexcept nogil:
    if target.batched:
        multiply(
            target.height, target.width, target.batched, target.batch, target.height,
            target.scaled_batch, 1, target.values, target.height,
        )
        target.batched = 0
