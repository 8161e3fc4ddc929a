"""Symmetrizers and antisymmetrizers."""

import math

import sympy

import birdtracks as bt

d, N = sympy.symbols("d N")


def legs(count):
    return [[f"{letter}{n + 1}" for n in range(count)] for letter in "ab"]


def test_the_trace_of_a_bar_on_thirty_lines():
    value = bt.Context("SO(d)").asym(*legs(30)).trace().value()
    assert value.subs(d, 40) == math.comb(40, 30)
    assert bt.sym(*legs(30)).trace().value() == math.comb(33, 30)
