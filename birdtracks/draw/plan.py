"""A diagram as columns: blocks that stand in them, and chords that join blocks across each gap."""

import itertools
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..core.diagram import Diagram
from ..core.vertex import Vertex
from .sketch import BARS, Request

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
        self, order: list[Block], chords: Iterable[Chord], flipped: Iterable[int] = ()
    ) -> None:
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
            for n, own in enumerate(side)
            for end in own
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

    def _best_place(
        self, block: Block, others: list[Block], gaps: Sequence[int], wish: float
    ) -> int:
        ranks: dict[Block, float] = {other: n for n, other in enumerate(others)}
        beside = [
            n for n, o in enumerate(others) if o.first <= block.last and block.first <= o.last
        ]
        lowest = max((n + 1 for n in beside if others[n].role == "top"), default=0)
        highest = min((n for n in beside if others[n].role == "bottom"), default=len(others))
        bounds = [lowest, *(n + 1 for n in beside if lowest <= n < highest), highest + 1]
        places = {min(max(round(wish), low), high - 1) for low, high in itertools.pairwise(bounds)}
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
            for own, other in (chord, chord[::-1])
            if own.block is block and other.side == RIGHT and other.block in order
        ]
        return sum(sources) / len(sources) if sources else 0

    def port_orders(self) -> dict[tuple[Block, int], list[int]]:
        """The ends on each side of each block, from the top down, so that neighbours do not cross."""
        ranks, keys = self.ranks, {}
        for chords in self.gaps.values():
            for n, chord in enumerate(chords):
                for turn, (own, other) in enumerate((chord, chord[::-1])):
                    here, there = self.slot(own, ranks), self.slot(other, ranks)
                    parallel = (n if here < there else -n) if here != there else 2 * n + turn
                    keys[own] = (-((there - here) % 1e6), parallel)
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
    if vertex.matrix_ports:
        return vertex.matrix_ports[:1], vertex.matrix_ports[1:]
    alike = len({vertex.ports[port] for port in glyph.left}) == 1
    return (glyph.left, glyph.right) if alike else ((), ())


