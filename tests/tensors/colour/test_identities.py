"""A small group's identities shorten single terms, where a tensor makes their terms alike."""

import numpy as np
import pytest
import sympy

import birdtracks as bt

DECLARED = "adjoint a,b,c,e; tensor x(a); tensor y(a); tensor S(a,b,c,e) symmetric"
FOUR = "x(a)*x(b)*x(c)*x(e)"
SQUARE = "x(a)*x(a)*x(b)*x(b)"


@pytest.mark.parametrize(
    ("group", "term", "short"),
    [
        ("SU(3)", f"dsym(a,b,h)*dsym(c,e,h)*{FOUR}", f"{SQUARE}/3"),
        ("SU(3)", "dsym(a,b,h)*dsym(c,e,h)*x(a)*x(b)*x(c)", "x(a)*x(a)*x(e)/3"),
        ("SU(3)", "dsym(a,b,h)*dsym(c,e,h)*x(a)*x(b)*x(c)*T(e,i,j)*y(k)", "x(a)*x(a)*x(e)*T(e,i,j)*y(k)/3"),
        ("SU(3)", "dsym(a,b,h)*dsym(c,e,h)*S(a,b,c,e)", "S(a,a,b,b)/3"),
        ("SU(3)", f"tr(T(a),T(b),T(c),T(e))*{FOUR}", f"{SQUARE}/8"),
        ("SU(3)", f"dA(a,b,c,e)*{FOUR}", f"9*{SQUARE}/4"),
        ("SU(4)", f"tr(T(a),T(b),T(c),T(e),T(h))*{FOUR}*x(h)", f"5*tr(T(a),T(b),T(c))*{FOUR}*x(e)/12"),
        ("SU(2)", "chain(i,T(a),T(b),j)*x(a)*x(b)", "x(a)*x(a)*delta(i,j)/4"),
        ("SU(2)", "eps_fund(i,j)*T(a,k,i)*T(b,l,j)*x(a)*x(b)", "-x(a)*x(a)*eps_fund(k,l)/4"),
        ("SO(3)", "chain(i,T(a),T(b),T(c),j)*x(a)*x(b)*x(c)", "x(a)*x(a)*x(b)*T(b,i,j)/4"),
        ("SO(3)", "f(a,b,c)*f(c,e,h)*f(h,k,l)*x(a)*x(e)*x(k)", "-x(a)*x(a)*f(b,l,c)*x(c)/4"),
        ("G2", f"tr(T(a),T(b),T(c),T(e))*{FOUR}", f"{SQUARE}/16"),
    ],
)  # fmt: skip
def test_a_single_term_is_shortened(group, term, short):
    start, expected = (bt.parse(f"colour {group}; {DECLARED}; {text}") for text in (term, short))
    result = start.simplify()
    assert str(result) == str(expected.simplify())
    if "S(" not in term:
        size = int(bt.parse(f"colour {group}; NA").simplify().value())
        entries = np.random.default_rng(1).integers(-3, 4, (2, size))
        given = {name: row for name, row in zip("xy", entries) if f"{name}(" in term}
        difference = start.components(**given) - result.components(**given)
        assert all(sympy.expand(entry) == 0 for entry in np.ravel(difference))


@pytest.mark.parametrize("group", ["SU(4)", "SU(N)", "U(2)"])
def test_another_group_keeps_its_quartic_invariant(group):
    start = bt.parse(f"colour {group}; {DECLARED}; tr(T(a),T(b),T(c),T(e))*{FOUR}")
    assert "tr(" in str(start.simplify())
