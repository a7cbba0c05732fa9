"""Adapters for SciPy, CVXPY, PuLP, Pyomo and linopy. Each imports its library only when used."""
