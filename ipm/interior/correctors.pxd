from ipm.interior.newton cimport NewtonEquations
from ipm.interior.point cimport Direction, Point, Steps

cdef double LEAST_TARGET, SHORT_STEP, BOX_LOW, BOX_HIGH, STEP_INCREASE, WORTHWHILE_GAIN, LONG_STEP


cdef class PredictorCorrector:
    cdef NewtonEquations _newton
    cdef Point _point
    cdef Direction _best, _trial
    cdef int _budget

    cpdef double target(self, Direction affine, double gap)
    cpdef Direction correct(self, Direction affine, double target)
    cdef bint _recentre(self, double target)
