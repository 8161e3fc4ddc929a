"""Derivations, their steps, and the places where a rule matches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, Generic, Protocol, Self, TypeVar

from ..algebra import simplify as simplifying
from ..algebra.scope import Scope, Sides
from ..core.errors import BirdtracksError
from ..core.sums import Sum
from ..core.tex import tex_text
from ..notation.write.printer import StepPrinter
from ..rewrite.derivation import Trail
from .picture import Drawable, written

if TYPE_CHECKING:
    from ..draw.typeset.page import Equation


class _Start(Protocol):
    """What a derivation needs of an `Expression`, which makes derivations."""

    _scope: Scope
    _sides: Sides

    @property
    def _named(self) -> Sum: ...

    def _with(self, tensor: Sum) -> Self: ...

    def matches(self, rule: str) -> Sequence[Match]: ...

    def export(self, format: str) -> str: ...


E = TypeVar("E", bound=_Start)


@dataclass(frozen=True)
class Match:
    """One place where a rule applies."""

    rule: str
    number: int  # from 1, as in `apply RULE at NUMBER`
    term: int  # its position in `terms`
    factors: str  # what the rule acts on
    vertices: tuple[str, ...] = field(
        default=(), compare=False
    )  # those that it covers, as in data-vertex of the expression's SVG
    lines: tuple[str, ...] = field(default=(), compare=False)  # those between them, as in data-line


@dataclass(frozen=True)
class Step(Generic[E]):
    """One step of a derivation."""

    rule: str
    before: E
    result: E


class Derivation(Drawable, Sequence[Step[E]]):
    """A sequence of steps from `start` to `result`."""

    def __init__(self, start: E, trail: Trail) -> None:
        self._start, self._trail = start, trail

    @property
    def start(self) -> E:
        return self._start

    @property
    def result(self) -> E:
        return self._start._with(self._trail.result)

    @cached_property
    def steps(self) -> tuple[Step[E], ...]:
        stages = [self._start, *(self._start._with(step.result) for step in self._trail.steps)]
        return tuple(
            Step(step.rule, *stages[n : n + 2]) for n, step in enumerate(self._trail.steps)
        )

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, index: Any) -> Any:
        return self.steps[index]

    def apply(self, rule: str | Match, *, detail: bool = False) -> Derivation[E]:
        """With one more step: a rule, a match, or 'simplify', 'expand' or 'normal_form'.

        With `detail`, 'simplify' takes the small steps of a textbook.
        """
        name, at = (rule.rule, rule.number) if isinstance(rule, Match) else (rule, None)
        if isinstance(rule, Match) and rule not in self.result.matches(name):
            raise BirdtracksError("this match belongs to another expression")
        return Derivation(
            self._start, simplifying.continued(self._trail, name, self._start._scope, at, detail)
        )

    def export(self, format: str) -> str:
        """As 'text' or 'latex', one step a line."""
        if format not in ("text", "latex"):
            raise BirdtracksError("a derivation prints as text or latex")
        if format == "text":
            return str(self)
        lines = [
            f"&= {step.result.export(format)} && \\text{{{tex_text(step.rule.replace('_', ' '))}}}"
            for step in self.steps
        ]
        body = " \\\\\n".join([f"& {self._start.export(format)}", *lines])
        return f"\\begin{{align*}}\n{body}\n\\end{{align*}}"

    def __str__(self) -> str:
        printed = StepPrinter(self._start._scope).sum
        steps = (f"  = {printed(step.result)}    [{step.rule}]" for step in self._trail.steps)
        return "\n".join([printed(self._trail.start), *steps])

    __repr__ = __str__

    def _entries(self) -> Sequence[Equation]:
        from ..draw.typeset.page import Equation

        steps = self._trail.steps
        parts = [self._start._named, *(step.result for step in steps)]
        return [
            Equation(
                list(map(self._start._scope.as_written, parts)),
                ["=="] * len(steps),
                self._start._sides,
                steps,
                declarations=self._start._scope.declarations,
                source=written(parts, self._start._scope, self._start._sides),
            )
        ]
