"""What summed indices do to the ways of pairing a line's other γ matrices.

Draw each summed index as a chord. To find the coefficient of one pairing of the slashed vectors, give
each pair a direction of its own; each chord then runs over those and the remaining directions. The
value is a sign for each crossing of unlike directions, if each direction meets each line an even
number of times. So it is a sum over the ways to share the chords out among directions.

A weight holds a number for each set of chords, and the product of two sums over the ways to part a
set in two. With f for one direction alone and f_e for that of the pair e, a pairing has the weight
f^d Π (f_e / f), of which the entry for all chords is wanted.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ....core.errors import LimitError
from .words import MOST_CHORDS

_MATRICES_UP_TO = 7  # chords; a product with more is quicker from its entries that are not zero
_EXACT_IN_FLOATS = 2**53


@lru_cache(maxsize=MOST_CHORDS + 1)
def _partings(count: int) -> tuple[Any, Any, Any]:
    """Each set with each of its subsets, sorted by set; and where each set starts."""
    sets = subsets = np.zeros(1, np.intp)
    for chord in range(count):
        sets = np.concatenate([sets, sets | 1 << chord, sets | 1 << chord])
        subsets = np.concatenate([subsets, subsets, subsets | 1 << chord])
    order = np.argsort(sets, kind="stable")
    return sets[order], subsets[order], np.searchsorted(sets[order], np.arange(1 << count))


class Multiplier:
    """Multiplies weights, one a row, by a fixed one."""

    def __init__(self, weight: Any) -> None:
        self.weight, count = weight, len(weight).bit_length() - 1
        self.is_zero, self._growth = not weight.any(), int(np.abs(weight).sum())
        sets, self._subsets, self._starts = _partings(count)
        self._entries, self._matrix = weight[sets ^ self._subsets], None
        if count <= _MATRICES_UP_TO:
            self._matrix = np.zeros((len(weight), len(weight)))
            self._matrix[self._subsets, sets] = self._entries

    def times(self, rows: Any) -> Any:
        if int(np.abs(rows).max()) * self._growth >= _EXACT_IN_FLOATS:
            raise LimitError("too many indices are summed on these spinor lines")
        if self._matrix is not None:
            return (rows @ self._matrix).astype(np.int64)
        blocks = np.array_split(rows, 1 + len(rows) * len(self._entries) // 2_000_000)
        return np.concatenate(
            [
                np.add.reduceat(b[:, self._subsets] * self._entries, self._starts, axis=1)
                for b in blocks
            ]
        )


class Chords:
    """Chords join two positions. The lines that something meets oddly often are a mask of bits."""

    def __init__(self, chords: Sequence[tuple[int, int]], lines: Sequence[int]) -> None:
        self._chords = chords
        signs, odd, parities = np.ones(1, np.int64), np.zeros(1, np.int64), np.ones(1, np.int64)
        for n, (first, second) in enumerate(chords):
            crossed = np.arange(1 << n) & self.crossed_by(first, second)
            signs = np.concatenate([signs, signs * parities[crossed]])
            odd = np.concatenate([odd, odd ^ lines[n]])
            parities = np.concatenate([parities, -parities])
        self._signs, self._odd, self._parities = signs, odd, parities
        self.unit = np.zeros((1, len(signs)), np.int64)
        self.unit[0, 0] = 1
        excess = Multiplier(signs * (odd == 0) - self.unit[0])
        powers = [self.unit]
        for _ in chords:
            powers.append(excess.times(powers[-1]))
        self._powers = np.concatenate(powers)  # of f − 1, which is nilpotent
        self._inverse = Multiplier((-1) ** np.arange(len(powers), dtype=np.int64) @ self._powers)
        self._pairs: dict[tuple[int, int], Multiplier] = {}

    def crossed_by(self, first: float, second: float) -> int:
        inside = ((first < a < second) != (first < b < second) for a, b in self._chords)
        return sum(1 << n for n, crosses in enumerate(inside) if crosses)

    def pair(self, crossed: int, lines: int) -> Multiplier:
        """f_e / f, with the sign of the pair's crossings."""
        if (crossed, lines) not in self._pairs:
            signs = self._parities[np.arange(len(self._signs)) & crossed] * self._parities[crossed]
            own = self._signs * signs * (self._odd == lines)
            self._pairs[crossed, lines] = Multiplier(self._inverse.times(own[None])[0])
        return self._pairs[crossed, lines]

    def values(self, rows: Any, dimension: int | None) -> list[list[int]]:
        """For each weight, the coefficients of (d choose 0), (d choose 1), ...; or just the value."""
        columns = self._powers[:, ::-1].T * self._signs[-1]
        if dimension is not None:
            binomials = [[math.comb(dimension, k)] for k in range(len(self._powers))]
            columns = columns.astype(object) @ np.array(binomials, object)
            if int(np.abs(columns).sum()) < 2**63:
                columns = columns.astype(np.int64)
        if int(np.abs(rows).max()) * int(np.abs(columns).sum(axis=0).max()) >= 2**63:
            rows, columns = rows.astype(object), columns.astype(object)
        return (rows @ columns).tolist()
