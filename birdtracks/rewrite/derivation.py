"""The record of a calculation."""

from dataclasses import dataclass
from typing import NamedTuple

from ..core.sums import Sum


class Origin(NamedTuple):
    """Where a term comes from."""

    term: int  # its parent's position in the previous sum
    vertices: tuple[int | None, ...]  # for each vertex, its number in the parent; None if new


@dataclass(frozen=True)
class Step:
    """One rule applied to the previous sum.

    `matched` holds, for each term of the previous sum, the numbers of the `Diagram.factors` that
    the rule replaced. `origins` has an entry for each term of the result. Both are empty for a step
    that acts on the sum as a whole.
    """

    rule: str
    result: Sum
    matched: tuple[tuple[int, ...], ...] = ()
    origins: tuple[Origin, ...] = ()


@dataclass(frozen=True)
class Trail:
    start: Sum
    steps: tuple[Step, ...] = ()

    @property
    def result(self) -> Sum:
        return self.steps[-1].result if self.steps else self.start
