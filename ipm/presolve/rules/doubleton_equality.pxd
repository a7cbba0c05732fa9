"""An equality of two columns removes one of them, whose bounds pass to the other."""

from libc.math cimport fabs

from ipm.presolve._bounds cimport Tightening, is_tighter, take_multiplier, tighten, tightening
from ipm.presolve._lines cimport Entry, Line
from ipm.presolve._model cimport DOUBLETON_EQUALITY, Model
from ipm.presolve._substitution cimport can_afford, prepare_substitution, substitute
from ipm.presolve._tape cimport Solution, Step, Term, record
from ipm.presolve._tolerances cimport LEAST_PIVOT, MOST_CANCELLATION, larger


cdef inline bint remove_doubleton_equality(Model* model, int i) noexcept nogil:
    cdef const Line* row = &model.rows.line[i]
    cdef Entry gone = row.entries[0], kept = row.entries[1]
    cdef Line* cols = model.cols.line
    cdef Tightening new
    cdef Step* step
    cdef double size
    # Removing the shorter column moves fewer entries.
    if cols[gone.index].count > cols[kept.index].count:
        gone, kept = kept, gone
    if fabs(gone.value) < LEAST_PIVOT * fabs(kept.value):
        gone, kept = kept, gone
    if fabs(gone.value) > MOST_CANCELLATION * fabs(kept.value):
        return False
    size = larger(larger(row.size, fabs(row.lower)) / fabs(gone.value), cols[gone.index].size)
    new = tightening(
        &cols[kept.index], &cols[gone.index], row.lower / gone.value, -kept.value / gone.value, size
    )
    if not (
        new.is_safe
        and can_afford(model, row, &cols[gone.index])
        and prepare_substitution(model, i, gone.index)
    ):
        return False
    if is_tighter(&new):
        step = record(model.tape, undo_passed_bounds, i, gone.index)
        step.other, step.pivot, step.value = kept.index, kept.value, gone.value
        tighten(&cols[kept.index], &new, step)
        model.has_new_bounds[kept.index] = True
    substitute(model, i, gone.index, gone.value, row.lower)
    model.applied[<int>DOUBLETON_EQUALITY] += 1
    return True


cdef inline void undo_passed_bounds(const Step* step, const Term* _, Solution* s) noexcept nogil:
    """A reduced cost that leans on a passed bound goes back through the row to its owner."""
    cdef double change = take_multiplier(step, &s.z[step.other]) / step.pivot
    s.y[step.row] += change
    s.z[step.col] = -step.value * change
