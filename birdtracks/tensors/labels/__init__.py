"""Lines whose irrep is a symbolic label."""
