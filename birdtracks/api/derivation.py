"""Derivations, their steps, and the places where a rule matches."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ..algebra import simplify as simplifying
from ..core.errors import BirdtracksError
from ..rewrite.derivation import Trail
from .picture import Drawable

if TYPE_CHECKING:
    from ..draw.page import Equation
    from .expression import Expression


@dataclass(frozen=True)
class Match:
    """One place where a rule applies."""

    rule: str
    number: int  # from 1, as in `apply RULE at NUMBER`
    term: int  # its position in `terms`
    factors: str  # what the rule acts on


@dataclass(frozen=True)
class Step:
    """One step of a derivation."""

    rule: str
    before: Expression
    result: Expression


class Derivation(Drawable, Sequence[Step]):
    """A sequence of steps from `start` to `result`."""

    def __init__(self, start: Expression, trail: Trail) -> None:
        self._start, self._trail = start, trail

    @property
    def start(self) -> Expression:
        return self._start

    @property
    def result(self) -> Expression:
        return self._start._with(self._trail.result)

    @cached_property
    def steps(self) -> tuple[Step, ...]:
        stages = [self._start, *(self._start._with(step.result) for step in self._trail.steps)]
        return tuple(
            Step(step.rule, *stages[n : n + 2]) for n, step in enumerate(self._trail.steps)
        )

    def __len__(self) -> int:
        return len(self.steps)

    def __getitem__(self, index: Any) -> Any:
        return self.steps[index]

    def apply(self, rule: str | Match) -> Derivation:
        """With one more step: a rule, a match, or 'simplify', 'expand' or 'normal_form'."""
        name, at = (rule.rule, rule.number) if isinstance(rule, Match) else (rule, None)
        if isinstance(rule, Match) and rule not in self.result.matches(name):
            raise BirdtracksError("this match belongs to another expression")
        return Derivation(
            self._start, simplifying.continued(self._trail, name, self._start._scope, at)
        )

    def export(self, format: str) -> str:
        """As 'text' or 'latex', one step a line."""
        if format not in ("text", "latex"):
            raise BirdtracksError("a derivation prints as text or latex")
        if format == "text":
            return str(self)
        lines = [
            f"&= {step.result.export(format)} && \\text{{{step.rule.replace('_', ' ')}}}"
            for step in self.steps
        ]
        body = " \\\\\n".join([f"& {self._start.export(format)}", *lines])
        return f"\\begin{{align*}}\n{body}\n\\end{{align*}}"

    def __str__(self) -> str:
        return "\n".join(
            [str(self._start), *(f"  = {step.result}    [{step.rule}]" for step in self.steps)]
        )

    __repr__ = __str__

    def _entries(self) -> Sequence[Equation]:
        from ..draw.page import Equation

        steps = self._trail.steps
        return [
            Equation(
                [self._start._named, *(s.result for s in steps)],
                ["=="] * len(steps),
                self._start._sides,
                steps,
            )
        ]
