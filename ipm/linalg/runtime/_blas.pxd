# The Fortran routines, with their arguments by address.

ctypedef void (*Gemm)(
    const char* trans_a, const char* trans_b, int* m, int* n, int* k, double* alpha,
    const double* A, int* lda, const double* B, int* ldb, double* beta, double* C, int* ldc,
) noexcept nogil
ctypedef void (*Gemv)(
    const char* trans, int* m, int* n, double* alpha, const double* A, int* lda,
    const double* x, int* x_step, double* beta, double* y, int* y_step,
) noexcept nogil
ctypedef void (*Syrk)(
    const char* triangle, const char* trans, int* n, int* k, double* alpha,
    const double* A, int* lda, double* beta, double* C, int* ldc,
) noexcept nogil

cdef Gemm dgemm
cdef Gemv dgemv
cdef Syrk dsyrk
