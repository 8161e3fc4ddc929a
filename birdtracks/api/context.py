"""Declarations, and constructors for everything in the notation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from ..algebra.scope import Scope
from ..core.errors import BirdtracksError
from ..notation import graphs, stored
from ..notation.default import DEFAULT
from ..notation.read.script import Script
from ..notation.read.source import decode
from ..notation.read.tree import Application, Listed, Node, Number, Times, Word
from ..tensors.multiplets.lines import LINES
from .arguments import index_node, listed
from .expression import Expression, expression_of, operand, read
from .irreps import Irreps, irreps_in
from .pickling import own_family
from .scopes import extended, merged
from .vertex_type import VertexType

Slot = str | Expression
"""An index, the name of a declared vector, or a combination of vectors."""


class Spinor(NamedTuple):
    """What `u`, `v`, `ubar` and `vbar` give, for the ends of a `chain`."""

    name: str
    momentum: Slot
    mass: Any


def _names(names: str | Iterable[str]) -> str:
    return ", ".join(index_node(name).text for name in listed(names))


def _spread(slots: Sequence[Slot]) -> Iterable[Slot]:
    return slots[0] if len(slots) == 1 and isinstance(slots[0], str) else slots


class Context:
    """The groups, vectors, kinematics, tensors and rules in which expressions live. Immutable."""

    def __init__(self, *groups: str, vectors: str | Iterable[str] = ()) -> None:
        """For example `Context("SO(d)", "SU(3)", vectors="p q")` or `Context("colour SO(5)")`."""
        whole = [own for own in map(str, groups) if re.match(r"colou?r\s", own)]
        names = [own for own in map(str, groups) if own not in whole]
        statements = [f"group {', '.join(names)}", *whole] if names else whole
        if vectors:
            statements.append(f"vectors {_names(vectors)}")
        self._scope = extended(DEFAULT, "\n".join(statements)) if statements else DEFAULT

    @staticmethod
    def _of(scope: Scope) -> Context:
        context = Context()
        context._scope = scope
        return context

    def __repr__(self) -> str:
        return f"birdtracks.Context().declare({'; '.join(self._scope.declarations)!r})"

    def declare(self, statements: str) -> Context:
        """With further declarations, written in the notation."""
        return Context._of(extended(self._scope, statements))

    def _with(self, statement: str, *operands: Expression) -> Context:
        scope = merged(
            [self._scope, *(own._scope for own in operands)], [own._tensor for own in operands]
        )
        texts = (str(Expression(own._tensor, scope, own._sides)) for own in operands)
        return Context._of(extended(scope, statement.format(*texts)))

    def with_dot(self, first: Slot, second: Slot, value: Any) -> Context:
        """With the value of a scalar product."""
        vectors = (self.vector(own) if isinstance(own, str) else own for own in (first, second))
        return self._with("let dot({},{}) = {}", *vectors, operand(value, self._scope))

    def with_rule(self, name: str, left: Expression, right: Any) -> Context:
        """With a rewrite rule. It is checked, if all its tensors have components."""
        return self._with(
            f"rule {index_node(name).text}: {{}} -> {{}}",
            operand(left, self._scope),
            operand(right, self._scope),
        )

    def with_relation(self, name: str, left: Expression, right: Any = 0) -> Context:
        """With an equation on your own tensors, which has no direction."""
        statement = f"relation {index_node(name).text}: {{}} == {{}}"
        return self._with(statement, *(operand(side, self._scope) for side in (left, right)))

    def with_labels(
        self, names: str | Iterable[str], within: tuple[str, str] | None = None
    ) -> Context:
        """With labels for the bilinears, or for the irreps within the product of two such."""
        product = f" in {_names(within).replace(', ', '*')}" if within else ""
        return self.declare(f"labels {_names(names)}{product}")

    def with_complex(self, names: str | Iterable[str]) -> Context:
        """With symbols that conjugation does not leave alone."""
        return self.declare(f"complex {_names(names)}")

    def with_vertex(self, vertex: VertexType) -> Context:
        """With a new type of vertex."""
        return Context._of(
            replace(self._scope, families=(*self._scope.families, own_family(vertex, self._scope)))
        )

    def with_tensor(self, name: str, legs: int, symmetry: str = "") -> Context:
        """With an opaque tensor on vector lines; `symmetry` is as in 'symmetric traceless'."""
        indices = ",".join(f"leg{n}" for n in range(legs))
        words = " ".join(index_node(word).text for word in listed(symmetry))
        return self.declare(f"tensor {index_node(name).text}({indices}) {words}")

    def parse(self, text: str) -> Expression:
        """The last expression of some statements."""
        if not isinstance(text, str):
            raise BirdtracksError("parse takes text")
        tasks = [task for task in Script(text, scope=self._scope) if task.parts]
        if not tasks:
            raise BirdtracksError("there is no expression in this text")
        if tasks[-1].relations:
            raise BirdtracksError(
                "parse takes an expression, not a claim; run decides claims", tasks[-1].place
            )
        return expression_of(tasks[-1])

    def call(self, name: str, *groups: Iterable[Any], kind: str | None = None) -> Expression:
        """Any name of the notation, with one list for each part between semicolons."""
        operands: list[Expression] = []

        def node(argument: Any) -> Node:
            if isinstance(argument, list | tuple) and not isinstance(argument, Spinor):
                return Listed(0, tuple(map(node, argument)))
            if (
                isinstance(argument, str)
                and len(words := re.split(r"[* ]+", argument)) > 1
                and {*words} <= {*LINES}
            ):
                return Times(0, 1, tuple(map(index_node, words)), ())
            if isinstance(argument, str):
                return (
                    (Number if argument.isdigit() else Word)(0, argument)
                    if re.fullmatch(r"[0-9]\w*", argument)
                    else index_node(argument)
                )
            if type(argument) is int and argument >= 0:
                return Number(0, str(argument))
            if isinstance(argument, Spinor):
                return Application(
                    0, argument.name, ((node(argument.momentum), node(argument.mass)),)
                )
            operands.append(operand(argument, self._scope))
            return operands[-1]._node

        tree = Application(
            0, name, tuple(tuple(map(node, listed(group))) for group in groups) or ((),)
        )
        return read(tree, operands, self._scope, kind)

    def irreps(self, lines: str | Iterable[str]) -> Irreps:
        """Those in a product of vector, bivector, fundamental, antifundamental and adjoint lines."""
        names = listed(lines.replace("*", " ") if isinstance(lines, str) else lines)
        return irreps_in(list(map(str, names)), self._scope)

    def symbol(self, name: str) -> Expression:
        """A commuting scalar; 'I' is the imaginary unit."""
        return read(index_node(name), [], self._scope)

    def scalar(self, value: Any) -> Expression:
        """From a Python or SymPy number, or a SymPy rational function."""
        return operand(value, self._scope)

    def sqrt(self, value: Any) -> Expression:
        return self.call("sqrt", [value])

    def vector(self, name: str) -> Expression:
        """A vector, declared if it is new. Call it with an index, or put it in a slot."""
        known = name in self._scope.vectors or name in self._scope.definitions
        return (self if known else self.declare(f"vectors {index_node(name).text}")).symbol(name)

    def dot(self, first: Slot, second: Slot) -> Expression:
        return self.call("dot", [first, second])

    def g(self, first: Slot, second: Slot) -> Expression:
        return self.call("g", [first, second])

    def eps(self, *slots: Slot) -> Expression:
        return self.call("eps", _spread(slots))

    def epst(self, *slots: Slot) -> Expression:
        return self.call("epst", _spread(slots))

    def sym(
        self, left: Iterable[Slot], right: Iterable[Slot], kind: str | None = None
    ) -> Expression:
        return self.call("sym", left, right, kind=kind)

    def asym(
        self, left: Iterable[Slot], right: Iterable[Slot], kind: str | None = None
    ) -> Expression:
        return self.call("asym", left, right, kind=kind)

    def young(
        self,
        tableau: Sequence[Sequence[int]],
        left: Iterable[Slot],
        right: Iterable[Slot],
        kind: str | None = None,
    ) -> Expression:
        return self.call("young", [tableau], left, right, kind=kind)

    def hyoung(
        self,
        tableau: Sequence[Sequence[int]],
        left: Iterable[Slot],
        right: Iterable[Slot],
        kind: str | None = None,
    ) -> Expression:
        return self.call("hyoung", [tableau], left, right, kind=kind)

    def proj(
        self, product: str, irrep: int | str, left: Iterable[Slot], right: Iterable[Slot]
    ) -> Expression:
        return self.call("proj", [product, str(irrep)], left, right)

    def clebsch(
        self, product: str, irrep: int | str, lines: Iterable[Slot], index: str
    ) -> Expression:
        return self.call("clebsch", [product, str(irrep)], lines, [index])

    def gamma(self, slot: Slot) -> Expression:
        """A matrix, for `chain` and `tr`. Matrices add, and multiply in order."""
        return self.call("gamma", [slot])

    def gamma5(self) -> Expression:
        return self.call("gamma5")

    def Gamma(self, bilinear: int | str, *slots: Slot) -> Expression:
        return self.call("Gamma", [str(bilinear)], slots)

    def Gammabar(self, bilinear: int | str, *slots: Slot) -> Expression:
        return self.call("Gammabar", [str(bilinear)], slots)

    def chain(self, *items: Any) -> Expression:
        """A row index, matrices, and a column index."""
        return self.call("chain", items)

    def u(self, momentum: Slot, mass: Any) -> Spinor:
        return Spinor("u", momentum, mass)

    def v(self, momentum: Slot, mass: Any) -> Spinor:
        return Spinor("v", momentum, mass)

    def ubar(self, momentum: Slot, mass: Any) -> Spinor:
        return Spinor("ubar", momentum, mass)

    def vbar(self, momentum: Slot, mass: Any) -> Spinor:
        return Spinor("vbar", momentum, mass)

    def tr(self, *matrices: Any) -> Expression:
        return self.call("tr", matrices)

    def ket(
        self,
        channel: str,
        element: Sequence[int | str],
        slots: Iterable[Slot],
        spinors: Iterable[str],
    ) -> Expression:
        return self.call("ket", [channel, *map(str, element)], slots, spinors)

    def bra(
        self,
        channel: str,
        element: Sequence[int | str],
        slots: Iterable[Slot],
        spinors: Iterable[str],
    ) -> Expression:
        return self.call("bra", [channel, *map(str, element)], slots, spinors)

    def T(self, *indices: str) -> Expression:
        return self.call("T", indices)

    def f(self, *indices: str) -> Expression:
        return self.call("f", indices)

    def dsym(self, *indices: str) -> Expression:
        return self.call("dsym", indices)

    def delta(self, row: str, column: str) -> Expression:
        return self.call("delta", [row, column])

    def delta_adj(self, first: str, second: str) -> Expression:
        return self.call("delta_adj", [first, second])


Expression._context_of = Context._of


def _base(context: Context | None) -> Scope:
    return Scope(context._scope.families, DEFAULT.groups) if context else DEFAULT


def from_json(text: str | bytes, context: Context | None = None) -> Expression:
    """Read what `to_json` wrote. A context is needed only for its `with_vertex` types."""
    if not isinstance(text, str | bytes):
        raise BirdtracksError("from_json takes JSON text")
    return Expression(
        *stored.from_json(text if isinstance(text, str) else decode(text), _base(context))
    )


def from_networkx(graph: Any, context: Context | None = None) -> Expression:
    """Read what `to_networkx` made."""
    return Expression(*stored.from_data(graphs.from_networkx(graph), _base(context)))