class _Arranger:
    """Chooses which way each vertex faces, and its column."""

    def __init__(self, request: Request) -> None:
        self.request, self.diagram, self.frame = request, request.diagram, request.frame
        diagram = self.diagram
        self.facing: dict[int, int] = {}  # for each end, the side that it is on if not flipped
        for n, vertex in enumerate(diagram.vertices):
            for side, ports in enumerate(fixed_sides(vertex)):
                self.facing.update((diagram.offsets[n] + port, side) for port in ports)
        for end, (name, _) in enumerate(diagram.legs):
            if name in self.frame.left or name in self.frame.right:
                self.facing[end] = RIGHT if name in self.frame.left else LEFT
        self.flipped: dict[int, bool] = {-1: False} | {
            n: pin.flipped for n, pin in request.pins.items()
        }
        self.depth = self._depths()
        self._orient()

    def ends(self, vertex: int) -> range:
        return range(*self.diagram.offsets[vertex : vertex + 2])

    def far(self, end: int) -> int:
        return self.diagram.owners[self.diagram.wiring[end]][0]

    def side(self, end: int) -> int | None:
        flipped = self.flipped.get(self.diagram.owners[end][0])
        return None if end not in self.facing or flipped is None else self.facing[end] ^ flipped

    def _depths(self) -> dict[int, int]:
        """How far to the right each vertex belongs, by its distances from the two sides."""
        depth: dict[int, int] = {}
        for part in self.diagram.components():
            touching = [
                [
                    n
                    for n in part
                    for e in self.ends(n)
                    if self.far(e) < 0 and self.facing.get(self.diagram.wiring[e]) == side
                ]
                for side in (RIGHT, LEFT)
            ]
            left, right = (
                self._distances(own) for own in (touching if any(touching) else (part[:1], []))
            )
            depth |= {n: left.get(n, 0) - right.get(n, 0) for n in part}
        return depth

    def _distances(self, sources: Sequence[int]) -> dict[int, int]:
        found = dict.fromkeys(sources, 0)
        for vertex in (queue := list(found)):
            for other in map(self.far, self.ends(vertex)):
                if other >= 0 and other not in found:
                    found[other] = found[vertex] + 1
                    queue.append(other)
        return found

    def _votes(self, vertex: int) -> float:
        """Above zero if the vertex's lines run straighter when it is flipped."""
        votes = 0.0
        for end in (
            end for end in self.ends(vertex) if end in self.facing and self.far(end) != vertex
        ):
            other, far = self.diagram.wiring[end], self.far(end)
            if (side := self.side(other)) is not None:
                votes += 1 if side == self.facing[end] else -1
            elif far >= 0 and other not in self.facing:
                votes += (
                    0.01
                    * (self.depth[far] - self.depth[vertex])
                    * (1 if self.facing[end] == LEFT else -1)
                )
        return votes

    def _orient(self) -> None:
        free = [n for n in range(len(self.diagram.vertices)) if n not in self.flipped]
        votes = {n: self._votes(n) for n in free}
        while votes:
            vertex = max(votes, key=lambda n: (abs(votes[n]), -n))
            self.flipped[vertex] = votes.pop(vertex) > 0
            votes |= {n: self._votes(n) for n in map(self.far, self.ends(vertex)) if n in votes}
        for vertex in free:
            if own := self._votes(vertex):
                self.flipped[vertex] = own > 0

    def _before(self) -> list[tuple[int, int]]:
        """Pairs of vertices that should stand in this order."""
        pairs = []
        for end, other in enumerate(self.diagram.wiring):
            a, b = self.diagram.owners[end][0], self.diagram.owners[other][0]
            if min(a, b) >= 0 and a != b:
                sides = self.side(end), self.side(other)
                loose = sides == (None, None) and (self.depth[a], a) < (self.depth[b], b)
                if loose or sides in ((RIGHT, LEFT), (RIGHT, None), (None, LEFT)):
                    pairs.append((a, b))
        return pairs

    def columns(self) -> dict[int, float]:
        pins, rank, pairs = self.request.pins, self.request.rank, self._before()
        old = {n: round(pin.centre.real, 3) for n, pin in pins.items()} or rank
        pairs = [(a, b) for a, b in pairs if a not in old or b not in old or old[a] < old[b]]
        places = sorted(set(old.values()))
        forced = [
            (a, b)
            for x, y in itertools.pairwise(places)
            for a in old
            if old[a] == x
            for b in old
            if old[b] == y
        ]
        earlier: dict[int, list[int]] = {n: [] for n in self.depth}
        for a, b in pairs + forced * 50:
            earlier[b].append(a)
        column: dict[int, float] = {}
        while len(column) < len(earlier):
            waiting = (n for n in earlier if n not in column)
            vertex = min(waiting, key=lambda n: (sum(a not in column for a in earlier[n]), n))
            column[vertex] = 1 + max((column[a] for a in earlier[vertex] if a in column), default=0)
        for vertex in reversed(
            list(column)
        ):  # what has no tie to the left moves up to its neighbour
            later = [
                column[b] for a, b in pairs + forced if a == vertex and column[b] > column[vertex]
            ]
            if (
                later
                and not earlier[vertex]
                and len(self.ends(vertex)) <= sum(a == vertex for a, _ in pairs)
            ):
                column[vertex] = min(later) - 1
        for part in self.diagram.components() if not old else ():
            sides = {
                self.facing.get(self.diagram.wiring[e])
                for n in part
                for e in self.ends(n)
                if self.far(e) < 0
            }
            move = {frozenset([RIGHT]): -1000, frozenset([LEFT]): 1000}.get(frozenset(sides), 0)
            column |= {n: column[n] + move for n in part}
        return column


