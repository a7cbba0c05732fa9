"""The Schur complement left by eliminating unconnected nodes of K + diag(d).

With S the eliminated nodes and R the kept ones, it is K_RR + d_R − K_RS d_S⁻¹ K_SR.
"""

from libc.math cimport INFINITY, fabs

import numpy as np


cdef class Schur:
    cdef const int[::1] indptr, indices, kept, eliminated
    cdef const double[::1] data
    cdef int[::1] place  # a node's index among the kept, or -1
    cdef int[::1] cursor  # per eliminated node, its first neighbour not yet passed
    cdef double[::1] inverse  # 1/d of the eliminated nodes
    cdef double[::1] column  # all zero between calls

    def __init__(self, coupling, is_eliminated):
        self.indptr, self.indices, self.data = coupling
        size = len(is_eliminated)
        kept = np.flatnonzero(~is_eliminated).astype(np.int32)
        place = np.full(size, -1, np.int32)
        place[kept] = np.arange(len(kept), dtype=np.int32)
        self.kept, self.place = kept, place
        self.eliminated = np.flatnonzero(is_eliminated).astype(np.int32)
        self.cursor = np.empty(size, np.int32)
        self.inverse, self.column = np.zeros(size), np.zeros(size)

    def pattern(self, int[::1] out_indptr, int[::1] out_indices):
        """Write the lower triangle, diagonal first. Returns its size, or -1 if it does not fit."""
        cdef int[::1] seen = np.full(self.place.shape[0], -1, np.int32)
        cdef Py_ssize_t r, k, q, first, last, count = 0, room = out_indices.shape[0]
        cdef int i, j, other
        with nogil:
            self.cursor[:] = self.indptr[: self.cursor.shape[0]]
            for r in range(self.kept.shape[0]):
                i = self.kept[r]
                if count + self.kept.shape[0] - r > room:
                    count = -1
                    break
                out_indptr[r] = count
                out_indices[count] = r
                count += 1
                for k in range(self.indptr[i], self.indptr[i + 1]):
                    j = self.indices[k]
                    if self.place[j] < 0:
                        self.cursor[j] += 1
                        first, last = self.cursor[j], self.indptr[j + 1]
                    else:
                        first, last = k, k + (j > i)
                    for q in range(first, last):
                        other = self.indices[q]
                        if seen[other] != i:
                            seen[other] = i
                            out_indices[count] = self.place[other]
                            count += 1
            out_indptr[self.kept.shape[0]] = count
        return count

    def assemble(
        self,
        const double[::1] diagonal,
        double sign,
        const int[::1] out_indptr,
        const int[::1] out_indices,
        double[::1] values,
    ):
        """Fill the pattern with the complement times `sign`."""
        cdef const int *indptr = &self.indptr[0]
        cdef const int *indices = &self.indices[0]
        cdef const double *data = &self.data[0]
        cdef double *column = &self.column[0]
        cdef Py_ssize_t r, k, q, i, j
        cdef double weight, pivot
        with nogil:
            for r in range(self.eliminated.shape[0]):
                j = self.eliminated[r]
                self.inverse[j] = 1.0 / diagonal[j]
                self.cursor[j] = indptr[j]
            for r in range(self.kept.shape[0]):
                i = self.kept[r]
                pivot = diagonal[i]
                for k in range(indptr[i], indptr[i + 1]):
                    j = indices[k]
                    if self.place[j] < 0:
                        weight = data[k] * self.inverse[j]
                        pivot -= weight * data[k]
                        self.cursor[j] += 1
                        for q in range(self.cursor[j], indptr[j + 1]):
                            column[indices[q]] -= weight * data[q]
                    elif j > i:
                        column[j] += data[k]
                values[out_indptr[r]] = sign * pivot
                for q in range(out_indptr[r] + 1, out_indptr[r + 1]):
                    j = self.kept[out_indices[q]]
                    values[q] = sign * column[j]
                    column[j] = 0.0

    def condense(self, const double[::1] rhs, double sign, double[::1] work, double[::1] reduced):
        """reduced = sign·(rhs_R − K_RS d_S⁻¹ rhs_S)."""
        cdef Py_ssize_t r, i
        with nogil:
            for i in range(rhs.shape[0]):
                work[i] = rhs[i] * self.inverse[i]
            for r in range(self.kept.shape[0]):
                i = self.kept[r]
                reduced[r] = sign * (rhs[i] - self.neighbour_sum(i, &work[0]))

    def expand(self, const double[::1] rhs, const double[::1] reduced, double[::1] solution):
        """solution_R = reduced, and solution_S = d_S⁻¹(rhs_S − K_SR reduced)."""
        cdef Py_ssize_t r, j
        with nogil:
            for r in range(self.kept.shape[0]):
                solution[self.kept[r]] = reduced[r]
            for r in range(self.eliminated.shape[0]):
                j = self.eliminated[r]
                solution[j] = (rhs[j] - self.neighbour_sum(j, &solution[0])) * self.inverse[j]

    def residual2(
        self,
        const double[::1] diagonal,
        const double[::1] ridge,
        const double[::1] rhs,
        const double[::1] solution,
        const double[::1] size,
        double[::1] out,
    ):
        """out = (rhs − (K + d − ridge) solution)/size, after `expand`. Returns max |out|."""
        cdef Py_ssize_t r, i
        cdef double worst = 0.0, total = 0.0
        with nogil:
            for i in range(out.shape[0]):
                out[i] = ridge[i] * solution[i]
            for r in range(self.kept.shape[0]):
                i = self.kept[r]
                out[i] += rhs[i] - diagonal[i] * solution[i] - self.neighbour_sum(i, &solution[0])
            for i in range(out.shape[0]):
                out[i] /= size[i]
            for i in range(out.shape[0]):
                worst = max(worst, fabs(out[i]))
                total += out[i]
        return worst if total == total else total

    def residual3(
        self,
        Py_ssize_t n,
        const double[::1] diagonal,
        double column_ridge,
        double row_ridge,
        const double[::1] rhs,
        const double[::1] solution,
        const double[::1] size,
        double[::1] out,
    ):
        """out = (rhs − (K + d − ridge) solution)/size, for a solution from `expand`.

        Returns the largest share of rounding and of the ridge in the first n entries and in the
        rest. A NaN counts as infinite rounding.
        """
        cdef Py_ssize_t r, i, side
        cdef double worst[4]
        cdef double ridge, inverse, rounding, harm
        with nogil:
            out[:] = 0.0  # `expand` solves the eliminated nodes' equations exactly.
            for r in range(self.kept.shape[0]):
                i = self.kept[r]
                out[i] = rhs[i] - diagonal[i] * solution[i] - self.neighbour_sum(i, &solution[0])
            for side in range(2):
                ridge = row_ridge if side else -column_ridge
                rounding = harm = 0.0
                for i in range(side * n, out.shape[0] if side else n):
                    inverse = 1.0 / size[i]
                    rounding = max(rounding, fabs(out[i]) * inverse)
                    harm = max(harm, fabs(solution[i]) * inverse)
                    out[i] = (out[i] + ridge * solution[i]) * inverse
                    if out[i] != out[i]:
                        rounding = INFINITY
                worst[2 * side], worst[2 * side + 1] = rounding, harm * fabs(ridge)
        return worst[0], worst[1], worst[2], worst[3]

    cdef inline double neighbour_sum(self, Py_ssize_t node, const double *vector) noexcept nogil:
        cdef const int *indices = &self.indices[0]
        cdef const double *data = &self.data[0]
        cdef Py_ssize_t k = self.indptr[node], end = self.indptr[node + 1]
        # Two sums, so that a long row does not wait on one chain of additions.
        cdef double even = 0.0, odd = 0.0
        while k + 1 < end:
            even += data[k] * vector[indices[k]]
            odd += data[k + 1] * vector[indices[k + 1]]
            k += 2
        if k < end:
            even += data[k] * vector[indices[k]]
        return even + odd
