"""Explicit components."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import birdtracks as bt
from birdtracks.core.scalar import ONE, Scalar
from birdtracks.evaluate.arrays import Array

p, q, m = bt.vector("p"), bt.vector("q"), bt.symbol("m")


def test_components():
    assert np.array_equal(bt.g("a", "b").components(), np.diag([1, -1, -1, -1]))
    assert bt.parse("eps(a,b,c,d)").components()[0, 1, 2, 3] == 1
    assert bt.parse("eps(a,b,c,d)").components("b a c d")[0, 1, 2, 3] == -1
    assert bt.parse("group SO(d); g(a,b)").components(d=3).shape == (3, 3)
    assert bt.parse("f(a,b,c)").components(N=3)[3, 4, 7] == sympy.sqrt(3) / 2
    assert bt.dot(p, p).components(p=[2, 1, 0, 0])[()] == 3
    assert list(p("a").components()) == list(sympy.symbols("p_0:4"))
    with pytest.raises(bt.BirdtracksError, match="give d="):
        bt.parse("group SO(d); g(a,b)").components()


WIDTHS = [np.int8, np.uint8, np.int16, np.int32, np.uint32, np.int64, np.uint64]


def entries(array):
    return [scalar.rational for scalar in array.scalars().flat]


@pytest.mark.parametrize("width", WIDTHS)
def test_integers_of_any_width_do_not_overflow(width):
    low, high = int(np.iinfo(width).min), int(np.iinfo(width).max)
    for numbers in ([high, high], [low, 1]):
        row = np.array(numbers, width)
        for factor in (1, -3, 2**40):
            total = Array.total((2,), [(Scalar.of(factor), row), (ONE, row)])
            assert entries(total) == [(factor + 1) * n for n in numbers]
        array = Array((2,), {ONE: row})
        assert entries(array.mapped((), np.sum)) == [sum(numbers)]
        assert entries(array.contract(array, ([0], [0]), None)) == [sum(n * n for n in numbers)]
        for weights in ([Fraction(-1), Fraction(5, 3)], [Fraction(-1), Fraction(2**63)]):
            assert entries(array.weighted(0, weights)) == [w * n for w, n in zip(weights, numbers)]


@pytest.mark.parametrize("width", WIDTHS)
@pytest.mark.parametrize("container", [np.array, list])
def test_a_users_integers_may_have_any_width(width, container):
    high = int(np.iinfo(width).max)
    given = container(np.array([high, 1, 0, 0], width))
    assert (3 * bt.dot(p, p)).components(p=given)[()] == 3 * (high**2 - 1)
    tensor = bt.parse("tensor A(a); 5*A(a)*A(a)")
    assert tensor.components(A=given)[()] == 5 * (high**2 - 1)
