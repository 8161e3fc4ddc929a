"""Coordinates for a plan: level lines where they can be, arcs where they turn, bends between."""

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .geometry import Curve, Path, arc, backwards, bend, straight
from .plan import LEFT, RIGHT, Block, Chord, Plan, Plug
from .scene import Group, Node, Text
from .sketch import BARS, LABEL_SIZE, Request, Sketch, column_pitch, half_size

_BAR_HALF_WIDTH = 0.26
_BAR_OVERHANG = 0.4
_STUB = 0.45
_STEEP = 1.2


@dataclass
class _Body:
    """A block's measures about its own origin. Its lines leave its edges level."""

    heights: dict[tuple[int, int], float]  # of each (side, end)
    up: float = 0  # as the height of its outermost line, or what stands in for one
    down: float = 0
    reach: list[float] = field(default_factory=lambda: [0.0, 0.0])
    half: complex = 0
    contents: Group | None = None
    origin: complex = 0
    pitch: float = 1  # the room that it wants above and below


class _Zone(NamedTuple):
    """The measures of one gap."""

    stub: float
    squash: float
    stops: Sequence[float]  # where bends begin and end
    stages: Mapping[float, Sequence[float]]
    leads: Mapping[frozenset[Plug], float]  # how far an arc runs level before it turns


class _Heights:
    """Differences of heights under lower bounds, settled one wish at a time."""

    def __init__(self, count: int) -> None:
        self.least = np.full((count, count), -np.inf)  # of height i minus height j
        np.fill_diagonal(self.least, 0)

    def at_least(self, upper: int, lower: int, amount: float) -> None:
        if self.least[upper, lower] < amount - 1e-9:
            np.maximum(
                self.least, self.least[:, upper, None] + amount + self.least[lower], out=self.least
            )

    def wish(self, first: int, second: int, amount: float, exactly: bool) -> None:
        possible = min(max(amount, self.least[first, second]), -self.least[second, first])
        if not exactly or abs(possible - amount) < 1e-6:
            self.at_least(first, second, possible)
            self.at_least(second, first, -possible)


