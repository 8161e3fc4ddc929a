"""Taking a result apart: values for symbols, powers of one, and the coefficient of a diagram."""

from collections.abc import Callable, Collection
from functools import cache

from ..core.errors import BirdtracksError
from ..core.limits import require
from ..core.scalar import ONE, ZERO, Scalar
from ..core.sums import Sum, Term, definition_of
from ..core.symbols import Radical
from ..core.vertex import Vertex
from ..evaluate.sweep import sweepable
from ..rewrite.lines import loop
from ..rewrite.strategy import exhaust
from .reduce import expanded, with_values
from .scope import Scope
from .simplify import normal_form, simplify
from .vectors import dot


def _powers(value: Scalar, symbol: str) -> dict[int, Scalar]:
    """Of a scalar with no bottom."""
    parts: dict[int, list[Scalar]] = {}
    for (root, powers), number in value.top.items():
        rest = tuple(item for item in powers if item[0] != symbol)
        parts.setdefault(dict(powers).get(symbol, 0), []).append(Scalar({(root, rest): number}))
    return {power: Scalar.total(own) for power, own in parts.items()}


def _binomial(root: Radical, symbol: str, order: int) -> Scalar:
    """A root's series about zero, as a polynomial."""
    square = {n: own for n, own in _series(root.radicand, symbol, order).items() if own}
    if min(square, default=1):
        raise BirdtracksError(
            f"{root} is zero or infinite at {symbol} = 0, so it has no series there"
        )
    parts = [ONE]
    for n in range(1, order + 1):
        crossed = Scalar.total(parts[k] * parts[n - k] for k in range(1, n))
        parts.append((square.get(n, ZERO) / square[0] - crossed) / 2)
    powers = (own * Scalar.symbol(symbol) ** n for n, own in enumerate(parts))
    return root.root_of(square[0]) * Scalar.total(powers)


def _series(value: Scalar, symbol: str, order: int | None) -> dict[int, Scalar]:
    """The coefficients of its expansion about zero, up to an order; with none, of all its powers."""
    if roots := [s for s in value.symbols if type(s) is Radical and symbol in s.radicand.symbols]:
        if order is None:
            raise BirdtracksError(f"{symbol} is under a root here; take a series in it first")
        depth = max(0, order - min(_powers(Scalar(value.top), symbol)))
        value = value.substitute({root: _binomial(root, symbol, depth) for root in roots})
    above, below = (_powers(Scalar(own), symbol) for own in (value.top, value.bottom or ONE.top))
    if order is None and len(below) > 1:
        raise BirdtracksError(f"{symbol} is in a denominator here; take a series in it first")
    lowest, highest = min(above), max(above) if order is None else order
    require("exponent", highest - lowest, "the number of orders of a series")
    parts: dict[int, Scalar] = {}
    for n in range(lowest, (highest if len(below) > 1 else min(highest, max(above))) + 1):
        earlier = (factor * parts.get(n - k, ZERO) for k, factor in below.items() if k)
        parts[n] = (above.get(n, ZERO) - Scalar.total(earlier)) / below[0]
    return parts


def in_sight(tensor: Sum, symbols: Collection[str], scope: Scope) -> Sum:
    """Simplified, and with the vertices written out whose definitions hold one of the symbols."""
    if tensor.value is not None and not scope.laws:  # in G, N CF stays as it was typed
        return tensor.mapped(lambda value: value.substitute(scope.values)).collected()
    sizes = any(map(scope.is_of_a_group, symbols))

    @cache
    def inside(vertex: Vertex) -> Sum | None:
        may_hide = not vertex.invariant or (
            sizes and not vertex.elementary and not sweepable(vertex)
        )
        is_compact = any(type(vertex) in family.compact for family in scope.families)
        if not may_hide or is_compact or (inner := definition_of(vertex)) is None:
            return None
        inner = inner.substituted(inside)
        return None if inner.all_symbols.isdisjoint(symbols) else inner

    simple = simplify(tensor, scope)
    for kind in simple.all_kinds if sizes else ():
        inner = {port.kind for port in vertex.ports} if (vertex := kind.embedding(0)) else set()
        for group in scope.groups.values():
            if inner.intersection(group.kinds) and (name := next(filter(group.owns, symbols), "")):
                raise BirdtracksError(
                    f"the line of the {kind.description} depends on {name}; join it to a clebsch first"
                )
    if not any(map(inside, simple.all_vertices)):
        return simple
    return with_values(exhaust(simple.substituted(inside), [loop, dot]), scope)


def by_powers(tensor: Sum, symbol: str, scope: Scope, order: int | None = None) -> dict[int, Sum]:
    parts: dict[int, list[Term]] = {}
    for coefficient, diagram in in_sight(tensor, [symbol], scope).terms:
        for power, value in _series(coefficient, symbol, order).items():
            parts.setdefault(power, []).extend([Term(value, diagram)] if value else [])
    return {power: Sum(tensor.legs, tuple(parts[power])) for power in sorted(parts) if parts[power]}


def coefficient(tensor: Sum, symbol: str, power: int, scope: Scope) -> Sum:
    return by_powers(tensor, symbol, scope, power).get(power, Sum(tensor.legs))


def collect(tensor: Sum, symbol: str, scope: Scope, order: int | None = None) -> Sum:
    """Each power times a bracket; with an order, the series up to that."""
    products = []
    for power, part in by_powers(tensor, symbol, scope, order).items():
        factor, factors = part.as_product()
        products.append((factor * Scalar.symbol(symbol) ** power, factors))
    return Sum.of(products, tensor.legs)


def coefficient_of_diagram(tensor: Sum, diagram: Sum, scope: Scope) -> Scalar:
    """In the first of three forms in which the diagram is one term."""
    if tensor.terms and tensor.legs != diagram.legs:
        raise BirdtracksError("the diagram must have the same open legs as the expression")

    def multiplied_out(own: Sum, scope: Scope) -> Sum:
        return with_values(expanded(own, scope), scope)

    forms: list[Callable[[Sum, Scope], Sum]] = [normal_form, multiplied_out, simplify]
    for form in forms:
        if len(terms := form(diagram, scope).terms) == 1:
            values = (c for c, own in form(tensor, scope).terms if own == terms[0].diagram)
            return next(values, ZERO) / terms[0].coefficient
    raise BirdtracksError("this is no single diagram; 'express' takes a whole basis")
