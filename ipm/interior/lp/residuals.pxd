from ipm.interior.point cimport Point, Vectors


cdef class Residuals:
    cdef readonly object kkt, slack, size, errors
    cdef readonly double error, primal_error, dual_error
    cdef readonly double primal_objective, dual_objective, objective_size, mean_complementarity
    cdef readonly double farkas_violation, ray_violation
    cdef public double gap
    cdef object problem, pool, product

    cdef fill(self, Vectors p, const double* c)
