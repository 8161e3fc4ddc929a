"""A statement while a gesture is made on it: its terms as drawings, and the way back to text."""

import textwrap
from collections.abc import Mapping
from functools import lru_cache

from ...algebra.scope import Scope
from ...api.statements import equation_of
from ...core.canonical import canonical
from ...core.diagram import Diagram
from ...core.errors import BirdtracksError
from ...core.vertex import Port
from ...draw.identity import line_ids, term_id
from ...draw.style import Style
from ...draw.typeset.stand_ins import pictured_term
from ...notation.write.printer import TextPrinter
from ..handles import Handles, parts_of_id
from ..text.document import Snippet
from ..text.terms import Terms, without_stale_directives
from .drawing import Drawing, Piece

Pins = dict[str, complex]
"""By the targets of @pin, without their term."""


@lru_cache(maxsize=64)
def as_written(snippet: Snippet, scope: Scope, style: Style) -> tuple[Terms, Handles]:
    terms = Terms(snippet, scope)
    task = terms.task()
    return terms, Handles(equation_of(task, "show ", task.relations), style)


def _number(value: float) -> str:
    return f"{round(value, 2) + 0:g}"


def _pin_line(pins: Pins, term: str) -> str:
    items = (f"{name}{term} at ({_number(z.real)},{_number(z.imag)})" for name, z in pins.items())
    words = ", ".join(item.replace(" ", "\0") for item in items)
    return textwrap.fill(
        f"@pin {words}", 88, subsequent_indent="    ", break_on_hyphens=False
    ).replace("\0", " ")


def _pins_of(drawing: Drawing, diagram: Diagram, reread: Diagram) -> Pins:
    """`reread` is what the printed diagram gives, whose vertices may come in another order."""
    order = dict(zip(canonical(diagram).origins, canonical(reread).origins))
    if diagram == reread:
        order = {n: n for n in order}
    slashed = pictured_term(drawing.built()[0]).absorbed
    places = {
        order[n]: p.at for n, p in enumerate(drawing.vertices()) if n in order and n not in slashed
    }
    pins = {str(n + 1): at for n, at in sorted(places.items()) if at is not None}
    return pins | {
        leg.name: drawing.tips[leg.name] for leg in diagram.legs if leg.name in drawing.tips
    }


