"""The irreps in products of vectors and antisymmetric pairs."""
