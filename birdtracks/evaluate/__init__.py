"""Contraction of large graphs, and explicit components. Works from what vertices declare."""
