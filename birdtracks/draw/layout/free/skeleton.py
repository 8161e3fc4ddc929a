"""The frame of a free layout: open lines of matrices are spines, and closed ones are circles."""

import cmath
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from ....core.diagram import Chain
from ...scene.geometry import Path, arc, straight, unit
from ...scene.items import Group, Text
from ..request import Request
from ..shapes import LABEL_SIZE, half_size

_SPACING = 1.25


class Rail(NamedTuple):
    """A spine or a circle: the ends along it, in pairs that are its lines, and its vertices."""

    shape: str  # straight, corner, bow or circle
    vertices: tuple[int, ...]
    ends: tuple[int, ...]
    radius: float = 0


class Skeleton:
    """Points are the vertices that are not pendants, and the legs at the sides."""

    def __init__(self, request: Request, spread: float) -> None:
        self.spread = spread
        self.request, self.diagram, self.frame = request, request.diagram, request.frame
        diagram, frame = self.diagram, self.frame
        self.contents: dict[int, Group] = {}
        self.halves = [self._half(n) for n in range(len(diagram.vertices))]
        self.pendants = self._hanging()
        self.sides = {
            end: leg.name in frame.right
            for end, leg in enumerate(diagram.legs)
            if leg.name in frame.left + frame.right
        }
        exits = [
            port.kind.stroke for name, port in diagram.legs if name in frame.top + frame.bottom
        ]
        self.exit_pitch = 1.9 if "curly" in exits else 1.25
        self.core = [n for n in range(len(diagram.vertices)) if n not in self.pendants]
        self.point = {end: len(self.core) + n for n, end in enumerate(self.sides)}
        self.number = {vertex: n for n, vertex in enumerate(self.core)}
        self.point |= {
            end: self.number[v] for end, (v, _) in enumerate(diagram.owners) if v in self.number
        }
        self.rooms = {n: self._room(n) for n in self.core}
        self.rails = [rail for chain in diagram.chains if (rail := self._rail(chain))]
        self.rail_of = {vertex: rail for rail in self.rails for vertex in rail.vertices}
        self.on_rail = {end for rail in self.rails for end in rail.ends}

    def _half(self, vertex: int) -> complex:
        tensor = self.diagram.vertices[vertex]
        if tensor.glyph.shape != "bracket":
            return half_size(tensor, self.request.em)
        row, column = tensor.matrix_ports or (0, 1)
        if self._runs_backwards(vertex):
            row, column = column, row
        contents = self.request.bracket(tensor, [row], [column], 1)
        self.contents[vertex], box = contents.moved(-contents.box.centre.real), contents.box
        return complex(box.width / 2 + 0.15, max(box.top, -box.bottom))

    def _runs_backwards(self, vertex: int) -> bool:
        return any(
            vertex in chain.vertices and chain.row in self.frame.right
            for chain in self.diagram.chains
        )

    def _hanging(self) -> dict[int, int]:
        """Vertices that hang by one line, not counting upward legs; each with that line's end.

        Those nearer to the rest come first.
        """
        diagram, sides = self.diagram, self.frame.left + self.frame.right
        found: dict[int, int] = {}
        for _ in range(2):
            for n, vertex in enumerate(diagram.vertices):
                ends = [(end, diagram.owners[diagram.wiring[end]]) for end in diagram.ends(n)]
                holding = [
                    (end, v)
                    for end, (v, p) in ends
                    if v not in (n, *found) and (v >= 0 or diagram.legs[p].name in sides)
                ]
                if (
                    n not in found
                    and len(holding) == 1
                    and holding[0][1] >= 0
                    and not vertex.matrix_ports
                ):
                    found[n] = holding[0][0]
        return dict(reversed(found.items()))

    def _rail(self, chain: Chain) -> Rail | None:
        diagram = self.diagram
        ends = [
            diagram.offsets[n] + port
            for n in chain.vertices
            for port in diagram.vertices[n].matrix_ports or ()
        ]
        if chain.closed:
            attached = [
                diagram.neighbour(n, p)[0]
                for n in chain.vertices
                for p in range(len(diagram.vertices[n].ports))
            ]
            chords = sum(other in chain.vertices for other in attached) > len(ends)
            breadth = sum(map(self.room, chain.vertices)) * (1.3 if chords else 1.1)
            return Rail(
                "circle",
                chain.vertices,
                (*ends[1:], ends[0]),
                max(1.7 if chords else 1.15, breadth / math.tau) * self.spread,
            )
        first, last = diagram.wiring[ends[0]], diagram.wiring[ends[-1]]
        if first not in self.sides or last not in self.sides:
            return None
        shape = "straight" if self.sides[first] != self.sides[last] else "bow"
        apex = self.apex(chain.vertices)
        if shape == "bow" and apex is not None and max(apex, len(chain.vertices) - 1 - apex) <= 1:
            shape = "corner"
        vertices, ends = chain.vertices, [first, *ends, last]
        return (
            Rail(shape, vertices[::-1], tuple(ends[::-1]))
            if self.sides[first]
            else Rail(shape, vertices, tuple(ends))
        )

    def apex(self, vertices: Sequence[int]) -> int | None:
        """The place of the one matrix on a line that has other lines, or that stands alone."""
        main = [k for k, n in enumerate(vertices) if len(self.diagram.vertices[n].ports) > 2]
        return 0 if len(vertices) == 1 else main[0] if len(main) == 1 else None

    def parent(self, pendant: int) -> int:
        return self.diagram.owners[self.diagram.wiring[self.pendants[pendant]]][0]

    def room(self, vertex: int) -> float:
        return self.rooms[vertex]

    def _room(self, vertex: int) -> float:
        """The length of line that a matrix needs."""
        tensor = self.diagram.vertices[vertex]
        beside = [tensor] + [
            self.diagram.vertices[n] for n in self.pendants if self.parent(n) == vertex
        ]
        labels = [
            Text("vertex", v.glyph.label, self.request.em * LABEL_SIZE).box.width
            for v in beside
            if v.glyph.label
        ]
        curly = any(port.kind.stroke == "curly" for port in tensor.ports)
        wide = (
            2 * self.halves[vertex].real
            + _SPACING
            + 0.3 * curly
            + 0.9 * max(0, len(tensor.ports) - 3)
        )
        return max([wide, *(width + 0.5 for width in labels)])

    def clearing(self, vertex: int) -> float:
        """How much further out a pendant between two spines must hang, for its legs to pass."""
        if vertex in self.rail_of or sum(rail.shape == "straight" for rail in self.rails) < 2:
            return 0
        carried = (n for n in self.pendants if self.parent(n) == vertex)
        return max(
            (0.01 + 0.45 * (len(self.diagram.vertices[n].ports) - 1) for n in carried), default=0
        )

    def depth(self, rail: Rail) -> float:
        return 1.8 + 0.5 * (len(rail.vertices) - 1) + 0.5 * (len(rail.vertices) > 1)

    def rail_paths(self, rail: Rail, points: Any) -> tuple[list[Path], list[complex]]:
        """The path between each pair of a rail's ends, and the outward normal at each vertex."""
        stops = [complex(points[self.point[end]]) for end in rail.ends]
        pairs = list(zip(stops[::2], stops[1::2]))
        on_rail = [complex(points[self.number[n]]) for n in rail.vertices]
        if rail.shape == "circle":
            centre = (
                sum(on_rail) / len(on_rail)
                if on_rail[1:]
                else on_rail[0] + rail.radius * self._away(rail.vertices[0], points)
            )
            turn = (
                math.tau
                / len(on_rail)
                * (
                    1
                    if len(on_rail) < 3 or ((on_rail[1] - centre) / (on_rail[0] - centre)).imag > 0
                    else -1
                )
            )
            paths = [arc(centre, abs(a - centre), cmath.phase(a - centre), turn) for a, _ in pairs]
            return paths, [unit(point - centre) for point in on_rail]
        middle = (stops[0] + stops[-1]) / 2
        if rail.shape == "bow":
            radius, up = abs(stops[0] - middle), math.copysign(1, (stops[0] - middle).imag)
            turn = math.pi / len(pairs) * up * (1 if self.sides[rail.ends[0]] else -1)
            paths = [
                arc(middle, radius, up * math.pi / 2 + n * turn, turn, self.depth(rail) / radius)
                for n in range(len(pairs))
            ]
        else:
            edges = [self.halves[n].real * (n in self.contents) for n in rail.vertices]
            paths = [
                straight(a + before, b - after)
                for (a, b), before, after in zip(pairs, [0, *edges], [*edges, 0])
            ]
        return paths, [
            1j if rail.shape == "straight" else unit(point - middle) for point in on_rail
        ]

    def _away(self, vertex: int, points: Any) -> complex:
        ends = (self.diagram.wiring[end] for end in self.diagram.ends(vertex))
        return unit(
            sum(
                points[self.number[vertex]] - points[self.point[e]] for e in ends if e in self.point
            )
            or -1j
        )
