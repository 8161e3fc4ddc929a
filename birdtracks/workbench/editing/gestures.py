"""What each gesture does to a statement. Things are named as in the SVG, and points are the SVG's."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from ...core.diagram import line_of
from ...core.errors import BirdtracksError
from ...core.scalar import ONE, Scalar
from ...core.vertex import Line
from ...draw.typeset.stand_ins import pictured_term
from ...notation.read.lexer import is_name
from ...tensors.bars.vertices import Bar
from ..handles import parts_of_id
from ..palette import samples
from ..text.document import Document, Snippet
from ..text.terms import Terms
from .drawing import Drawing, Piece
from .placing import port_of, put_at_leg, put_on, sample_of, thread
from .sheet import Sheet, as_written

Gesture = Mapping[str, Any]
_MOST_LINES_AT_ONCE, _TIMES_SPREAD = 8, 2


def drop(sheet: Sheet, gesture: Gesture) -> None:
    term = parts_of_id(gesture["term"])[0]
    drawing, sample = sheet.drawing(term), sample_of(sheet, gesture["text"])
    at = sheet.point(term, gesture["at"])
    if gesture.get("on") and put_at_leg(drawing, sample, sheet.index(gesture["on"])):
        return
    if not gesture.get("line") or put_on(drawing, sample, sheet.index(gesture["line"]), at) is None:
        drawing.add(sample, at)


def move(sheet: Sheet, gesture: Gesture) -> None:
    """A vertex takes its open legs along."""
    by = complex(gesture["by"][0], -gesture["by"][1]) / sheet.style.unit
    for term in {parts_of_id(name)[0] for name in gesture["items"]}:
        drawing, names = sheet.drawing(term, False), set[str]()
        if not drawing.is_placed:
            raise BirdtracksError(
                "A term with a bracket, a projector or a ket is laid out by itself."
            )
        for name in (name for name in gesture["items"] if parts_of_id(name)[0] == term):
            if parts_of_id(name)[1] == "v":
                piece = sheet.piece(name)
                piece.at = (piece.at or 0) + by
                names.update(piece.indices)
            elif parts_of_id(name)[1] == "e":
                names.add(sheet.index(name))
            else:
                lines = (
                    p for p, _ in drawing.slots(sheet.index(name)) if isinstance(p.vertex, Line)
                )
                names.update(index for piece in lines for index in piece.indices)
        drawing.tips |= {name: drawing.tips[name] + by for name in names & drawing.tips.keys()}


def _land(sheet: Sheet, term: int, leg: str, gesture: Gesture) -> None:
    """A leg is let go on another, on a line, or on a free place."""
    drawing, at = sheet.drawing(term), sheet.point(term, gesture["at"])
    target = gesture.get("on")
    if not target:
        drawing.tips[leg] = at
    elif parts_of_id(target)[1] == "e":
        drawing.join(leg, sheet.index(target))
    else:
        line, wanted = sheet.index(target), drawing.legs[leg].mate
        kind = port_of(drawing, line).kind
        for sample in (
            sample_of(sheet, offer.text)
            for offer in samples(sheet.scope)
            if offer.ports == {*kind.ends, wanted}
            and offer.size == 3
            and not offer.text.startswith("@")
        ):
            if others := put_on(drawing, sample, line, at):
                drawing.join(leg, others[0])
                return
        raise BirdtracksError("No vertex joins these two kinds of line.")


def join(sheet: Sheet, gesture: Gesture) -> None:
    _land(sheet, parts_of_id(gesture["leg"])[0], sheet.index(gesture["leg"]), gesture)


def _parted(sheet: Sheet, line: str) -> tuple[Drawing, list[str]]:
    drawing = sheet.drawing(parts_of_id(line)[0])
    halves = list(drawing.cut(sheet.index(line)))
    for half, other in zip(halves, halves[::-1]):
        drawing.put_tip(half, drawing.anchor(other))
    return drawing, halves


def reconnect(sheet: Sheet, gesture: Gesture) -> None:
    """A line comes off the vertex `from`, which keeps an open leg."""
    piece = sheet.piece(gesture["from"])
    drawing, halves = _parted(sheet, gesture["line"])
    moving = halves[0] if halves[1] in piece.indices else halves[1]
    del drawing.tips[moving]
    _land(sheet, parts_of_id(gesture["line"])[0], moving, gesture)


def _one_line_less(drawing: Drawing, piece: Piece, bar: Bar, way: int) -> None:
    if bar.size == 1:
        raise BirdtracksError("A bar has one line at least.")
    sides = piece.indices[: bar.size], piece.indices[bar.size :]

    def outermost(name: str) -> tuple[bool, float]:
        return name in drawing.tips, way * drawing.tips.get(name, 0j).imag

    gone = [max(side, key=outermost) for side in sides]
    piece.indices = [name for side, dropped in zip(sides, gone) for name in side if name != dropped]
    piece.vertex, piece.at = replace(bar, size=bar.size - 1), (piece.at or 0) - 0.5j * way
    if set(gone) <= drawing.tips.keys():
        drawing.tips = {name: point for name, point in drawing.tips.items() if name not in gone}
    else:
        drawing.pieces.append(Piece(line_of(bar.kind), gone))


def _one_line_more(drawing: Drawing, piece: Piece, bar: Bar, way: int, line: str | None) -> None:
    at, left, right = piece.at or 0j, piece.indices[: bar.size], piece.indices[bar.size :]
    ends = [first := drawing.fresh(bar.kind), drawing.fresh(bar.kind, also=[first])]
    piece.vertex, piece.indices = replace(bar, size=bar.size + 1), [*left, ends[0], *right, ends[1]]
    piece.at, height = at + 0.5j * way, at.imag + way * (bar.size + 1) / 2
    drawing.tips |= {name: complex(at.real + x, height) for name, x in zip(ends, (-1.5, 1.5))}
    if line:
        thread(drawing, line, ends)


def stretch(sheet: Sheet, gesture: Gesture) -> None:
    """Over some `lines`; or else `by` a number of open ones, more or less."""
    piece, drawing = sheet.piece(gesture["bar"]), sheet.drawing(parts_of_id(gesture["bar"])[0])
    way, by = 1 if gesture.get("up") else -1, int(gesture.get("by", 1))
    lines = [
        index for index in map(sheet.index, gesture.get("lines", ())) if index not in piece.indices
    ]
    for n in range(len(lines) or min(abs(by), _MOST_LINES_AT_ONCE)):
        if not isinstance(piece.vertex, Bar):
            raise BirdtracksError("Only a black or a white bar can be stretched.")
        if by < 0 and not lines:
            _one_line_less(drawing, piece, piece.vertex, way)
        else:
            _one_line_more(drawing, piece, piece.vertex, way, lines[n] if lines else None)


def delete(sheet: Sheet, gesture: Gesture) -> None:
    """A line between two vertices is cut, and a mark on a line leaves the line whole."""
    doomed = {name: sheet.piece(name) for name in gesture["items"] if parts_of_id(name)[1] == "v"}
    lines = {name.partition(".")[0] for name in gesture["items"] if name not in doomed}
    for line in sorted(lines):
        drawing, index = sheet.drawing(parts_of_id(line)[0]), sheet.index(line)
        owners = [piece for piece, _ in drawing.slots(index)]
        if isinstance(owners[0].vertex, Line):
            doomed[line] = owners[0]
        elif not any(piece in doomed.values() for piece in owners):
            if len(owners) < 2:
                raise BirdtracksError(
                    "A vertex keeps all its legs. Delete the vertex, or join the leg."
                )
            _parted(sheet, line)
    for term in {parts_of_id(name)[0] for name in doomed}:
        drawing = sheet.drawing(term)
        pieces = [piece for name, piece in doomed.items() if parts_of_id(name)[0] == term]
        slashed = pictured_term(sheet.terms.written[term].term).absorbed
        pieces += [
            drawing.pieces[n] for n, gamma in slashed.items() if drawing.pieces[gamma] in pieces
        ]
        for piece in pieces:
            ends = [piece.indices[port] for port in piece.vertex.matrix_ports or ()]
            if ends and not set(ends) <= drawing.tips.keys() and len(pieces) <= 2:
                drawing.pieces.append(
                    Piece(line_of(piece.vertex.ports[piece.indices.index(ends[0])].kind), ends)
                )
                piece.indices = [name for name in piece.indices if name not in ends]
        drawing.remove(pieces)


def rename(sheet: Sheet, gesture: Gesture) -> None:
    """If another leg has the name, the two lines cross over and the names stay where they are."""
    drawing, old, new = (
        sheet.drawing(parts_of_id(gesture["leg"])[0]),
        sheet.index(gesture["leg"]),
        gesture["name"].strip(),
    )
    if not is_name(new) or not drawing.is_free(new, drawing.legs[old].kind):
        raise BirdtracksError(f"'{new}' cannot name this leg. Try a letter, or mu1.")
    places = dict(drawing.tips)
    drawing.rename({old: new, new: old})
    if new in places:
        drawing.tips = places
    sheet.keeps_names = True


def coefficient(sheet: Sheet, gesture: Gesture) -> None:
    written = Terms(Snippet((), "", _checked(gesture["text"])), sheet.scope).written
    if any(summand.term.diagram.factors for summand in written):
        raise BirdtracksError("A coefficient is a number or a formula such as -1/(2*N).")
    term = parts_of_id(gesture["term"])[0]
    drawing = sheet.drawing(term)
    drawing.coefficient = Scalar.total(summand.term.coefficient for summand in written)
    drawing.coefficient *= (-1) ** sum(
        isinstance(p.vertex, sheet.scope.negated) for p in drawing.pieces
    )
    drawing.is_placed &= bool(sheet.pins[term])
    sheet.keeps_names = True


def _checked(text: str) -> str:
    document = Document(f"show {text}")
    if document.faults or len(document.entries) != 1 or document.entries[0].statement.relations:
        raise BirdtracksError(
            document.faults[0].cause if document.faults else "A coefficient is one formula."
        )
    return document.entries[0].snippet.body


def tidy(sheet: Sheet, gesture: Gesture) -> Snippet:
    chosen = {parts_of_id(name)[0] for name in gesture["items"]}
    pins = [
        term_pins if chosen and n not in chosen else {} for n, term_pins in enumerate(sheet.pins)
    ]
    return sheet.with_pins(sheet.snippet, pins)


def add_term(sheet: Sheet, gesture: Gesture) -> Snippet:
    """An empty one at the end of a side, or as a new side."""
    terms, body = sheet.terms, sheet.snippet.body
    chosen = (
        terms.written[parts_of_id(gesture["term"])[0]].span
        if gesture.get("term")
        else terms.spans[-1]
    )
    side = terms.spans[-1].side if gesture["sign"] == "==" else chosen.side
    stop = max(span.stop for span in terms.spans if span.side == side)
    count = sum(term.span.side <= side for term in terms.written)
    sign = {"==": "==", "-": "-"}.get(gesture["sign"], "+")
    snippet = sheet.snippet._replace(body=f"{body[:stop]} {sign} 1{body[stop:]}")
    if sign == "==":
        snippet = snippet._replace(command=snippet.command.removesuffix("show "))
    sheet.focus = count
    return sheet.with_pins(snippet, [*sheet.pins[:count], {}, *sheet.pins[count:]])


def delete_term(sheet: Sheet, gesture: Gesture) -> Snippet:
    terms = sheet.terms
    span = terms.written[parts_of_id(gesture["term"])[0]].span
    pins = [
        term_pins for term_pins, written in zip(sheet.pins, terms.written) if written.span != span
    ]
    snippet = terms.with_texts(span, [])
    if not snippet.command and not {"==", "!="} & set(snippet.body.split()):
        snippet = snippet._replace(command="show ")
    return sheet.changed(snippet, pins)


def copied(sheet: Sheet, items: Sequence[str]) -> str:
    """Notation for the chosen vertices and plain lines of one term, with their places."""
    term = parts_of_id(items[0])[0]
    drawing = sheet.drawing(term)
    chosen = [sheet.piece(name) for name in items if parts_of_id(name)[:2] == (term, "v")]
    indices = {
        sheet.index(name)
        for name in items
        if parts_of_id(name)[0] == term and parts_of_id(name)[1] in "le"
    }
    chosen += [p for p in drawing.pieces if isinstance(p.vertex, Line) and indices & {*p.indices}]
    slashed = pictured_term(sheet.terms.written[term].term).absorbed
    chosen += [drawing.pieces[n] for n, gamma in slashed.items() if drawing.pieces[gamma] in chosen]
    if chosen:
        drawing.remove([piece for piece in drawing.pieces if piece not in chosen])
        drawing.coefficient = ONE
    return sheet.alone(term).text


GESTURES: dict[str, Callable[[Sheet, Gesture], Snippet | None]] = {
    gesture.__name__: gesture
    for gesture in (
        drop,
        move,
        join,
        reconnect,
        stretch,
        delete,
        rename,
        coefficient,
        tidy,
        add_term,
        delete_term,
    )
}


def _has_room(sheet: Sheet, snippet: Snippet) -> bool:
    try:
        as_written(snippet, sheet.scope, sheet.style)
    except BirdtracksError as error:
        if "no room" not in error.cause:
            raise
        return False
    return True


def made(sheet: Sheet, gesture: Gesture) -> tuple[Snippet, str]:
    """The new statement, and a word for the user if its steps or its pins could not be kept."""
    snippet = GESTURES[gesture["kind"]](sheet, gesture) or sheet.written()
    lost = "apply " in sheet.snippet.command and "apply " not in snippet.command
    note = "The steps were for the old diagram. Undo brings both back. " if lost else ""
    if _has_room(sheet, snippet):
        return snippet, note
    if gesture["kind"] == "move" or (gesture["kind"] == "drop" and not gesture.get("line")):
        raise BirdtracksError("There is no room there.")
    for _ in range(_TIMES_SPREAD):
        for drawing in sheet.drawings.values():
            drawing.spread(1.5)
        if _has_room(sheet, snippet := sheet.written()):
            return snippet, note
    return sheet.written(tidy=True), note + "There was no room for that, so the term was tidied."
