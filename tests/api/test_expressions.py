"""Building and combining expressions without strings."""

from fractions import Fraction

import pytest
import sympy

import birdtracks as bt

p, q, m = bt.vector("p"), bt.vector("q"), bt.symbol("m")


@pytest.mark.parametrize(
    ("built", "text"),
    [
        (bt.g("a", "b") * Fraction(1, 2) - 0.25 * bt.g("b", "a"), "g(a,b)/4"),
        (bt.eps("a", p, q - p, "b"), "eps(a,p,q - p,b)"),
        (p("a") * q("b") / m**2, "p(a)*q(b)/m^2"),
        (bt.dot(p, p + q) * sympy.I * bt.sqrt(2), "I*sqrt(2)*(dot(p,p) + dot(p,q))"),
        (bt.asym("a b", "c d") * bt.sym(["d", "e"], ["f", "h"]), "asym(a,b; c,d)*sym(d,e; f,h)"),
        (
            bt.chain("r", bt.gamma(p) + m, bt.Gamma(2, "a", "b"), (1 - bt.gamma5()) / 2, "s"),
            "chain(r,gamma(p) + m,Gamma(2; a,b),(1 - gamma5)/2,s)",
        ),
        (bt.tr(bt.gamma("a") @ bt.Gammabar(3, "b")), "tr(gamma(a),Gammabar(3; b))"),
        (bt.tr(bt.T("a"), bt.T("b")) * bt.f("a", "b", "c"), "tr(T(a),T(b))*f(a,b,c)"),
        (bt.dsym("a", "b", "c") * bt.delta_adj("c", "e"), "dsym(a,b,e)"),
        (bt.clebsch("4x6", 16, "a b c", "x"), "clebsch(4x6,16; a,b,c; x)"),
        (bt.ket("s", (1, 3, 9), "a b", "s1 s2 s3 s4"), "ket(s,1,3,9; a,b; s1,s2,s3,s4)"),
        (bt.Context().call("generator", ["x"], ["a", "b"]), "generator(x; a,b)"),
        (sum(bt.g("a", "b") * n for n in range(4)), "6*g(a,b)"),
    ],
)
def test_constructors_match_the_notation(built, text):
    assert built == bt.parse(f"vectors p, q; {text}")


def test_operators():
    black, white = bt.asym("a b", "c d"), bt.sym("a b", "c d")
    assert (black @ black).simplify() == black
    assert (black @ white).simplify() == 0
    assert black.trace().value() == 6
    assert black.partial_trace(1).simplify() == bt.parse("3/2*g(a,c)")
    assert black.tensor(white).sides == (("a", "b", "a2", "b2"), ("c", "d", "c2", "d2"))
    assert black.tensor(white).trace().value() == 60
    line = bt.parse("I*chain(r,gamma(a),gamma5,s)")
    assert line.adjoint() == bt.parse("I*chain(r,gamma5,gamma(a),s)")
    assert (line @ bt.parse("chain(r,gamma5,s)")).equals(bt.parse("I*chain(r,gamma(a),s)"))
    assert bt.parse("epst(a,b,c,d)").conjugate() == bt.parse("-epst(a,b,c,d)")


def test_structural_equality_is_not_equality_of_tensors():
    pair, bar = bt.parse("epst(a,b,c,d)*epst(a,b,e,f)"), bt.parse("asym(c,d; e,f)/6")
    assert pair != bar
    assert pair.equals(bar)
    assert len({pair, bar, pair.simplify()}) == 2


def test_an_expression_stays_as_written():
    text = "(sym(a,b; x1,x2) - 1/4*g(a,b)*g(x1,x2))*asym(x1,x2; c,d)"
    assert str(bt.parse(text)) == text


def test_contexts_travel_with_expressions():
    shell = bt.Context().with_dot(p, p, m**2)
    assert (shell.vector("p")("a") * p("a")).simplify() == m**2
    assert (p("a") * p("a")).simplify() == bt.dot(p, p)
    with pytest.raises(bt.BirdtracksError, match="different groups"):
        bt.g("a", "b") + bt.Context("SO(d)").g("a", "b")


def test_jupyter_gets_pictures():
    expression = bt.parse("asym(a,b; a,b)")
    for shown in (expression, expression.derive(), bt.run("g(a,a) == 4")):
        assert shown._repr_svg_().startswith("<svg")


@pytest.mark.parametrize(
    "misuse",
    [
        lambda: bt.g("a", "b") + bt.g("a", "c"),
        lambda: bt.g("a b", "c"),
        lambda: bt.g("a", "b").value(),
        lambda: bt.g("a", "b") @ bt.asym("a b", "c d"),
        lambda: bt.g("a", "b").rename(a="b"),
        lambda: bt.g("a", "b").export("word"),
        lambda: bt.g("a", "b").draw("picture.jpg"),
        lambda: bt.g("a", "b").equals("g(a,b)"),
        lambda: bt.gamma("a").components(),
        lambda: bt.parse("g(a,a) == 4"),
        lambda: bt.Style(ink="red"),
        lambda: bt.from_networkx(None),
        lambda: bt.relations(bt.g("a", "b")),
        lambda: bt.g("a", "b").render("svg", "dark"),
        lambda: bt.sym(1, 2),
        lambda: bt.parse("tensor F(a,b); F(a,b)") + bt.parse("tensor F(a,b) symmetric; F(a,b)"),
        lambda: bt.parse("vectors p; let dot(p,p) = 0; p(a)").components(p=[2, 0, 0, 0]),
    ],
)
def test_misuse_gives_our_error(misuse):
    with pytest.raises(bt.BirdtracksError):
        misuse()
