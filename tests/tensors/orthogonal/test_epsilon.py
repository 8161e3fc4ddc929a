"""The Levi-Civita tensor."""

import math

import pytest

import birdtracks as bt


def legs(count):
    return [[f"{letter}{n + 1}" for n in range(count)] for letter in "ab"]


@pytest.mark.parametrize("shared", range(5))
def test_two_epsilons_make_a_bar(shared):
    left, right = legs(4)
    pair = bt.epst(*left) * bt.epst(*left[:shared], *right[shared:])
    bar = bt.asym(left[shared:], right[shared:]) if shared < 4 else bt.scalar(1)
    assert pair.simplify() == (bar / math.comb(4, shared)).simplify()