class _Columns:
    def __init__(self, plan: Plan, request: Request, spread: float) -> None:
        self.plan, self.request, self.diagram, self.spread = plan, request, request.diagram, spread
        self.orders = plan.port_orders()
        self.bodies = {block: self._body(block) for block in plan.order}
        self.columns: list[list[Block]] = [[] for _ in range(len(plan.gaps) + 1)]
        for block in plan.order:
            for column in range(block.first, block.last + 1):
                self.columns[column].append(block)
        self.partner = {
            (a, gap): b for gap, own in plan.gaps.items() for c in own for a, b in (c, c[::-1])
        }
        self.shift = self._settle_heights()
        self.edges: list[tuple[float, float]] = []
        self.zones: dict[int, _Zone] = {}

    def _is_half_bar(self, block: Block) -> bool:
        return block.vertex >= 0 and self.diagram.vertices[block.vertex].glyph.shape == "half bar"

    def _pitch(self, ends: Iterable[int]) -> float:
        return self.spread * column_pitch({self.diagram.port(end).kind.stroke for end in ends})

    def _body(self, block: Block) -> _Body:
        if block.role == "track":
            return _Body(
                {(LEFT, -1): 0, (RIGHT, -1): 0}, pitch=self.spread * column_pitch([block.stroke])
            )
        sides = [self.orders[block, side] for side in (LEFT, RIGHT)]
        if block.role == "legs":
            names = {
                (side, end): self.diagram.legs[end].name
                for side in (LEFT, RIGHT)
                for end in sides[side]
            }
            return _Body({key: self.request.frame.height(name, 0) for key, name in names.items()})
        pitch = self._pitch(max(sides, key=len))
        vertex = self.diagram.vertices[block.vertex] if block.role == "vertex" else None
        level = (
            [self.diagram.offsets[block.vertex] + p for p in vertex.matrix_ports or ()]
            if vertex
            else []
        )
        heights = {}
        for side, ends in enumerate(sides):
            spine = [
                n
                for n, end in enumerate(ends)
                if end in level and vertex and vertex.glyph.shape != "bracket"
            ]
            middle = spine[0] if spine else (len(ends) - 1) / 2
            heights |= {(side, end): (middle - n) * self._pitch(ends) for n, end in enumerate(ends)}
        body = _Body(heights, max([0, *heights.values()]), -min([0, *heights.values()]))
        body.pitch = pitch
        if vertex is None:
            body.reach = [0.7 if ends else 0.3 for ends in sides]
            return body
        glyph = vertex.glyph
        label = (
            Text("vertex", glyph.label, self.request.em * LABEL_SIZE).box if glyph.label else None
        )
        if glyph.shape in BARS:
            body.half = complex(_BAR_HALF_WIDTH, body.up + _BAR_OVERHANG)
            body.reach = [_BAR_HALF_WIDTH] * 2
            body.up += 0.9 * bool(label)
        elif glyph.shape == "bracket":
            ports = ([end - self.diagram.offsets[block.vertex] for end in ends] for ends in sides)
            contents = self.request.contents(vertex, next(ports), next(ports), pitch)
            body.contents, box = contents.moved(-contents.box.centre.real), contents.box
            body.half = complex(box.width / 2 + 0.15, max(box.top, -box.bottom, body.up + 0.3))
            body.reach, body.up, body.down = [body.half.real] * 2, body.half.imag, body.half.imag
        else:
            body.half = half_size(vertex, self.request.em)
            for side in (LEFT, RIGHT):
                spread = max((abs(y) for (own, _), y in heights.items() if own == side), default=0)
                body.reach[side] = body.half.real + (0.75 + 0.45 * spread) * bool(spread)
            if glyph.shape == "vector" and label:
                body.reach[LEFT if sides[RIGHT] else RIGHT] += label.width + 0.4
            elif label and glyph.shape != "blob":
                body.down = max(body.down, body.half.imag + label.height)
                body.reach = [max(own, label.width / 2) for own in body.reach]
            body.up, body.down = (max(own, body.half.imag - 0.3) for own in (body.up, body.down))
        return body

    def _settle_heights(self) -> float:
        number = {block: n for n, block in enumerate(self.plan.order)}
        heights, bodies, frame = _Heights(len(number)), self.bodies, self.request.frame
        for column in self.columns:
            for upper, lower in itertools.pairwise(column):
                above, below = bodies[upper], bodies[lower]
                room = above.down + below.up + max(above.pitch, below.pitch)
                room += 0.5 * (self._is_half_bar(upper) and self._is_half_bar(lower))
                heights.at_least(number[upper], number[lower], room)
        left, right = number[self.columns[0][0]], number[self.columns[-1][0]]
        axis = left if len(frame.left) >= len(frame.right) else right
        if frame.shift is not None:
            heights.wish(right, left, frame.shift, True)
        for block in self.plan.order:
            if pin := self.request.pins.get(block.vertex):
                heights.wish(number[block], axis, pin.centre.imag, True)
        wishes: dict[tuple[int, int, float, bool], float] = {}
        for a, b in itertools.chain(*self.plan.gaps.values()):
            a, b = sorted((a, b), key=lambda plug: -plug.side)
            apart = round(
                bodies[b.block].heights[b.side, b.end] - bodies[a.block].heights[a.side, a.end], 6
            )
            key = number[a.block], number[b.block], apart, a.side != b.side
            spine = (a.end >= 0 and bool(self.diagram.port(a.end).flow)) or (
                b.end >= 0 and bool(self.diagram.port(b.end).flow)
            )
            wishes[key] = (
                wishes.get(key, 0) + 1 + spine / 2 + ("legs" in (a.block.role, b.block.role)) / 4
            )
        stacked = self._stacked()
        ordered = sorted(
            wishes,
            key=lambda k: (
                not k[3],
                -wishes[k],
                round(abs(stacked[k[0]] - stacked[k[1]] - k[2]), 3),
            ),
        )
        for exactly in (True, False):
            for first, second, apart, level in ordered:
                if level or not exactly:
                    heights.wish(first, second, apart, exactly)
        for block, n in number.items():
            heights.wish(n, axis, 0, False)
            bodies[block].origin = 1j * heights.least[n, axis]
        return float(heights.least[right, left])

    def _stacked(self) -> list[float]:
        """Each block's height if every column were packed tight about the axis."""
        found: dict[Block, list[float]] = {block: [] for block in self.plan.order}
        for column in self.columns:
            bodies = [self.bodies[block] for block in column]
            y = sum(body.up + body.down + body.pitch for body in bodies) / 2 - self.spread / 2
            for block, body in zip(column, bodies):
                found[block].append(y - body.up)
                y -= body.up + body.down + body.pitch
        return [sum(own) / len(own) for own in found.values()]

    def height(self, plug: Plug) -> float:
        body = self.bodies[plug.block]
        return body.origin.imag + body.heights[plug.side, plug.end]

    def _settle_widths(self) -> None:
        x = 0.0
        for n, column in enumerate(self.columns):
            left, right = (
                max((self.bodies[b].reach[side] for b in column), default=0)
                for side in (LEFT, RIGHT)
            )
            if n:
                x += self._gap(n, x)
            pins = [
                self.request.pins[b.vertex].centre.real - left
                for b in column
                if b.vertex in self.request.pins
            ]
            x = max([x, *pins]) if n > 1 or self.diagram.legs or not pins else max(pins)
            self.edges.append((x, x + left + right))
            for block in column:
                self.bodies[block].origin = complex(x + left, self.bodies[block].origin.imag)
            x += left + right

    def _stages(self, chords: Sequence[Chord]) -> dict[float, Sequence[float]]:
        """The heights that each line through a gap passes, by the first of them.

        Lines that climb together would cross at a grazing angle, so they cross first and then climb.
        """
        through = sorted(
            (self.height(a), self.height(b))[:: 1 if a.side == RIGHT else -1]
            for a, b in chords
            if a.side != b.side
        )
        grazing = any(
            b > d and (b - a) * (d - c) > 0 and min(abs(b - a), abs(d - c)) > _STEEP
            for (a, b), (c, d) in itertools.combinations(through, 2)
        )
        if not grazing:
            return {own[0]: own for own in through}
        by_target = sorted(through, key=lambda own: own[1])
        return {a: (a, middle, b) for (a, b), (middle, _) in zip(by_target, through)}

    def _arcs(
        self, chords: Sequence[Chord], side: int, squash: float
    ) -> dict[frozenset[Plug], tuple[float, float]]:
        """Each arc's lead and depth. Of two like arcs that cross, one goes further, lest they graze."""
        spans = {
            frozenset(chord): sorted(map(self.height, chord))
            for chord in chords
            if chord[0].side == chord[1].side == side
        }
        found: dict[frozenset[Plug], tuple[float, float]] = {}
        for chord, (low, high) in sorted(spans.items(), key=lambda s: round(s[1][1] - s[1][0], 6)):
            leads = [0.0]
            for other, (lead, depth) in found.items():
                bottom, top = spans[other]
                shared = min(high, top) - max(low, bottom)
                if shared > 0:
                    grazing = top - bottom - 1e-6 > shared > 0.6 * (top - bottom)
                    leads.append(lead + 0.6 * depth * grazing)
            found[chord] = max(leads), (high - low) / 2 * squash
        return found

    def _gap(self, gap: int, start: float) -> float:
        """Its width: arcs that turn back, then the bends, then arcs that open."""
        chords = self.plan.gaps[gap]
        spans = {
            kind: [
                abs(self.height(a) - self.height(b)) for a, b in chords if a.side + b.side == kind
            ]
            for kind in (0, 1, 2)
        }
        widest = max(spans[0] + spans[2], default=0)
        squash = 1 if widest <= 5 else 0.7
        arcs = {side: self._arcs(chords, side, squash) for side in (LEFT, RIGHT)}
        cups, caps = (max((sum(own) for own in arcs[side].values()), default=0) for side in arcs)
        leads = {chord: lead for own in arcs.values() for chord, (lead, _) in own.items()}
        stages = self._stages(chords)
        lengths = [
            1.1 + 0.55 * rise if (rise := max(abs(b - a) for a, b in own)) > 1e-6 else 0
            for own in zip(*map(itertools.pairwise, stages.values()))
        ]
        bends = sum(lengths)
        kinds = [
            self.diagram.port(plug.end).kind for chord in chords for plug in chord if plug.end >= 0
        ]
        least = max(
            [1.6 if k.label or k.stroke == "curly" else 1.3 if k.directed else 0.9 for k in kinds],
            default=0,
        )
        if gap in (1, len(self.plan.gaps)) and spans[1]:
            least = max(least + 0.3, 2.6 * (len(self.plan.gaps) == 1))
        stub = _STUB * bool(kinds) * (1 if caps or cups else 0.5)
        inner = caps + bends + cups + (0.4 + 0.2 * widest) * bool(caps and cups and not bends)
        slack = max(0, least * self.spread**0.5 * bool(spans[1]) - inner - 2 * stub)
        stops = list(itertools.accumulate(lengths, initial=start + stub + caps + slack / 2))
        self.zones[gap] = _Zone(stub, squash, stops, stages, leads)
        return max(inner + slack + 2 * stub, 0.7 * (1 < gap < len(self.plan.gaps)))

    def _across(self, chord: Chord, gap: int) -> Path:
        (a, b), (stub, squash, stops, stages, leads) = chord, self.zones[gap]
        left, right = self.edges[gap - 1][1], self.edges[gap][0]
        start, end = (
            complex(left if plug.side == RIGHT else right, self.height(plug)) for plug in chord
        )
        if a.side == b.side:
            way, radius = (1 if a.side == RIGHT else -1), abs(start - end) / 2
            up = 1 if start.imag > end.imag else -1
            turn = arc(
                (start + end) / 2 + way * (stub + leads[frozenset(chord)]),
                radius,
                up * math.pi / 2,
                -up * way * math.pi,
                squash,
            )
            return straight(start, turn[0][0]) + turn + straight(turn[-1][3], end)
        if a.side == LEFT:
            return backwards(self._across((b, a), gap))
        corners = [complex(x, y) for x, y in zip(stops, stages[start.imag])]
        bends = [
            curve
            for first, second in itertools.pairwise(corners)
            if abs(first.imag - second.imag) > 1e-6
            for curve in bend(first, second)
        ]
        path: list[Curve] = []
        for curve in bends:
            path += [*straight(path[-1][3] if path else start, curve[0]), curve]
        return (*path, *straight(path[-1][3] if path else start, end))

    def _inside(self, plug: Plug, rim: Sequence[float]) -> Path:
        """From where a line ends on a block to the edge of its column."""
        block, body = plug.block, self.bodies[plug.block]
        way, y = 2 * plug.side - 1, self.height(plug)
        edge = complex(self.edges[block.first][plug.side], y)
        if block.role == "legs":
            return ()
        if block.role != "vertex":
            up = 1 if block.role == "top" else -1
            turn = arc(
                body.origin + complex(way, up) * 0.7,
                0.7,
                math.pi * (way > 0),
                way * up * math.pi / 2,
            )
            return (
                straight(complex(body.origin.real, rim[up > 0]), turn[0][0])
                + turn
                + straight(turn[-1][3], edge)
            )
        if self.diagram.vertices[block.vertex].glyph.shape in (*BARS, "bracket"):
            return straight(complex(body.origin.real + way * body.half.real, y), edge)
        rise = y - body.origin.imag
        if abs(rise) < 1e-6:
            return straight(body.origin, edge)
        run = way * body.reach[plug.side]
        fan = (0, complex(run * 0.2, rise * 0.6), complex(run * 0.5, rise), complex(run, rise))
        a, b, c, d = (body.origin + point for point in fan)
        return ((a, b, c, d), *straight(d, edge))

    def _line(self, plug: Plug, rim: Sequence[float]) -> Path:
        path, gap = list(self._inside(plug, rim)), plug.gap
        while True:
            other = self.partner[plug, gap]
            path += self._across((plug, other), gap)
            if other.block.role != "track":
                return _joined_up([*path, *backwards(self._inside(other, rim))])
            column = gap - other.side
            ends = [complex(x, self.height(other)) for x in self.edges[column]]
            path += straight(ends[other.side], ends[1 - other.side])
            plug, gap = Plug(other.block, 1 - other.side, -1), column + 1 - other.side

    def untidiness(self) -> tuple[float, bool]:
        chords = [chord for own in self.plan.gaps.values() for chord in own]
        rises = [abs(self.height(a) - self.height(b)) for a, b in chords if a.side != b.side]
        bends = sum(0.5 + 0.4 * rise for rise in rises if rise > 1e-6)
        edges = [
            body.origin.imag + y
            for body in self.bodies.values()
            for y in (body.up, -body.down, *body.heights.values())
        ]
        crossings = self.plan.crossings(self.plan.gaps, self.plan.ranks)
        turns = len(chords) - len(rises)
        cost = 2.5 * crossings + bends + 0.45 * turns + 0.7 * (max(edges) - min(edges))
        # Two half bars that are joined read best as the halves of one bar, or face to face.
        faces = {
            b.vertex: b.vertex in self.plan.flipped for b in self.bodies if self._is_half_bar(b)
        }
        cost += 0.6 * sum(
            faces.get(self.diagram.neighbour(n, port)[0]) == left
            for n, left in faces.items()
            for port in range(len(self.diagram.vertices[n].ports))
        )
        return cost, not (crossings or bends)

    def sketch(self) -> Sketch:
        self._settle_widths()
        bodies = self.bodies.items()
        spans = [(own.origin.imag, [own.up, -own.down, *own.heights.values()]) for _, own in bodies]
        rim = [
            min(y + min(own) for y, own in spans) - 0.9,
            max(y + max(own) for y, own in spans) + 0.9,
        ]
        sketch = Sketch(self.diagram, {}, {}, flipped=self.plan.flipped, shift=self.shift)
        for block, body in bodies:
            if block.role == "vertex":
                sketch.nodes[block.vertex] = Node(
                    self.diagram.vertices[block.vertex].glyph.shape, body.origin, body.half
                )
            if body.contents:
                sketch.contents[block.vertex] = body.contents.moved(body.origin)
            for side, end in body.heights:
                if 0 <= end < self.diagram.wiring[end]:
                    sketch.paths[end] = self._line(Plug(block, side, end), rim)
        for end, way in self.plan.upright.items():
            foot = sketch.nodes[self.diagram.owners[self.diagram.wiring[end]][0]]
            tip = max(way * rim[way > 0], way * foot.centre.imag + foot.half.imag + 1.5)
            tip += 0.6 * bool(self.diagram.port(end).kind.label)
            sketch.paths[end] = straight(complex(foot.centre.real, way * tip), foot.centre)
        return sketch


def _joined_up(path: list) -> Path:
    """With each run of level pieces as one."""
    merged: list = []
    for curve in path:
        if merged and all(
            abs(point.imag - curve[0].imag) < 1e-9 for point in (*merged[-1], *curve)
        ):
            merged += straight(merged.pop()[0], curve[3])
        else:
            merged.append(curve)
    return tuple(merged)


def place(plan: Plan, request: Request, spread: float) -> Sketch:
    """`spread` moves the lines apart."""
    return _Columns(plan, request, spread).sketch()


def untidiness(plan: Plan, request: Request) -> tuple[float, bool]:
    """A cost for crossings, bends, turns and height; and whether all lines are level."""
    return _Columns(plan, request, 1).untidiness()
