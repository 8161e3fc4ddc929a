"""A scene as plain strokes, fills and text, in points. This is all that a back end sees."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ..scene.geometry import Box, Path, arc, polyline, sampled, straight, through, unit
from ..scene.items import COIL, Group, Node, Text, Wire
from ..style import Style
from ..typeset.page import bounds

_COIL_PERIOD = 0.46
_DASH, _DASH_GAP = 0.24, 0.15


class Shape(NamedTuple):
    path: Path
    stroke: str | None = None
    width: float = 0
    fill: str | None = None
    closed: bool = False
    dash: tuple[float, float] | None = None


class Lettering(NamedTuple):
    text: Text
    colour: str


class Painting(NamedTuple):
    """The origin is the bottom left corner, and y points up."""

    width: float
    height: float
    background: str | None
    marks: list[Shape | Lettering]


def paint(scene: Group, style: Style) -> Painting:
    box, scale = bounds(scene), style.unit
    leaves = list(scene.moved(-complex(box.left, box.bottom)).leaves())
    shapes = [
        halo
        for leaf in leaves
        if not isinstance(leaf, Text) and leaf.marked
        for halo in _halo(leaf, style)
    ]
    shapes += [shape for leaf in leaves if isinstance(leaf, Wire) for shape in _wire(leaf, style)]
    shapes += [shape for leaf in leaves if isinstance(leaf, Node) for shape in _node(leaf, style)]
    marks: list[Shape | Lettering] = [
        shape._replace(
            path=tuple((a * scale, b * scale, c * scale, d * scale) for a, b, c, d in shape.path)
        )
        for shape in shapes
    ]
    colours = {"note": style.note, "rule": style.muted, "caption": style.muted, "port": style.muted}
    marks += [
        Lettering(
            Text(leaf.role, leaf.text, leaf.size * scale, leaf.at * scale),
            colours.get(leaf.role, style.ink),
        )
        for leaf in leaves
        if isinstance(leaf, Text)
    ]
    return Painting(
        box.width * scale,
        box.height * scale,
        None if style.transparent else style.background,
        marks,
    )


def _outline(box: Box) -> Path:
    corners = [
        complex(box.left, box.bottom),
        complex(box.right, box.bottom),
        complex(box.right, box.top),
        complex(box.left, box.top),
    ]
    return straight(*corners, corners[0])


def _halo(leaf: Wire | Node, style: Style) -> Iterator[Shape]:
    if isinstance(leaf, Wire):
        yield Shape(leaf.path, style.highlight, 0.55 * style.unit)
    elif leaf.half.real == leaf.half.imag:
        yield Shape(
            arc(leaf.centre, leaf.half.real + 0.25, 0, math.tau), fill=style.highlight, closed=True
        )
    elif leaf.shape != "bracket":
        yield Shape(_outline(leaf.box), style.highlight, 0.45 * style.unit, style.highlight, True)


def _coiled(path: Path) -> Path:
    """Whole loops of a cycloid along the path, which start and end on it."""
    fine, length = polyline(path)
    loops = max(1, round(length[-1] / _COIL_PERIOD))
    phase = np.linspace(0, math.tau * (loops + 0.5), 4 * loops + 3)

    def at(angle: np.ndarray) -> np.ndarray:
        swing = 0.17
        along = swing * (1 - np.cos(angle)) + (length[-1] - 2 * swing) * angle / phase[-1]
        here, ahead, behind = (np.interp(along + shift, length, fine) for shift in (0, 0.15, -0.15))
        return here + 1j * (ahead - behind) / np.maximum(np.abs(ahead - behind), 1e-9) * (
            COIL - 0.04
        ) * np.sin(angle)

    tangents = (at(phase + 0.02) - at(phase - 0.02)) / 0.04 * (phase[1] * 1.05)
    return through(at(phase).tolist(), tangents.tolist())


def _wire(wire: Wire, style: Style) -> Iterator[Shape]:
    width = style.line_width * {"thick": 2.3, "curly": 0.85}.get(wire.stroke, 1)
    dash = None
    if wire.stroke == "dashed":
        length = float(polyline(wire.path)[1][-1])
        closed = abs(wire.path[0][0] - wire.path[-1][3]) < 1e-6
        count = max(1, round(length / (_DASH + _DASH_GAP)))  # so that both ends are inked
        fit = style.unit * length / (count * (_DASH + _DASH_GAP) - _DASH_GAP * (not closed))
        dash = _DASH * fit, _DASH_GAP * fit
    yield Shape(
        _coiled(wire.path) if wire.stroke == "curly" else wire.path, style.ink, width, dash=dash
    )
    if wire.arrow is not None:
        points = sampled(wire.path, 0.05)
        place = min(max(round(wire.arrow * (len(points) - 1)), 1), len(points) - 2)
        way = unit(points[min(place + 3, len(points) - 1)] - points[max(place - 3, 0)])
        head = [
            complex(points[place] + way * z)
            for z in (0.27, -0.23 + 0.17j, -0.13, -0.23 - 0.17j, 0.27)
        ]
        yield Shape(straight(*head), fill=style.ink, closed=True)


def _node(node: Node, style: Style) -> Iterator[Shape]:
    centre, half = node.centre, node.half
    if node.shape in ("opening bracket", "closing bracket"):
        way = half.real * (1 if node.shape[0] == "o" else -1)
        top, bottom, rise = (
            centre + complex(way, half.imag),
            centre + complex(way, -half.imag),
            0.55j * half.imag,
        )
        outer, inner = (centre + way - way * depth for depth in (2.66, 2.66 - 0.11 / half.real))
        path: Path = (
            (top, outer + rise, outer - rise, bottom),
            (bottom, inner - rise, inner + rise, top),
        )
        yield Shape(path, style.ink, 0.25 * style.line_width, style.ink, True)
    elif node.shape == "fraction bar":
        yield Shape(_outline(node.box), fill=style.ink, closed=True)
    elif node.shape not in ("bracket", "halo"):
        fills = {
            "white bar": style.background,
            "ring": style.background,
            "square": style.blob,
            "blob": style.blob,
            "polygon": style.blob,
            "dark box": style.particle,
            "light box": style.antiparticle,
        }
        path = _outline(node.box)
        if node.shape in ("dot", "ring", "blob"):
            path = arc(centre, half.real - 0.02, 0, math.tau)
        elif node.outline:
            path = straight(*(centre + corner for corner in (*node.outline, node.outline[0])))
        elif node.shape == "vector":
            path = straight(*(centre + 0.9 * half.real * 1j**n for n in range(5)))
        yield Shape(
            path,
            style.ink,
            style.line_width * (0.6 if "box" in node.shape else 1),
            fills.get(node.shape, style.ink),
            True,
        )


def is_straight(curve: tuple[complex, ...]) -> bool:
    a, b, c, d = curve
    return abs(b - (2 * a + d) / 3) + abs(c - (a + 2 * d) / 3) < 1e-6


def number(value: float, digits: int = 2) -> str:
    """A short decimal. The nudge keeps a value that ends in 5 from rounding by its last bit."""
    text = f"{value + 1e-7:.{digits}f}".rstrip("0").rstrip(".")
    return "0" if text == "-0" else text
