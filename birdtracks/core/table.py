"""A long sum of plain lines, kept as text-like rows until its terms are asked for."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from .diagram import Diagram, Leg
from .scalar import Scalar
from .sums import Sum, Term


class Table(Sum):
    """Each row is a term: one character for its coefficient, and one for each of its lines. The
    rows are in the order of a collected sum, and no rule applies to them."""

    def __init__(
        self,
        legs: tuple[Leg, ...],
        coefficients: Mapping[str, Scalar],
        lines: Mapping[str, tuple[int, int]],
        rows: Sequence[str],
    ) -> None:
        vars(self).update(legs=legs, coefficients=coefficients, lines=lines, rows=rows)

    coefficients: Mapping[str, Scalar]
    lines: Mapping[str, tuple[int, int]]  # the numbers of two legs
    rows: Sequence[str]

    @cached_property
    def terms(self) -> tuple[Term, ...]:  # type: ignore[override]
        terms, wiring = [], [0] * len(self.legs)
        for row in self.rows:
            for a, b in map(self.lines.__getitem__, row[1:]):
                wiring[a], wiring[b] = b, a
            terms.append(Term(self.coefficients[row[0]], Diagram(self.legs, (), tuple(wiring))))
        return tuple(terms)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sum) and (self.legs, self.terms) == (other.legs, other.terms)

    __hash__ = Sum.__hash__

    def __reduce__(self) -> Any:
        return Table, (self.legs, self.coefficients, self.lines, self.rows)

    def collected(self) -> Sum:
        return self
