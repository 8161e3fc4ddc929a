"""Loops of matrices as circles that stand in the columns, beside bars, ε and one another."""

import itertools
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from ...scene.geometry import Motion, joined, joining, straight, unit
from ..canvas import Canvas
from ..columns.arrange import in_columns
from ..columns.coordinates import place
from ..columns.heights import Heights
from ..columns.polish import best_plan
from ..parts import Part, far_vertex, hanging_on
from ..request import Request
from ..shapes import SIDED, Placeholder, half_size, label_box
from ..sketch import Proposal, Sketch
from .disc import Disc, cycles, even_rim, onward_ends

_ROOM = 1.4  # along the rim, for each vertex
_HIGHEST = 0.79  # of the radius, at which a line may leave
_MOST_LOOPS, _MOST_POSES, _MOST_DOTS = 4, 28, 10


class _Pose(NamedTuple):
    """The rim counter-clockwise, from the highest vertex whose lines leave to the left."""

    order: tuple[int, ...]
    left: tuple[int, ...]  # from the top down
    right: tuple[int, ...]
    way: int
    leaving: Mapping[int, list[int]]  # ~n is where the line of the vertex n crosses the rim


class _Loop:
    def __init__(self, request: Request, onward: Sequence[int]) -> None:
        self.request, diagram = request, request.diagram
        rim, along = (
            [diagram.owners[end][0] for end in onward],
            {*onward, *(diagram.wiring[e] for e in onward)},
        )
        ends = [end for n in rim for end in diagram.ends(n) if end not in along]
        holds_bubbles = diagram.legs and len(rim) > 3
        bubbles = {
            n for c in diagram.chains if len(c.vertices) == 2 and holds_bubbles for n in c.vertices
        }
        inside, self.leaving = list[int](), dict[int, list[int]]()
        for vertices, joints in hanging_on(diagram, ends, rim):
            small = all(
                diagram.vertices[n].glyph.shape in ("dot", "ring")
                and (n in bubbles or not diagram.vertices[n].matrix_ports)
                and n not in (far_vertex(diagram, end) for end in diagram.ends(n))
                for n in vertices
            )
            if (
                small
                and set(joints) <= set(ends)
                and len({diagram.owners[e][0] for e in joints}) > 1
            ):
                inside += vertices
                continue
            for end in (end for end in joints if end in ends):
                self.leaving.setdefault(diagram.owners[end][0], []).append(end)
        self.disc = Disc(diagram, onward, inside)

    def _target(self, end: int) -> object:
        """What a line leads to. The rim is parted only where that changes."""
        diagram, frame = self.request.diagram, self.request.frame
        if (other := far_vertex(diagram, end)) < 0:
            name = diagram.legs[diagram.wiring[end]].name
            return name in frame.left, name in frame.right
        return next((chain for chain in diagram.chains if other in chain.vertices), other)

    def _poses(self, rim: Sequence[int], leaving: Mapping[int, list[int]]) -> Iterator[_Pose]:
        for way in (1, -1):
            order = list(rim[::way])
            parted = [n for n in order if n in leaving]
            targets = [self._target(leaving[n][0]) for n in parted]
            cuts = [k for k, target in enumerate(targets) if target != targets[k - 1]]
            pairs = [*itertools.permutations(cuts, 2), *((k, k) for k in range(len(parted)))]
            for start, stop in pairs:
                turned, count = parted[start:] + parted[:start], (stop - start) % len(parted)
                first = order.index(turned[0])
                sides = tuple(turned[:count]), tuple(turned[count:][::-1])
                yield _Pose((*order[first:], *order[:first]), *sides, way, leaving)

    def _changes(self, rim: Sequence[int], leaving: Mapping[int, list[int]]) -> int:
        targets = [self._target(leaving[n][0]) for n in rim if n in leaving]
        return sum(target != targets[k - 1] for k, target in enumerate(targets))

    def poses(self) -> list[_Pose]:
        """If lines for the two sides alternate, one may cross the disc to join its fellows."""
        rim = self.disc.rim
        poses = list(self._poses(rim, self.leaving))
        if self._changes(rim, self.leaving) > 2 and not self.disc.bundles:
            for n, k in itertools.product(self.leaving, range(len(rim))):
                moved = {~v if v == n else v: ends for v, ends in self.leaving.items()}
                if (
                    len(moved[~n]) == 1
                    and self._changes(order := [*rim[:k], ~n, *rim[k:]], moved) == 2
                ):
                    poses[:0] = (pose for pose in self._poses(order, moved) if pose.left)
        distinct = {frozenset((pose.left, pose.right)): pose for pose in poses}
        return sorted(distinct.values(), key=lambda pose: not pose.left)[:_MOST_POSES]

    def _room(self, vertex: int) -> float:
        half = (
            half_size(self.request.diagram.vertices[vertex], self.request.em) if vertex >= 0 else 0
        )
        return _ROOM + 3.4 * max(0, half.real - 0.3)

    def _between(self, pose: _Pose) -> list[tuple[int, int, list[float]]]:
        """Each vertex whose lines leave, the next such, and the way along the rim to each up to it."""
        order = [*pose.order, pose.order[0]]
        steps = [(self._room(a) + self._room(b)) / 2 for a, b in itertools.pairwise(order)]
        places = [k for k, n in enumerate(order) if n in pose.leaving]
        return [
            (order[a], order[b], list(itertools.accumulate(steps[a:b])))
            for a, b in itertools.pairwise(places)
        ]

    def pitch(self, pose: _Pose) -> float:
        diagram = self.request.diagram
        strokes = {diagram.port(e).kind.stroke for ends in pose.leaving.values() for e in ends}
        neighbours = {*itertools.pairwise(pose.left), *itertools.pairwise(pose.right[::-1])}
        needs = [0.88 * steps[-1] for a, b, steps in self._between(pose) if (a, b) in neighbours]
        few = max(len(pose.left), len(pose.right)) == 2
        return max([1.25 + 0.25 * ("curly" in strokes) + 0.4 * few, *needs])

    def _heights(self, pose: _Pose, side: Sequence[int], pitch: float) -> dict[int, float]:
        ends = [end for n in side for end in pose.leaving[n]]
        return {end: ((len(ends) - 1) / 2 - k) * pitch for k, end in enumerate(ends)}

    def circle(self, pose: _Pose, pitch: float, spread: float) -> tuple[float, dict[int, float]]:
        """The least radius with room for all vertices, and the angle of each."""
        heights = self._heights(pose, pose.left, pitch) | self._heights(pose, pose.right, pitch)
        level = {n: sum(heights[e] for e in ends) / len(ends) for n, ends in pose.leaving.items()}
        neighbours = {*itertools.pairwise(pose.left), *itertools.pairwise(pose.right[::-1])}
        inside = (
            1.9 + 0.5 * len(self.disc.inside) ** 0.8 * 1.6
            if self.disc.bundles
            else 1.2 + 0.6 * (min(pose.order) < 0)
        )
        inside += 0.2 * (self.request.diagram.port(self.disc.onward[0]).kind.stroke == "curly")
        fanned = (self.request.diagram.vertices[n] for n, ends in pose.leaving.items() if ends[1:])
        inside = max(
            inside, 0.4 + 0.55 * sum(label_box(v, self.request.em).width + 0.5 for v in fanned)
        )
        radius = max(inside * spread, max(map(abs, level.values())) / _HIGHEST)
        while True:
            rise = {n: math.asin(y / radius) for n, y in level.items()}
            angles = {n: math.pi - angle if n in pose.left else angle for n, angle in rise.items()}
            arcs = [
                (a, b, steps, (angles[b] - angles[a]) % math.tau or math.tau)
                for a, b, steps in self._between(pose)
            ]
            if all((a, b) in neighbours or radius * arc >= k[-1] for a, b, k, arc in arcs):
                break
            radius += 0.1
        for a, _, steps, arc in arcs:
            start = pose.order.index(a)
            angles |= {
                pose.order[start + k]: angles[a] + arc * way / steps[-1]
                for k, way in enumerate(steps[:-1], 1)
            }
        return radius, angles

    def placeholder(
        self, pose: _Pose, pitch: float, spread: float
    ) -> tuple[Placeholder, list[int], float]:
        """Also the ends that it stands for, and how far right of its middle the circle's centre is."""
        diagram, (radius, angles) = self.request.diagram, self.circle(pose, pitch, spread)
        left, right = self._heights(pose, pose.left, pitch), self._heights(pose, pose.right, pitch)
        fans = 0.9 * any(len(ends) > 1 for ends in pose.leaving.values())
        reach = [radius + (0.3 + fans) * bool(side) for side in (left, right)]
        height = max(radius, *map(abs, (left | right).values()))
        for n, angle in angles.items():
            if (
                n >= 0
                and not pose.leaving.get(n, [])[1:]
                and (label := label_box(diagram.vertices[n], self.request.em)).width
            ):
                across, up = abs(math.cos(angle)), abs(math.sin(angle))
                side = math.cos(angle) > 0
                wide = (radius + 0.5) * across + label.width * (1 + across) / 2
                reach[side] = max(reach[side], wide)
                height = max(height, (radius + 0.3 + label.height) * up)
        blobs = max(half_size(diagram.vertices[n], self.request.em).real for n in angles if n >= 0)
        height = max(height, radius + blobs - 0.3)
        ends = [*left, *right]
        stand_in = Placeholder(
            tuple(map(diagram.port, ends)),
            (tuple(range(len(left))), tuple(range(len(left), len(ends)))),
            tuple(diagram.owners[end][0] for end in ends),
            (*left.values(), *right.values()),
            complex(sum(reach) / 2, height),
        )
        return stand_in, ends, (reach[0] - reach[1]) / 2


