"""From diagrams to monomials and back, with open spinor lines projected on the bilinears."""

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ...algebra.vectors import Vector, dot_vectors
from ...core.diagram import Diagram, Factor, Index
from ...core.limits import require
from ...core.names import natural_key
from ...core.progress import report
from ...core.scalar import ONE, Scalar
from ...core.sums import Product, Sum
from ...core.vertex import Line, Vertex
from ..orthogonal.epsilon import Epsilon
from ..orthogonal.group import VectorKind
from ..orthogonal.monomials import (
    Monomial,
    Points,
    Tensor,
    add,
    contract,
    monomial,
    pruned,
    relabelled,
)
from .matrices import BILINEAR_LEGS, SPINOR, Bilinear, Gamma, Gamma5, Matrix, State, sigma, strung
from .traces import Trace, loop_value, trace_product

Rest = tuple[tuple[Vertex, tuple[Index, ...]], ...]
"""The factors that are not made of metrics, vectors, ε and γ."""

Groups = dict[Rest, Tensor]
Ends = Sequence[tuple[Index, Index]]
"""The row and the column of each spinor line."""

_GAMMA5 = -1  # as a letter in a word


def bilinear_index(line: int, leg: int) -> Index:
    return "bilinear", line, leg


class _Parts(NamedTuple):
    """One diagram, sorted by what each factor is."""

    factor: Scalar
    plain: Tensor
    loops: list[list[int]]
    lines: dict[Index, tuple[list[int], Index]]  # for each row, the word and the column
    rest: Rest


def _sorted_out(diagram: Diagram, points: Points) -> _Parts:
    kind, dirac = points.kind, points.kind.lorentzian
    factor, pairs, epsilons = ONE, [], []
    rest: list[Factor] = []
    slashed = {
        own[0]: points.vector(v.symbol) for v, own in diagram.factors if isinstance(v, Vector)
    }
    absorbed: set[Index] = set()

    def point(index: Index) -> int:
        if index in slashed:
            absorbed.add(index)
            return slashed[index]
        return points.index(index)

    loops: list[list[int]] = []
    lines: dict[Index, tuple[list[int], Index]] = {}
    on_lines: set[int] = set()
    for chain in diagram.chains if dirac else ():
        if all(isinstance(diagram.vertices[n], Gamma | Gamma5) for n in chain.vertices):
            on_lines.update(chain.vertices)
            slots = (diagram.indices(n)[:-2] for n in chain.vertices)
            word = [point(own[0]) if own else _GAMMA5 for own in slots]
            if chain.closed:
                loops.append(word)
            else:
                lines[chain.row] = word, chain.column
    for n, (vertex, own) in enumerate(diagram.factors):
        if isinstance(vertex, Epsilon):
            factor *= vertex.to_determinant
            epsilons.append([point(index) for index in own])
        elif isinstance(vertex, Line) and own[0] == own[1] and vertex.kind.dimension is not None:
            factor *= vertex.kind.dimension
        elif isinstance(vertex, Line) and vertex.kind == kind:
            pairs.append((points.index(own[0]), points.index(own[1])))
        elif isinstance(vertex, Line) and vertex.kind == SPINOR and dirac:
            lines[own[0]] = [], own[1]
        elif n not in on_lines and not isinstance(vertex, Vector):
            rest.append((vertex, own))
    ends: dict[Index, list[int]] = {}
    for n, vector in diagram.find(Vector):
        ends.setdefault(diagram.indices(n)[0], []).append(points.vector(vector.symbol))
    pairs += [
        (v[0], v[1] if v[1:] else points.index(i)) for i, v in ends.items() if i not in absorbed
    ]
    plain: Tensor = {monomial((), pairs)[1]: 1}
    for slots_ in epsilons:
        sign, key = monomial(slots_, ())
        plain = contract(plain, {key: sign}, loop_value(kind)) if sign else {}
    return _Parts(factor, plain, loops, lines, tuple((v, tuple(own)) for v, own in rest))


def _trace(word: Sequence[int]) -> tuple[int, Trace]:
    """With every γ5 moved to the front."""
    sign, letters, axial = 1, list[int](), False
    for letter in word:
        if letter == _GAMMA5:
            sign, axial = sign * (-1) ** len(letters), not axial
        else:
            letters.append(letter)
    return sign, Trace(tuple(letters), axial)


