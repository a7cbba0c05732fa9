"""Seconds by phase. Compiled, because each Newton step changes phase a dozen times."""

from cpython.time cimport perf_counter

# Each is told the name of the phase that any stopwatch enters, or returns to.
watchers = []


cdef class Stopwatch:
    """`with stopwatch("factorise"):` charges the block to that phase, and not to an outer one."""

    def __init__(self):
        self.seconds, self.phase, self.outer, self.since = {}, "other", [], perf_counter()

    def __call__(self, str phase):
        self.outer.append(self.change_to(phase))
        return self

    def __enter__(self):
        pass

    def __exit__(self, _kind, _fault, _traceback):
        self.change_to(self.outer.pop())

    cdef str change_to(self, str phase):
        """Returns the phase that has ended."""
        cdef double now = perf_counter()
        ended = self.phase
        self.seconds[ended] = <double>self.seconds.get(ended, 0.0) + now - self.since
        self.phase, self.since = phase, now
        for watch in watchers:
            watch(phase)
        return ended
