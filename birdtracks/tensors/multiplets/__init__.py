"""The irreps in any product of lines, derived from characteristic equations."""
