"""Exact scalars, against SymPy."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import birdtracks as bt
from birdtracks.core.convert import as_scalar
from birdtracks.core.scalar import ONE, I, Scalar
from birdtracks.core.typeset import TEXT

ATOMS = st.one_of(
    st.fractions(-5, 5, max_denominator=4).map(Scalar.of),
    st.sampled_from([I, *map(Scalar.sqrt, (2, 3, 6, -2)), *map(Scalar.symbol, "xy")]),
)
SCALARS = st.recursive(
    ATOMS,
    lambda inner: st.tuples(inner, inner, st.sampled_from("+*/")).map(
        lambda t: (
            t[0] + t[1] if t[2] == "+" else t[0] / t[1] if t[2] == "/" and t[1] else t[0] * t[1]
        )
    ),
    max_leaves=5,
)
POINT = {sympy.Symbol("x"): sympy.Rational(17, 13), sympy.Symbol("y"): sympy.Rational(-29, 11)}


def number(scalar):
    return complex(scalar.to_sympy().subs(POINT))


@given(SCALARS, SCALARS, SCALARS)
def test_field_laws_give_identical_values(a, b, c):
    assert (a + b) * c == a * c + c * b
    assert hash((a + b) + c) == hash(a + (c + b))
    assert not a or a / a == ONE
    assert (a * b).conjugate() == a.conjugate() * b.conjugate()


@given(SCALARS, SCALARS)
def test_arithmetic_agrees_with_complex_numbers(a, b):
    assert number(a * b - a) == pytest.approx(number(a) * number(b) - number(a))
    assert number(a.conjugate()) == pytest.approx(number(a).conjugate())


@given(SCALARS)
def test_text_and_sympy_read_back(a):
    assert bt.parse(TEXT.scalar(a))._tensor.value == a
    assert as_scalar(a.to_sympy()) == a


@pytest.mark.parametrize(
    ("text", "printed"),
    [
        ("0.5 + 1e-1", "3/5"),
        ("sqrt(24)", "2*sqrt(6)"),
        ("sqrt(-4)*I", "-2"),
        ("1/(1 + sqrt(2))", "sqrt(2) - 1"),
        ("(x^2 - y^2)/(x - y)", "x + y"),
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1/2", "1/4"),
        ("8^(1/2)", "2*sqrt(2)"),
    ],
)
def test_values(text, printed):
    assert bt.parse(text).value() == bt.parse(printed).value()
    assert bt.parse(text) == bt.parse(printed)