class Sheet:
    """Terms are numbered from 0 through both sides, as their pictures are."""

    def __init__(self, snippet: Snippet, scope: Scope, style: Style) -> None:
        self.snippet, self.scope, self.style = snippet, scope, style
        self.terms, self.handles = as_written(snippet, scope, style)
        self.drawings: dict[int, Drawing] = {}
        self.rewritten: set[int] = set()  # those whose tensor has changed, not only their places
        self.wanted: Mapping[str, Port] = {}  # legs that an answer must have
        self.keeps_names = False
        self.focus: int | None = None  # a term that is new
        self.pins: list[Pins] = [{} for _ in self.terms.written]
        task = self.terms.task()
        firsts = [sum(len(part.terms) for part in task.parts[:n]) for n in range(len(task.parts))]
        for wish in (wish for wish in task.wishes if wish.action == "pin"):
            terms = [firsts[wish.place[0]] + wish.place[1]] if wish.place else range(len(self.pins))
            for n in terms:
                self.pins[n][str(wish.line if wish.vertex is None else wish.vertex + 1)] = (
                    wish.value
                )

    def tips(self, term: int) -> dict[str, complex]:
        legs, origin = self.terms.written[term].term.diagram.legs, self.handles.origin(term)
        ids = ((parts_of_id(name), point) for name, point in self.handles.tips.items())
        return {
            legs[end].name: point - origin for (its_term, _, end), point in ids if its_term == term
        }

    def drawing(self, term: int, rewriting: bool = True) -> Drawing:
        """With everything where the picture has it."""
        if term not in self.drawings:
            drawing = self.drawings[term] = Drawing(self.terms.written[term], self.scope)
            for name, node in self.handles.nodes.items():
                if (id_parts := parts_of_id(name))[0] == term:
                    drawing.pieces[id_parts[2]].at = node.centre - self.handles.origin(term)
            drawing.tips, drawing.is_placed = self.tips(term), self.handles.whole[term]
            drawing.reserved = {*self._others(term)[0]}
        self.rewritten |= {term} if rewriting else set()
        return self.drawings[term]

    def _others(self, term: int) -> tuple[Mapping[str, Port], Mapping[str, complex]]:
        """The legs of the first other term that has any, and their places."""
        for n, written in enumerate(self.terms.written):
            if n != term and written.term.diagram.legs:
                return dict(written.term.diagram.legs), self.tips(n)
        return self.wanted, {}

    def piece(self, name: str) -> Piece:
        term, _, number = parts_of_id(name)
        return self.drawing(term, False).pieces[number]

    def index(self, name: str) -> str:
        """Of a line or a leg."""
        term, kind, number = parts_of_id(name)
        diagram = self.terms.written[term].term.diagram
        if kind == "e":
            return diagram.legs[number].name
        names = self.drawing(term, False).names
        return next(
            names[i]
            for i, line_id in line_ids(term_id(term), diagram).items()
            if line_id == name and i in names
        )

    def point(self, term: int, at: list[float]) -> complex:
        return self.handles.from_page(at) - self.handles.origin(term)

    def _printed(self, term: int) -> tuple[bool, str]:
        drawing = self.drawing(term, False)
        if term in self.rewritten and not self.keeps_names:
            drawing.take_names(*self._others(term))
        return TextPrinter(self.scope).term(*drawing.built())

    def with_pins(self, snippet: Snippet, pins: list[Pins]) -> Snippet:
        lines = [
            _pin_line(term_pins, f" in {n + 1}" * (len(pins) > 1))
            for n, term_pins in enumerate(pins)
            if term_pins
        ]
        snippet = snippet.without("pin")
        return snippet._replace(directives=(*snippet.directives, *lines))

    def _without_steps(self, snippet: Snippet) -> Snippet:
        """Steps that were chosen for another diagram do not hold for this one."""
        if "apply " not in snippet.command:
            return snippet
        return snippet._replace(
            command=snippet.command[: snippet.command.rindex("apply ")] + "show "
        )

    def changed(self, snippet: Snippet, pins: list[Pins]) -> Snippet:
        """With other terms."""
        return self._without_steps(
            without_stale_directives(self.with_pins(snippet, pins), self.scope)
        )

    def written(self, tidy: bool = False) -> Snippet:
        """With `tidy`, the terms that were touched lose their pins."""
        snippet, pins = self.snippet, list(self.pins)
        for n in self.rewritten:
            if not self.drawings[n].coefficient:  # it has no picture, and so no number
                zero = self.terms.with_texts(self.terms.written[n].span, [(False, "0")])
                return self.changed(zero, pins[:n] + pins[n + 1 :])
        spans = {self.terms.written[n].span for n in self.rewritten}
        for span in sorted(spans, reverse=True):
            members = [n for n, written in enumerate(self.terms.written) if written.span == span]
            snippet = Terms(snippet.without("pin"), self.scope).with_texts(
                span, list(map(self._printed, members))
            )
        reread = Terms(snippet.without("pin"), self.scope).written
        if len(reread) != len(pins):
            raise BirdtracksError("This term can be changed only in the text.")
        for n, drawing in self.drawings.items():
            placed = drawing.is_placed and not tidy
            pins[n] = (
                _pins_of(drawing, drawing.built()[0].diagram, reread[n].term.diagram)
                if placed
                else {}
            )
        return self.changed(snippet, pins) if self.rewritten else self.with_pins(snippet, pins)

    def alone(self, term: int) -> Snippet:
        """One term as a statement of its own."""
        drawing, self.keeps_names = self.drawing(term), True
        negative, text = self._printed(term)
        boxes = tuple(line for line in self.snippet.directives if line.startswith("@box"))
        snippet = Snippet(boxes, "show ", "-" * negative + text)
        reread = Terms(snippet, self.scope).written[0].term.diagram
        pins = _pins_of(drawing, drawing.built()[0].diagram, reread) if drawing.is_placed else {}
        return self.with_pins(snippet, [pins])
