"""The four-fermion basis: its elements, blocks and Fierz relations."""

from .api.four_fermion import blocks, coefficient, elements, matrix, primed, relation

__all__ = ["blocks", "coefficient", "elements", "matrix", "primed", "relation"]
