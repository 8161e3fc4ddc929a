"""Users' own tensors, of which only the symmetry is known."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from ...core.names import name_latex
from ...core.scalar import ONE, Scalar
from ...core.symmetry import Symmetry
from ...core.vertex import Components, Glyph, Port, Setting, Vertex, indexed


@dataclass(frozen=True, eq=False, repr=False)
class Opaque(Vertex):
    symbol: str
    slots: tuple[Port, ...]
    shape: tuple[int, ...]  # where the semicolons stand
    declared: Symmetry
    head: tuple[str, ...] = ()  # labels, or their values
    starred: bool = False  # the conjugate of the tensor as declared
    name = "tensor"
    invariant = False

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

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, replace(self, starred=not self.starred), range(len(self.slots))

    def components(self, setting: Setting) -> Components:
        return setting.entries(self)


@dataclass(frozen=True, eq=False, repr=False)
class Custom(Opaque):
    """A vertex declared from Python, with a look of its own."""

    look: Glyph = Glyph("blob")  # noqa: RUF009 - a glyph is immutable

    @property
    def glyph(self) -> Glyph:
        starred = f"{{{self.look.label}}}^{{*}}"
        return replace(self.look, label=starred) if self.starred else self.look


@dataclass(frozen=True, eq=False, repr=False)
class Explicit(Custom):
    """One whose components are given, in row-major order."""

    entries: tuple[Scalar, ...] = ()
    invariant = True

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        real = all(entry == entry.conjugate() for entry in self.entries)
        plain = real and not any(port.flow for port in self.ports)
        return (ONE, self, range(len(self.slots))) if plain else super().conjugate()

    def components(self, setting: Setting) -> Components:
        import numpy as np

        entries = [entry.conjugate() if self.starred else entry for entry in self.entries]
        shape = [setting.size(port.kind) for port in self.ports]
        return in_integers(setting, self, np.array(entries, object).reshape(shape))


def in_integers(setting: Setting, vertex: Vertex, entries: Any) -> Components:
    """From an array of scalars in the normalised bases."""
    import numpy as np

    scales = [
        [Scalar.sqrt(1 / abs(w)) for w in port.kind.weights(setting)] for port in vertex.ports
    ]
    parts: dict[Scalar, Any] = {}
    for place, entry in np.ndenumerate(entries):
        for number, unit in math.prod(
            (own[n] for own, n in zip(scales, place)), start=entry
        ).parts():
            key = unit / number.denominator
            parts.setdefault(key, np.zeros(entries.shape, object))[place] = number.numerator
    return list(parts.items())
