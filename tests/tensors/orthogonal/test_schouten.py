"""The normal form under the Schouten identities."""

import itertools
import random

import pytest
from oracle import same_components
from oracle_arrays import parity

import birdtracks as bt
from birdtracks.core.scalar import ONE
from birdtracks.tensors.orthogonal.straighten import standard, violation


def pairings(points):
    if not points:
        yield ()
    for n in range(1, len(points)):
        for rest in pairings(points[1:n] + points[n + 1 :]):
            yield ((points[0], points[n]), *rest)


def monomials(legs, odd, size=4):
    for eps in itertools.combinations(range(legs), size * odd):
        for pairs in pairings([n for n in range(legs) if n not in eps]):
            yield eps, pairs


def text_of(key):
    eps, pairs = key
    factors = [f"g(i{a + 1},i{b + 1})" for a, b in pairs]
    return "*".join(factors + [f"epst({','.join(f'i{n + 1}' for n in eps)})"] * bool(eps))


@pytest.mark.parametrize(
    ("legs", "even", "odd"), [(4, 3, 1), (6, 15, 10), (8, 105, 91), (10, 903, 861)]
)
def test_basis_sizes(legs, even, odd):
    for is_odd, size in enumerate((even, odd)):
        every = list(monomials(legs, is_odd))
        basis = {key for key in every if not violation(key, 4)}
        assert len(basis) == size
        assert set(standard(dict.fromkeys(every, ONE), 4)) <= basis


def E(i, j):
    pair = (i - 1, j - 1)
    return bt.parse(text_of((tuple(n for n in range(6) if n not in pair), (pair,))))


def test_the_five_eliminations_of_the_paper():
    assert E(5, 6).normal_form() == -E(1, 6) + E(2, 6) - E(3, 6) + E(4, 6)
    assert E(4, 5).normal_form() == (
        E(1, 5) - E(1, 6) - E(2, 5) + E(2, 6) + E(3, 5) - E(3, 6) + E(4, 6)
    )
    assert E(3, 4).normal_form() == (
        -E(1, 4) + E(1, 5) - E(1, 6) + E(2, 4) - E(2, 5) + E(2, 6) + E(3, 5) - E(3, 6)
    )
    assert E(2, 3).normal_form() == (
        E(1, 3) - E(1, 4) + E(1, 5) - E(1, 6) + E(2, 4) - E(2, 5) + E(2, 6)
    )
    assert E(1, 2).normal_form() == E(1, 3) - E(1, 4) + E(1, 5) - E(1, 6)
    assert all(E(i, j).normal_form() == E(i, j) for i in range(1, 5) for j in range(i + 2, 7))


@pytest.mark.parametrize("legs", [6, 8, 10])
@pytest.mark.parametrize("seed", range(4))
def test_a_schouten_step_changes_no_normal_form(legs, seed):
    chance = random.Random(seed)
    start = bt.parse(text_of(chance.choice(list(monomials(legs, True)))))
    other = start.apply(chance.choice(start.matches("schouten")))
    assert other != start
    assert other.normal_form() == start.normal_form()
    assert (other - start).simplify() == 0
    assert legs > 6 or same_components(start, start.normal_form())


def determinant(entry, size):
    return " + ".join(
        f"({parity(order)})*" + "*".join(entry.format(n, m) for n, m in enumerate(order))
        for order in itertools.permutations(range(size))
    )


@pytest.mark.parametrize("entry", ["g(a{},b{})", "dot(p{},p{})", "p{}(a{})"])
def test_determinants_of_five_vanish_in_four_dimensions_only(entry):
    setup = "vectors p0, p1, p2, p3, p4; "
    five = bt.parse(setup + determinant(entry, 5))
    assert five.simplify() == five.normal_form() == 0
    assert five.equals(0)
    assert not bt.parse(setup + determinant(entry, 4)).equals(0)
    assert not bt.parse("group SO(d); " + setup + determinant(entry, 5)).equals(0)
