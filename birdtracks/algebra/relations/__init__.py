"""Equations with no direction, and working modulo them."""
