"""What can be taken hold of in a picture, and where it is."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ..core.diagram import Diagram
from ..core.vertex import Port
from ..draw.backends.paint import paint
from ..draw.backends.svg import svg
from ..draw.scene.geometry import Box, sampled
from ..draw.scene.items import Group, Item, Text, VertexShape, Wire
from ..draw.style import Style
from ..draw.typeset.page import Equation, bounds, page
from ..tensors.bars.vertices import Bar
from .editing.drawing import in_words, misfit

_OUTER = re.compile(r"t(\d+)-(?:v\d+|l\d+(?:\.e\d+)?)")


def style_for(dark: bool) -> Style:
    return Style.dark() if dark else Style()


def parts_of_id(name: str) -> tuple[int, str, int]:
    """The term, the kind ("v", "l", "e" for a leg, or "t") and the number, all from 0."""
    *others, (kind, number) = re.findall(r"([tvle])(\d+)", name)
    return int(others[0][1] if others else number) - 1, kind, int(number) - 1


class Handles:
    """In the coordinates of the scene. What is inside a bracket has none."""

    def __init__(self, equation: Equation, style: Style) -> None:
        self.style, self.scene = style, page([equation], style)
        self.diagrams: Sequence[Diagram] = [d for part in equation.parts for _, d in part.terms]
        self.nodes: dict[str, VertexShape] = {}
        self.wires: dict[str, Wire] = {}
        self.tips: dict[str, complex] = {}
        self.boxes: dict[int, Box] = {}
        self.origins: dict[int, complex] = {}  # of the coordinates of each term's pins
        self.whole = [True] * len(self.diagrams)  # whether all its shapes can be taken hold of
        self._gather(self.scene)

    def _gather(self, group: Group) -> None:
        if re.fullmatch(r"t\d+", group.name) and group.items:
            self._grow(parts_of_id(group.name)[0], group.box)
        for item in group.children():
            if isinstance(item, Group):
                self._gather(item)
            elif item.name:
                term = int(re.findall(r"\d+", item.name)[0]) - 1
                self._grow(term, item.box)
                if not _OUTER.fullmatch(item.name) or getattr(item, "shape", "") == "bracket":
                    self.whole[term] = False
                if _OUTER.fullmatch(item.name) and not isinstance(item, Text):
                    self._hold(item)
                    self.origins[term] = group.offset

    def _grow(self, term: int, box: Box) -> None:
        self.boxes[term] = Box.around([box, self.boxes.get(term, box)])

    def _hold(self, item: Item) -> None:
        if isinstance(item, VertexShape):
            self.nodes[item.name] = item
        elif isinstance(item, Wire):
            self.wires[item.name] = item
            tips = zip(item.ends, (item.path[0][0], item.path[-1][3]))
            self.tips |= {name: point for name, point in tips if ".e" in name}

    def origin(self, term: int) -> complex:
        return self.origins.get(term, self.boxes[term].centre if term in self.boxes else 0)

    def from_page(self, point: Sequence[float]) -> complex:
        box = bounds(self.scene)
        return complex(box.left + point[0] / self.style.unit, box.top - point[1] / self.style.unit)

    def to_page(self, point: complex) -> list[float]:
        box, unit = bounds(self.scene), self.style.unit
        return [round((point.real - box.left) * unit, 3), round((box.top - point.imag) * unit, 3)]

    def _rectangle(self, box: Box) -> list[float]:
        return [
            *self.to_page(complex(box.left, box.top)),
            *self.to_page(complex(box.right, box.bottom)),
        ]

    def _legs(self) -> Iterator[dict[str, Any]]:
        ports: dict[str, tuple[str, Port, bool, int]] = {}
        for name in self.tips:
            term, _, end = parts_of_id(name)
            diagram = self.diagrams[term]
            vertex = diagram.owners[diagram.wiring[end]][0]
            loose = vertex >= 0 and isinstance(diagram.vertices[vertex], Bar)
            loose = loose and all(isinstance(index, str) for index in diagram.indices(vertex))
            ports[name] = (*diagram.legs[end], loose, term)
        for name, (leg, port, loose, term) in ports.items():
            refusals = {
                other: why if target[3] == term else "Legs of different terms cannot be joined."
                for other, target in ports.items()
                if (why := "" if loose or target[2] else misfit(port, target[1]))
                or target[3] != term
            }
            yield {
                "id": name,
                "at": self.to_page(self.tips[name]),
                "name": leg,
                "kind": in_words(port),
                "refusals": refusals,
            }

    def data(self) -> dict[str, Any]:
        """For the page, in the coordinates of the SVG."""
        terms = sorted(self.boxes)
        return {
            "svg": svg(paint(self.scene, self.style)._replace(background=None)),
            "unit": self.style.unit,
            "terms": [
                {
                    "id": f"t{n + 1}",
                    "box": self._rectangle(self.boxes[n]),
                    "origin": self.to_page(self.origin(n)),
                    "empty": not self.diagrams[n].factors,
                }
                for n in terms
            ],
            "vertices": [
                {
                    "id": name,
                    "at": self.to_page(node.centre),
                    "box": self._rectangle(node.box),
                    "stretches": node.shape in ("black bar", "white bar"),
                }
                for name, node in self.nodes.items()
            ],
            "lines": [
                {
                    "id": name,
                    "ends": wire.ends,
                    "points": [self.to_page(z) for z in sampled(wire.path, 0.25).tolist()],
                }
                for name, wire in self.wires.items()
            ],
            "legs": list(self._legs()),
        }
