"""Diagrams, their canonical form, sums and exact scalars. Knows no physics."""
