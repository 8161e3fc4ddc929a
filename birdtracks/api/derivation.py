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

    def _rewritten(self, tensor: Sum) -> Self: ...

    def matches(self, rule: str) -> Sequence[Match]: ...

    def export(self, format: str) -> str: ...


E = TypeVar("E", bound=_Start)


@dataclass(frozen=True)
class Match:
    """One place where a rule applies, as `Expression.matches` lists them.

    `number` counts from 1, as in `apply RULE at NUMBER`. `term` is a position in `terms`, and
    `factors` is what the rule acts on. `vertices` and `lines` are those that it covers, by their
    names in the expression's SVG.

    >>> import birdtracks as bt
    >>> (match,) = bt.asym("a b", "c d").matches("expand_bar")
    >>> match.rule, match.number, match.term, match.factors, match.vertices
    ('expand_bar', 1, 0, 'asym(a,b; c,d)', ('t1-v1',))
    """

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
    """One step of a derivation: the `rule` that leads from `before` to `result`.

    >>> import birdtracks as bt
    >>> step = bt.parse("g(a,a)").derive()[0]
    >>> print(step.rule, step.before, step.result)
    loop g(x1,x1) 4
    """

    rule: str
    before: E
    result: E


class Derivation(Drawable, Sequence[Step[E]]):
    """A sequence of steps from `start` to `result`, as `Expression.derive` gives it.

    >>> import birdtracks as bt
    >>> [step.rule for step in bt.parse("asym(a,b; a,b)").derive()]
    ['close_one_line', 'loop']
    """

    def __init__(self, start: E, trail: Trail) -> None:
        self._start, self._trail = start, trail

    @property
    def start(self) -> E:
        """The expression before the first step.

        >>> import birdtracks as bt
        >>> print(bt.parse("g(a,a)").derive().start)
        g(x1,x1)
        """
        return self._start

    @property
    def result(self) -> E:
        """The expression after the last step.

        >>> import birdtracks as bt
        >>> print(bt.parse("g(a,a)").derive().result)
        4
        """
        return self._start._rewritten(self._trail.result)

    @cached_property
    def steps(self) -> tuple[Step[E], ...]:
        """Each `Step`, in order.

        >>> import birdtracks as bt
        >>> bt.parse("g(a,a)").derive().steps[0].rule
        'loop'
        """
        stages = [self._start, *(self._start._rewritten(step.result) for step in self._trail.steps)]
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

        >>> import birdtracks as bt
        >>> print(bt.parse("asym(a,b; a,c)").derive("expand_bar").apply("loop").result)
        3/2*g(b,c)
        """
        name, at = (rule.rule, rule.number) if isinstance(rule, Match) else (rule, None)
        if isinstance(rule, Match) and rule not in self.result.matches(name):
            raise BirdtracksError("this match belongs to another expression")
        return Derivation(
            self._start, simplifying.continued(self._trail, name, self._start._scope, at, detail)
        )

    def export(self, format: str) -> str:
        """As 'text' or 'latex', one step a line.

        >>> import birdtracks as bt
        >>> print(bt.parse("g(a,a)").derive().export("text"))
        g(x1,x1)
          = 4    [loop]
        """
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
