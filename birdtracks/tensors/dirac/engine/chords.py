"""What summed indices contribute to each way of pairing a line's other γ matrices.

The trace of a word is a sum over the pairings of its letters, with a sign for each crossing. Draw each
summed index as a chord among them. To find the coefficient of one pairing, let each of its pairs be a
unit vector in a direction of its own. A chord runs over those directions and all the other ones.
Two lines that cross give −1 if their directions differ, and +1 if they agree. So the coefficient is a
sum over the ways to share out the chords among the directions.

In tr(γ^a γ^p γ_a γ^q), the chord crosses the pair (p, q). It has the pair's direction once, for +1, and
another one d − 1 times, for −1. So the coefficient of p·q is (2 − d) tr(1).

To do that sum for many chords, count every crossing as −1 at first, and give each direction a *weight*
that corrects this. A weight has an entry for each set S of chords that may take its direction. For a
direction that no pair has, f[S] is −1 for each crossing within S. For that of the pair e, f_e[S] has
another −1 for each chord of S that crosses e. Weights are multiplied by summing over the ways to part a
set in two (a subset convolution). There are d directions, and each pair replaces one f by its f_e. So a
pairing has the weight f^d Π (f_e / f), whose entry for all chords is the coefficient.

Above, f = [1, 1] and f_e = [1, −1]. So f^(d−1) f_e = [1, d − 2], and the one crossing makes that 2 − d.

As f − 1 is nilpotent, f^d is the polynomial Σ (d choose k) (f − 1)^k. With several spinor lines, a
direction must meet each line an even number of times, or the entry is zero.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ....core.errors import LimitError

_MATRICES_UP_TO = 7  # chords; a product with more is quicker from its entries that are not zero
_EXACT_IN_FLOATS = 2**53

Weights = Any
"""An integer array with a weight in each row. Column s is for the chords whose bits are set in s."""


class Chord(NamedTuple):
    """Places count through all words of a group."""

    first: int
    second: int
    lines: int  # a bit for each spinor line that it meets just once


@lru_cache(maxsize=16)
def _partings(count: int) -> tuple[Any, Any, Any]:
    """Each set with each of its subsets, sorted by set; and where each set starts."""
    sets = subsets = np.zeros(1, np.int64)
    for chord in range(count):
        sets = np.concatenate([sets, sets | 1 << chord, sets | 1 << chord])
        subsets = np.concatenate([subsets, subsets, subsets | 1 << chord])
    order = np.argsort(sets, kind="stable")
    every = np.arange(1 << count, dtype=np.int64)
    return sets[order], subsets[order], np.searchsorted(sets[order], every)


class Multiplier:
    """Multiplies weights by a fixed one."""

    def __init__(self, weight: Any) -> None:
        count = len(weight).bit_length() - 1
        self.is_zero, self._growth = not weight.any(), int(np.abs(weight).sum())
        sets, self._subsets, self._starts = _partings(count)
        self._entries, self._matrix = weight[sets ^ self._subsets], None
        if count <= _MATRICES_UP_TO:
            self._matrix = np.zeros((len(weight), len(weight)), np.float64)
            self._matrix[self._subsets, sets] = self._entries

    def times(self, weights: Weights) -> Weights:
        if int(np.abs(weights).max()) * self._growth >= _EXACT_IN_FLOATS:
            raise LimitError("too many indices are summed on these spinor lines")
        if self._matrix is not None:
            return (weights @ self._matrix).astype(np.int64)
        blocks = np.array_split(weights, 1 + len(weights) * len(self._entries) // 2_000_000)
        products = (block[:, self._subsets] * self._entries for block in blocks)
        return np.concatenate([np.add.reduceat(part, self._starts, axis=1) for part in products])


class Chords:
    """The weights for one arrangement of chords."""

    def __init__(self, chords: Sequence[Chord]) -> None:
        self._chords = chords
        # For each set of chords: −1 to its crossings, the lines that it meets oddly, −1 to its size.
        signs, lines, parities = np.ones(1, np.int64), np.zeros(1, np.int64), np.ones(1, np.int64)
        for n, chord in enumerate(chords):
            crossed = np.arange(1 << n, dtype=np.int64) & self.crossed_by(chord.first, chord.second)
            signs = np.concatenate([signs, signs * parities[crossed]])
            lines = np.concatenate([lines, lines ^ chord.lines])
            parities = np.concatenate([parities, -parities])
        self._signs, self._lines, self._parities = signs, lines, parities
        self.unit = np.zeros((1, len(signs)), np.int64)
        self.unit[0, 0] = 1
        f_less_one = Multiplier(signs * (lines == 0) - self.unit[0])
        powers = [self.unit]
        for _ in chords:
            powers.append(f_less_one.times(powers[-1]))
        self._powers = np.concatenate(powers)
        self._over_f = Multiplier((-1) ** np.arange(len(powers), dtype=np.int64) @ self._powers)
        self._pairs: dict[tuple[int, int], Multiplier] = {}

    def crossed_by(self, first: float, second: float) -> int:
        """The set of chords that cross a line between two places."""
        crosses = ((first < a < second) != (first < b < second) for a, b, _ in self._chords)
        return sum(1 << n for n, does in enumerate(crosses) if does)

    def pair(self, crossed: int, lines: int) -> Multiplier:
        """f_e / f, and the sign of its crossings, for a pair that meets these lines just once."""
        if (crossed, lines) not in self._pairs:
            every = np.arange(len(self._signs), dtype=np.int64)
            signs = self._parities[every & crossed] * self._parities[crossed]
            weight = self._signs * signs * (self._lines == lines)
            self._pairs[crossed, lines] = Multiplier(self._over_f.times(weight[None])[0])
        return self._pairs[crossed, lines]

    def coefficients(self, weights: Weights, dimension: int | None) -> list[list[int]]:
        """Each weight times f^d, at all chords: as the factors of (d choose 0), (d choose 1), ...,
        or in a given dimension as one number."""
        # Reversed, the columns are those of the complementary sets.
        columns = self._powers[:, ::-1].T * self._signs[-1]
        if dimension is not None:
            binomials = [[math.comb(dimension, k)] for k in range(len(self._powers))]
            columns = columns.astype(object) @ np.array(binomials, object)
            if int(np.abs(columns).sum()) < 2**63:
                columns = columns.astype(np.int64)
        if int(np.abs(weights).max()) * int(np.abs(columns).sum(axis=0).max()) >= 2**63:
            weights, columns = weights.astype(object), columns.astype(object)
        return (weights @ columns).tolist()
