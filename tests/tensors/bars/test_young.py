"""Young projectors."""

import functools
import math
import operator

import pytest
import sympy

import birdtracks as bt

d, N = sympy.symbols("d N")


def legs(count):
    return [[f"{letter}{n + 1}" for n in range(count)] for letter in "ab"]


def total(expressions):
    return functools.reduce(operator.add, expressions)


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
