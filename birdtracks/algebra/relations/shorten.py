"""A short sum among those that a closure shows to be equal.

Elimination gives a unique remainder, but seldom the shortest. So the search is greedy: subtract the
multiple of one row that cancels a term, and keep the result if it is shorter. It starts both from the
sum and from its remainder. For a Riemann tensor, the row of the cyclic identity takes
R(a,b,c,h) + R(a,c,h,b) to −R(a,h,b,c).
"""

import itertools
from collections.abc import Iterable, Iterator

from ...core.diagram import Diagram
from ...core.scalar import ZERO
from ...core.sums import Sum
from .closure import Closure, Row, from_row
from .matching import as_row

_MOST_TERMS_TRIED_ALONE = 200


def length(diagrams: Iterable[Diagram]) -> tuple[int, int]:
    """How long a sum is to read; of two as long, the one with fewer vertices is plainer."""
    counts = [len(diagram.vertices) for diagram in diagrams]
    return 2 * len(counts) + sum(counts), sum(counts)


def _less(row: Row, other: Row, column: Diagram) -> Row:
    factor = row[column] / other[column]
    changed = {key: row.get(key, ZERO) - factor * value for key, value in other.items()}
    return {key: value for key, value in {**row, **changed}.items() if value}


def _descended(row: Row, closure: Closure) -> Row:
    """Take away one relation at a time, while that makes the sum shorter."""
    through: dict[Diagram, list[Row]] = {}
    for other in (*(row for _, row in closure.rows), *closure.echelon.rows.values()):
        for column, value in other.items():
            if closure.invertible(value):
                through.setdefault(column, []).append(other)
    improved = True
    while improved:
        improved = False
        for column in list(row):
            options = [
                _less(row, other, column) for other in through.get(column, ()) if column in row
            ]
            if options and length(best := min(options, key=length)) < length(row):
                row, improved = best, True
    return row


def _single_terms(rest: Row, closure: Closure) -> Iterator[Row]:
    """The terms of which a remainder is a multiple."""
    for pivot, row in itertools.islice(closure.echelon.rows.items(), _MOST_TERMS_TRIED_ALONE):
        if rest and row.keys() - {pivot} == rest.keys():
            column = next(iter(rest))
            if closure.invertible(row[column]):
                yield _less(rest, row, column)


def shortened(tensor: Sum, closure: Closure) -> Sum:
    start = as_row(tensor)
    rest = closure.echelon.remainder(start)
    options = [_descended(start, closure), _descended(rest, closure), *_single_terms(rest, closure)]
    return from_row(min(options, key=length), tensor.legs)
