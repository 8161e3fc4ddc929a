"""Symmetrized traces and products, against explicit matrices."""

import itertools

import numpy as np
import pytest
from oracle import components, same_components

import birdtracks as bt

TEMPLATES = [
    "dF({},{},{})",
    "dF({},{},{},{})",
    "dA({},{},{},{})",
    "chain(i,symT({},{}),j)",
    "chain(i,symT({},{},{}),j)",
    "symf({},{}; {},{})",
    "symf(x,{},{}; {},{})",
]


@pytest.mark.parametrize("template", TEMPLATES)
def test_components_expansion_and_conjugate(template):
    vertex = bt.parse("colour SU(3); " + template.format(*"abce"))
    assert same_components(vertex, vertex.expand())
    assert np.allclose(components(vertex.conjugate()), components(vertex).conj())


@pytest.mark.parametrize("template", TEMPLATES)
def test_the_declared_symmetries_are_those_of_the_array(template):
    names = "abce"[: template.count("{}")]
    vertex = bt.parse("colour SU(3); " + template.format(*names))
    for first, second in itertools.combinations(names, 2):
        other = vertex.rename(**{first: second, second: first})
        for own in (vertex, -vertex):
            assert (other == own) == same_components(other, own), (first, second)
