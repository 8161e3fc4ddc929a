"""A long sum with open vector legs, kept as polynomials until its terms are asked for.

To a polynomial, an open leg is one more vector: g(a,b) and p(a) are variables beside p·q. So the
135,135 terms of a trace of 14 γ in d dimensions are one polynomial, which FLINT adds, scales and prints.
What is not a metric or a vector stays a diagram, on the legs that it has, and each such *part* has a
polynomial of its own. For example 4*(g(a,b)*g(c,e) − g(a,c)*g(b,e))*T(x,i,j) is one part.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, ClassVar

from ..core.canonical import canonical
from ..core.diagram import Diagram, Index, Leg
from ..core.limits import require
from ..core.scalar import ONE, Scalar
from ..core.sums import Defined, Product, Sum, Term, numbers
from ..core.vertex import Kind, Line, Port, Vertex
from .leg_products import LegProduct, leg_products_in, unpacked
from .vectors import Vector

LONG = 200  # terms; a shorter sum is not packed


def _terms_of(parts: Iterable[Term], legs: tuple[Leg, ...], kind: Kind) -> Sum:
    names = {leg.name for leg in legs}
    terms = (
        Term(scalar, diagram)
        if diagram.legs == legs
        else Term(scalar, Diagram.build([*diagram.factors, *more], legs))
        for value, diagram in parts
        for scalar, more in unpacked(value, names, kind)
        if scalar
    )
    return Sum(legs, tuple(terms))


def _most_terms(value: Scalar) -> int:
    """A bound on the terms when it is unpacked. A leg goes to one of v vectors or to another leg,
    so for n legs there are c(n + 1) = v c(n) + n c(n − 1) ways."""
    symbols = leg_products_in(value)
    vectors = len({symbol.vector for symbol in symbols} - {""})
    counts = [1, vectors]
    for n in range(1, len({leg for symbol in symbols for leg in symbol.legs})):
        counts.append(vectors * counts[-1] + n * counts[-2])
    return min(len(value), counts[-1]) if symbols else 1


def has_a_vector_on_a_leg(tensor: Sum) -> bool:
    """A rule with such a pattern would not see the vectors that are packed."""
    return any(d.neighbour(n, 0)[0] < 0 for _, d in tensor.terms for n, _ in d.find(Vector))


def _as_part(term: Term, kind: Kind) -> Term:
    """With the metrics and vectors on open legs in its coefficient, and the rest canonical."""
    value, diagram = term
    symbols = {
        n: LegProduct(list(map(str, indices)), getattr(vertex, "symbol", ""))
        for n, (vertex, indices) in enumerate(diagram.factors)
        if isinstance(vertex, Vector | Line) and vertex.kind == kind and isinstance(indices[0], str)
    }
    if symbols:
        value *= Scalar.monomial(dict.fromkeys(symbols.values(), 1))
        diagram = Diagram.build(diagram.without(symbols))
    sign, form, _ = canonical(diagram)
    return Term(value if sign == 1 else value * sign, form)


def _is_long(parts: Iterable[Term]) -> bool:
    spared = itertools.accumulate(_most_terms(value) - 1 for value, _ in parts)
    return any(terms >= LONG for terms in spared)


def packed_sum(legs: tuple[Leg, ...], parts: Sequence[Term], kind: Kind) -> Sum:
    """The sum of parts, which is an ordinary one if packing would not pay."""
    if not _is_long(parts):
        return _terms_of(parts, legs, kind)
    found: dict[Diagram, list[Scalar]] = {}
    for value, diagram in (_as_part(part, kind) for part in parts):
        found.setdefault(diagram, []).append(value)
    parts = Sum().with_totals(found).terms
    if not _is_long(parts):
        return _terms_of(parts, legs, kind).collected()
    return PackedSum(legs, parts, kind)


class _Terms(Sequence[Term]):
    """Made when they are first looked at. That there are some is known without."""

    def __init__(self, tensor: PackedSum) -> None:
        self._make = cache(
            lambda: _terms_of(tensor.parts, tensor.legs, tensor.kind).collected().terms
        )

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        return len(self._make())

    def __getitem__(self, key: Any) -> Any:
        return self._make()[key]

    def __iter__(self) -> Iterator[Term]:
        return iter(self._make())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Sequence) and self._make() == tuple(other)

    def __hash__(self) -> int:
        return hash(self._make())


class PackedSum(Sum):
    """It is always collected: its parts have different diagrams, and none is zero."""

    kind: Kind
    is_packed = True

    def __init__(self, legs: tuple[Leg, ...], parts: tuple[Term, ...], kind: Kind) -> None:
        vars(self).update(legs=legs, _parts=parts, kind=kind)
        vars(self).update(terms=_Terms(self))

    @property
    def parts(self) -> tuple[Term, ...]:
        return vars(self)["_parts"]

    @property
    def value(self) -> None:
        return None

    def __reduce__(self) -> Any:
        return PackedSum, (self.legs, self.parts, self.kind)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, PackedSum):
            return (self.legs, self.parts) == (other.legs, other.parts)
        return isinstance(other, Sum) and self.legs == other.legs and self.terms == other.terms

    __hash__ = Sum.__hash__

    def with_parts(self, parts: Iterable[Term]) -> Sum:
        return packed_sum(self.legs, [part for part in parts if part.coefficient], self.kind)

    def __add__(self, other: Sum) -> Sum:
        return self.with_parts((*self.parts, *other.parts))

    __radd__ = __add__

    def each_part(self, change: Callable[[Sum], Sum]) -> Sum:
        """A part is changed without its polynomial, which multiplies whatever comes of it."""

        known: dict[Any, Sum] = {}

        def changed(value: Scalar, diagram: Diagram) -> Iterator[Term]:
            # Many parts are one diagram on different legs.
            legs = diagram.legs
            shape = tuple(leg.port for leg in legs), diagram.vertices, diagram.wiring, diagram.loops
            if (result := known.get(shape)) is None or result.is_packed:
                result = known[shape] = change(Sum(legs, (Term(ONE, diagram),)))
            for factor, new in result.parts:
                if not result.is_packed:
                    new = Diagram(legs, new.vertices, new.wiring, new.loops)
                yield Term(value if factor == ONE else value * factor, new)

        parts = tuple(new for part in self.parts for new in changed(*part))
        return self if parts == self.parts else self.with_parts(parts)

    def mapped(self, change: Callable[[Scalar], Scalar]) -> Sum:
        """`change` must leave the symbols for legs alone."""
        sums = (Sum(part.diagram.legs, (part,)).mapped(change) for part in self.parts)
        return self.with_parts(term for tensor in sums for term in tensor.terms)

    def scaled(self, factor: Scalar) -> Sum:
        return self.with_parts(Term(value * factor, diagram) for value, diagram in self.parts)

    def substituted(self, replacement: Callable[[Vertex], Sum | None]) -> Sum:
        if any(replacement(vector) is not None for vector in self._vectors):
            return Sum(self.legs, tuple(self.terms)).substituted(replacement)
        if all(replacement(vertex) is None for vertex in self.all_vertices):
            return self
        return self.each_part(lambda part: part.substituted(replacement))

    def conjugate(self, complex_symbols: Sequence[str] = ()) -> Sum:
        sums = (Sum(part.diagram.legs, (part,)).conjugate(complex_symbols) for part in self.parts)
        legs = tuple(Leg(name, port.mate) for name, port in self.legs)
        return packed_sum(legs, [term for tensor in sums for term in tensor.terms], self.kind)

    def collected(self) -> Sum:
        return self

    @cached_property
    def _vectors(self) -> frozenset[Vertex]:
        symbols = (symbol for value, _ in self.parts for symbol in leg_products_in(value))
        return frozenset(Vector(symbol.vector, self.kind) for symbol in symbols if symbol.vector)

    @cached_property
    def all_vertices(self) -> frozenset[Vertex]:
        return Sum((), self.parts).all_vertices | self._vectors

    @cached_property
    def all_symbols(self) -> frozenset[str]:
        return frozenset(s for s in Sum((), self.parts).all_symbols if type(s) is not LegProduct)

    @cached_property
    def distributed_size(self) -> int:
        sizes = (Sum((), (part,)).distributed_size for part in self.parts)
        return sum(_most_terms(part.coefficient) * size for part, size in zip(self.parts, sizes))


@dataclass(frozen=True, eq=False, repr=False)
class Whole(Vertex, Defined):
    """A packed sum as one factor, while a product is put together."""

    tensor: PackedSum
    name = "packed sum"
    invariant = False
    in_use: ClassVar[bool] = False  # until then, no product needs to look for one

    def __post_init__(self) -> None:
        Whole.in_use = True

    @cached_property
    def key(self) -> str:
        return f"~packed {id(self.tensor)}"

    @cached_property
    def ports(self) -> tuple[Port, ...]:
        return tuple(leg.port for leg in self.tensor.legs)

    def definition(self) -> Sum:
        return self.tensor.renamed(dict(zip(self.tensor.names, numbers(len(self.ports)))))


def sum_of_products(products: Sequence[Product], legs: tuple[Leg, ...]) -> Sum:
    """Like `Sum.of`, for products that may hold a `Whole`. Its legs stay packed where they are still
    open under their old names."""
    if not Whole.in_use:
        return Sum.of(products, legs)
    plain, pending, kind = list[Product](), list(products), None
    for value, factors in pending:
        whole = next((n for n, (vertex, _) in enumerate(factors) if type(vertex) is Whole), None)
        if whole is None:
            plain.append((value, factors))
            continue
        vertex, indices = factors[whole]
        assert isinstance(vertex, Whole)
        kind, others = vertex.tensor.kind, [*factors[:whole], *factors[whole + 1 :]]
        rename: Mapping[Index, Index] = dict(zip(vertex.tensor.names, indices))
        moved = {old for old, new in rename.items() if old != new or old not in dict(legs)}
        for scalar, diagram in vertex.tensor.parts:
            tag = object()
            for share, more in unpacked(scalar, moved, kind):  # type: ignore[arg-type]
                inner = (*diagram.factors, *more)
                renamed = [(v, [rename.get(i, (tag, i)) for i in at]) for v, at in inner]
                pending.append((value * share, [*renamed, *others]))
            require("terms", len(pending), "the number of terms")
    if kind is None:
        return Sum.of(products, legs)
    return packed_sum(legs, [Term(value, Diagram.build(factors)) for value, factors in plain], kind)
