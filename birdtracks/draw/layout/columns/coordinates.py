"""Coordinates for a plan: level lines where they can be, arcs where they turn, bends between."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from ...scene.geometry import Curve, Path, arc, backwards, bend, joined, straight
from ...scene.items import VertexShape
from ..request import Request
from ..shapes import SIDED
from ..sketch import Sketch
from .heights import Heights
from .plan import LEFT, RIGHT, Chord, Plan, Plug
from .smoothing import smooth

_STUB = 0.45
_STEEP = 1.2


class _Zone(NamedTuple):
    """The measures of one gap."""

    stub: float
    squash: float
    stops: Sequence[float]  # where bends begin and end
    stages: Mapping[float, Sequence[float]]
    leads: Mapping[frozenset[Plug], float]  # how far an arc runs level before it turns


class _Columns(Heights):
    def __init__(self, plan: Plan, request: Request, spread: float) -> None:
        super().__init__(plan, request, spread)
        self.partner = {
            (a, gap): b
            for gap, chords in plan.gaps.items()
            for c in chords
            for a, b in (c, c[::-1])
        }
        self.edges: list[tuple[float, float]] = []
        self.zones: dict[int, _Zone] = {}
        self._settle_widths()

    def _settle_widths(self) -> None:
        x = 0.0
        for n, column in enumerate(self.columns):
            left, right = (
                max((self.bodies[b].reach[side] for b in column), default=0)
                for side in (LEFT, RIGHT)
            )
            if n:
                x += self._gap(n, x)
            former = [
                self.request.former[b.vertex].centre.real - left
                for b in column
                if b.vertex in self.request.former
            ]
            x = max([x, *former]) if n > 1 or self.diagram.legs or not former else max(former)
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
            return {chord[0]: chord for chord in through}
        by_target = sorted(through, key=lambda chord: chord[1])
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
        squash = 1 if widest <= 5 else 0.55 if any(self.request.frame.posts) else 0.7
        arcs = {side: self._arcs(chords, side, squash) for side in (LEFT, RIGHT)}
        cups, caps = (
            max((sum(extents) for extents in arcs[side].values()), default=0) for side in arcs
        )
        leads = {chord: lead for by_chord in arcs.values() for chord, (lead, _) in by_chord.items()}
        stages = self._stages(chords)
        curly = any(
            self.diagram.port(p.end).kind.stroke == "curly" for c in chords for p in c if p.end >= 0
        )
        lengths = [
            1.1 + 0.9 * curly + 0.55 * rise
            if (rise := max(abs(b - a) for a, b in steps)) > 1e-6
            else 0
            for steps in zip(*map(itertools.pairwise, stages.values()))
        ]
        bends = sum(lengths)
        kinds = [
            self.diagram.port(plug.end).kind for chord in chords for plug in chord if plug.end >= 0
        ]
        least = max(
            [
                2 if k.label else 1.7 if k.stroke == "curly" else 1.3 if k.directed else 0.9
                for k in kinds
            ],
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
        if self.diagram.vertices[block.vertex].glyph.shape in SIDED:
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
                return joined(tuple(path), backwards(self._inside(other, rim)))
            column = gap - other.side
            ends = [complex(x, self.height(other)) for x in self.edges[column]]
            path += straight(ends[other.side], ends[1 - other.side])
            plug, gap = Plug(other.block, 1 - other.side, -1), column + 1 - other.side

    def sketch(self) -> Sketch:
        bodies = self.bodies.items()
        spans = [
            (placed.origin.imag, [placed.up, -placed.down, *placed.heights.values()])
            for _, placed in bodies
        ]
        rim = [
            min(y + min(offsets) for y, offsets in spans) - 0.9,
            max(y + max(offsets) for y, offsets in spans) + 0.9,
        ]
        sketch = Sketch(
            self.diagram, {}, {}, flipped=self.plan.flipped, shift=self.shift, in_lanes=True
        )
        sketch.is_plane = not (
            self.plan.upright or self.plan.crossings(self.plan.gaps, self.plan.ranks)
        )
        for block, body in bodies:
            if block.role == "vertex":
                sketch.nodes[block.vertex] = VertexShape(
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


def place(plan: Plan, request: Request, spread: float) -> Sketch:
    sketch = _Columns(plan, request, spread).sketch()
    smooth(sketch)
    return sketch
