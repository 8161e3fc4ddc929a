"""A constructor for each tensor of the notation."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from ..algebra.scope import Scope
from ..notation.read.tree import Application, Listed, Node, Number, Times, Word
from ..tensors.multiplets.lines import LINES
from .arguments import index_node, listed
from .expression import Expression, operand, read

Slot = str | Expression
"""An index, the name of a declared vector, or a combination of vectors."""


class Spinor(NamedTuple):
    """What `u`, `v`, `ubar` and `vbar` give, for the ends of a `chain`."""

    name: str
    momentum: Slot
    mass: Any


def _spread(slots: Sequence[Slot]) -> Iterable[Slot]:
    return slots[0] if len(slots) == 1 and isinstance(slots[0], str) else slots


class Constructors:
    _scope: Scope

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

    def symbol(self, name: str) -> Expression:
        """A commuting scalar; 'I' is the imaginary unit."""
        return read(index_node(name), [], self._scope)

    def scalar(self, value: Any) -> Expression:
        """From a Python or SymPy number, or a SymPy rational function."""
        return operand(value, self._scope)

    def sqrt(self, value: Any) -> Expression:
        return self.call("sqrt", [value])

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
