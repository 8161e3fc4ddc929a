"""Samples, and putting them on a line or a leg."""

from collections.abc import Sequence

from ...core.errors import BirdtracksError
from ...core.vertex import Line, Port
from ...tensors.bars.vertices import Bar
from ..text.document import Document
from .drawing import Drawing, Piece
from .sheet import Sheet

_GRID = 0.5


def _on_the_grid(point: complex) -> complex:
    return complex(round(point.real / _GRID), round(point.imag / _GRID)) * _GRID


def sample_of(sheet: Sheet, text: str) -> Drawing:
    """The first term of some notation, about its middle."""
    document = Document(text)
    if document.faults and not Document(f"chain(s1,{text},s2)").faults:  # a bare matrix
        document = Document(f"chain(s1,{text},s2)")
    if not document.entries:
        raise BirdtracksError(
            document.faults[0].cause if document.faults else "There is no diagram in this text."
        )
    snippet = document.entries[-1].snippet
    boxes = tuple(line for line in sheet.snippet.directives if line.startswith("@box"))
    other = Sheet(
        snippet._replace(directives=(*boxes, *snippet.directives)), sheet.scope, sheet.style
    )
    if not other.terms.written:
        raise BirdtracksError("There is no diagram in this text.")
    drawing = other.drawing(0)
    points = [piece.at for piece in drawing.pieces if piece.at is not None] or [
        *drawing.tips.values()
    ]
    middle = sum(points) / max(1, len(points))
    for piece in drawing.pieces:
        piece.at = None if piece.at is None else piece.at - middle
    drawing.tips = {name: _on_the_grid(point - middle) for name, point in drawing.tips.items()}
    sheet.snippet = sheet.snippet._replace(
        directives=tuple(
            dict.fromkeys(
                [
                    *sheet.snippet.directives,
                    *(d for d in snippet.directives if d.startswith("@box")),
                ]
            )
        )
    )
    return drawing


def _through(piece: Piece, port: Port) -> tuple[int, int] | None:
    """The left and the right port by which a line of this kind can run through a vertex."""
    vertex = piece.vertex
    if isinstance(vertex, Bar):
        return 0, vertex.size
    if vertex.matrix_ports and vertex.ports[vertex.matrix_ports[0]].kind == port.kind:
        return vertex.matrix_ports
    rows = [n for n, slot in enumerate(vertex.ports) if slot == port.kind.ends[0]]
    columns = [
        n for n, slot in enumerate(vertex.ports) if slot == port.kind.ends[1] and n not in rows[:1]
    ]
    return (rows[0], columns[-1]) if rows and columns and not isinstance(vertex, Line) else None


def thread(drawing: Drawing, line: str, ends: Sequence[str]) -> None:
    """Lead a line through a left and a right leg."""
    halves = sorted(drawing.cut(line), key=lambda name: drawing.anchor(name).real)
    ports = drawing.legs
    if ports[halves[0]].flow and ports[halves[0]] == ports[ends[0]]:
        halves.reverse()
    for half, end in zip(halves, ends):
        drawing.join(end, half)


def port_of(drawing: Drawing, line: str) -> Port:
    piece, slot = drawing.slots(line)[0]
    return piece.vertex.ports[slot]


def put_on(drawing: Drawing, sample: Drawing, line: str, at: complex) -> list[str] | None:
    """Gives the sample's other legs; None if the line cannot run through it."""
    main = [n for n, piece in enumerate(sample.pieces) if len(piece.indices) > 1]  # not its vectors
    ports = _through(sample.pieces[main[0]], port_of(drawing, line)) if len(main) == 1 else None
    if ports is None or any(sample.pieces[main[0]].indices[n] not in sample.legs for n in ports):
        return None
    drawing.add(sample, at)
    piece = drawing.pieces[main[0] - len(sample.pieces)]
    if isinstance(piece.vertex, Bar):  # its first line is the given one
        rise = drawing.tips[piece.indices[0]].imag - at.imag
        piece.at = at - 1j * rise
        drawing.tips |= {name: drawing.tips[name] - 1j * rise for name in piece.indices}
    thread(drawing, line, [piece.indices[port] for port in ports])
    others = [name for port, name in enumerate(piece.indices) if port not in ports]
    others = [name for name in others if name in drawing.legs]
    if len(others) == 1:
        drawing.tips[others[0]] = at + 2j
    return others


def put_at_leg(drawing: Drawing, sample: Drawing, leg: str) -> bool:
    """Joined by the first of its legs that fits, if one does."""
    fitting = [name for name, port in sample.legs.items() if port == drawing.legs[leg].mate]
    if fitting:
        tip = drawing.tips[leg]
        way = tip - drawing.anchor(leg) or 1
        best = min(fitting, key=lambda name: (sample.tips[name] / way).real)
        names = drawing.add(sample, tip if len(sample.legs) == 1 else tip - sample.tips[best])
        drawing.join(leg, names[best])
    return bool(fitting)
