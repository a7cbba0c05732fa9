# SIMD arithmetic on a pack of doubles, with the compiler's vector types where it has them.

cdef extern from *:
    """
    #if defined(__x86_64__) && defined(__GLIBC__) && defined(__GNUC__) && !defined(__clang__)
    #define IPM_PACK 4
    #define ipm_kernel __attribute__((target_clones("fma", "default"), flatten)) void
    #elif defined(__GNUC__)
    #define IPM_PACK 2
    #define ipm_kernel __attribute__((flatten)) void
    #else
    #define IPM_PACK 1
    #define ipm_kernel void
    #endif
    #if IPM_PACK > 1
    typedef double ipm_pack __attribute__((vector_size(8 * IPM_PACK), aligned(8)));
    #define ipm_prefetch(p) __builtin_prefetch(p)
    #else
    typedef double ipm_pack;
    #define ipm_prefetch(p) ((void)0)
    #endif
    #define ipm_pack_at(p) (*(const ipm_pack*)(p))
    #define ipm_put_pack(p, v) (*(ipm_pack*)(p) = (v))
    #define ipm_no_pack ((ipm_pack){0})
    """
    enum:
        PACK "IPM_PACK"
    ctypedef double Pack "ipm_pack"
    # A function of this type is compiled, with all that it calls, for processors with AVX and for
    # those without, so that one wheel serves both.
    ctypedef void kernel "ipm_kernel"
    Pack ZEROS "ipm_no_pack"
    Pack pack_at "ipm_pack_at"(const double* first) nogil
    void put_pack "ipm_put_pack"(double* first, Pack pack) nogil
    void prefetch "ipm_prefetch"(const void* address) nogil

cdef enum:
    NARROW = 4  # columns that a loop handles at once, in registers
    TILE = 8  # rows that it handles at once. It may read this far past a column, and drop that.
