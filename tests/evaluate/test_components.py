"""Explicit components."""

import numpy as np
import pytest
import sympy

import birdtracks as bt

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
