"""The states of a sweep: pairings of the open strands, each with a polynomial in the loop's value.

All states are rows of two NumPy tables, so joining one more pairing on costs a few operations on
whole columns. To join the pair (a, b) is to make the partners of a and b each other's partners; if
they were a and b themselves, a loop has closed. A strand that is new is its own far end. Afterwards
equal rows are brought together by sorting, and their polynomials are added.

With the strands a b c e, the state (ab)(ce) is the row [1, 0, 3, 2]. Joining (bc) on leaves (ae).
Joining (ab) on instead leaves (ce), and shifts the polynomial by one power.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from ..core.limits import require
from .signs import Pair

_MIXER = np.uint64(0x9E3779B97F4A7C15)
_ENTRIES_A_STATE = 12  # the limit counts a state with a longer polynomial as several


class States:
    """Row r pairs strand k with strand partners[r, k]; its coefficient is the polynomial
    sum of numbers[r, n] x^(lowest + n), where x is the value of a loop.
    """

    def __init__(self) -> None:
        self.strands: list[Hashable] = []
        self.partners: Any = np.zeros((1, 0), np.uint8)
        self.numbers: Any = np.ones((1, 1), np.int32)
        self.lowest = 0
        self.origins: Any = None  # in a batch, the start that each row comes from

    @staticmethod
    def batch(partners: Any, origins: Any, numbers: Any, powers: Any) -> "States":
        """Pairings of the strands 0, 1, ..., each times a number and a power of the loop. Those of
        different origins are swept at once, and never added up."""
        states = States()
        states.strands, states.origins = list(range(partners.shape[1])), origins
        states.partners = partners.astype(_strand_type(partners.shape[1]))
        states.lowest = int(powers.min(initial=0))
        shape = len(partners), int(powers.max(initial=0)) - states.lowest + 1
        states.numbers = np.zeros(shape, _holding(int(np.abs(numbers).max(initial=0))))
        states.numbers[np.arange(len(partners)), powers - states.lowest] = numbers
        return states

    def partners_of(self, strands: Iterable[Hashable]) -> Any:
        """The pairings, with the strands numbered in this order."""
        order = np.array([self.strands.index(strand) for strand in strands], np.intp)
        return np.argsort(order)[self.partners[:, order]]

    def __iter__(self) -> Iterator[tuple[list[int], list[Pair]]]:
        strands = self.strands
        for row, numbers in zip(self.partners.tolist(), self.numbers.tolist()):
            yield numbers, [(strands[a], strands[b]) for a, b in enumerate(row) if a < b]

    def __len__(self) -> int:
        return len(self.partners)

    def multiply(
        self, terms: Sequence[tuple[int, int, Sequence[Pair]]], null: Sequence[Pair] = ()
    ) -> None:
        """Join a sum on. Each term is an integer, a power of the loop, and a pairing of the same
        strands; those that are open already get closed. States with a pair in `null` are dropped."""
        touched = [strand for pair in terms[0][2] for strand in pair]
        old = set(self.strands)
        # While joining, the old strands keep their numbers, and the new ones follow.
        slots = {s: n for n, s in enumerate(self.strands + [s for s in touched if s not in old])}
        closed = old.intersection(touched)
        strands = [strand for strand in slots if strand not in closed]
        size = len(self) * len(terms) * max(1, self.numbers.shape[1] // _ENTRIES_A_STATE)
        require("states", size * max(1, len(slots) // 32), "the number of states of a sweep")
        kept = np.array([slots[strand] for strand in strands], np.intp)
        renumber = np.zeros(len(slots), _strand_type(len(slots)))
        renumber[kept] = np.arange(len(kept))
        forbidden = [(slots[a], slots[b]) for a, b in null]
        rows, sources, shifts, factors = [], [], [], []
        for factor, power, pairs in terms:
            partners, loops = self._joined([(slots[a], slots[b]) for a, b in pairs], renumber)
            alive = np.ones(len(self), bool)
            for a, b in forbidden:
                alive &= partners[a] != b
            source = np.flatnonzero(alive)
            rows.append(renumber[partners[kept]].T[source])
            sources.append(source)
            shifts.append(loops[source] + power)
            factors.append(factor)
        self.strands = strands
        self._merge(np.concatenate(rows), sources, shifts, factors)

    def _joined(self, pairs: list[tuple[int, int]], renumber: Any) -> tuple[Any, Any]:
        """The partners after one pairing is joined on, with a row for each slot and a column for
        each state; and how many loops each state has closed."""
        count, old = self.partners.shape
        partners = np.zeros((len(renumber), count), renumber.dtype)
        partners[:old] = self.partners.T
        flat, column = partners.reshape(-1), np.arange(count)
        loops = np.zeros(count, np.int32)
        for a, b in pairs:
            first = partners[a].astype(np.intp) if a < old else a
            second = partners[b].astype(np.intp) if b < old else b
            if a < old and b < old:
                loops += first == b
            flat[first * count + column] = second
            flat[second * count + column] = first
        return partners, loops

    def _merge(self, rows: Any, sources: list[Any], shifts: list[Any], factors: list[int]) -> None:
        """Take new rows, which come in one block for each term. A row's polynomial is that of its
        source among the old states, times its term's factor and the loop to its shift."""
        if not len(rows):
            self.partners, self.numbers = rows, self.numbers[:0]
            self.origins = None if self.origins is None else self.origins[:0]
            return
        source = np.concatenate(sources)
        order, starts = _grouped(rows, None if self.origins is None else self.origins[source])
        source, shift = source[order], np.concatenate(shifts)[order]
        most_merged = int(np.diff(starts, append=len(rows)).max())
        dtype = _holding(int(np.abs(self.numbers).max()) * max(map(abs, factors)) * most_merged)
        factor = np.repeat(np.array(factors, dtype), [len(part) for part in sources])[order]
        low, high, degree = int(shift.min()), int(shift.max()), self.numbers.shape[1]
        # A window on the padded polynomials shifts each by its own number of loops in one gather.
        padded = np.zeros((len(self), degree + 2 * (high - low)), dtype)
        padded[:, high - low : high - low + degree] = self.numbers
        windows = np.lib.stride_tricks.sliding_window_view(padded, degree + high - low, axis=1)
        spread = windows[source, high - shift]
        spread *= factor[:, None]
        numbers = np.add.reduceat(spread, starts, dtype=dtype)
        nonzero = numbers != 0
        alive, used = nonzero.any(axis=1), np.flatnonzero(nonzero.any(axis=0))
        first, last = (int(used[0]), int(used[-1])) if len(used) else (0, 0)
        self.partners = rows[order[starts[alive]]]
        self.numbers = numbers[alive, first : last + 1]
        self.lowest += low + first
        if self.origins is not None:
            self.origins = self.origins[source[starts[alive]]]


def _strand_type(count: int) -> Any:
    return np.uint8 if count < 256 else np.uint32


def _holding(bound: int) -> Any:
    """The narrowest type for integers up to a bound; those of Python never overflow."""
    return np.int32 if bound < 2**31 else np.int64 if bound < 2**63 else object


def _grouped(rows: Any, origins: Any) -> tuple[Any, Any]:
    """An order that brings equal rows of one origin together, and where each run starts.

    Rows are sorted by a hash but compared in full, so a collision can only leave two runs unmerged.
    """
    per_word = 8 // rows.itemsize
    padded = np.zeros((len(rows), (rows.shape[1] // per_word + 1) * per_word), rows.dtype)
    padded[:, : rows.shape[1]] = rows
    words = [*padded.view(np.uint64).T, *([] if origins is None else [origins.astype(np.uint64)])]
    key = np.zeros(len(rows), np.uint64)
    for word in words:
        key = (key ^ word) * _MIXER
        key ^= key >> np.uint64(29)
    order = np.argsort(key)
    new = np.zeros(len(rows), bool)
    new[0] = True
    for word in words:
        ordered = word[order]
        new[1:] |= ordered[1:] != ordered[:-1]
    return order, np.flatnonzero(new)