class _Loops:
    def __init__(self, request: Request, loops: Sequence[_Loop]) -> None:
        self.request, self.loops = request, loops
        taken = {n for loop in loops for n in loop.disc.number}
        self.kept = [n for n in range(len(request.diagram.vertices)) if n not in taken]

    def _pitch(self, poses: Sequence[_Pose]) -> float:
        frame = self.request.frame
        framed = max(len(frame.left), len(frame.right)) > 1 and not any(frame.posts)
        return max(frame.pitch * framed, *map(_Loop.pitch, self.loops, poses))

    def _part(self, poses: Sequence[_Pose], spread: float) -> tuple[Part, Request, list[float]]:
        diagram, frame, pitch = self.request.diagram, self.request.frame, self._pitch(poses)
        made = [loop.placeholder(pose, pitch, spread) for loop, pose in zip(self.loops, poses)]
        part = Part(diagram, self.kept, range(len(diagram.legs)), [entry[:2] for entry in made])
        part.diagram.legs = diagram.legs
        frame = frame if any(frame.posts) else replace(frame, pitch=pitch, even=True)
        return part, self.request.of_part(part.diagram, frame), [entry[2] for entry in made]

    def _cost(self, poses: Sequence[_Pose]) -> float:
        request = self._part(poses, 1)[1]
        across = sum(min(pose.order) < 0 for pose in poses)
        return round(Heights(in_columns(request, {}), request, 1).untidiness()[0] + 2.5 * across, 3)

    def best_poses(self) -> list[_Pose]:
        """Each loop in turn takes the pose that suits the others."""
        options = [loop.poses() for loop in self.loops]
        poses = [choices[0] for choices in options]
        order = [*range(len(poses))][::-1]
        for n in order + order * (len(poses) > 1 and not self.request.hurried):
            trials = ([*poses[:n], pose, *poses[n + 1 :]] for pose in (poses[n], *options[n]))
            poses = min(trials, key=self._cost)
        return poses

    def sketch(self, poses: Sequence[_Pose], spread: float) -> Sketch:
        part, request, offsets = self._part(poses, spread)
        inner, canvas = place(best_plan(request), request, spread), Canvas(self.request)
        canvas.paste(part, inner, Motion())
        pitch = self._pitch(poses)
        canvas.sketch.shift, canvas.sketch.pitch = inner.shift, pitch
        for n, (loop, pose, offset) in enumerate(zip(self.loops, poses, offsets), len(self.kept)):
            radius, angles = loop.circle(pose, pitch, spread)
            way = -1 if n in inner.flipped else 1
            rim = np.exp(1j * np.array([angles[vertex] for vertex in loop.disc.rim]))
            points = loop.disc.best_points(rim if way > 0 else -rim.conj())
            centre = inner.nodes[n].centre + way * offset
            loop.disc.draw(canvas, centre, radius, points, way * pose.way)
            for vertex, ends in pose.leaving.items():
                if ends[1:]:  # its label has no room among its lines
                    canvas.sketch.outward[vertex] *= -1
                for end in ends:
                    start, tip = canvas.centre(max(vertex, ~vertex)), canvas.sketch.tip(end)
                    outward = math.copysign(1, (tip - centre).real)
                    if vertex < 0:
                        rim_point = complex(
                            centre.real + outward * radius * abs(math.cos(angles[vertex])), tip.imag
                        )
                        path = joined(
                            joining(start, unit(centre - start), rim_point, outward),
                            straight(rim_point, tip),
                        )
                    else:
                        path = joining(start, 0, tip, outward) if ends[1:] else straight(start, tip)
                    canvas.lead_in(end, path)
        return canvas.sketch


