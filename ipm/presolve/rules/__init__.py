"""One file per reduction, each beside its undo. All are compiled into `_reducer`."""
