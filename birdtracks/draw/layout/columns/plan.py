"""A diagram as columns: blocks that stand in them, and chords that join blocks across each gap."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ....core.vertex import Vertex
from ..request import Post

LEFT, RIGHT = 0, 1
_SIFTING_WORK = 400_000  # pairs of chords that the search for fewer crossings may compare


@dataclass(eq=False)
class Block:
    """A vertex, a level stretch of line, an exit up or down, or all the legs of one side."""

    role: str  # vertex, track, top, bottom or legs
    first: int
    last: int
    vertex: int = -1
    # On each side, groups of ends from the top down; the order within a group is free.
    sides: tuple[list[list[int]], list[list[int]]] = field(default_factory=lambda: ([], []))
    stroke: str = "thick"  # of a track; the widest, unless it is known
    post: Post | None = None  # of legs that may slide


class Plug(NamedTuple):
    """One end of a chord. A track has the end -1 on both its sides."""

    block: Block
    side: int
    end: int

    @property
    def gap(self) -> int:
        """Gap k lies just before column k."""
        return self.block.last + 1 if self.side == RIGHT else self.block.first


Chord = tuple[Plug, Plug]


class Plan:
    """`order` lists all blocks from the top down. The legs are in the first and the last column."""

    def __init__(
        self,
        order: list[Block],
        chords: Iterable[Chord],
        flipped: Iterable[int] = (),
        upright: Mapping[int, int] | None = None,
    ) -> None:
        self.upright = upright or {}  # legs that rise (1) or fall (-1) straight from their vertex
        self.order = order
        self.flipped = frozenset(flipped)
        self.gaps: dict[int, list[Chord]] = {
            n: [] for n in range(1, max(b.last for b in order) + 1)
        }
        for chord in chords:
            self.gaps[chord[0].gap].append(chord)
        for block in order:
            for gap in range(block.first + 1, block.last + 1):
                self.gaps[gap].append((Plug(block, RIGHT, -1), Plug(block, LEFT, -1)))
        self._group = {
            (block, end): n
            for block in order
            for side in block.sides
            for n, group in enumerate(side)
            for end in group
        }
        self._work = 0

    def slot(self, plug: Plug, ranks: Mapping[Block, float]) -> float:
        """A place on the rim of a gap: down its left edge, and then up its right one."""
        place = 1 + ranks[plug.block] + self._group.get((plug.block, plug.end), 0) / 4096
        return place if plug.side == RIGHT else 1e6 - place

    def crossings(self, gaps: Iterable[int], ranks: Mapping[Block, float]) -> int:
        count = 0
        for gap in gaps:
            chords = sorted(
                sorted((self.slot(a, ranks), self.slot(b, ranks)))
                for a, b in self.gaps.get(gap, ())
                if a.block in ranks and b.block in ranks
            )
            self._work += len(chords) * (8 + len(chords) // 2)
            count += sum([a < c < b < d for (a, b), (c, d) in itertools.combinations(chords, 2)])
        return count

    @property
    def ranks(self) -> dict[Block, float]:
        return {block: n for n, block in enumerate(self.order)}

    @staticmethod
    def places(block: Block, others: list[Block], wish: float) -> set[int]:
        """One place in the order for each different spot in the block's own columns."""
        beside = [
            n for n, o in enumerate(others) if o.first <= block.last and block.first <= o.last
        ]
        lowest = max((n + 1 for n in beside if others[n].role == "top"), default=0)
        highest = min((n for n in beside if others[n].role == "bottom"), default=len(others))
        bounds = [lowest, *(n + 1 for n in beside if lowest <= n < highest), highest + 1]
        return {min(max(round(wish), low), high - 1) for low, high in itertools.pairwise(bounds)}

    def _best_place(
        self, block: Block, others: list[Block], gaps: Sequence[int], wish: float
    ) -> int:
        ranks: dict[Block, float] = {other: n for n, other in enumerate(others)}
        places = self.places(block, others, wish)
        best = (1e9, 0)
        for place in sorted(places, key=lambda place: (abs(place - wish), place)):
            ranks[block] = place - 0.5
            best = min(best, (self.crossings(gaps, ranks), place), key=lambda found: found[0])
            if not best[0]:
                break
        return best[1]

    def untangle(self, wishes: Mapping[Block, float]) -> None:
        """Put the blocks in from left to right, each where it crosses least; then move them singly."""
        movable = [block for block in self.order if block.role in ("vertex", "track")]
        order = [b for role in ("top", "legs", "bottom") for b in self.order if b.role == role]
        for block in sorted(
            movable, key=lambda b: (b.first, b.role != "vertex", b.last, -wishes.get(b, 0))
        ):
            wish = self._wish(block, order, wishes)
            order.insert(self._best_place(block, order, [block.first, block.last + 1], wish), block)
        self.order = order
        best = self.crossings(self.gaps, self.ranks)
        for _ in range(4):
            for block in movable:
                if not best or self._work > _SIFTING_WORK:
                    return
                place = order.index(block)
                order.remove(block)
                order.insert(
                    self._best_place(block, order, range(block.first, block.last + 2), place), block
                )
            if best == (best := self.crossings(self.gaps, self.ranks)):
                return

    def _wish(self, block: Block, order: list[Block], wishes: Mapping[Block, float]) -> float:
        """Level with what it comes from. A line that turns back goes on top, as traces do."""
        if block in wishes:
            return max(
                (n + 1 for n, other in enumerate(order) if wishes.get(other, -1e9) > wishes[block]),
                default=0,
            )
        sources = [
            order.index(other.block) + 0.5
            for chord in self.gaps[block.first]
            for near, other in (chord, chord[::-1])
            if near.block is block and other.side == RIGHT and other.block in order
        ]
        wish = sum(sources) / len(sources) if sources else 0
        if block.role != "vertex":
            return wish
        # Vertices that hang side by side keep the order in which they were written.
        earlier = (
            n + 1 for n, o in enumerate(order) if (o.role, o.first) == ("vertex", block.first)
        )
        return max([wish, *earlier])

    def port_orders(self) -> dict[tuple[Block, int], list[int]]:
        """The ends on each side of each block, from the top down, so that neighbours do not cross."""
        ranks, keys = self.ranks, {}
        for chords in self.gaps.values():
            for n, chord in enumerate(chords):
                for turn, (near, other) in enumerate((chord, chord[::-1])):
                    here, there = self.slot(near, ranks), self.slot(other, ranks)
                    parallel = (n if here < there else -n) if here != there else 2 * n + turn
                    keys[near] = (-((there - here) % 1e6), parallel)
        return {
            (block, side): [
                end
                for group in groups
                for end in sorted(
                    group, key=lambda end: keys[Plug(block, side, end)], reverse=side == LEFT
                )
            ]
            for block in self.order
            for side, groups in enumerate(block.sides)
        }


def fixed_sides(vertex: Vertex) -> tuple[Sequence[int], Sequence[int]]:
    """Ports that lie on opposite sides. The others go where their lines come from."""
    glyph = vertex.glyph
    if glyph.shape in ("placeholder", "box"):
        return glyph.left, glyph.right
    if vertex.matrix_ports:
        return vertex.matrix_ports[:1], vertex.matrix_ports[1:]
    alike = len({vertex.ports[port] for port in glyph.left}) == 1
    return (glyph.left, glyph.right) if alike else ((), ())
