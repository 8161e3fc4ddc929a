"""Users' own tensors."""
