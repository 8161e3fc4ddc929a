"""Explicit values that satisfy all constraints: witnesses, and general solutions."""
