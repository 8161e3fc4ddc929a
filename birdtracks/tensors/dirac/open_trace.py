"""A long trace with every index open: all pairings of its legs, written straight into a table."""

import itertools
import math
from collections.abc import Iterator
from functools import cache

from ...algebra.scope import Scope
from ...core.limits import require
from ...core.sums import Sum
from ...core.symmetry import parity
from ...core.table import Table
from ...rewrite.derivation import Step
from .matrices import Gamma

_TABLE_FROM = 10  # legs
_PLUS, _MINUS = "+-"


def as_table(tensor: Sum, scope: Scope) -> Iterator[Step]:
    if len(tensor.terms) != 1 or len(tensor.legs) < _TABLE_FROM or len(tensor.legs) % 2:
        return
    coefficient, diagram = tensor.terms[0]
    if not len(diagram.find(Gamma)) == len(diagram.factors) == len(tensor.legs):
        return
    if len(diagram.chains) != 1 or not diagram.chains[0].closed:
        return
    require(
        "terms", math.prod(range(len(tensor.legs) - 1, 0, -2)), "the number of terms of a trace"
    )
    word = [diagram.indices(n)[0] for n in diagram.chains[0].vertices]
    places = [word.index(name) for name in tensor.names]
    lines = {
        pair: chr(256 + n) for n, pair in enumerate(itertools.combinations(range(len(word)), 2))
    }

    @cache
    def pairings(legs: tuple[int, ...]) -> tuple[list[bool], list[str]]:
        """Whether each is odd, and its lines."""
        odd, rows = ([], []) if legs else ([False], [""])
        for n, other in enumerate(legs[1:], 1):
            signs, rests = pairings(legs[1:n] + legs[n + 1 :])
            first = lines[legs[0], other]
            flipped = (n % 2 == 0) != (places[legs[0]] > places[other])
            odd += [not sign for sign in signs] if flipped else signs
            rows += [first + rest for rest in rests]
        return odd, rows

    if value := (coefficient * (4 * parity(places))).substitute(scope.values):
        rows = [
            (_MINUS if odd else _PLUS) + row for odd, row in zip(*pairings(tuple(range(len(word)))))
        ]
        numbers = {character: pair for pair, character in lines.items()}
        yield Step("trace", Table(tensor.legs, {_PLUS: value, _MINUS: -value}, numbers, rows))
