"""The value of some spinor lines as nested sums over their letters, found from their shape alone.

The first letter is paired with another, or gives its mass, or joins the antisymmetrized product that
an open line ends as. What is left is a node for the other letters. Equal nodes are one object, so
diagrams share both the plan and the values of its nodes.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from ....core.limits import require
from ....core.progress import report
from .chords import Chords, Multiplier

MASS = 0
"""An edge's choice. A positive one is the partner's place, and −1 − n the end of line n."""

CLOSED, OPEN, AXIAL = range(3)
"""How a line ends. A loop with γ5 is an open line of which only the part of rank 4 counts."""

Links = tuple[tuple[int, int], ...]
"""Two lines, for each index that is summed between their ends."""


class Shape(NamedTuple):
    letters: tuple[tuple[int, int, bool], ...]  # in the order of the sums: position, line, has mass
    chords: tuple[tuple[int, int, int], ...]  # two positions, and the mask of lines met once
    ends: tuple[int, ...]
    dimension: int | None


class Node:
    """Either `edges`, each (choice, factor, node), or `values` in the basis of (d choose k)."""

    __slots__ = ("edges", "is_scalar", "values")

    def __init__(
        self,
        edges: tuple[tuple[int, int, "Node"], ...],
        values: tuple[tuple[Links, tuple[int, ...]], ...],
    ) -> None:
        self.edges, self.values = edges, values
        self.is_scalar: bool = all(
            choice >= 0 and node.is_scalar for choice, _, node in edges
        ) and not any(links for links, _ in values)


Scaled = tuple[int, Node | None]
_State = tuple[int, int, tuple[int, ...]]
"""Masks of the letters left and of the masses that change sign; and the rank at each end so far."""


class _Pool:
    """The weights with which one state is reached."""

    def __init__(self) -> None:
        self.arrivals: list[Any] = []
        self.count = 0
        self.exits: list[tuple[int, int, _Pool, int]] = []  # choice, sign, pool, first row there
        self.nodes: list[Scaled] = []  # for each distinct weight
        self.rows: list[tuple[int, int]] = []  # for each arrival, its factor and distinct weight

    def add(self, weights: Any) -> int:
        self.arrivals.append(weights)
        self.count += len(weights)
        return self.count - len(weights)

    def distinct(self) -> Any:
        """The weights up to a factor."""
        weights = np.concatenate(self.arrivals) if self.arrivals[1:] else self.arrivals[0]
        self.arrivals = []
        if len(weights) == 1:
            self.rows = [(1, 0)]
            return weights
        leading = weights[np.arange(len(weights)), (weights != 0).argmax(axis=1)]
        factors = np.gcd.reduce(weights, axis=1) * np.sign(leading)
        weights = weights // np.where(factors, factors, 1)[:, None]
        data, size = weights.tobytes(), weights.shape[1] * weights.itemsize
        seen: dict[bytes, int] = {}
        numbers = [
            seen.setdefault(data[n : n + size], len(seen)) for n in range(0, len(data), size)
        ]
        self.rows = list(zip(factors.tolist(), numbers))
        return np.frombuffer(b"".join(seen), np.int64).reshape(len(seen), -1)

    def results(self) -> list[Scaled]:
        return [(factor * self.nodes[n][0], self.nodes[n][1]) for factor, n in self.rows]


class Planner:
    def __init__(self) -> None:
        self._nodes: dict[Any, Node] = {}
        self._plans: dict[Any, list[Scaled]] = {}
        self._chords: dict[Any, Chords] = {}

    def plan(self, shape: Shape, masks: tuple[int, ...]) -> list[Scaled]:
        """For each mask, the value with only those letters."""
        if (shape, masks) not in self._plans:
            if shape.chords not in self._chords:
                ends, lines = (
                    [chord[:2] for chord in shape.chords],
                    [chord[2] for chord in shape.chords],
                )
                self._chords[shape.chords] = Chords(ends, lines)
            self._plans[shape, masks] = _Search(shape, self._chords[shape.chords], self).run(masks)
        return self._plans[shape, masks]

    def inner(self, edges: Sequence[tuple[int, int, Node]]) -> Scaled:
        if not edges:
            return 0, None
        factor = math.gcd(*[edge[1] for edge in edges]) * (1 if edges[0][1] > 0 else -1)
        key = tuple(edges if factor == 1 else [(c, f // factor, node) for c, f, node in edges])
        return factor, self._nodes.get(key) or self._nodes.setdefault(key, Node(key, ()))

    def leaf(self, values: Sequence[tuple[Links, Sequence[int]]]) -> Scaled:
        numbers = [number for _, own in values for number in own if number]
        if not numbers:
            return 0, None
        factor = math.gcd(*numbers) * (1 if numbers[0] > 0 else -1)
        key = tuple(
            [(links, tuple([n // factor for n in own])) for links, own in values if any(own)]
        )
        return factor, self._nodes.get(key) or self._nodes.setdefault(key, Node((), key))


class _Search:
    """Down through the states with the weights of the chords, and up again with the nodes."""

    def __init__(self, shape: Shape, chords: Chords, planner: Planner) -> None:
        self.shape, self.chords, self.planner = shape, chords, planner
        letters = shape.letters
        self.right = [sum(1 << k for k, o in enumerate(letters) if o[0] > a) for a, _, _ in letters]
        self.massive = sum(1 << k for k, (_, _, mass) in enumerate(letters) if mass)
        self.ended = [line for line, end in enumerate(shape.ends) if end != CLOSED]
        self.most = shape.dimension or len(letters) + len(shape.chords)
        self.levels: list[dict[_State, _Pool]] = [{} for _ in range(len(letters) + 1)]
        self._multipliers: dict[tuple[int, int], Multiplier] = {}

    def _pool(self, mask: int, flips: int, ranks: tuple[int, ...]) -> _Pool:
        level = self.levels[(mask & -mask).bit_length() - 1]
        state = mask, flips & mask & self.massive, ranks
        return level.get(state) or level.setdefault(state, _Pool())

    def _multiplier(self, first: int, other: int) -> Multiplier:
        """For a pair of letters, or for a letter and the end of line −1 − other."""
        if (first, other) not in self._multipliers:
            a, line, _ = self.shape.letters[first]
            b, other_line = self.shape.letters[other][:2] if other >= 0 else (math.inf, -1 - other)
            crossed = self.chords.crossed_by(min(a, b), max(a, b))
            self._multipliers[first, other] = self.chords.pair(crossed, 1 << line ^ 1 << other_line)
        return self._multipliers[first, other]

    def _can_finish(self, mask: int, ranks: tuple[int, ...]) -> bool:
        if not self.ended:
            return bool(mask & self.massive) or not mask.bit_count() % 2
        links = len(self.shape.chords) if self.ended[1:] else 0
        ends = self.shape.ends
        return all(ranks[n] + links + mask.bit_count() >= 4 for n in self.ended if ends[n] == AXIAL)

    def _choices(self, first: int, state: _State) -> Iterator[tuple[int, int, int | None, _State]]:
        """The choice, its sign, the partner, and the next state. A sign counts the letters that a
        pair spans as if all will be paired; `flips` mends that for those that give their mass."""
        mask, flips, ranks = state
        rest, right = mask ^ 1 << first, self.right
        if self.massive >> first & 1:
            yield MASS, -1 if flips >> first & 1 else 1, None, (rest, flips, ranks)
        others = [other for other in range(first + 1, len(right)) if rest >> other & 1]
        for place, other in enumerate(others, 1):
            left = rest ^ 1 << other
            between = (right[first] ^ right[other]) & left
            yield place, -1 if between.bit_count() % 2 else 1, other, (left, flips ^ between, ranks)
        for line in self.ended:
            if ranks[line] < self.most:
                passed, raised = (
                    right[first] & rest,
                    (*ranks[:line], ranks[line] + 1, *ranks[line + 1 :]),
                )
                sign = -1 if passed.bit_count() % 2 else 1
                yield -1 - line, sign, -1 - line, (rest, flips ^ passed, raised)

    def _linkings(self, ranks: tuple[int, ...], weights: Any) -> list[tuple[Links, Any]]:
        """The ways to sum indices between ends, each with its weights."""
        ways: list[tuple[Links, Any]] = [((), weights)]
        for pair in itertools.combinations(self.ended, 2):
            multiplier = self.chords.pair(0, 1 << pair[0] | 1 << pair[1])
            for links, linked in list(ways):
                while (linked := multiplier.times(linked)).any():
                    ways.append((links := (*links, pair), linked))

        def fits(links: Links, line: int) -> bool:
            rank = ranks[line] + sum(line in pair for pair in links)
            return rank == 4 if self.shape.ends[line] == AXIAL else rank <= self.most

        return [way for way in ways if all(fits(way[0], line) for line in self.ended)]

    def run(self, masks: Sequence[int]) -> list[Scaled]:
        starts = [self._pool(mask, 0, (0,) * len(self.shape.ends)) for mask in masks]
        firsts = [pool.add(self.chords.unit) for pool in starts]
        sizes, count = {}, 0
        for first, level in enumerate(self.levels[:-1]):
            report("planning", first, len(self.levels))
            for state, pool in level.items():
                weights = pool.distinct()
                sizes[pool] = len(weights)
                for choice, sign, other, after in (
                    self._choices(first, state) if weights.any() else ()
                ):
                    multiplier = None if other is None else self._multiplier(first, other)
                    if self._can_finish(after[0], after[2]) and not (
                        multiplier and multiplier.is_zero
                    ):
                        target = self._pool(*after)
                        row = target.add(multiplier.times(weights) if multiplier else weights)
                        pool.exits.append((choice, sign, target, row))
                        count += 20 + len(weights) * (1 + weights.shape[1] // 32)
                require("states", count, "the work to pair the γ matrices of a diagram")
        results: dict[_Pool, list[Scaled]] = {}
        for (_, _, ranks), pool in self.levels[-1].items():
            weights = pool.distinct()
            ways = [
                (links, self.chords.values(w, self.shape.dimension))
                for links, w in self._linkings(ranks, weights)
            ]
            leaves = ([(links, values[n]) for links, values in ways] for n in range(len(weights)))
            pool.nodes = list(map(self.planner.leaf, leaves))
            results[pool] = pool.results()
        for level in reversed(self.levels[:-1]):
            for pool in level.values():
                edges: list[list[Any]] = [[] for _ in range(sizes[pool])]
                for choice, sign, target, row in pool.exits:
                    for own, (factor, node) in zip(edges, results[target][row : row + len(edges)]):
                        if factor:
                            own.append((choice, factor * sign, node))
                pool.nodes = list(map(self.planner.inner, edges))
                results[pool] = pool.results()
        return [results[pool][row] for pool, row in zip(starts, firsts)]
