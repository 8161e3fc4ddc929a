"""The immutable sum of diagrams that users work with."""

from __future__ import annotations

import json
import numbers
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cached_property, reduce
from typing import TYPE_CHECKING, Any, ClassVar

from ..algebra import parts
from ..algebra import simplify as simplifying
from ..algebra.reduce import expanded, with_values
from ..algebra.scope import Definition, Scope, Sides
from ..algebra.simplify import normal_form
from ..algebra.vectors import vectors_in
from ..core.convert import as_scalar
from ..core.errors import BirdtracksError
from ..core.scalar import ONE, Scalar
from ..core.sums import Bracket, Sum
from ..core.tex import tex_math
from ..core.typeset import TEXT
from ..draw.identity import covered
from ..notation import graphs, stored
from ..notation.legs import ROW_LEG, UNNAMED, VECTOR_LEG
from ..notation.read.reader import Reader
from ..notation.read.script import Task, checked_sides
from ..notation.read.substitution import subs
from ..notation.read.tree import Literal, Node, Plus, Power, Times
from ..notation.write.form import FormPrinter
from ..notation.write.latex import LatexPrinter
from ..notation.write.mathematica import MathematicaPrinter
from ..notation.write.printer import TextPrinter
from ..rewrite.derivation import Trail
from ..tensors.labels.vertices import instantiate
from ..tensors.states.spin_sums import spin_sum
from ..tensors.states.vertices import externals_in
from . import operators
from .arguments import index_node, listed, whole
from .derivation import Derivation, Match
from .picture import Drawable, written
from .scopes import extended, kind_called, merged
from .statements import equation_of
from .styled import Picture
from .verdicts import decided

if TYPE_CHECKING:
    from ..draw.typeset.page import Equation

TEXT_FORMATS = ("text", "latex", "form", "mathematica", "json", "dot")
_SYMPY_FACTORS_UP_TO = 200  # terms


