"""Sums, equations and pages."""
