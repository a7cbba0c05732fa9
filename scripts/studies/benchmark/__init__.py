"""`ipm` beside its peers, on model files."""
