"""Newton systems, orderings and factorisations. Knows matrices, not programs."""
