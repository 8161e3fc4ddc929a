"""A first plan for a diagram: which way each vertex faces, and in which column it stands."""

import itertools
from collections.abc import Mapping, Sequence

from ....core.diagram import Diagram
from ..parts import hanging_on
from ..request import Post, Request
from ..shapes import BARS, ROUND, SIDED, Placeholder
from .plan import LEFT, RIGHT, Block, Chord, Plan, Plug, fixed_sides

_MOST_TO_LEAD_AWAY = 14


class _Arranger:
    """Chooses which way each vertex faces, and its column."""

    def __init__(self, request: Request, faces_left: Mapping[int, bool]) -> None:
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
            n: before.flipped for n, before in request.former.items()
        }
        self.flipped |= {n: False for n, v in enumerate(diagram.vertices) if v.glyph.shape == "box"}
        for n, left in faces_left.items():
            self.flipped[n] = left
            # Lines between two half bars, or to a leg, may well run round behind.
            near = (end for end in self.diagram.ends(n) if self.far(end) not in (-1, *faces_left))
            self.facing.update((end, RIGHT) for end in near)
        self.depth = self._depths()
        self._orient()
        self._lead_away()

    def _lead_away(self) -> None:
        """What hangs on one side of a vertex alone goes on in that direction."""
        diagram = self.diagram
        for n, vertex in enumerate(diagram.vertices):
            if vertex.glyph.shape in SIDED and len(diagram.vertices) <= _MOST_TO_LEAD_AWAY:
                for vertices, joints in hanging_on(diagram, diagram.ends(n), [n]):
                    sides = {self.side(end) if end in diagram.ends(n) else None for end in joints}
                    if sides in ({LEFT}, {RIGHT}):
                        steps, way = self._distances([n]), 1 if RIGHT in sides else -1
                        self.depth |= {k: self.depth[n] + way * steps[k] for k in vertices}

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
                    for e in self.diagram.ends(n)
                    if self.far(e) < 0 and self.facing.get(self.diagram.wiring[e]) == side
                ]
                for side in (RIGHT, LEFT)
            ]
            left, right = (
                self._distances(sources)
                for sources in (touching if any(touching) else (part[:1], []))
            )
            depth |= {n: left.get(n, 0) - right.get(n, 0) for n in part}
        return depth

    def _distances(self, sources: Sequence[int]) -> dict[int, int]:
        found = dict.fromkeys(sources, 0)
        for vertex in (queue := list(found)):
            for other in map(self.far, self.diagram.ends(vertex)):
                if other >= 0 and other not in found:
                    found[other] = found[vertex] + 1
                    queue.append(other)
        return found

    def _votes(self, vertex: int) -> float:
        """Above zero if the vertex's lines run straighter when it is flipped."""
        votes = 0.0
        for end in (
            end
            for end in self.diagram.ends(vertex)
            if end in self.facing and self.far(end) != vertex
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
            votes |= {
                n: self._votes(n) for n in map(self.far, self.diagram.ends(vertex)) if n in votes
            }
        for vertex in free:
            if balance := self._votes(vertex):
                self.flipped[vertex] = balance > 0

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
        # Between two half bars that face each other, the vectors of both have room.
        ends = {n for n in self.depth if len(self.diagram.ends(n)) == 1}
        for a, b in dict.fromkeys(pairs):
            if all(self.diagram.vertices[n].glyph.shape == "half bar" for n in (a, b)):
                first, second = ({*map(self.far, self.diagram.ends(n))} & ends for n in (a, b))
                pairs += [(u, v) for u in sorted(first) for v in sorted({b, *second})]
        return pairs

    def columns(self) -> dict[int, float]:
        former, rank, pairs = self.request.former, self.request.rank, self._before()
        old = {n: round(before.centre.real, 3) for n, before in former.items()} or rank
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
        for vertex in reversed(list(column)):
            # What has no tie to the left moves up to its neighbour.
            later = [
                column[b] for a, b in pairs + forced if a == vertex and column[b] > column[vertex]
            ]
            if (
                later
                and not earlier[vertex]
                and len(self.diagram.ends(vertex)) <= sum(a == vertex for a, _ in pairs)
            ):
                column[vertex] = min(later) - 1
        for part in self.diagram.components() if not old else ():
            sides = {
                self.facing.get(self.diagram.wiring[e])
                for n in part
                for e in self.diagram.ends(n)
                if self.far(e) < 0
            }
            move = -1000 if sides == {RIGHT} else 1000 if sides == {LEFT} else 0
            move *= 2 if sum(len(self.diagram.ends(n)) for n in part) == 1 else 1
            column |= {n: column[n] + move for n in part}
        return _abreast(column, pairs, self.request.abreast)


def _abreast(
    column: dict[int, float], before: Sequence[tuple[int, int]], wanted: Sequence[tuple[int, int]]
) -> dict[int, float]:
    """With each wanted pair in one column, unless the order of the vertices forbids it."""
    steps = [(a, b, 1) for a, b in before if column[a] < column[b]]
    steps += [step for a, b in wanted for step in ((a, b, 0), (b, a, 0))]
    new = dict(column)
    for _ in range(len(column) * bool(wanted)):
        late = [(b, new[a] + step) for a, b, step in steps if new[b] < new[a] + step]
        if not late:
            return new
        for vertex, least in late:
            new[vertex] = max(new[vertex], least)
    return column


def _upright_legs(request: Request, columns: dict[int, float]) -> dict[int, int]:
    """The legs that can leave straight up or down. Their vertices get columns of their own."""
    diagram, frame = request.diagram, request.frame
    names = {leg.name: end for end, leg in enumerate(diagram.legs)}
    upright: dict[int, int] = {}
    for side, way in ((frame.top, 1), (frame.bottom, -1)):
        owners = [diagram.owners[diagram.wiring[names[name]]][0] for name in side]
        if all(n >= 0 and diagram.vertices[n].glyph.shape in ROUND for n in owners):
            places = [columns[n] + 1e-6 * (n + 1) for n in owners]
            if all(a < b for a, b in itertools.pairwise(places)):
                upright |= {names[name]: way for name in side}
    for n in {diagram.owners[diagram.wiring[end]][0] for end in upright}:
        columns[n] += 1e-6 * (n + 1)
    return upright


def in_columns(request: Request, faces_left: Mapping[int, bool]) -> Plan:
    """A half bar that is not in `faces_left` faces the side that most of its lines come from."""
    arranger, diagram, frame = _Arranger(request, faces_left), request.diagram, request.frame
    columns = arranger.columns()
    upright = _upright_legs(request, columns)
    names = {leg.name: end for end, leg in enumerate(diagram.legs) if end not in upright}
    place = {end: columns[vertex] for vertex in columns for end in diagram.ends(vertex)}
    place |= {
        names[name]: x for side, x in ((frame.left, -1e6), (frame.right, 1e6)) for name in side
    }
    for side, nudge in ((frame.top, 0.001), (frame.bottom, 0.0013)):
        last = -1e5
        for end in (names[name] for name in side if name in names):
            last = place[end] = max(last, min(place.get(diagram.wiring[end], 0), 1e5)) + nudge
    number = {x: n for n, x in enumerate(sorted({-1e6, 1e6, *place.values()}))}

    def toward(end: int) -> int:
        side, other = arranger.side(end), diagram.wiring[end]
        if side is None and diagram.owners[end][0] == diagram.owners[other][0] >= 0:
            return LEFT if end < other else RIGHT  # a trace, which closes over the top
        return (LEFT if place[other] < place[end] else RIGHT) if side is None else side

    blocks = [
        *_legs(frame.left, frame.posts[LEFT], names, 0, RIGHT),
        *_legs(frame.right, frame.posts[RIGHT], names, len(number) - 1, LEFT),
    ]
    for role, side in (("top", frame.top), ("bottom", frame.bottom)):
        for end in (names[name] for name in side if name in names):
            blocks.append(Block(role, number[place[end]], number[place[end]]))
            blocks[-1].sides[toward(end)].append([end])
    wishes = {}
    for n, vertex in enumerate(diagram.vertices):
        sides = {end: toward(end) for end in diagram.ends(n) if diagram.wiring[end] not in upright}
        if vertex.glyph.shape == "half bar":
            pull = sum(
                (2 * side - 1) * (1 + (arranger.far(end) < 0) / 8) for end, side in sides.items()
            )
            arranger.flipped[n] = faces_left.get(n, pull < 0)
            sides = dict.fromkeys(sides, LEFT if arranger.flipped[n] else RIGHT)
        blocks.append(
            Block(
                "vertex",
                number[columns[n]],
                number[columns[n]],
                n,
                _in_their_order(diagram, n, sides) or _groups(diagram, n, sides, request.untangle),
            )
        )
        if n in request.former:
            wishes[blocks[-1]] = request.former[n].centre.imag
    flipped = (n for n, is_flipped in arranger.flipped.items() if is_flipped)
    plan = Plan(blocks, _chords(diagram, blocks), flipped, upright)
    plan.untangle(wishes)
    return plan


def _legs(
    side: Sequence[str], posts: Sequence[Post], ends: Mapping[str, int], column: int, facing: int
) -> list[Block]:
    """One block for a whole side, or one for each of its posts."""
    blocks = [Block("legs", column, column, post=post) for post in posts]
    blocks = blocks or [Block("legs", column, column)]
    for block in blocks:
        groups = [block.post.names] if block.post else [(name,) for name in side]
        block.sides[facing].extend([ends[name] for name in group] for group in groups)
    return blocks


def _in_their_order(
    diagram: Diagram, number: int, sides: Mapping[int, int]
) -> tuple[list[list[int]], list[list[int]]] | None:
    """The open legs of a blob, all on its right, leave counter-clockwise and cross afterwards."""
    vertex, ends = diagram.vertices[number], diagram.ends(number)
    opened = all(diagram.wiring[end] < len(diagram.legs) for end in ends)
    if (
        vertex.glyph.shape != "blob"
        or len(ends) < 3
        or not opened
        or [sides.get(e) for e in ends] != [RIGHT] * len(ends)
    ):
        return None
    blocks = itertools.groupby(reversed(ends), lambda end: vertex.symmetry.block_of[end - ends[0]])
    return [], [list(group) for _, group in blocks]


def _groups(
    diagram: Diagram, number: int, sides: Mapping[int, int], untangle: bool
) -> tuple[list[list[int]], list[list[int]]]:
    """Lines may be untangled wherever the page can still show their order."""
    vertex, offset = diagram.vertices[number], diagram.offsets[number]
    ordered = vertex.glyph.shape == "box" or (
        vertex.glyph.shape not in BARS and bool(vertex.glyph.left) and bool(fixed_sides(vertex)[0])
    )
    groups: tuple[dict[int, list[int]], dict[int, list[int]]] = ({}, {})
    for end, side in sides.items():
        key = vertex.symmetry.block_of[end - offset] if ordered else 0
        if isinstance(vertex, Placeholder):
            key = vertex.groups[end - offset]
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
    for end in sorted(plugs):
        first, second = plugs[end], plugs[other := diagram.wiring[end]]
        if first.gap < second.gap:
            stroke = diagram.port(end).kind.stroke
            blocks.append(track := Block("track", first.gap, second.gap - 1, stroke=stroke))
            chords += [(first, Plug(track, LEFT, -1)), (Plug(track, RIGHT, -1), second)]
        elif first.gap == second.gap and end < other:
            chords.append((first, second))
    return chords
