"""An expression or claim term by term, so that it can be drawn and edited while its legs disagree."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from ...algebra.scope import Scope
from ...core.errors import BirdtracksError, Place
from ...core.sums import Product, Sum, Term
from ...notation.read.controls import wishes_of
from ...notation.read.directives import Directives
from ...notation.read.lexer import Token, tokens
from ...notation.read.parser import parse
from ...notation.read.reader import Reader
from ...notation.read.script import Task
from .document import Snippet, read

_OPERANDS = ("name", "number", "word", ")", "]")


class Span(NamedTuple):
    """A term of the text with its sign. A defined name may make several terms of it, and 0 none."""

    side: int
    start: int
    stop: int
    first: bool


class Written(NamedTuple):
    span: Span
    term: Term
    product: Product  # with the names of its indices


def _spans(body: str) -> Iterator[Span]:
    depth, side, first = 0, 0, True
    run: list[Token] = []
    for token in (lexeme for lexeme in tokens(body, "") if lexeme.kind not in ("newline", "end")):
        relation = token.kind in ("==", "!=")
        if not depth and run and (relation or (token.kind in "+-" and run[-1].kind in _OPERANDS)):
            yield Span(side, run[0].offset, run[-1].end, first)
            run, first, side = [], relation, side + relation
        depth += (token.kind in "([") - (token.kind in ")]")
        run += [] if relation else [token]
    yield Span(side, run[0].offset, run[-1].end, first)


@lru_cache(maxsize=1024)
def _products(text: str, scope: Scope, boxes: tuple[str, ...]) -> list[tuple[Term, Product]]:
    source = f"show 0 {text}" if text[0] in "+-" else f"show {text}"
    reader = Reader(scope, source, boxes=boxes)
    (tensor,), _ = reader.tensors(parse(source)[0].parts)
    return list(zip(tensor.terms, (product for product in reader.products[0] if product[0])))


class Terms:
    def __init__(self, snippet: Snippet, scope: Scope) -> None:
        self.snippet, self.scope = snippet, scope
        source = "\n".join(snippet.directives)
        self._reader, self.directives = Reader(scope, source), Directives()
        for statement in parse(source):
            self.directives = self.directives.with_one(statement, self._reader)
        self.spans = list(_spans(snippet.body))
        self.written = [
            Written(span, *product)
            for span in self.spans
            for product in _products(
                snippet.body[span.start : span.stop], scope, self.directives.box
            )
        ]

    def task(self) -> Task:
        """As `run` reads it; or if it is not finished, with each term as it is."""
        if isinstance(found := read(self.snippet.text, self.scope)[0], Task):
            return found
        sides = [
            [written for written in self.written if written.span.side == n]
            for n in range(self.spans[-1].side + 1)
        ]
        parts = [
            Sum(side[0].term.diagram.legs if side else (), tuple(written.term for written in side))
            for side in sides
        ]
        self._reader.products = [[written.product for written in side] for side in sides]
        wishes = wishes_of(self.directives.controls, parts, self._reader)
        relations = [
            token.kind for token in tokens(self.snippet.body, "") if token.kind in ("==", "!=")
        ]
        return Task(
            "show",
            "",
            Place("", 0),
            self.scope,
            parts,
            relations,
            directives=self.directives,
            wishes=wishes,
        )

    def with_texts(self, span: Span, texts: Sequence[tuple[bool, str]]) -> Snippet:
        """With other terms, each (is negative, text), in the place of a span; perhaps with none."""
        body = self.snippet.body
        before, old, after = body[: span.start], body[span.start : span.stop], body[span.stop :]
        new = " ".join(f"{'-' if negative else '+'} {text}" for negative, text in texts)
        if span.first and texts:
            new = "-" * texts[0][0] + new[2:]
        elif not texts and sum(other.side == span.side for other in self.spans) > 1:
            before, after = (
                (before, after.lstrip().removeprefix("+").lstrip())
                if span.first
                else (before.rstrip(), after)
            )
        elif not texts and self.spans[-1].side:
            before, after = (
                (before.rstrip()[:-2].rstrip(), after)
                if span.side
                else ("", after.lstrip()[2:].lstrip())
            )
        elif not texts:
            new = "1"
        comments = "".join(
            f"#{line.partition('#')[2]}\n" for line in old.splitlines() if "#" in line
        )
        snippet = self.snippet
        return snippet._replace(command=comments + snippet.command, body=before + new + after)


def without_stale_directives(snippet: Snippet, scope: Scope) -> Snippet:
    """Without those that name a line, a leg or a vertex that is gone."""
    others = snippet.without("colour", "color", "label", "bend", "legs", "pin")

    def holds(line: str) -> bool:
        alone = others._replace(directives=(*others.directives, line))
        try:
            Terms(alone, scope).task()
        except BirdtracksError:
            return False
        return not Snippet((line,), "", "").has("legs") or isinstance(
            read(alone.text, scope)[0], Task
        )

    kept = (line for line in snippet.directives if line in others.directives or holds(line))
    return snippet._replace(directives=tuple(kept))