class Expression(Drawable):
    """A sum of diagrams, as written. `==` is structural; `equals` decides equality."""

    # A context makes expressions, so it lends its class to them and is not imported here.
    _context_of: ClassVar[Callable[[Scope], Any]]

    def __init__(self, tensor: Sum, scope: Scope, sides: Sides) -> None:
        self._tensor, self._scope, self._sides = tensor, scope, sides
        self._task: Task | None = None  # if it is just as it was parsed

    def _with(self, tensor: Sum) -> Expression:
        return Expression(tensor, self._scope, self._sides)

    @property
    def _named(self) -> Sum:
        """The sum, which must not be a bare matrix or vector."""
        if any(name in UNNAMED for name in self._tensor.names):
            Reader(self._scope).finished(self._node)
        return self._tensor

    @property
    def _node(self) -> Node:
        return Literal(0, Definition(None, self._tensor, self._sides))

    @property
    def legs(self) -> tuple[str, ...]:
        """The names of the open legs, sorted."""
        return tuple(name for name in self._tensor.names if name not in UNNAMED)

    @property
    def sides(self) -> tuple[tuple[str, ...], tuple[str, ...]]:
        """The legs on the left and on the right, for `@`, traces and pictures."""
        return self._sides.left, self._sides.right

    @property
    def terms(self) -> tuple[Expression, ...]:
        return tuple(self._with(Sum(self._tensor.legs, (term,))) for term in self._tensor.terms)

    @property
    def context(self) -> Any:
        """The `Context` of its declarations."""
        return Expression._context_of(self._scope)

    def __len__(self) -> int:
        return len(self._tensor.terms)

    def __str__(self) -> str:
        return TextPrinter(self._scope).sum(self._tensor)

    def __repr__(self) -> str:
        return f"birdtracks.parse({'; '.join([*self._scope.declarations, str(self)])!r})"

    @cached_property
    def _brackets(self) -> int:
        return sum(len(diagram.find(Bracket)) for diagram in self._tensor.walk())

    @cached_property
    def _collected(self) -> Sum:
        return self._tensor.collected()

    def __eq__(self, other: object) -> bool:
        if isinstance(other, numbers.Rational):
            return self._collected.value == as_scalar(other)
        if not isinstance(other, Expression):
            return NotImplemented
        if self._brackets != other._brackets:
            return False
        if self._collected.terms == other._collected.terms or not self._brackets:
            return self._collected.terms == other._collected.terms
        # A bracket's ports have no canonical order, so brackets are compared by what they add up to.
        first, second = (own._tensor.distributed().collected() for own in (self, other))
        return first.terms == second.terms

    def __hash__(self) -> int:
        if self._brackets:
            return self._brackets
        value = self._collected.value
        return hash(self._collected.terms if value is None else value)

    def _combined(self, other: Any, node: Callable[[Node, Node], Node]) -> Expression:
        if not _is_operand(other):
            return NotImplemented
        other = operand(other, self._scope)
        return read(node(self._node, other._node), [self, other])

    def __add__(self, other: Any) -> Expression:
        if isinstance(other, Expression) and self._tensor.legs == other._tensor.legs != ():
            scope = merged([self._scope, other._scope], [self._tensor, other._tensor])
            return Expression(self._tensor + other._tensor, scope, self._sides)
        return self._combined(other, lambda a, b: Plus(0, (a, b)))

    def __radd__(self, other: Any) -> Expression:
        return self._combined(other, lambda a, b: Plus(0, (b, a)))

    def __neg__(self) -> Expression:
        return self._with(self._tensor.scaled(-ONE))

    def __sub__(self, other: Any) -> Expression:
        return self + -operand(other, self._scope) if _is_operand(other) else NotImplemented

    def __rsub__(self, other: Any) -> Expression:
        return (-self).__radd__(other)

    def __mul__(self, other: Any) -> Expression:
        """The product; legs of the same name are joined."""
        return self._combined(other, lambda a, b: Times(0, 1, (a, b), ()))

    def __rmul__(self, other: Any) -> Expression:
        return self._combined(other, lambda a, b: Times(0, 1, (b, a), ()))

    def __truediv__(self, other: Any) -> Expression:
        return self._combined(other, lambda a, b: Times(0, 1, (a,), (b,)))

    def __rtruediv__(self, other: Any) -> Expression:
        return self._combined(other, lambda a, b: Times(0, 1, (b,), (a,)))

    def __pow__(self, exponent: Any) -> Expression:
        return self._combined(exponent, lambda a, b: Power(0, a, b))

    def __call__(self, index: str) -> Expression:
        """A vector with an index."""
        if VECTOR_LEG not in self._tensor.names:
            raise BirdtracksError("only a vector can be given an index")
        return self._with(self._tensor.renamed({VECTOR_LEG: index_node(index).text}))

    def _operated(
        self, other: Expression, operation: Callable[..., operators.Operator]
    ) -> Expression:
        scope = merged([self._scope, other._scope], [self._tensor, other._tensor])
        tensor, sides = operation(
            (self._named, self._sides), (other._named, other._sides), scope.vectors
        )
        return Expression(tensor, scope, sides)

    def __matmul__(self, other: Expression) -> Expression:
        """Join the right legs, in order, to the left legs of the other."""
        if not isinstance(other, Expression):
            return NotImplemented
        return (
            self * other
            if ROW_LEG in self._tensor.names
            else self._operated(other, operators.compose)
        )

    def tensor(self, other: Expression) -> Expression:
        """This above the other, with nothing joined. A leg whose name is taken gets a number."""
        return self._operated(operand(other, self._scope), operators.beside)

    def trace(self) -> Expression:
        """Join each right leg to the left leg at its height."""
        return self.partial_trace(*range(max(map(len, self.sides))))

    def partial_trace(self, *lines: int) -> Expression:
        """Close the given lines, counted from 0 at the top."""
        tensor, sides = operators.traced((self._named, self._sides), lines)
        return Expression(tensor, self._scope, sides)

    def conjugate(self) -> Expression:
        """The complex conjugate, with all arrows reversed; γ0 M† γ0 on a spinor line."""
        return self._with(self._named.conjugate(self._scope.complex_symbols))

    def adjoint(self) -> Expression:
        """The conjugate, mirrored from left to right."""
        tensor, sides = operators.adjoint((self._named, self._sides), self._scope.complex_symbols)
        return Expression(tensor, self._scope, sides)

    def with_sides(self, left: Iterable[str], right: Iterable[str]) -> Expression:
        return Expression(
            self._tensor,
            self._scope,
            checked_sides(Sides(tuple(listed(left)), tuple(listed(right)), True), self._tensor),
        )

    def rename(self, **names: str) -> Expression:
        """Give open legs other names: `e.rename(a="mu")`."""
        new = [index_node(names.get(name, name)).text for name in self.legs]
        if (
            names.keys() - set(self.legs)
            or len(set(new)) < len(new)
            or set(names.values()) & set(self._scope.vectors)
        ):
            raise BirdtracksError(
                f"rename takes open legs ({', '.join(self.legs)}) to names that are still free"
            )
        left, right = (tuple(names.get(name, name) for name in side) for side in self.sides)
        return Expression(
            self._tensor.renamed(names), self._scope, Sides(left, right, self._sides.chosen)
        )

    def instantiate(self, **labels: int | str) -> Expression:
        """Give the symbolic labels values: `e.instantiate(i=1, j=2, a=16)`."""
        tensor = instantiate(self._named, {name: str(value) for name, value in labels.items()})
        left, right = (
            tuple(
                new
                for name in side
                for new in tensor.names
                if new == name or (new.rpartition("_")[0] == name and new not in self.legs)
            )
            for side in self.sides
        )
        return Expression(tensor, self._scope, Sides(left, right, self._sides.chosen))

    def simplify(self) -> Expression:
        """A short form that keeps bars; 0 for whatever vanishes."""
        return self._with(simplifying.simplify(self._tensor, self._scope))

    def expand(self) -> Expression:
        """With brackets, bars, projectors, traces, f and dsym all multiplied out."""
        return self._with(
            with_values(expanded(self._tensor, self._scope, compact=False), self._scope)
        )

    def normal_form(self) -> Expression:
        """The form that all equal tensors share."""
        return self._with(normal_form(self._tensor, self._scope))

    def derive(self, *rules: str | Match, detail: bool = False) -> Derivation[Expression]:
        """The steps to what `simplify` gives; or just the given rules, one after another.

        With `detail`, a step that states its answer at once opens into those of a textbook.
        """
        start = Derivation(self, Trail(self._tensor))
        return reduce(
            lambda so_far, rule: so_far.apply(rule, detail=detail), rules or ["simplify"], start
        )

    def matches(self, rule: str) -> tuple[Match, ...]:
        """The places where one rule applies."""
        found = simplifying.occurrences(self._tensor, rule, self._scope)
        printer, matches = TextPrinter(self._scope), []
        for number, (_, n, site) in enumerate(found, 1):
            diagram = self._tensor.terms[n].diagram
            factors = printer.factors(diagram, site.removed)
            matches.append(Match(rule, number, n, factors, *covered(n, diagram, site.removed)))
        return tuple(matches)

    def apply(self, rule: str | Match) -> Expression:
        """One rule at one match; or, given by name, at its first match in every term."""
        return self.derive(rule).result

    def equals(self, other: Any) -> bool:
        """Whether the tensors are equal. Raises UndecidedError rather than guess."""
        difference = self - operand(other, self._scope)
        return decided(difference._tensor, difference._scope)

    def spin_sum(self) -> Expression:
        """The sum over every external state that occurs with its conjugate."""
        return self._with(spin_sum(self._named, self._scope))

    def subs(self, values: Mapping[Any, Any] | None = None, /, **named: Any) -> Expression:
        """With values for symbols. A dimension can be one; put it in last."""
        given = {
            self._symbol(name): self._scalar(value)
            for name, value in {**(values or {}), **named}.items()
        }
        tensor, scope = subs(self._tensor, given, self._scope), self._scope
        # The vectors that are left go on meeting the kinematics, with the values put in.
        tied = {name for value in scope.kinematics.values() for name in value.symbols}
        for name in (
            sorted(tied & given.keys()) if vectors_in(tensor) or externals_in(tensor) else ()
        ):
            scope = extended(scope, f"let {name} = {TEXT.scalar(given[name])}")
        return Expression(tensor, scope, self._sides)

    def coefficient(self, of: Any, power: int = 1) -> Expression:
        """That of a power of a symbol, in the series about zero; or that of a diagram."""
        if isinstance(of, Expression) and of._tensor.value is None:
            scope = merged([self._scope, of._scope], [self._tensor, of._tensor])
            return operand(parts.coefficient_of_diagram(self._named, of._named, scope), scope)
        return self._with(
            parts.coefficient(self._named, self._symbol(of), whole(power), self._scope)
        )

    def collect(self, symbol: Any) -> Expression:
        """Each power of a symbol, times a bracket."""
        return self._with(parts.collect(self._named, self._symbol(symbol), self._scope))

    def series(self, symbol: Any, order: int) -> Expression:
        """About zero, up to and with the power `order`."""
        return self._with(
            parts.collect(self._named, self._symbol(symbol), self._scope, whole(order))
        )

    def _scalar(self, value: Any) -> Scalar:
        own = self.context.parse(value) if isinstance(value, str) else operand(value, self._scope)
        if (scalar := own._tensor.value) is None:
            raise BirdtracksError(f"expected a scalar, not {own}")
        return scalar

    def _symbol(self, name: Any) -> str:
        value = self._scalar(name)
        if not value.symbols or value != Scalar.symbol(value.symbols[0]):
            raise BirdtracksError(f"{name} is no symbol that is still free, such as x or dot(p,q)")
        return value.symbols[0]

    def value(self, **values: Any) -> Any:
        """A closed graph's exact value, as a SymPy expression. Keywords are as in `subs`."""
        if values:
            return self.simplify().subs(values).value()
        if self._tensor.legs and self._tensor.terms:
            raise BirdtracksError(
                f"only a closed graph has a value; this has the open legs {', '.join(self._named.names)}"
            )
        tensor = simplifying.simplify(self._tensor, self._scope)
        if (number := tensor.value) is None:
            number = normal_form(tensor, self._scope).value
        if number is None:
            return self.components()[()]
        small = len(number.top) <= _SYMPY_FACTORS_UP_TO and number.symbols
        return number.to_sympy().factor() if small else number.to_sympy()

    def components(self, order: Sequence[str] | None = None, /, **values: Any) -> Any:
        """A NumPy array of SymPy numbers, with upper indices and one axis for each of `legs`.

        Keywords give values to d and N, to symbols, and to vectors and opaque tensors.
        """
        import numpy as np

        from ..algebra.components import components

        scalars = components(
            self._named, self._scope, self.legs if order is None else listed(order), values
        )
        known = {scalar: scalar.to_sympy() for scalar in set(scalars.flat)}
        return np.array([known[scalar] for scalar in scalars.flat], object).reshape(scalars.shape)

    def export(self, format: str) -> str:
        """As 'text', 'latex', 'form', 'mathematica', 'json' or 'dot'."""
        tensor, scope = self._named, self._scope
        if format == "text":
            return TextPrinter(scope).sum(tensor)
        if format == "latex":
            return tex_math(LatexPrinter(scope).sum(tensor))
        if format == "form":
            return FormPrinter(scope).program(tensor)
        if format == "mathematica":
            return MathematicaPrinter(scope).expression(tensor)
        if format == "json":
            return self.to_json()
        if format == "dot":
            return self.to_graphviz().source.rstrip()
        raise BirdtracksError(f"the format is one of {', '.join(TEXT_FORMATS)}, not '{format}'")

    def _data(self) -> dict[str, Any]:
        return stored.to_data(self._named, self._scope, self._sides)

    def to_json(self) -> str:
        return json.dumps(self._data())

    def to_networkx(self) -> Any:
        """A MultiGraph; the node attribute `term` tells the terms of a sum apart."""
        return graphs.to_networkx(self._data())

    def to_graphviz(self) -> Any:
        """The raw multigraph, as a `graphviz.Graph`."""
        return graphs.to_graphviz(self._data())

    def __reduce__(self) -> Any:
        return Expression, (self._tensor, self._scope, self._sides), {"_task": self._task}

    def picture(self) -> Picture:
        """Its picture, to be corrected. Indices are named as they were parsed, or else as by `str`."""
        if self._task:
            return Picture([*self._task.directives.lines, f"show {self._task.body}"], self._scope)
        return Picture(
            written([self._named], self._scope, self._sides, any_length=True).split("\n"),
            self._scope,
        )

    def _entries(self) -> Sequence[Equation]:
        from ..draw.typeset.page import Equation

        if self._task:
            return [equation_of(self._task, "show ")]
        source = written([self._named], self._scope, self._sides)
        return [
            Equation(
                [self._scope.as_written(self._named)],
                sides=self._sides,
                declarations=self._scope.declarations,
                source=source,
            )
        ]


def _is_operand(value: Any) -> bool:
    return isinstance(value, Expression | Scalar | numbers.Number) or hasattr(value, "is_Atom")


def operand(value: Any, scope: Scope) -> Expression:
    return (
        value
        if isinstance(value, Expression)
        else Expression(Sum.scalar(as_scalar(value)), scope, Sides())
    )


def read(
    node: Node,
    operands: Sequence[Expression],
    scope: Scope | None = None,
    kind: str | None = None,
) -> Expression:
    """The expression for a syntax tree with Python values in it. `kind` is that of a bar's lines."""
    scopes = filter(None, (scope, *(own._scope for own in operands)))
    scope = merged(list(scopes), [own._tensor for own in operands])
    reader = Reader(scope)
    if kind is not None:
        reader.kinds[node] = kind_called(kind, scope)
    value = reader.value(node)
    sides = value.sides()._replace(chosen=any(own._sides.chosen for own in operands))
    return Expression(value.to_sum(), reader.scope_on_shell, sides)


def expression_of(task: Task, tensor: Sum | None = None) -> Expression:
    expression = Expression(task.parts[0] if tensor is None else tensor, task.scope, task.sides)
    expression._task = task if tensor is None and len(task.parts) == 1 else None
    return expression
