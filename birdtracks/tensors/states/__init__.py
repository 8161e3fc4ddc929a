"""External states: the spinors u and v, and polarization vectors."""
