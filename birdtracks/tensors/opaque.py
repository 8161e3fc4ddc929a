"""Users' own tensors, of which only the symmetry is known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ..core.names import name_latex
from ..core.scalar import ONE, Scalar
from ..core.symmetry import Symmetry
from ..core.vertex import Components, Glyph, Port, Setting, Vertex, indexed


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
        groups = [[next(rest) for _ in range(count)] for count in self.shape]
        call = f"{self.symbol}({'; '.join(map(','.join, [self.head] * bool(self.head) + groups))})"
        return f"conj({call})" if self.starred else call

    def conjugate(self) -> tuple[Scalar, Vertex, Sequence[int]]:
        return ONE, replace(self, starred=not self.starred), range(len(self.slots))

    def components(self, setting: Setting) -> Components:
        return setting.entries(self)
