"""Projectors of pairs of irreps."""

import functools
import itertools
import operator

import pytest
import sympy
from oracle import same_components

import birdtracks as bt

d, N = sympy.symbols("d N")
ADJOINT, TRACELESS = d * (d - 1) / 2, (d - 1) * (d + 2) / 2
MIXED = {"4a": d * (d - 1) * (d - 2) / 6, "4b": d, "16": d * (d**2 - 4) / 3}
DIMENSIONS = {
    "4x4": {"1": 1, "6": ADJOINT, "9": TRACELESS},
    "4x6": MIXED,
    "6x4": MIXED,
    "6x6": {
        "1a": d * (d - 1) * (d - 2) * (d - 3) / 24,
        "1b": 1,
        "6": ADJOINT,
        "9b": TRACELESS,
        "9a": d * (d - 1) * (d + 2) * (d - 3) / 8,
        "10": d * (d + 1) * (d + 2) * (d - 3) / 12,
    },
}
UNITS = {
    "4x4": "g(a1,b1)*g(a2,b2)",
    "4x6": "g(a1,b1)*asym(a2,a3; b2,b3)",
    "6x4": "asym(a1,a2; b1,b2)*g(a3,b3)",
    "6x6": "asym(a1,a2; b1,b2)*asym(a3,a4; b3,b4)",
}


def legs(count):
    return [[f"{letter}{n + 1}" for n in range(count)] for letter in "ab"]


def total(expressions):
    return functools.reduce(operator.add, expressions)


@pytest.mark.parametrize("group", ["SO(3,1)", "SO(d)"])
@pytest.mark.parametrize("product", DIMENSIONS)
def test_projectors_are_idempotent_orthogonal_and_complete(group, product):
    context, sides = bt.Context(group), legs(2 + product.count("6"))
    # Unfolded, so that no rule about projectors can assume what is to be shown.
    found = {
        irrep: context.proj(product, irrep, *sides).apply("unfold_projector")
        for irrep in DIMENSIONS[product]
    }
    for (irrep, one), (other_irrep, other) in itertools.product(found.items(), repeat=2):
        assert (one @ other).equals(one if irrep == other_irrep else 0)
    assert total(found.values()).equals(context.parse(UNITS[product]))
    for irrep, one in found.items():
        wanted = sympy.sympify(DIMENSIONS[product][irrep])
        wanted = wanted if group == "SO(d)" else wanted.subs(d, 4)
        assert (one.trace().derive().result.value() - wanted).expand() == 0


@pytest.mark.parametrize("product", DIMENSIONS)
def test_clebsch_gordan_rules(product):
    left, right = legs(2 + product.count("6"))
    for irrep, dimension in DIMENSIONS[product].items():
        vertex, size = bt.clebsch(product, irrep, left, "x"), sympy.sympify(dimension).subs(d, 4)
        assert (vertex * vertex).value() == (vertex * vertex).components()[()] == size
        made = vertex * bt.clebsch(product, irrep, right, "x")
        assert made.apply("make_projector") == bt.proj(product, irrep, left, right)
        assert made.equals(bt.proj(product, irrep, left, right).expand())
        for other in DIMENSIONS[product]:
            bubble = vertex * bt.clebsch(product, other, left, "y")
            line = bt.parse(f"line({product},{irrep}; x,y)" if other == irrep else "0")
            assert bubble.simplify() == line
            assert same_components(bubble, line)
