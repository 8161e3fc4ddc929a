"""Spinor lines and their matrices."""
