"""Decisions that depend on the dimension or on kinematics."""

import itertools
import random

import pytest
from claims import holds

import birdtracks as bt

MANDELSTAM = """vectors p1, p2, p3; let p4 = p1 + p2 - p3
let dot(p1,p1) = m^2; let dot(p2,p2) = m^2; let dot(p3,p3) = m^2
let dot(p1,p2) = s/2 - m^2; let dot(p1,p3) = m^2 - t/2; let dot(p4,p4) = m^2
"""
ORTHONORMAL = "vectors p, q, k, l\n" + "".join(
    f"let dot({a},{b}) = {(a == b) * (1 if a == 'p' else -1)}\n"
    for a, b in itertools.combinations_with_replacement("pqkl", 2)
)
MANY = f"vectors {', '.join(f'p{n}' for n in range(12))}\n"
CYCLIC = " + ".join(
    f"dot(p5,p{n})*eps({','.join(f'p{(n + k) % 5}' for k in range(1, 5))})" for n in range(5)
)


@pytest.mark.parametrize(
    "claim",
    [
        MANDELSTAM + "dot(p2,p4) == m^2 - t/2",
        MANDELSTAM + "dot(p1 - p4, p1 - p4) == 4*m^2 - s - t",
        MANDELSTAM + "eps(p1,p2,p3,p4) == 0",
        MANDELSTAM + "eps(p1,p2,p3,a) != 0",
        MANDELSTAM + "dot(p2,p3) != 0",
        ORTHONORMAL + "g(a,b) == p(a)*p(b) - q(a)*q(b) - k(a)*k(b) - l(a)*l(b)",
        ORTHONORMAL + "eps(p,q,k,l)^2 == 1",
        ORTHONORMAL + "eps(p,q,k,l) != 1",
        ORTHONORMAL + "eps(p,q,k,l) != -1",
        *(ORTHONORMAL + f"let dot(l,l) = -{n}; eps(p,q,k,l)^2 == {n}" for n in (2, 3, 5, 7, 11)),
        MANY + f"({CYCLIC})*eps(p6,p7,p8,p9)*dot(p10,p11) == 0",
        MANY + f"({CYCLIC} + dot(p0,p1)/10^40)*eps(p6,p7,p8,p9) != 0",
        "group SO(3); eps(a,b,c)*eps(a,e,f) == g(b,e)*g(c,f) - g(b,f)*g(c,e)",
        "group SO(3); vectors p, q, k; eps(a,p,x)*eps(x,q,k) == q(a)*dot(p,k) - k(a)*dot(p,q)",
        "group SO(3); vectors p, q, k; "
        "eps(a,p,x)*eps(x,q,k) + eps(a,q,x)*eps(x,k,p) + eps(a,k,x)*eps(x,p,q) == 0",
        "group SO(3); vectors p, q, k, l; "
        "l(a)*eps(p,q,k) == p(a)*eps(l,q,k) + q(a)*eps(p,l,k) + k(a)*eps(p,q,l)",
        "group SO(2); eps(a,b)*eps(a,b) == 2",
        "group SO(5); eps(a,b,c,d,e)*eps(a,b,c,d,f) == 24*g(e,f)",
        "generator(x; a,y)*epst(y,b,c,d) + generator(x; b,y)*epst(a,y,c,d) + "
        "generator(x; c,y)*epst(a,b,y,d) + generator(x; d,y)*epst(a,b,c,y) == 0",
    ],
    ids=lambda claim: claim[-40:],
)
def test_claim(claim):
    assert holds(claim)


@pytest.mark.parametrize("seed", range(10))
def test_the_order_of_the_kinematics_does_not_matter(seed):
    lines = [f"let dot(p{n},p{n}) = m^2" for n in range(1, 5)] + ["let p4 = p1 + p2 - p3"]
    lines += ["let dot(p1 + p2,p1 + p2) = s", "let dot(p1 - p3,p1 - p3) = t"]
    random.Random(seed).shuffle(lines)
    context = bt.Context(vectors="p1 p2 p3 p4").declare("\n".join(lines))
    assert context.parse("dot(p1 - p4,p1 - p4)").simplify() == bt.parse("4*m^2 - s - t")
    with pytest.raises(bt.BirdtracksError, match="two values"):
        context.declare("let dot(p2,p3) = x")


def test_a_scalar_product_can_get_a_new_value():
    assert holds(
        "vectors p,q; let dot(p+q,p+q) = s; let dot(p,p) = 1; let dot(p,p) = 2; dot(p,p) == 2"
    )


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("let dot(p,p) = 1; let dot(q,q) = 2; let p = q", "two values"),
        ("complex z; let dot(p,p) = z", "vectors are real"),
        ("let dot(p,p) = z; complex z", "vectors are real"),
        ("tensor F(a,b); rule r: F(a,p) -> 0; let p = 2*q", "used in the rule r"),
        ("tensor F(a,b); rule r: F(a,p) -> m*q(a); let m = 0", "used in the rule r"),
        ("tensor F(a,b); let X = F(a,b); tensor F(a,b) symmetric", "used in the definition of X"),
        ("let X = m*g(a,b); vectors a", "used in the definition of X"),
        ("let X = m*g(a,b); vectors m", "used in the definition of X"),
    ],
)
def test_declarations_cannot_contradict_earlier_ones(text, cause):
    with pytest.raises(bt.BirdtracksError, match=cause):
        bt.run(f"vectors p, q; {text}")


@pytest.mark.parametrize("legs", ["a,b,c,p1", "a,b,p2,p1", "a,p3,p2,p1"])
def test_a_schouten_identity_with_values_put_in_has_the_normal_form_zero(legs):
    slots = [*legs.split(","), "p3" if "p3" not in legs else "e"]
    terms = (f"g(p2,{slots[n]})*eps({','.join((slots * 2)[n + 1 : n + 5])})" for n in range(5))
    values = [bt.parse(MANDELSTAM + term).simplify() for term in terms]
    assert sum(values[:2]).normal_form() == -sum(values[2:]).normal_form()
    assert sum(values[:2]).normal_form() != 0


def test_kinematics_enter_the_normal_form():
    frame = bt.Context().declare(ORTHONORMAL)
    completeness = frame.parse("p(a)*p(b) - q(a)*q(b) - k(a)*k(b) - l(a)*l(b)")
    assert completeness.normal_form() == frame.g("a", "b").normal_form()
    assert (completeness - frame.g("a", "b")).simplify() == 0


def test_what_cannot_be_decided_is_not_guessed(cli):
    names = "pqklr"
    impossible = f"vectors {','.join(names)}\n" + "".join(
        f"let dot({a},{b}) = {int(a == b)}\n"
        for a, b in itertools.combinations_with_replacement(names, 2)
    )
    status, out, err = cli("check", impossible + "eps(p,q,k,l)*r(a) == p(a)")
    assert status == 2
    assert out.startswith("undecided")
    assert "do not fit into 4 dimensions" in err
