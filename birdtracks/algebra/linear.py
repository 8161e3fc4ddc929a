"""Gaussian elimination on sparse rows of scalars."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Generic, TypeVar

from ..core.scalar import ONE, ZERO, Scalar

Column = TypeVar("Column", bound=Hashable)


def _size(value: Scalar) -> int:
    """Cancelling a fraction takes far longer than multiplying."""
    return 20 * (len(value) + len(value.bottom)) if value.bottom else len(value)


class Echelon(Generic[Column]):
    """Rows in reduced echelon form. A row's pivot is its greatest column by `order`, of those
    whose entry may be divided by."""

    def __init__(
        self,
        order: Callable[[Column], Any],
        nonzero: Callable[[Scalar], bool] = bool,
        invertible: Callable[[Scalar], bool] = bool,
    ) -> None:
        self.rows: dict[Column, dict[Column, Scalar]] = {}
        self.without_pivot: list[dict[Column, Scalar]] = []
        self.effort = 0  # about how many monomials have been multiplied
        self._order = order
        self._nonzero = nonzero
        self._invertible = invertible

    def _less(
        self, row: Mapping[Column, Scalar], pivot: Column, other: Mapping[Column, Scalar]
    ) -> dict[Column, Scalar]:
        self.effort += _size(row[pivot]) * sum(map(_size, other.values()))
        changed = {key: row.get(key, ZERO) - row[pivot] * value for key, value in other.items()}
        return {key: value for key, value in {**row, **changed}.items() if self._nonzero(value)}

    def reduced(self, row: Mapping[Column, Scalar]) -> dict[Column, Scalar]:
        rest = {key: value for key, value in row.items() if self._nonzero(value)}
        for pivot in [key for key in rest if key in self.rows]:
            rest = self._less(rest, pivot, self.rows[pivot])
        return rest

    def add(self, row: Mapping[Column, Scalar]) -> bool:
        """Whether the row is new."""
        rest = self.reduced(row)
        if usable := [key for key, value in rest.items() if self._invertible(value)]:
            pivot = max(usable, key=self._order)
            scale = rest[pivot].inverse()
            rest = {key: value * scale for key, value in rest.items()}
            for key, old in self.rows.items():
                if pivot in old:
                    self.rows[key] = self._less(old, pivot, rest)
            self.rows[pivot] = rest
        elif rest and rest not in self.without_pivot:
            self.without_pivot.append(rest)
        return bool(rest)

    def remainder(self, row: Mapping[Column, Scalar]) -> dict[Column, Scalar]:
        """Reduced, also by the rows without a pivot where they divide exactly."""
        rest = self.reduced(row)
        others = list(filter(None, map(self.reduced, self.without_pivot))) if rest else []
        tops = [(max(other, key=self._order), other) for other in others]
        for top, other in sorted(tops, key=lambda pair: self._order(pair[0]), reverse=True):
            if top in rest:
                quotient = rest[top] * rest[top].denominator / other[top]
                if quotient.denominator == ONE:
                    rest = self._less(rest, top, {k: v / other[top] for k, v in other.items()})
        return rest


def null_space(
    columns: Sequence[Mapping], nonzero: Callable[[Scalar], bool] = bool
) -> list[list[Scalar]]:
    """A basis of the vanishing combinations. Each has a last entry, which is 1, of its own."""
    echelon: Echelon[int] = Echelon(lambda n: -n, nonzero)
    for key in {key: None for column in columns for key in column}:
        echelon.add({n: column[key] for n, column in enumerate(columns) if key in column})
    return [
        [
            ONE if n == free else -echelon.rows.get(n, {}).get(free, ZERO)
            for n in range(len(columns))
        ]
        for free in range(len(columns))
        if free not in echelon.rows
    ]