def in_columns(request: Request) -> Plan:
    arranger, diagram, frame = _Arranger(request), request.diagram, request.frame
    columns = arranger.columns()
    names = {leg.name: end for end, leg in enumerate(diagram.legs)}
    place = {end: columns[vertex] for vertex in columns for end in arranger.ends(vertex)}
    place |= {
        names[name]: x for side, x in ((frame.left, -1e6), (frame.right, 1e6)) for name in side
    }
    for side, nudge in ((frame.top, 0.001), (frame.bottom, 0.0013)):
        last = -1e5
        for end in (names[name] for name in side):
            last = place[end] = max(last, min(place.get(diagram.wiring[end], 0), 1e5)) + nudge
    number = {x: n for n, x in enumerate(sorted({-1e6, 1e6, *place.values()}))}

    def toward(end: int) -> int:
        side, other = arranger.side(end), diagram.wiring[end]
        if side is None and diagram.owners[end][0] == diagram.owners[other][0] >= 0:
            return LEFT if end < other else RIGHT  # a trace, which closes over the top
        return (LEFT if place[other] < place[end] else RIGHT) if side is None else side

    blocks = [
        Block("legs", 0, 0, sides=([], [[names[name]] for name in frame.left])),
        Block(
            "legs",
            len(number) - 1,
            len(number) - 1,
            sides=([[names[name]] for name in frame.right], []),
        ),
    ]
    for role, side in (("top", frame.top), ("bottom", frame.bottom)):
        for end in (names[name] for name in side):
            blocks.append(Block(role, number[place[end]], number[place[end]]))
            blocks[-1].sides[toward(end)].append([end])
    wishes = {}
    for n, vertex in enumerate(diagram.vertices):
        sides = {end: toward(end) for end in arranger.ends(n)}
        if vertex.glyph.shape == "half bar":
            pull = sum(
                (2 * side - 1) * (1 + (arranger.far(end) < 0) / 8) for end, side in sides.items()
            )
            faces_left = request.pins[n].flipped if n in request.pins else pull < 0
            arranger.flipped[n], sides = (
                faces_left,
                dict.fromkeys(sides, LEFT if faces_left else RIGHT),
            )
        blocks.append(
            Block(
                "vertex",
                number[columns[n]],
                number[columns[n]],
                n,
                _groups(diagram, n, sides, request.untangle),
            )
        )
        if n in request.pins:
            wishes[blocks[-1]] = request.pins[n].centre.imag
    plan = Plan(
        blocks, _chords(diagram, blocks), (n for n, flipped in arranger.flipped.items() if flipped)
    )
    plan.untangle(wishes)
    return plan


def _groups(
    diagram: Diagram, number: int, sides: Mapping[int, int], untangle: bool
) -> tuple[list[list[int]], list[list[int]]]:
    """Lines may be untangled wherever the page can still show their order."""
    vertex, offset = diagram.vertices[number], diagram.offsets[number]
    ordered = (
        vertex.glyph.shape not in BARS and bool(vertex.glyph.left) and bool(fixed_sides(vertex)[0])
    )
    groups: tuple[dict[int, list[int]], dict[int, list[int]]] = ({}, {})
    for end, side in sides.items():
        key = vertex.symmetry.block_of[end - offset] if ordered else 0
        groups[side].setdefault(
            key if untangle or vertex.glyph.shape not in BARS else end, []
        ).append(end)
    return list(groups[LEFT].values()), list(groups[RIGHT].values())


def _chords(diagram: Diagram, blocks: list[Block]) -> list[Chord]:
    """Each line is one chord, or two chords and a track; the tracks are added to `blocks`."""
    plugs = {
        end: Plug(block, side, end)
        for block in blocks
        for side, groups in enumerate(block.sides)
        for group in groups
        for end in group
    }
    chords = []
    for end, other in enumerate(diagram.wiring):
        first, second = plugs[end], plugs[other]
        if first.gap < second.gap:
            blocks.append(track := Block("track", first.gap, second.gap - 1))
            chords += [(first, Plug(track, LEFT, -1)), (Plug(track, RIGHT, -1), second)]
        elif first.gap == second.gap and end < other:
            chords.append((first, second))
    return chords