def _gluon_loops(request: Request, taken: set[int]) -> Iterator[_Loop]:
    """In an open diagram: cycles of dots that hold inside them all that joins them up again."""
    diagram = request.diagram
    dots = {
        n
        for n, vertex in enumerate(diagram.vertices)
        if {port.kind.stroke for port in vertex.ports} == {"curly"}
        and vertex.glyph.shape in ("dot", "ring")
    }
    if (
        not diagram.legs
        or not 1 < len(dots) <= _MOST_DOTS
        or len(diagram.vertices) > 2 * _MOST_DOTS
    ):
        return
    for onward in sorted(itertools.islice(cycles(diagram), 100), key=len, reverse=True):
        if {diagram.owners[end][0] for end in onward} <= dots - taken:
            loop = _Loop(request, onward)
            pieces = hanging_on(
                diagram, [e for ends in loop.leaving.values() for e in ends], loop.disc.rim
            )
            rejoin = any(
                dots.issuperset(vertices)
                and sum(diagram.owners[e][0] in loop.disc.rim for e in joints) > 1
                for vertices, joints in pieces
            )
            if not rejoin and not len(
                loop.disc.crossings(loop.disc.balanced(even_rim(len(onward)))[0])
            ):
                taken = taken | {*loop.disc.number}
                yield loop


def loops_in_columns(request: Request) -> Iterator[Proposal]:
    diagram = request.diagram
    chains = [
        chain
        for chain in diagram.chains
        if chain.closed
        and all(diagram.vertices[n].glyph.shape not in SIDED for n in chain.vertices)
    ]
    loops = [_Loop(request, onward_ends(diagram, chain)) for chain in chains[: _MOST_LOOPS + 1]]
    loops += _gluon_loops(request, {n for loop in loops for n in loop.disc.number})
    inside = {n for loop in loops for n in loop.disc.inside}
    loops = [loop for loop in loops if inside.isdisjoint(loop.disc.rim)]
    if 0 < len(loops) <= _MOST_LOOPS and all(loop.leaving for loop in loops):
        together = _Loops(request, loops)
        yield partial(together.sketch, together.best_poses())
