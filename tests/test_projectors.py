"""Projectors of pairs of irreps, and Young projectors."""

import functools
import itertools
import math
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


def test_the_trace_of_a_bar_on_thirty_lines():
    value = bt.Context("SO(d)").asym(*legs(30)).trace().value()
    assert value.subs(d, 40) == math.comb(40, 30)
    assert bt.sym(*legs(30)).trace().value() == math.comb(33, 30)


@pytest.mark.parametrize("shared", range(5))
def test_two_epsilons_make_a_bar(shared):
    left, right = legs(4)
    pair = bt.epst(*left) * bt.epst(*left[:shared], *right[shared:])
    bar = bt.asym(left[shared:], right[shared:]) if shared < 4 else bt.scalar(1)
    assert pair.simplify() == (bar / math.comb(4, shared)).simplify()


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


def tableaux(size):
    found = [[]]
    for cell in range(1, size + 1):
        found = [
            [*rows[:n], [*(rows[n] if n < len(rows) else []), cell], *rows[n + 1 :]]
            for rows in found
            for n in range(len(rows) + 1)
            if n == 0 or len(rows[n - 1]) > (len(rows[n]) if n < len(rows) else 0)
        ]
    return found


def hook_content(rows):
    return sympy.prod(
        (N + c - r) / (len(row) - c + sum(len(lower) > c for lower in rows[r + 1 :]))
        for r, row in enumerate(rows)
        for c in range(len(row))
    )


@pytest.mark.parametrize("size", range(1, 9))
def test_young_dimensions_are_the_hook_content_formula(size):
    by_shape = {tuple(map(len, rows)): rows for rows in tableaux(size)}
    for rows in [*by_shape.values(), *tableaux(size)[::40]]:
        trace = bt.young(rows, *legs(size), kind="fundamental").trace()
        assert (trace.value() - hook_content(rows)).expand() == 0


@pytest.mark.parametrize("size", range(1, 6))
def test_young_projectors_are_idempotent(size):
    for rows in tableaux(size):
        projector = bt.Context("SO(d)").young(rows, *legs(size))
        assert (projector @ projector).equals(projector)


@pytest.mark.parametrize("size", range(1, 6))
def test_hermitian_young_projectors(size):
    found = [bt.hyoung(rows, *legs(size), kind="fundamental") for rows in tableaux(size)]
    for n, one in enumerate(found):
        assert one.adjoint().equals(one)
        assert (one @ one).equals(one)
        assert (one.trace().value() - hook_content(tableaux(size)[n])).expand() == 0
        assert all((one @ other).equals(0) for other in found[:n])
    assert total(found).equals(math.prod(map(bt.delta, *legs(size))))


@pytest.mark.parametrize("make", [bt.young, bt.hyoung])
@pytest.mark.parametrize("rows", [[[1, 2], [3]], [[1, 3], [2]], [[1, 2], [3, 4]], [[1, 2, 3], [4]]])
def test_the_square_of_a_young_projector_simplifies_to_it(make, rows):
    projector = make(rows, *legs(sum(map(len, rows))), kind="fundamental")
    assert (projector @ projector).simplify() == projector.simplify()


def test_a_young_projector_stays_in_bars_and_need_not_be_hermitian():
    projector = bt.parse("young([[1,2],[3]]; a,b,c; d,e,f)")
    assert projector.simplify() == bt.parse("4/3*sym(a,b; x,e)*asym(x,c; d,f)")
    assert not projector.adjoint().equals(projector)
