"""Symmetrizers, antisymmetrizers and Young projectors, on lines of any kind."""
