"""The kinds of line that the groups bring: vector, spinor, quark and gluon."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from ...core.errors import BirdtracksError
from ...core.scalar import Scalar
from ...core.vertex import Kind, Setting

LORENTZ = "SO(3,1)"


@dataclass(frozen=True, eq=False, repr=False)
class _GroupKind(Kind):
    group: str

    @cached_property
    def rank(self) -> Scalar:
        """The n of SO(n) or SU(n)."""
        size = self.group[3:-1]
        if self.group == LORENTZ:
            return Scalar.of(4)
        return Scalar.of(int(size)) if size.isdigit() else Scalar.symbol(size)

    @property
    def dimension(self) -> Scalar:
        return self.rank

    @property
    def description(self) -> str:
        return f"{self.group} {self.name}"


@dataclass(frozen=True, eq=False, repr=False)
class VectorKind(_GroupKind):
    name = "vector"

    @property
    def lorentzian(self) -> bool:
        return self.group == LORENTZ

    def require_lorentz(self, what: str) -> None:
        if not self.lorentzian:
            raise BirdtracksError(
                f"{what} exists only in SO(3,1): it needs the four-legged eps, and in {self.group} "
                "any choice of scheme would give up anticommutation or cyclic traces"
            )

    def text(self, first: str, second: str) -> str:
        return f"g({first},{second})"

    def latex(self, first: str, second: str) -> str:
        return f"g^{{{first} {second}}}"

    def weights(self, setting: Setting) -> Sequence[Fraction]:
        return (
            [Fraction(n) for n in (1, -1, -1, -1)] if self.lorentzian else super().weights(setting)
        )
