"""The factors of bars and Young projectors."""

import itertools
import math

import numpy as np
import pytest
from oracle import components
from oracle_arrays import parity
from soundness import check_every_match, check_step

import birdtracks as bt

TABLEAUX = [
    [[1]],
    [[1, 2]],
    [[1], [2]],
    [[1, 2], [3]],
    [[1, 3], [2]],
    [[1, 2], [3, 4]],
    [[1, 3], [2, 4]],
    [[1, 2, 4], [3]],
    [[1, 3, 4], [2]],
    [[1, 3], [2], [4]],
    [[1, 2, 4], [3, 5]],
    [[1, 3, 5], [2, 4]],
    [[1, 3, 4], [2, 5]],
    [[1, 3, 4, 5], [2]],
    [[1, 2, 4, 5], [3, 6]],
]
N = 3


def matrix_of(make, rows):
    size = sum(map(len, rows))
    left, right = ([f"{letter}{n}" for n in range(size)] for letter in "ab")
    projector = make(rows, left, right, kind="fundamental")
    assert bt.from_json(projector.to_json()) == projector
    return components(projector, N=N).reshape(N**size, -1)


def permutations(size, cells):
    """Each permutation of some lines, as its sign and its matrix."""
    places = np.arange(N**size).reshape((N,) * size)
    for order in itertools.permutations(cells):
        moved = np.moveaxis(places, [cell - 1 for cell in cells], [cell - 1 for cell in order])
        yield parity(order), np.eye(N**size)[moved.ravel()]


@pytest.mark.parametrize("rows", TABLEAUX[:-1], ids=str)
def test_a_young_projector_is_the_idempotent_multiple_of_its_bars(rows):
    size = sum(map(len, rows))
    columns = [[row[n] for row in rows if len(row) > n] for n in range(len(rows[0]))]
    bars = np.eye(N**size)
    for signed, lines in ((False, rows), (True, columns)):
        for cells in lines:
            terms = (own * sign**signed for sign, own in permutations(size, cells))
            bars = bars @ sum(terms) / math.factorial(len(cells))
    assert np.allclose(matrix_of(bt.young, rows), bars * np.trace(bars) / np.trace(bars @ bars))


@pytest.mark.parametrize("rows", TABLEAUX, ids=str)
def test_a_hermitian_young_projector_is_an_eigenspace_of_the_jucys_murphy_elements(rows):
    """The sum of the swaps of a line with all earlier ones gives its cell's column less its row."""
    size, found = sum(map(len, rows)), matrix_of(bt.hyoung, rows).real
    assert np.allclose(found @ found, found)
    assert np.allclose(found, found.T)
    assert np.trace(found) == pytest.approx(np.trace(matrix_of(bt.young, rows)))
    indexed = found.reshape((N,) * size + (-1,))
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            swaps = sum(indexed.swapaxes(n, cell - 1) for n in range(cell - 1))
            assert np.allclose(swaps, (c - r) * indexed)


@pytest.mark.parametrize("text", ["sym(a; b)", "vectors p; sym(a,b,c; p,p,p)"])
def test_a_bar_with_nothing_to_do_is_absorbed(text):
    check_every_match(text, "absorb")


@pytest.mark.parametrize("bar", ["sym", "asym"])
@pytest.mark.parametrize(
    "vertex",
    [
        "epst(a,b,c,e)",
        "generator(x; a,b)",
        "chain(r,agamma(a,b),s)",
        "clebsch(4x4,9; a,b; x)",
        "clebsch(4x6,4a; a,b,c; x)",
        "clebsch(4x6,16; c,a,b; x)",
    ],
)
def test_a_bar_on_a_vertex_is_absorbed_or_gives_zero(bar, vertex):
    start = bt.parse(f"{bar}(a,b; u,v)*{vertex}")
    (match,) = start.matches("absorb") + start.matches("sym_on_asym")
    check_step(start, start.apply(match))
