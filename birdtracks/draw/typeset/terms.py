"""A sum as a row of chunks: signs, typeset coefficients, diagrams and brackets, all on one axis."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...algebra.vectors import Vector
from ...core.diagram import Diagram
from ...core.progress import report
from ...core.scalar import Scalar
from ...core.sums import Bracket, Sum, Term
from ...core.typeset import LATEX
from ...core.vertex import Kind, Vertex
from ..layout.choose import lay_out
from ..layout.sketch import LABEL_SIZE, Frame, Pin, Request
from ..scene.geometry import Box, arc
from ..scene.items import Group, Item, Node, Text, Wire, in_a_row
from ..style import Style, em_of
from .stand_ins import pictured_term

GAP = 0.7
_FRACTION = replace(LATEX, fraction="{}\0{}")
_UNHURRIED = 30  # in a sum of more terms, each gets the first layout that is clean
_LONGEST_COEFFICIENT = 400  # characters of LaTeX


class Chunk(NamedTuple):
    """What stays together when a line is broken."""

    group: Group
    note: str = ""
    note_span: int = 1  # the note is centred below this chunk and so many less one after it


@dataclass(frozen=True)
class Hints:
    layout: str = ""
    order: Sequence[str] = ()
    untangle: bool = True


@dataclass
class Memory:
    """What a derivation carries from one step to the next, for each term."""

    marked: Sequence[Collection[int]] = ()
    pins: Sequence[Mapping[int, Pin]] = ()
    places: list[dict[int, Pin]] = field(default_factory=list)


class Typesetter:
    def __init__(self, style: Style, hints: Hints) -> None:
        self.style, self.hints, self.em = style, hints, em_of(style)
        self._hurried = False
        self._brackets: dict[object, Group] = {}

    def symbol(self, role: str, latex: str, size: float = 1) -> Text:
        return Text(role, latex, self.em * size).on_axis()

    def coefficient(self, scalar: Scalar, needed: bool) -> tuple[bool, list[Item]]:
        """Whether it is negative, and the rest of it; a factor of one shows only if `needed`."""
        negative, latex = _FRACTION.term(scalar, "" if needed else "\1")
        latex = latex.removesuffix("\1").removesuffix(LATEX.times)
        if len(latex) > _LONGEST_COEFFICIENT:
            return negative, [
                self.symbol("more", f"(a coefficient of {len(latex):,} characters)", LABEL_SIZE)
            ]
        if "\0" not in latex:
            return negative, [self.symbol("factor", latex)] if latex else []
        top, bottom = (
            Text(role, own, self.em)
            for role, own in zip(("numerator", "denominator"), latex.split("\0"))
        )
        top = top.moved(complex(-top.box.centre.real, max(0.36 * self.em, 0.16 - top.box.bottom)))
        bottom = bottom.moved(
            complex(-bottom.box.centre.real, -max(0.98 * self.em, 0.2 + bottom.box.top))
        )
        rule = Node(
            "fraction bar",
            0,
            complex(max(top.box.width, bottom.box.width) / 2 + 0.1, 0.022 * self.em),
        )
        return negative, [Group("fraction", (top, rule, bottom))]

    def chunks(self, tensor: Sum, frame: Frame, memory: Memory | None = None) -> list[Chunk]:
        memory = memory or Memory()
        terms = (
            list(tensor.terms)
            if memory.marked or memory.pins
            else list(_in_short_terms(tensor.terms))
        )
        self._hurried |= min(len(terms), self.style.max_terms) > _UNHURRIED
        chunks: list[Chunk] = []
        for n, term in enumerate(terms[: self.style.max_terms]):
            report("drawing", n, len(terms))
            marked = memory.marked[n] if memory.marked else ()
            own, places = self._term(
                term, frame, not n, len(terms) == 1, marked, memory.pins[n] if memory.pins else {}
            )
            chunks += own
            memory.places.append(places)
        if (rest := len(terms) - self.style.max_terms) > 0:
            more = self.symbol("more", f"{rest:,} more term{'s' * (rest > 1)}", LABEL_SIZE)
            chunks.append(Chunk(in_a_row("more", [self.symbol("sign", "+"), more], GAP)))
        return chunks or [Chunk(Group("term", (self.symbol("factor", "0"),)))]

    def _term(
        self,
        written: Term,
        frame: Frame,
        first: bool,
        only: bool,
        marked: Collection[int],
        pins: Mapping[int, Pin],
    ) -> tuple[list[Chunk], dict[int, Pin]]:
        (coefficient, diagram), sources = pictured_term(written)
        vertices = written.diagram.vertices
        note = (
            vertices[0].glyph.note
            if len(written.diagram.factors) == len(vertices) == 1 and written.diagram.legs
            else ""
        )
        extra = len(diagram.vertices) - len(vertices)
        marks = {n for n, source in enumerate(sources) if source in marked} | {
            n + extra for n in marked if n >= len(vertices)
        }
        own_pins = {
            n: pins[source]
            for n, source in enumerate(sources)
            if source in pins and sources.count(source) == 1
        }
        own_pins = {n: pin for n, pin in own_pins.items() if not _dangles(diagram, n, own_pins)}
        parts = _parts(diagram)
        lone = (
            diagram.vertices[parts[-1][0]]
            if parts and len(parts[-1]) == 1 and parts[-1][0] < len(sources)
            else None
        )
        if not isinstance(lone, Bracket) or not all(
            isinstance(i, str) for i in diagram.indices(parts[-1][0])
        ):
            lone = None
        pictures, places = [], dict[int, Pin]()
        for part in parts[: -1 if lone else None]:
            sign, picture, found = self._part(diagram, part, frame, marks, own_pins)
            coefficient *= sign
            pictures.append(picture)
            places |= {sources[n]: pin for n, pin in found.items()}
        negative, items = self.coefficient(coefficient, not parts)
        signs: list[Item] = [self.symbol("sign", "-" if negative else "+")] * (
            negative or not first
        )
        body = in_a_row(
            "product", [*items, *pictures], 1.0 if frame.labels or diagram.find(Vector) else 0.55
        )
        group = in_a_row(
            "term", signs + [body] * bool(body.items), GAP * (0.5 if first and items else 1)
        )
        if lone is None:
            return [Chunk(group, note)], places
        inner = lone.inner.renamed(
            dict(zip(lone.inner.names, map(str, diagram.indices(parts[-1][0]))))
        )
        frame, is_marked = frame if inner.legs else Frame(), parts[-1][0] in marks
        if only and not (group.items or lone.glyph.label or is_marked):
            chunks = self.chunks(inner, frame)
        else:
            chunks = self._bracketed(lone, inner, frame, group, is_marked)
        return [
            chunks[0]._replace(note=note, note_span=len(chunks)),
            *chunks[1:],
        ] if note else chunks, places

    def _bracketed(
        self, vertex: Bracket, inner: Sum, frame: Frame, lead: Group | None, marked: bool
    ) -> list[Chunk]:
        """The brackets cling to the first and the last term, so that a long sum can break between."""
        chunks = self.chunks(inner, frame)
        box = Box.around(chunk.group.box for chunk in chunks)
        reach = max(box.top, -box.bottom, 0.45) + 0.15
        half = complex(0.12 + 0.06 * min(reach, 3), reach)
        opening: list[Item] = [Node("opening bracket", 0, half, marked)]
        if vertex.glyph.label:
            opening.insert(0, self._sum_sign(vertex.glyph.label))
        before = [lead] if lead and lead.items else []
        opened = in_a_row("opening", [in_a_row("opening", opening, 0.3), chunks[0].group], 0.4)
        first = in_a_row("chunk", [*before, opened], 0.55)
        chunks[0] = chunks[0]._replace(group=first)
        closing = Group("closing", (Node("closing bracket", 0, half, marked),))
        chunks[-1] = chunks[-1]._replace(group=in_a_row("chunk", [chunks[-1].group, closing], 0.3))
        return chunks

    def _sum_sign(self, latex: str) -> Group:
        symbol, _, below = latex.partition("_")
        sign = Text("operator", symbol, self.em).centred(0)
        labels = Text("operator", below or r"\,", self.em * 0.7)
        return Group(
            "sum", (sign, labels.centred(1j * (sign.box.bottom - 0.15 - labels.box.height / 2)))
        )

    def contents(
        self, vertex: Vertex, left: Sequence[int], right: Sequence[int], pitch: float
    ) -> Group:
        assert isinstance(vertex, Bracket)
        key = vertex, tuple(left), tuple(right), pitch
        if key not in self._brackets:
            frame = Frame(tuple(map(str, left)), tuple(map(str, right)), pitch=pitch)
            chunks = self._bracketed(vertex, vertex.inner, frame, None, False)
            self._brackets[key] = in_a_row("contents", (chunk.group for chunk in chunks), GAP)
        return self._brackets[key]

    def request(self, diagram: Diagram, frame: Frame, pins: Mapping[int, Pin]) -> Request:
        names = [getattr(vertex, "symbol", None) for vertex in diagram.vertices]
        rank = {
            n: self.hints.order.index(name)
            for n, name in enumerate(names)
            if name in self.hints.order
        }
        return Request(
            diagram, frame, self.em, self.contents, pins, rank, self.hints.untangle, self._hurried
        )

    def _part(
        self,
        diagram: Diagram,
        part: Sequence[int],
        frame: Frame,
        marked: Collection[int],
        pins: Mapping[int, Pin],
    ) -> tuple[int, Item, dict[int, Pin]]:
        vertex, is_marked = diagram.factors[part[0]][0], part[0] in marked
        if part[0] >= len(diagram.factors) - len(diagram.loops):
            return 1, self._loop(vertex.ports[0].kind, is_marked), {}
        if vertex.glyph.shape == "text":
            return 1, self.symbol("number", vertex.glyph.label), {}
        own = Diagram.build(diagram.factors[n] for n in part)
        own_pins = {k: pins[n] for k, n in enumerate(part) if n in pins}
        request = self.request(own, frame if own.legs else Frame(), own_pins)
        found = lay_out(request, {k for k, n in enumerate(part) if n in marked}, self.hints.layout)
        group, nodes = found.group, found.sketch.nodes
        stays = any(nodes[k].centre == pin.centre for k, pin in own_pins.items())
        stays = stays and group.box.bottom < 0 < group.box.top
        lift = 0.0 if own.legs or stays else group.box.centre.imag
        places = {
            part[k]: Pin(node.centre - 1j * lift, k in found.sketch.flipped)
            for k, node in nodes.items()
        }
        return found.sign, group.moved(-1j * lift), places

    def _loop(self, kind: Kind, marked: bool) -> Group:
        wire = Wire(
            arc(0, 0.95, -math.pi / 2, math.tau),
            kind.stroke,
            0.5 if kind.directed else None,
            marked,
        )
        label = Text("line", kind.label, self.em * LABEL_SIZE)
        return Group(
            "diagram", (wire, *([label.centred(1.25 + label.box.width / 2)] if kind.label else []))
        )

    def settled(self, frame: Frame, tensors: Sequence[Sum]) -> Frame:
        """The frame with its two sides at the heights that suit the first diagram with vertices."""
        diagrams = (
            d
            for tensor in tensors
            for _, d in tensor.terms[:8]
            if d.vertices and not d.find(Bracket)
        )
        lead = next(diagrams, None)
        if (
            lead is None
            or frame.between
            or len(frame.left) == len(frame.right)
            or not (frame.left and frame.right)
        ):
            return replace(frame, shift=0)
        own = Diagram.build(lead.factors[n] for n in _parts(lead)[-1])
        return replace(
            frame, shift=lay_out(self.request(own, frame, {}), (), self.hints.layout).sketch.shift
        )


def _dangles(diagram: Diagram, vertex: int, pinned: Collection[int]) -> bool:
    """Whether it is a vector or a blob that hangs on one thing, which has changed."""
    own = diagram.vertices[vertex]
    others = {diagram.neighbour(vertex, port)[0] for port in range(len(own.ports))}
    hangs = own.glyph.shape in ("vector", "blob") and len(others) == 1
    return hangs and not any(n in pinned and diagram.vertices[n].invariant for n in others)


def _parts(diagram: Diagram) -> list[list[int]]:
    """The factors of each picture: numbers, closed parts, loops, and last all that is open."""
    closed, opened = (
        [],
        list(range(len(diagram.vertices), len(diagram.factors) - len(diagram.loops))),
    )
    for part in diagram.components():
        if any(isinstance(index, str) for n in part for index in diagram.indices(n)):
            opened += part
        else:
            closed.append(sorted(part))
    closed.sort(key=lambda part: diagram.vertices[part[0]].glyph.shape != "text")
    loops = [[n] for n in range(len(diagram.factors) - len(diagram.loops), len(diagram.factors))]
    return closed + loops + [sorted(opened)] * bool(opened)


def _in_short_terms(terms: Sequence[Term]) -> Iterator[Term]:
    """A long polynomial coefficient becomes several terms, between which a line can break."""
    for coefficient, diagram in terms:
        if len(coefficient.top) > 6 and len(LATEX.scalar(coefficient)) > _LONGEST_COEFFICIENT // 3:
            yield from (Term(unit * number, diagram) for number, unit in coefficient.parts())
        else:
            yield Term(coefficient, diagram)
