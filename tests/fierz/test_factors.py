"""The numbers that the four-fermion basis carries."""

import pytest
from oracle import same_components
from oracle_arrays import SIGMA

import birdtracks as bt
from birdtracks import four_fermion


def test_each_element_has_the_dimension_and_parity_of_its_name():
    for element in four_fermion.elements():
        assert element.dimension == int(element.irrep.rstrip("ab"))
        assert element.parity == SIGMA[element.i] * SIGMA[element.j]


@pytest.mark.parametrize(
    ("element", "text"),
    [
        ((0, 4, "1"), "ket(s,0,4,1; ; s1,s2,s3,s4)"),
        ((1, 3, "1"), "ket(s,1,3,1; a,a; s1,s2,s3,s4)"),
        ((2, 2, "1b"), "ket(s,2,2,1b; a,b,a,b; s1,s2,s3,s4)"),
        ((2, 2, "1a"), "sqrt(6)*epst(a,b,c,d)*ket(s,2,2,1a; a,b,c,d; s1,s2,s3,s4)"),
    ],
)
def test_primed_singlets(element, text):
    assert same_components(four_fermion.primed("s", element), bt.parse(text))
