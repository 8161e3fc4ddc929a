"""A sketch with its vertices and legs at new places. Lines keep their shapes where they can."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from ..scene.geometry import Motion, Path, bow, straight, unit
from .canvas import BOWS, Canvas
from .request import Request
from .routes import at_a_bar, bent, exit_of
from .shapes import BARS, SIDED, column_pitch
from .sketch import Sketch

Points = Mapping[int, complex]
"""A vertex is known by its number, and the leg n by -1 - n."""


def points_of(sketch: Sketch) -> dict[int, complex]:
    legs = {-1 - end: sketch.tip(end) for end in range(len(sketch.diagram.legs))}
    return {n: node.centre for n, node in sketch.nodes.items()} | legs


def point_of(sketch: Sketch, end: int) -> int:
    vertex = sketch.diagram.owners[end][0]
    return vertex if vertex >= 0 else -1 - end


class Redrawing(Canvas):
    def __init__(
        self, request: Request, old: Sketch, places: Points, pinned: Collection[int]
    ) -> None:
        super().__init__(request)
        self.old, self.places, before = old, dict(places), points_of(old)
        self.sketch = replace(
            old, nodes={}, paths={}, contents={}, is_plane=False, exits=dict(old.exits)
        )
        for n, node in old.nodes.items():
            self.sketch.nodes[n] = replace(node, centre=places[n])
            if n in old.contents:
                self.sketch.contents[n] = old.contents[n].moved(places[n] - node.centre)
        ends = range(len(self.diagram.wiring))
        self.offsets = {end: old.tip(end) - before[point_of(old, end)] for end in ends}
        self.ways = {end: self._way(end) for end in ends}
        self.turned: set[int] = set()
        for n in (n for n, node in old.nodes.items() if node.shape in BARS):
            self._face_the_lines(n, before)
        if any(abs(places[key] - before[key]) > 1e-6 for key in places):
            self._seat([end for end in old.exits if -1 - end not in pinned], before)

    def _seat(self, legs: Sequence[int], before: Points) -> None:
        """Legs that are not pinned follow their vertices, and end side by side beyond all else."""
        corners = [n.centre + k * n.half for n in self.sketch.nodes.values() for k in (1, -1)]
        for way in {self.old.exits[end] for end in legs}:
            tips = {}
            for end in (end for end in legs if self.old.exits[end] == way):
                other = self.diagram.wiring[end]
                foot = point_of(self.old, other)
                tip = (
                    before[-1 - end] - before[foot] + self.places[foot]
                    if foot >= 0
                    else self.places[-1 - end]
                )
                if self.ways[other]:
                    tip = self._at(other) + 1.2 * way if self.ways[other] == way else tip
                    self.ways[end] = -way
                tips[end] = tip / way
            reach = max(
                [*(z.real for z in tips.values()), *((z / way).real + 0.9 for z in corners)]
            )
            pitch = column_pitch({self.diagram.port(end).kind.stroke for end in tips})
            order = sorted(tips, key=lambda end: tips[end].imag)
            across = np.array([tips[end].imag for end in order])
            for _ in range(8 * len(order)):
                push = np.maximum(pitch - np.diff(across), 0) / 2
                across += np.concatenate([[0], push]) - np.concatenate([push, [0]])
            self.places |= {
                -1 - e: way * complex(reach, round(y, 3)) for e, y in zip(order, across)
            }

    def _way(self, end: int) -> complex:
        """In which a line must leave its vertex; 0 if it is free."""
        node = self.old.nodes.get(self.diagram.owners[end][0])
        if node is None or node.shape not in SIDED:
            return 0
        start, towards, _, _ = self.old.path_from(end)[0]
        return complex(np.round(unit(towards - start)))

    def _face_the_lines(self, bar: int, before: Points) -> None:
        ends = self.diagram.ends(bar)

        def pull(points: Points) -> float:
            others = (points[point_of(self.old, self.diagram.wiring[end])] for end in ends)
            return sum(((z - points[bar]) / self.ways[end]).real for end, z in zip(ends, others))

        if pull(self.places) < 0 < pull(before):
            self.turned.add(bar)
            for end in ends:
                self.offsets[end] -= 2 * self.ways[end] * (self.offsets[end] / self.ways[end]).real
                self.ways[end] = -self.ways[end]

    def _at(self, end: int) -> complex:
        return self.places[point_of(self.old, end)] + self.offsets[end]

    def _options(self, end: int) -> Iterator[Path]:
        other, path = self.diagram.wiring[end], self.old.paths[end]
        start, stop, first, last = self._at(end), self._at(other), path[0][0], path[-1][3]
        leaving, arriving = self.ways[end], -self.ways[other]
        unturned = self.turned.isdisjoint(self.old.owners(end))
        if abs(stop - start - last + first) < 1e-6 and unturned:
            yield Motion(shift=start - first).path(path)
        if abs(stop - start) < 1e-6:
            return
        if not leaving and not arriving:
            if abs(last - first) > 1e-6:
                turn = (stop - start) / (last - first)
                yield Motion(turn, False, start - turn * first).path(path)
            yield from (bow(start, stop, angle) for angle in BOWS)
            return
        yield from at_a_bar(start, leaving, stop, arriving, self.sketch.nodes.values())

    def redrawn(self, bends: Mapping[int, float]) -> Sketch:
        for end, angle in bends.items():
            self.draw(end, bent(self._at(end), self._at(self.diagram.wiring[end]), angle))
        for end in sorted(
            self.old.paths.keys() - bends.keys(), key=lambda e: len(self.old.points[e])
        ):
            path = self.best(end, self._options(end), reluctance=6)
            self.draw(end, path or straight(self._at(end), self._at(end) + 1e-3))
        for end in range(len(self.diagram.legs)):
            tip, inward, _, _ = self.sketch.path_from(end)[0]
            if (unit(tip - inward) / self.sketch.exits[end]).real < 0.5:
                self.sketch.exits[end] = exit_of(self.sketch.path_from(end))
        return self.sketch
