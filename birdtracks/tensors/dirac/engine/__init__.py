"""Spinor lines with masses and sums of momenta, evaluated as polynomials."""
