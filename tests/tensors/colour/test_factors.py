"""The signs of the colour rules, in each order of a vertex's legs."""

import itertools

import pytest
from soundness import check_every_match


@pytest.mark.parametrize("order", list(itertools.permutations("axy")), ids="".join)
@pytest.mark.parametrize("rest", ["f(b,x,y)", "f(b,y,z)*f(c,z,x)", "T(x,i,k)*T(y,k,j)"])
def test_cycles(order, rest):
    check_every_match(f"f({','.join(order)})*{rest}", "colour_cycle")
