"""A rule given as an equation keeps its factor, and takes the sign of each match."""

import itertools

import pytest
from oracle import same_components

import birdtracks as bt


@pytest.mark.parametrize("order", list(itertools.permutations("abe")), ids="".join)
@pytest.mark.parametrize(
    ("rule", "rest"),
    [
        ("3*f(a,b,c)*T(c,i,j) -> -3*I*(T(a,i,k)*T(b,k,j) - T(b,i,k)*T(a,k,j))", "T(e,i,j)"),
        ("-f(a,b,e)*f(c,h,e)/2 -> (f(b,c,e)*f(a,h,e) + f(c,a,e)*f(b,h,e))/2", "f(x,e,y)"),
        ("f(a,b,c) -> -2*I*(tr(T(a),T(b),T(c)) - tr(T(b),T(a),T(c)))", "T(e,i,j)"),
    ],
    ids=["commutator", "jacobi", "traces"],
)
def test_a_true_rule_keeps_components(rule, rest, order):
    start = bt.parse(f"rule mine: {rule}; f({','.join(order)})*{rest}")
    assert start.matches("mine")
    for match in start.matches("mine"):
        assert same_components(start, start.apply(match))
