"""Gaussian elimination on sparse rows of scalars."""

from collections.abc import Callable, Hashable, Mapping
from typing import Any, Generic, TypeVar

from ..core.scalar import ZERO, Scalar

Column = TypeVar("Column", bound=Hashable)


class Echelon(Generic[Column]):
    """Rows in reduced echelon form. A row's pivot is its greatest column by `order`."""

    def __init__(
        self, order: Callable[[Column], Any], nonzero: Callable[[Scalar], bool] = bool
    ) -> None:
        self.rows: dict[Column, dict[Column, Scalar]] = {}
        self._order = order
        self._nonzero = nonzero

    def _less(
        self, row: Mapping[Column, Scalar], pivot: Column, other: Mapping[Column, Scalar]
    ) -> dict[Column, Scalar]:
        changed = {key: row.get(key, ZERO) - row[pivot] * value for key, value in other.items()}
        return {key: value for key, value in {**row, **changed}.items() if self._nonzero(value)}

    def reduced(self, row: Mapping[Column, Scalar]) -> dict[Column, Scalar]:
        rest = {key: value for key, value in row.items() if self._nonzero(value)}
        for pivot in [key for key in rest if key in self.rows]:
            rest = self._less(rest, pivot, self.rows[pivot])
        return rest

    def add(self, row: Mapping[Column, Scalar]) -> None:
        if rest := self.reduced(row):
            pivot = max(rest, key=self._order)
            scale = rest[pivot].inverse()
            rest = {key: value * scale for key, value in rest.items()}
            for key, old in self.rows.items():
                if pivot in old:
                    self.rows[key] = self._less(old, pivot, rest)
            self.rows[pivot] = rest
