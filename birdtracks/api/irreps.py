"""The irreps in a product of lines."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..algebra.scope import Scope, Sides
from ..core.sums import Sum
from ..notation.read.questions import leg_names
from ..tensors.multiplets.catalogue import catalogue
from ..tensors.multiplets.lines import Lines
from ..tensors.multiplets.vertices import Transition
from .expression import Expression


@dataclass(frozen=True, repr=False)
class Irrep:
    """One irrep in a product of lines, as `Context.irreps` lists them."""

    _lines: Lines
    _scope: Scope
    label: str
    """Its name in `proj` and `clebsch`."""

    @property
    def dimension(self) -> Any:
        """In SymPy."""
        return catalogue(self._lines).dimension(self.label).to_sympy().factor()

    @property
    def casimir(self) -> Any:
        """In SymPy. For vector and colour lines together it is a pair, in the order of the lines."""
        values = [own.to_sympy().factor() for own in catalogue(self._lines).casimirs(self.label)]
        return tuple(values) if values[1:] else values[0]

    @property
    def projector(self) -> Expression:
        """With the legs a1, a2, ... on the left and b1, b2, ... on the right."""
        return self._from(self.label)

    @property
    def transitions(self) -> dict[str, Expression]:
        """To this irrep, from each other one that is equivalent to it."""
        others = catalogue(self._lines).equivalents(self.label)
        return {other: self._from(other) for other in others if other != self.label}

    def _from(self, other: str) -> Expression:
        legs, size = tuple(leg_names(self._lines, self._scope)), len(self._lines.ports)
        tensor = Sum.vertex(Transition(self._lines, self.label, other), legs)
        return Expression(tensor, self._scope, Sides(legs[:size], legs[size:], True))

    def __repr__(self) -> str:
        return f"<Irrep {self.label} in {self._lines}, of dimension {self.dimension}>"


class Irreps(tuple[Irrep, ...]):
    """The irreps in a product of lines, the small ones first. A label is an index too."""

    def __getitem__(self, key: Any) -> Any:
        if isinstance(key, str):
            known = catalogue(self[0]._lines)
            key = known.labels.index(known.checked(key))
        return super().__getitem__(key)

    @property
    def basis(self) -> list[Expression]:
        """All projectors and transitions: an orthogonal basis of the invariant operators."""
        return [own for irrep in self for own in (irrep.projector, *irrep.transitions.values())]


def irreps_in(names: Sequence[str], scope: Scope) -> Irreps:
    lines = Lines.called(names, scope)
    return Irreps(Irrep(lines, scope, label) for label in catalogue(lines).labels)