def _closed(parts: _Parts, ends: Ends, numbers: Sequence[int], points: Points) -> Tensor:
    """The integer tensor that is left when a bilinear's γ word closes each line."""
    closing = {}
    for line, ((row, column), number) in enumerate(zip(ends, numbers)):
        letters = [points.index(bilinear_index(line, leg)) for leg in range(BILINEAR_LEGS[number])]
        closing[column] = letters + [_GAMMA5] * (number > 2), row
    words, lines = list(parts.loops), dict(parts.lines)
    while lines:
        row, word = next(iter(lines)), list[int]()
        while row in lines:
            own, column = lines.pop(row)
            more, row = closing[column]
            word += own + more
        words.append(word)
    sign, traces = 1, []
    for word in words:
        own_sign, trace = _trace(word)
        sign *= own_sign
        traces.append(trace)
    plain = parts.plain if sign > 0 else {key: -value for key, value in parts.plain.items()}
    dimension = loop_value(points.kind)
    return contract(plain, trace_product(traces, dimension), dimension) if traces else plain


def _antisymmetrized(tensor: Tensor, first: int, second: int) -> Tensor:
    """Twice the antisymmetric part."""
    total = dict(tensor)
    for key, value in relabelled(tensor, {first: second, second: first}).items():
        add(total, key, -value)
    return pruned(total)


def _default_ends(parts: _Parts) -> Ends:
    def order(index: Index) -> tuple[bool, object]:
        return not isinstance(index, str), natural_key(str(index))

    columns = (column for _, column in parts.lines.values())
    return tuple(zip(sorted(parts.lines, key=order), sorted(columns, key=order)))


def projected(
    tensor: Sum, points: Points, ends: Ends | None = None
) -> dict[tuple[Ends, tuple[int, ...]], Groups]:
    """The coefficient of each product of bilinears, by traces with the barred ones.

    `tensor` has its definitions and bars written out. Rows and columns are paired as in `ends`,
    or else in sorted order. In SO(d) spinor lines count as part of the rest.
    """
    found: dict[tuple[Ends, tuple[int, ...]], dict[Rest, dict[Monomial, list[Scalar]]]] = {}
    for done, (coefficient, diagram) in enumerate(tensor.terms):
        report("projecting", done, len(tensor.terms))
        parts = _sorted_out(diagram, points)
        own_ends = _default_ends(parts) if ends is None else tuple(ends)
        require("terms", 5 ** len(own_ends) * len(tensor.terms), "the number of projections")
        for numbers in itertools.product(range(5), repeat=len(own_ends)):
            value, factor = _closed(parts, own_ends, numbers, points), coefficient * parts.factor
            for line, number in enumerate(numbers if value else ()):
                factor *= Scalar.of(sigma(number) * Bilinear(points.kind, number, True).bar_sign, 4)
                if number == 2:
                    legs = (points.index(bilinear_index(line, leg)) for leg in range(2))
                    value, factor = _antisymmetrized(value, *legs), factor / Scalar.sqrt(8)
            for key, number_ in points.folded(value).items():
                group = found.setdefault((own_ends, numbers), {}).setdefault(parts.rest, {})
                group.setdefault(key, []).append(number_ * factor)
    return {
        key: {
            rest: pruned({m: Scalar.total(p) for m, p in own.items()})
            for rest, own in groups.items()
        }
        for key, groups in found.items()
    }


def groups_of(tensor: Sum, points: Points) -> Groups:
    """For a tensor with no open spinor line."""
    return projected(tensor, points, ()).get(((), ()), {})


def bilinear_factors(kind: VectorKind, ends: Ends, numbers: Sequence[int]) -> list[Factor]:
    """Γ_2 as one vertex, and the other bilinears in γ and γ5."""
    factors: list[Factor] = []
    for line, ((row, column), number) in enumerate(zip(ends, numbers)):
        legs = [bilinear_index(line, leg) for leg in range(BILINEAR_LEGS[number])]
        matrices: list[Matrix] = [(Bilinear(kind, 2) if number == 2 else Gamma(kind), legs)] * bool(
            legs
        )
        factors += strung(row, matrices + [(Gamma5(kind), [])] * (number > 2), column)
    return factors


def products(groups: Groups, points: Points, more: Iterable[Factor] = ()) -> Iterator[Product]:
    more = list(more)
    for rest, tensor in groups.items():
        for coefficient, factors in points.products(tensor):
            yield coefficient, [*factors, *rest, *more]


def vectors_in(*tensors: Sum) -> set[str]:
    names = {name for t in tensors for symbol in t.all_symbols for name in dot_vectors(symbol)}
    for vertex in (vertex for tensor in tensors for vertex in tensor.all_vertices):
        if isinstance(vertex, Vector):
            names.add(vertex.symbol)
        elif isinstance(vertex, State):
            names |= vectors_in(vertex.definition())
    return names
