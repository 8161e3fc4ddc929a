"""Lines between placed vertices. Each takes the first of a few curves that meets the least."""

import cmath
import itertools
import math
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ...scene.geometry import (
    Path,
    angle_of,
    arc,
    backwards,
    bend,
    bow,
    straight,
    through,
    unit,
)
from ..canvas import BOWS, Canvas
from ..sketch import Sketch
from .skeleton import Skeleton

_PENDANT = 1.15
_RELUCTANCE, _LEG_RELUCTANCE = 0.5, 3.0  # a leg would rather cross than go round


def _squared_up(angle: float) -> complex:
    """The direction, made exactly level or upright if it nearly is."""
    nearest = round(angle / (math.pi / 2)) * math.pi / 2
    return cmath.rect(1, nearest if abs(angle - nearest) < 0.2 else angle)


class _Router(Canvas):
    def __init__(self, skeleton: Skeleton, points: Any) -> None:
        super().__init__(skeleton.request)
        self.skeleton = skeleton
        self.at = {end: complex(points[n]) for end, n in skeleton.point.items()}
        self.sketch.planned_turning = math.tau * sum(r.shape == "circle" for r in skeleton.rails)
        self.normal: dict[int, complex] = {}
        for vertex, n in skeleton.number.items():
            self._add_node(vertex, complex(points[n]))
        for rail in skeleton.rails:
            paths, normals = skeleton.rail_paths(rail, points)
            self.normal |= zip(rail.vertices, normals)
            if rail.shape == "circle":
                self.sketch.outward |= zip(rail.vertices, normals)
            for end, path in zip(rail.ends[::2], paths):
                self._add_path(end, path)

    def _add_node(self, vertex: int, centre: complex) -> None:
        self.put(vertex, centre, self.skeleton.halves[vertex])
        if vertex in self.skeleton.contents:
            self.sketch.contents[vertex] = self.skeleton.contents[vertex].moved(centre)

    def _add_path(self, end: int, path: Path) -> None:
        self.draw(end, path or straight(self.at[end], self.at[end] + 1e-3))

    def _free_directions(
        self, vertex: int, share: int = 1, own_loops: bool = True
    ) -> list[complex]:
        """Into the angles that the vertex's lines leave open, widest first; up before right."""
        centre, taken = self.sketch.nodes[vertex].centre, []
        for end in self.diagram.ends(vertex):
            counted = own_loops or self.sketch.owners(end)[1] != vertex
            if counted and min(end, self.diagram.wiring[end]) in self.sketch.paths:
                taken.append(angle_of(self.sketch.path_from(end)[0][1] - centre))
        taken = sorted(taken) or [
            0 if own_loops and len(self.diagram.ends(vertex)) > 2 else -math.pi / 2
        ]
        spans = zip(taken, [*taken[1:], taken[0] + math.tau])
        options = [(b - a, _squared_up(a + (b - a) / (share + 1))) for a, b in spans]
        wanted = self.normal.get(vertex, cmath.rect(1, 1.3))
        options.sort(key=lambda o: -round(o[0] + 0.8 * (o[1] / wanted).real, 2))
        return [direction for _, direction in options]

    def _between(self, end: int, nth: int, count: int) -> Iterator[Path]:
        """The curves for the nth of `count` lines that join the same two points."""
        start, stop = self.at[end], self.at[self.diagram.wiring[end]]
        first, second = self.sketch.owners(end)
        rail = self.skeleton.rail_of.get(first)
        if first == second >= 0:
            if count == 2 and self.diagram.vertices[first].glyph.left:  # nested, like a trace
                spread = self._free_directions(first, own_loops=False)[0] * (2.0, 2.9)[nth]
                wide = (1 + 0.5j, 1 + 1.5j)[nth]
                yield ((start, start + spread * wide, start + spread * wide.conjugate(), start),)
            for direction, size in itertools.product(self._free_directions(first), (1.0, 1.5)):
                reach = size * (2.2 + 2 * self.sketch.nodes[first].half.real)
                yield (
                    (
                        start,
                        start + direction * reach * (1 + 0.8j),
                        start + direction * reach * (1 - 0.8j),
                        start,
                    ),
                )
            return
        if first == second:
            same_side = abs(start.real - stop.real) < 1e-6
            way = (1 if start.imag > stop.imag else -1) * (-1 if self.skeleton.sides[end] else 1)
            yield bow(start, stop, way * 1.2) if same_side else bend(start, stop)
        elif rail and second in rail.vertices and rail.shape != "straight":
            pulls = [self.normal[n] * abs(stop - start) * 0.36 for n in (first, second)]
            yield ((start, start - pulls[0], stop - pulls[1], stop),)
            yield from self._round_the_outside(rail.vertices, start, stop)
        elif rail and second in rail.vertices:
            up = 1 if (start.real < stop.real) == (start.imag > -1e-6) else -1
            yield from (
                bow(start, stop, side * angle)
                for angle in (math.pi / 2, 1.1, 2.0)
                for side in (up, -up)
            )
        elif any(
            self._turns_inward(n, way) for n, way in ((first, stop - start), (second, start - stop))
        ):
            reach = 0.55 * abs(stop - start)
            out = [
                self.normal[n] * reach if n in self.normal else 0.3 * way
                for n, way in ((first, stop - start), (second, start - stop))
            ]
            yield ((start, start + out[0], stop + out[1], stop),)
        elif count > 1:
            yield bow(
                start,
                stop,
                (2 * nth / (count - 1) - 1) * (math.pi / 2 if not self.normal else 0.55),
            )
        yield from (bow(start, stop, angle) for angle in BOWS if abs(stop - start) > 1e-3)
        for n, other in ((first, stop), (second, start)):
            if n in self.normal:
                here = self.sketch.nodes[n].centre
                leaving: Path = (
                    (
                        here,
                        here + self.normal[n] * 2.5,
                        (here + other) / 2 + self.normal[n] * 2,
                        other,
                    ),
                )
                yield leaving if n == first else backwards(leaving)

    def _turns_inward(self, vertex: int, way: complex) -> bool:
        """Whether a straight line would graze or cut the vertex's own circle, to end outside it."""
        rail = self.skeleton.rail_of.get(vertex)
        if rail is None or rail.shape != "circle":
            return False
        return (unit(way) / self.normal[vertex]).real < 0.45 and abs(
            way + rail.radius * self.normal[vertex]
        ) > rail.radius

    def _round_the_outside(
        self, vertices: Iterable[int], start: complex, stop: complex
    ) -> Iterator[Path]:
        centres = [self.sketch.nodes[n].centre for n in vertices]
        centre = sum(centres) / len(centres)
        short = angle_of(unit(stop - centre) / unit(start - centre))
        for turn in (short, short - math.copysign(math.tau, short)):
            lift, radius = 0.7 + 0.3 * abs(turn), abs(start - centre)
            inset = math.copysign(min(abs(turn) / 2.2, lift / (radius + lift)), turn)
            middle = arc(
                centre, radius + lift, cmath.phase(start - centre) + inset, turn - 2 * inset
            )
            (a, b, _, _), (_, _, c, d) = middle[0], middle[-1]
            rise = through(
                [start, a], [unit(start - centre) * lift * 1.5, unit(b - a) * lift * 1.5]
            )
            yield (
                rise
                + middle
                + through([d, stop], [unit(d - c) * lift * 1.5, -unit(stop - centre) * lift * 1.5])
            )

    def _exits(self, names: tuple[str, ...], up: int) -> None:
        """Legs that leave upward or downward, in their order and near their vertices."""
        ends = [[leg.name for leg in self.diagram.legs].index(name) for name in names]
        if not ends:
            return
        reach = [*up * self.drawn().imag, *(up * z.imag for z in self.at.values())]
        tops = [
            up * n.centre.imag + n.half.imag + 0.6 * (n.shape == "vector")
            for n in self.sketch.nodes.values()
        ]
        middle = sum(z.real for z in self.at.values()) / len(self.at)
        wanted = [self.at.get(self.diagram.wiring[end], complex(middle)).real for end in ends]
        xs = np.array(sorted(wanted))
        apart = self.skeleton.exit_pitch
        for _ in range(12 * len(xs)):
            push = np.maximum(apart - np.diff(xs), 0) / 2
            xs += np.concatenate([[0], push]) - np.concatenate([push, [0]])
        if edges := [self.at[end].real for end in self.skeleton.sides if self.skeleton.frame.left]:
            # Between the sides, so that none can be taken for a leg of a side.
            xs += max(0, min(edges) + 0.5 - xs[0])
            xs -= max(0, xs[-1] + 0.5 - max(edges)) * bool(self.skeleton.frame.right)
        sway = max(abs(x - goal) for x, goal in zip(xs, wanted))
        starts = [
            up * self.at[other].imag
            for end in ends
            if (other := self.diagram.wiring[end]) in self.at
        ]
        stem = (1.7 + 0.45 * sway) * self.skeleton.spread
        below_a_line = max(reach + tops) > max(starts, default=0) + 1.5
        height = max(max(reach + tops) + 0.3 + 0.9 * below_a_line, max(starts, default=0) + stem)
        self.at |= {end: complex(x, up * height) for end, x in zip(ends, xs)}

    def _exit(self, end: int) -> Iterator[Path]:
        start, stop = self.at[end], self.at[self.diagram.wiring[end]]
        vertex = self.sketch.owners(end)[1]
        up = 1j if self.diagram.legs[end].name in self.skeleton.frame.top else -1j
        if vertex < 0:
            level = abs(start.imag - stop.imag) < 1e-6
            yield (
                bow(start, stop, math.copysign(1.5, (start - stop).real * up.imag)) if level else ()
            )
            corner = complex(start.real, stop.imag)
            yield (
                () if level else ((start, (start + 2 * corner) / 3, (stop + 2 * corner) / 3, stop),)
            )
        elif len(self.diagram.vertices[vertex].ports) == 3 and vertex in self.normal:
            yield bend(start, stop, 1j)
        rise = min(1.0, 0.4 * abs((start - stop).imag)) * up
        foot = complex(start.real, stop.imag) + rise
        yield ((start, (start + foot) / 2, foot, stop),)
        yield from (bow(start, stop, angle) for angle in BOWS[:5])

    def _pendant(self, vertex: int, waiting: int) -> None:
        end, parent = (
            self.diagram.wiring[self.skeleton.pendants[vertex]],
            self.skeleton.parent(vertex),
        )
        node, half = self.sketch.nodes[parent], self.skeleton.halves[vertex].real
        length = (
            node.half.real
            + half
            + _PENDANT * (0.8 if self.diagram.vertices[vertex].glyph.shape == "vector" else 1.3)
        )
        length += self.skeleton.clearing(parent)
        free = self._free_directions(parent, waiting)
        options = (
            straight(node.centre, node.centre + direction * turn * length * stretch)
            for stretch, turn in (
                (1, 1),
                (1, cmath.rect(1, 0.5)),
                (1, cmath.rect(1, -0.5)),
                (1.8, 1),
            )
            for direction in free
        )
        path = self.best(end, options, half + 0.6)
        self._add_node(vertex, path[-1][3])
        self.at |= dict.fromkeys(self.diagram.ends(vertex), path[-1][3])
        self._add_path(end, path)

    def route(self) -> Sketch:
        diagram, skeleton, at = self.diagram, self.skeleton, self.at
        lines = [
            e
            for e, o in enumerate(diagram.wiring)
            if e < o and e in at and o in at and e not in skeleton.on_rail
        ]
        lines.sort(key=lambda end: round(abs(at[end] - at[diagram.wiring[end]]), 3) or math.inf)
        bundle = {end: (skeleton.point[end], skeleton.point[diagram.wiring[end]]) for end in lines}
        counts, seen = Counter(bundle.values()), Counter[Any]()
        nth = {}
        for end in lines:
            nth[end] = seen[bundle[end]]
            seen[bundle[end]] += 1

        def route_lines() -> None:
            for end in (end for end in lines if len(set(bundle[end])) == 1):
                self.erase(end)  # loops take what room the other lines leave
            for end in lines:
                options = self._between(end, nth[end], counts[bundle[end]])
                reluctance = _LEG_RELUCTANCE if end < len(diagram.legs) else _RELUCTANCE
                self._add_path(end, self.best(end, options, reluctance=reluctance))

        route_lines()
        self.sketch.planned_turning += math.tau * sum(
            n > 1 for (a, b), n in counts.items() if a != b
        )
        waiting = Counter(map(skeleton.parent, skeleton.pendants))
        for vertex in skeleton.pendants:
            parent = skeleton.parent(vertex)
            self._pendant(vertex, waiting[parent])
            waiting[parent] -= 1
        for vertex in skeleton.pendants:
            ends = diagram.ends(vertex)
            loops = [end for end in ends if end < diagram.wiring[end] < ends.stop]
            for n, end in enumerate(loops):
                self._add_path(
                    end,
                    self.best(end, self._between(end, n, len(loops)), reluctance=_LEG_RELUCTANCE),
                )
        exits = [end for end in range(len(diagram.legs)) if end not in at]
        # Lines make way for the legs, which then shorten.
        for _ in range(2 if exits and lines else 1):
            for end in exits:
                self.erase(end)
                at.pop(end, None)
            self._exits(skeleton.frame.top, 1)
            self._exits(skeleton.frame.bottom, -1)
            for end in (
                end
                for end in exits
                if end < diagram.wiring[end] or diagram.wiring[end] not in exits
            ):
                self._add_path(end, self.best(end, self._exit(end), reluctance=_LEG_RELUCTANCE))
            if exits or len(lines) <= 12:
                route_lines()
        return self.sketch


def route(skeleton: Skeleton, points: Any) -> Sketch:
    return _Router(skeleton, points).route()
