"""Users' own tensors, of which only the symmetry is known."""

import itertools
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...algebra.relations.relation import Relation, Unknown
from ...algebra.substitution import Substitution
from ...algebra.vectors import Parametric
from ...core.errors import BirdtracksError
from ...core.names import name_latex
from ...core.scalar import ONE, Scalar
from ...core.sums import Sum, numbers
from ...core.symmetry import Symmetry
from ...core.vertex import Components, Glyph, Port, Setting, Vertex, indexed
from ...evaluate.entries import conjugated, in_integers


@dataclass(frozen=True, eq=False, repr=False)
class Opaque(Unknown):
    symbol: str
    slots: tuple[Port, ...]
    shape: tuple[int, ...]  # where the semicolons stand
    declared: Symmetry
    head: tuple[str, ...] = ()  # labels, or their values
    starred: bool = False  # the conjugate of the tensor as declared
    cyclic: bool = False  # the cyclic sum over its last three slots is zero
    traceless: bool = False
    name = "tensor"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return tuple(port.mate for port in self.slots) if self.starred else self.slots

    @cached_property
    def symmetry(self) -> Symmetry:
        return self.declared

    @property
    def glyph(self) -> Glyph:
        label = name_latex(self.symbol)
        if self.head and self.head[0].isdigit():
            label = indexed(label, [], [",".join(self.head)])
        return Glyph("blob", f"{{{label}}}^{{*}}" if self.starred else label)

    def text(self, indices: Sequence[str]) -> str:
        rest = iter(indices)
        groups: list[Sequence[str]] = [[next(rest) for _ in range(count)] for count in self.shape]
        groups[:0] = [self.head] * bool(self.head)
        call = f"{self.symbol}({'; '.join(map(','.join, groups))})"
        return f"conj({call})" if self.starred else call

    def latex(self, indices: Sequence[str]) -> str:
        """In a picture, a label that has no value stands on the line instead."""
        if not self.head or self.head[0].isdigit():
            return super().latex(indices)
        name = indexed(
            name_latex(self.symbol), ["*"] * self.starred, list(map(name_latex, self.head))
        )
        return indexed(f"({name})", indices)

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, replace(self, starred=not self.starred), range(len(self.slots))

    def components(self, setting: Setting) -> Components:
        return setting.entries(self)

    def relations(self) -> Sequence[Relation]:
        legs, relations = numbers(len(self.ports)), []
        if self.cyclic:
            turns = ([legs[0], *legs[n:], *legs[1:n]] for n in (1, 2, 3))
            relations.append(Relation("bianchi", Sum.of((ONE, [(self, t)]) for t in turns)))
        for first, second in itertools.combinations(range(len(legs)), 2) if self.traceless else ():
            if self.ports[first].mate == self.ports[second]:
                trace = Sum.vertex(
                    self, [0 if n in (first, second) else a for n, a in enumerate(legs)]
                )
                relations.append(Relation("traceless_tensor", trace))
        return relations


@dataclass(frozen=True, eq=False, repr=False)
class Custom(Opaque):
    """A vertex declared from Python, with a look of its own."""

    look: Glyph = Glyph("blob")  # noqa: RUF009 - a glyph is immutable

    @property
    def glyph(self) -> Glyph:
        starred = f"{{{self.look.label}}}^{{*}}"
        return replace(self.look, label=starred) if self.starred else self.look


@dataclass(frozen=True, eq=False, repr=False)
class Explicit(Custom, Parametric):
    """One whose components are given, in row-major order."""

    entries: tuple[Scalar, ...] = ()
    invariant = True

    @cached_property
    def symbols(self) -> Collection[str]:
        return {name for entry in self.entries for name in entry.symbols}

    @property
    def parameters(self) -> Collection[str]:
        return self.symbols

    def substituted(self, substitution: Substitution) -> Sum:
        if any(substitution.scalar(entry) != entry for entry in self.entries):
            raise BirdtracksError(
                f"the components of {self.symbol} hold {', '.join(sorted(self.symbols))}, and are "
                "fixed by its declaration; contract it first, or ask for components with the values"
            )
        return Sum.vertex(self)

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        real = all(entry == entry.conjugate() for entry in self.entries)
        plain = real and not any(port.flow for port in self.ports)
        return (ONE, self, range(len(self.slots))) if plain else super().conjugate()

    def components(self, setting: Setting) -> Components:
        import numpy as np

        shape = [setting.size(port.kind) for port in self.ports]
        entries = np.array(self.entries, object).reshape(shape)
        return in_integers(
            setting, self, conjugated(setting, self, entries) if self.starred else entries
        )
