"""What a family of tensors brings to the notation, and the scope that an expression lives in."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

from ..core.diagram import line_of
from ..core.errors import BirdtracksError
from ..core.scalar import Scalar
from ..core.sums import Sum
from ..core.vertex import Kind, Vertex
from ..rewrite.rule import Rule, Stage

if TYPE_CHECKING:
    from ..tensors.labels.vertices import Label
    from ..tensors.orthogonal.group import VectorKind


class Word(Protocol):
    """An argument before the first semicolon of a call that has a head."""

    def text(self) -> str:
        """A name or a label such as 4x6."""

    def nested(self) -> Any:
        """An integer, or a list of such in square brackets."""

    def scalar(self) -> Scalar: ...

    def vector(self) -> Sum:
        """A linear combination of vectors, with one leg."""


class Call(NamedTuple):
    """One use of a name in the notation."""

    syntax: Syntax
    scope: Scope
    head: Sequence[Word]
    shape: tuple[int, ...]  # how many indices stand between each pair of semicolons
    kind: Kind  # the kind of the indices, for a name that takes any

    def expect(self, *shape: int, head: int = 0, usage: str = "") -> None:
        usage = usage or self.syntax.usage
        if len(self.head) != head:
            raise BirdtracksError(f"{self.syntax.name} is written {usage}")
        if _without_trailing_zeros(self.shape) != _without_trailing_zeros(shape):
            wanted, given = (" + ".join(map(str, own)) or "0" for own in (shape, self.shape))
            raise BirdtracksError(
                f"wrong number of legs: {self.syntax.name} takes {wanted} here, not {given}; "
                f"it is written {usage}"
            )


def _without_trailing_zeros(shape: tuple[int, ...]) -> tuple[int, ...]:
    return _without_trailing_zeros(shape[:-1]) if shape and not shape[-1] else shape


@dataclass(frozen=True)
class Syntax:
    """A name in the notation. `build` gives a vertex, or a sum with the legs '0', '1', ...

    If the result has two more ports than the call has indices, it is a matrix: row, then column.
    """

    name: str
    usage: str
    build: Callable[[Call], Vertex | Sum]
    head: bool = False  # the arguments before the first semicolon are not indices
    any_kind: bool = False
    bare: bool = False  # written without brackets


@dataclass(frozen=True)
class Family:
    """Names for the notation, and the rules that go with them."""

    name: str
    syntax: tuple[Syntax, ...] = ()
    rules: tuple[Rule, ...] = ()


class Sides(NamedTuple):
    """The open legs on the left and on the right, each from the top down. Others point up."""

    left: tuple[str, ...] = ()
    right: tuple[str, ...] = ()
    chosen: bool = False  # given by the user, not guessed from how the expression was written


class Definition(NamedTuple):
    parameters: tuple[str, ...] | None  # None for `let X = ...`
    value: Sum
    sides: Sides


@dataclass(frozen=True, eq=False)
class Scope:
    """Everything that statements have declared. It travels with each expression."""

    families: tuple[Family, ...]
    orthogonal: str = "SO(3,1)"
    unitary: str = "SU(N)"
    vectors: tuple[str, ...] = ()
    complex_symbols: tuple[str, ...] = ()
    kinematics: Mapping[str, Scalar] = field(default_factory=dict)
    equations: tuple[tuple[Scalar, Scalar], ...] = ()  # as given; `kinematics` is their solution
    index_kinds: Mapping[str, str] = field(default_factory=dict)
    labels: Mapping[str, Label] = field(default_factory=dict)
    tensors: Mapping[str, Syntax] = field(default_factory=dict)
    definitions: Mapping[str, Definition] = field(default_factory=dict)
    own_rules: tuple[Rule, ...] = ()
    declarations: tuple[str, ...] = ()  # the statements that rebuild all of the above

    @cached_property
    def vector(self) -> VectorKind:
        from ..tensors.orthogonal.group import VectorKind

        return VectorKind(self.orthogonal)

    @cached_property
    def kinds(self) -> dict[str, Kind]:
        from ..tensors.colour.group import Adjoint, Fundamental
        from ..tensors.dirac.matrices import Spinor

        colour = Fundamental(self.unitary), Adjoint(self.unitary)
        return {kind.name: kind for kind in (self.vector, Spinor(), *colour)}

    @cached_property
    def values(self) -> dict[str, Scalar]:
        """What symbols stand for: the dimensions that are given, and the kinematics."""
        from ..tensors.colour.group import Fundamental

        sizes = {"d": self.vector.dimension, "N": Fundamental(self.unitary).dimension}
        given = {name: size for name, size in sizes.items() if size.integer is not None}
        return {name: value.substitute(given) for name, value in self.kinematics.items()} | given

    @cached_property
    def syntax(self) -> dict[str, Syntax]:
        return {s.name: s for family in self.families for s in family.syntax} | dict(self.tensors)

    @cached_property
    def rules(self) -> tuple[Rule, ...]:
        found = [*self.own_rules, *(rule for family in self.families for rule in family.rules)]
        return tuple(sorted(found, key=lambda rule: rule.stage))

    def rules_until(self, stage: Stage) -> list[Rule]:
        return [rule for rule in self.rules if rule.stage <= stage]


def line_syntax(name: str, usage: str, kind: str) -> Syntax:
    def build(call: Call) -> Vertex:
        call.expect(2)
        return line_of(call.scope.kinds[kind])

    return Syntax(name, usage, build)
