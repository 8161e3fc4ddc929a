"""The signs of the colour rules, in each order of a vertex's legs."""

import itertools

import pytest
from soundness import check_every_match


@pytest.mark.parametrize("order", list(itertools.permutations("axy")), ids="".join)
@pytest.mark.parametrize("rest", ["f(b,x,y)", "f(b,y,z)*f(c,z,x)", "T(x,i,k)*T(y,k,j)"])
def test_cycles(order, rest):
    check_every_match(f"f({','.join(order)})*{rest}", "colour_cycle")


@pytest.mark.parametrize("group", ["SU(N)", "U(N)", "SO(N)", "Sp(N)", "G2"])
@pytest.mark.parametrize(
    ("text", "rule"),
    [("T(a,i,j)*T(a,k,l)", "colour_completeness"), ("tr(T(a),T(b),T(c))", "quark_triangle")],
)
def test_each_group_has_its_own_terms(group, text, rule):
    check_every_match(f"colour {group}; {text}", rule)


@pytest.mark.parametrize("gluons", ["abc", "abce", "abceh"])
def test_a_reversed_loop_has_a_sign_for_each_gluon(gluons):
    check_every_match(f"colour Sp(N); tr({','.join(f'T({a})' for a in gluons)})", "reverse_loop")
