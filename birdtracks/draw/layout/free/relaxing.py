"""Places for a skeleton's points, by relaxing them with its rails and its frame kept in shape."""

import cmath
import itertools
import math
import random
from typing import Any

import numpy as np

from ...scene.geometry import unit
from ..request import Request
from .skeleton import Rail, Skeleton

_ROUNDS = 60
_LINE, _LEG = 2.7, 2.3


class Relaxing(Skeleton):
    def __init__(self, request: Request, spread: float) -> None:
        super().__init__(request, spread)
        diagram, frame = self.diagram, self.frame
        self.heights = np.array([frame.height(diagram.legs[end].name) for end in self.sides])
        self.right = np.array(list(self.sides.values()), bool)
        self.distance = self._distances()
        self.reach = np.array([self._reach(n) for n in self.core])
        self.least_width = self._least_width()

    def _distances(self) -> Any:
        size = len(self.core) + len(self.sides)
        distance = np.full((size, size), np.inf)
        np.fill_diagonal(distance, 0)
        for end, other in enumerate(self.diagram.wiring):
            if (
                end in self.point
                and other in self.point
                and (a := self.point[end]) != (b := self.point[other])
            ):
                owners = [n for n in (self.diagram.owners[e][0] for e in (end, other)) if n >= 0]
                if end in self.on_rail:
                    distance[a, b] = sum(map(self.room, owners)) / 2 + 0.9 * (len(owners) < 2)
                else:
                    distance[a, b] = self.spread * (_LINE if len(owners) == 2 else _LEG)
                    distance[a, b] += sum(map(self._extra, owners))
        for rail in self.rails:
            on_rail = [self.number[n] for n in rail.vertices]
            for (m, a), (n, b) in (
                itertools.permutations(enumerate(on_rail), 2) if rail.shape == "circle" else ()
            ):
                distance[a, b] = 2 * rail.radius * abs(math.sin(math.pi * (m - n) / len(on_rail)))
        for middle in range(size):
            np.minimum(distance, distance[:, middle, None] + distance[middle], out=distance)
        return distance

    def _extra(self, vertex: int) -> float:
        """Lines are longer at a large vertex, and at a circle that has pendants."""
        rail = self.rail_of.get(vertex)
        busy = (
            rail is not None
            and rail.shape == "circle"
            and any(self.parent(n) in rail.vertices for n in self.pendants)
        )
        return self.halves[vertex].real - 0.17 + 1.6 * busy

    def _start(self, attempt: int, distance: Any, apart: Any) -> Any:
        """A reasoned guess at first, and then seeded random ones."""
        chance, count = random.Random(attempt), len(self.core)
        width = float(max(distance.max(), 4))
        points = np.array(
            [complex(chance.uniform(0.2, 0.8), chance.uniform(-0.3, 0.3)) * width for _ in distance]
        )
        points[count:] = self.right * width + 1j * self.heights
        if not attempt:
            points = self._first_guess(points, distance, apart)
        if self.frame.top and len(self.sides) == 2 and attempt < 4:  # what carries the legs goes up
            points[:count] = points[:count].real + 1j * (np.abs(points[:count].imag) + 1)
        return points

    def relaxed(self, attempt: int, staying: bool) -> Any:
        """Stress majorization, with the rails and the frame put right after every round."""
        apart = np.isinf(self.distance)
        distance = np.where(apart, 0, self.distance)
        weights = np.where(apart, 0, 1 / np.maximum(distance, 0.5) ** 2) * (distance > 0)
        points, count = self._start(attempt, distance, apart), len(self.core)
        former = {
            self.number[n]: before.centre
            for n, before in self.request.former.items()
            if staying and n in self.number
        }
        fixed = len(self.core) == sum(
            len(rail.vertices) for rail in self.rails if rail.shape != "circle"
        )
        rounds = _ROUNDS // (2 if self.request.hurried else 1)
        for done in range(8 if fixed else rounds):
            before, offsets = points, points[:, None] - points
            lengths = np.maximum(np.abs(offsets), 1e-6)
            # Parts that are not joined only keep their distance.
            crowded = apart & (lengths < _LINE)
            stiffness, wanted = weights + crowded * 0.15, np.where(crowded, _LINE, distance)
            total = stiffness.sum(axis=1) + 1e-3
            points = (
                points + 0.8 * (stiffness * offsets * (wanted / lengths - 1)).sum(axis=1) / total
            )
            if done >= rounds // 3 or len(self.sides):
                self._frame(points, former)
                for rail in self.rails:
                    self._put_on(rail, points)
            points[list(former)] = list(former.values())
            moves = points - before
            if done > rounds // 3 and np.abs(moves - moves.mean()).max() < 0.002:
                break
        if len(self.sides) == 1 and count > 2 and not former:  # turn it to face its only leg
            inner, inward = points[:count] - points[count], -1 if self.right[0] else 1
            points[:count] = points[count] + inward * inner / unit(inner.mean())
        if not len(self.sides) and not former:
            points = self._upright(points)
        return points if former else self._snapped(points, attempt >= 3)

    def _snapped(self, points: Any, squarely: bool) -> Any:
        """What is nearly level or symmetric becomes exactly so; `squarely` turns circles further."""
        loose = [self.number[n] for n in self.core if n not in self.rail_of]
        for rail in (
            rail for rail in self.rails if rail.shape == "circle" and len(rail.vertices) > 1
        ):
            on_rail = [self.number[n] for n in rail.vertices]
            centre, step = points[on_rail].mean(), math.pi / math.lcm(2, len(on_rail))
            angle = cmath.phase(points[on_rail[0]] - centre)
            if squarely:  # so that the vertices with lines to other parts are at the top or bottom
                joined = (
                    n for n in rail.vertices if not any(self.parent(p) == n for p in self.pendants)
                )
                lead = next((n for n in joined if len(self.diagram.vertices[n].ports) > 2), None)
                if lead is not None:
                    angle, step = cmath.phase((points[self.number[lead]] - centre) / 1j), math.pi
            turn = cmath.rect(1, round(angle / step) * step - angle)
            points[on_rail] = (
                complex(centre.real, centre.imag * (abs(centre.imag) > 0.5))
                + (points[on_rail] - centre) * turn
            )
        for axis, known in ((points.imag, [0.0]), (points.real, [])):
            known += [value for n, value in enumerate(axis) if n not in loose]
            for n in loose:
                nearest = min(known, key=lambda value: abs(value - axis[n]), default=math.inf)
                axis[n] = nearest if abs(nearest - axis[n]) < 0.3 else round(axis[n] * 20) / 20
                known.append(axis[n])
        return points

    def _first_guess(self, points: Any, distance: Any, apart: Any) -> Any:
        """Between the legs, by nearness to each; with no legs, by classical scaling."""
        count = len(self.core)
        if len(self.sides):
            pull = np.where(apart, 0, 1 / np.maximum(distance, 0.5) ** 2)[:count, count:] + 1e-9
            points[:count] = (
                0.9 * (pull * points[count:]).sum(axis=1) / pull.sum(axis=1) + 0.1 * points[:count]
            )
            return points
        squares = distance**2
        squares = squares - squares.mean(axis=0) - squares.mean(axis=1)[:, None] + squares.mean()
        x, y = points.real, points.imag
        for _ in range(40):  # a power iteration, which unlike an eigensolver is the same everywhere
            x = 0.3 * x - (squares * x).sum(axis=1) / (np.abs(squares).max() * count + 1e-9)
            x /= np.sqrt((x * x).sum()) + 1e-12
            y = 0.3 * y - (squares * y).sum(axis=1) / (np.abs(squares).max() * count + 1e-9)
            y -= x * (x * y).sum()
            y /= np.sqrt((y * y).sum()) + 1e-12
        return (x + 1j * y) * distance.max()

    def _upright(self, points: Any) -> Any:
        """With the long axis level, or else with the first vertex on the left."""
        points = points - points.mean()
        weights = np.ones(len(points))
        weights[[self.number[p] for n in self.pendants if (p := self.parent(n)) in self.number]] = 2
        stretch = (weights * points**2).sum()
        if abs(stretch) > 0.05 * (np.abs(points) ** 2).sum():
            points = points / cmath.sqrt(unit(stretch))
            return -points if points[0].real > 1e-6 else points
        corner = max(points, key=lambda point: round(abs(point), 1))
        return (
            points
            / unit(corner)
            * cmath.rect(1, math.pi / 2 + math.pi / len(points) * (len(points) % 2 == 0))
        )

    def _frame(self, points: Any, former: dict[int, complex]) -> None:
        if not len(self.sides):
            return
        count = len(self.core)
        reach = self.reach
        legs, inner = points[count:].real, points[:count].real
        left = min([*(inner - reach), legs[~self.right].mean() if not self.right.all() else np.inf])
        right = max([*(inner + reach), legs[self.right].mean() if self.right.any() else -np.inf])
        left = 0 if former else left
        width = max(right - left, self.least_width)
        points[:count] += (width - right - left) / 2 * (not former)
        points[count:] = self.right * width + 1j * self.heights

    def _least_width(self) -> float:
        spines = (self._length(rail) for rail in self.rails if rail.shape == "straight")
        exits = (max(len(self.frame.top), len(self.frame.bottom)) - 1) * self.exit_pitch + 1.2
        corners = sum(self.depth(rail) for rail in self.rails if rail.shape in ("corner", "bow"))
        return max(
            [
                *spines,
                exits,
                1.1 * min(self.frame.pitch, 4),
                corners + self._between_corners() * bool(corners),
            ]
        )

    def _between_corners(self) -> float:
        sides = [
            [
                self.number[n]
                for r in self.rails
                if r.shape in ("corner", "bow") and self.sides[r.ends[0]] == right
                for n in r.vertices
            ]
            for right in (False, True)
        ]
        apart = self.distance[np.ix_(*sides)].min(initial=np.inf) if all(sides) else np.inf
        return float(apart) * 0.9 if apart < np.inf else 2.6

    def _reach(self, vertex: int) -> float:
        rail = self.rail_of.get(vertex)
        reach = 1.5 if rail is None else 1.0 + 0.6 * rail.radius
        return (
            self.halves[vertex].real
            + reach
            + 1.5 * bool(self.clearing(vertex))
            + 1.5 * self.clearing(vertex)
        )

    def _length(self, rail: Rail) -> float:
        """Of a spine, with room for its apex in the middle."""
        rooms, apex = [self.room(n) for n in rail.vertices], self.apex(rail.vertices)
        if apex is None:
            return sum(rooms) + 1.6
        return rooms[apex] + 2 * max(sum(rooms[:apex]), sum(rooms[apex + 1 :])) + 1.6

    def _put_on(self, rail: Rail, points: Any) -> None:
        on_rail = [self.number[n] for n in rail.vertices]
        if rail.shape == "circle":
            centre = points[on_rail].mean()
            if len(on_rail) == 1:
                return
            ring = np.exp(2j * np.pi * np.arange(len(on_rail)) / len(on_rail))
            ring = max(
                (ring, ring.conj()),
                key=lambda r: round(abs(((points[on_rail] - centre) / r).sum()), 6),
            )
            points[on_rail] = centre + rail.radius * ring * unit(
                ((points[on_rail] - centre) / ring).sum()
            )
            return
        start, end = points[self.point[rail.ends[0]]], points[self.point[rail.ends[-1]]]
        if rail.shape == "straight":
            xs = self._along(rail, points, start.real, end.real)
            points[on_rail] = start + (end - start) * (xs - start.real) / (end - start).real
            return
        depth = self.depth(rail) * (-1 if self.sides[rail.ends[0]] else 1)
        middle = (start + end) / 2
        if rail.shape == "corner":
            apex, tip = self.apex(rail.vertices) or 0, middle + depth
            stops = [start + (tip - start) * 0.45, tip, end + (tip - end) * 0.45]
            points[on_rail] = stops[1 - apex :][: len(on_rail)]
        else:
            angles = np.pi * np.arange(1, len(on_rail) + 1) / (len(on_rail) + 1)
            points[on_rail] = middle + depth * np.sin(angles) + (start - middle) * np.cos(angles)

    def _along(self, rail: Rail, points: Any, start: float, end: float) -> Any:
        """Evenly spread, then drawn level with the vertices on other spines that they are joined to."""
        rooms = np.array([self.room(n) for n in rail.vertices])
        tight = rooms.cumsum() - rooms / 2
        slack = end - start - rooms.sum()
        shifts = 0.8 + (slack - 1.6) * np.arange(1, len(rooms) + 1) / (len(rooms) + 1)
        if (apex := self.apex(rail.vertices)) is not None:
            shifts[:] = (end - start) / 2 - tight[apex]
        for place, vertex in enumerate(rail.vertices):
            for port in range(len(self.diagram.vertices[vertex].ports)):
                other = self.diagram.neighbour(vertex, port)[0]
                lead = self.rail_of.get(other)
                if (
                    lead
                    and lead.shape == "straight"
                    and None in (apex, self.apex(lead.vertices))
                    and (len(lead.vertices), lead.ends) > (len(rooms), rail.ends)
                ):
                    shifts[place] = points[self.number[other]].real - start - tight[place]
        if (np.diff(shifts) < -1e-6).any():
            shifts[:] = shifts.mean()
        return start + tight + np.clip(shifts, 0.3, slack - 0.3)
