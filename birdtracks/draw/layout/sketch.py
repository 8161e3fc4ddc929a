"""What an engine gives: places for the vertices, and paths for the lines."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from ...core.diagram import Diagram
from ..scene.geometry import Box, Path, backwards, crossings, sampled
from ..scene.items import Group, VertexShape
from .request import Request

CLOSE = 0.3  # lines nearer than this touch


class Crossing(NamedTuple):
    """Two lines, and the number of the point of each at which they cross."""

    lines: tuple[int, int]
    places: tuple[int, int]
    point: complex


@dataclass
class Sketch:
    """A line is known by its lower-numbered end, and its path starts there."""

    diagram: Diagram
    nodes: dict[int, VertexShape]
    paths: dict[int, Path]
    contents: dict[int, Group] = field(default_factory=dict)  # of brackets
    flipped: frozenset[int] = frozenset()
    shift: float = 0.0  # of the right legs above the left ones
    is_plane: bool = False  # known to have no crossing, which spares the search
    planned_turning: float = (
        0.0  # the angle that its circles and closing arcs take, which is no flaw
    )
    outward: dict[int, complex] = field(default_factory=dict)  # where vertices want their labels
    exits: dict[int, complex] = field(default_factory=dict)  # of legs that leave their frame's way
    pitch: float = 0  # of its legs, if they need more than the frame's
    in_lanes: bool = False  # its lines are kept apart by construction, more narrowly than others

    def path_from(self, end: int) -> Path:
        other = self.diagram.wiring[end]
        return self.paths[end] if end < other else backwards(self.paths[other])

    def tip(self, end: int) -> complex:
        other = self.diagram.wiring[end]
        return self.paths[end][0][0] if end < other else self.paths[other][-1][3]

    @cached_property
    def points(self) -> dict[int, Any]:
        return {end: sampled(path) for end, path in self.paths.items()}

    def points_from(self, end: int) -> Any:
        other = self.diagram.wiring[end]
        return self.points[end] if end < other else self.points[other][::-1]

    def owners(self, end: int) -> tuple[int, int]:
        return self.diagram.owners[end][0], self.diagram.owners[self.diagram.wiring[end]][0]

    @cached_property
    def boxes(self) -> dict[int, Box]:
        return {end: Box.of(points) for end, points in self.points.items()}

    @cached_property
    def box(self) -> Box:
        return Box.around([*self.boxes.values(), *(node.box for node in self.nodes.values())])

    @cached_property
    def neighbours(self) -> list[tuple[int, int]]:
        """The pairs of lines that come near each other."""
        boxes = list(self.boxes.items())
        return [
            (a, b)
            for n, (a, one) in enumerate(boxes)
            for b, other in boxes[:n]
            if one.gap(other) < CLOSE
        ]

    @cached_property
    def crossings(self) -> list[Crossing]:
        if self.is_plane:
            return []
        return [
            Crossing((a, b), places, complex(self.points[a][places[0]]))
            for a, b in self.neighbours
            for places in crossings(self.points[a], self.points[b])
        ]


Proposal = Callable[[float], Sketch]
"""One way to draw a diagram. It takes a factor, from 1 up, by which to move the lines apart."""

Engine = Callable[[Request], Iterator[Proposal]]
"""Proposes what it can, its best guess first; for a diagram that is not of its kind, nothing."""
