"""The rules of spinor lines."""

import itertools
from collections.abc import Iterator, Sequence

from ...algebra.vectors import attached_vector, scalar_product
from ...core.diagram import Diagram, Factor, Index
from ...core.scalar import ONE, Scalar
from ...core.sums import Product
from ...rewrite.lines import Cut, cut_open, fresh, joins, pairs_of_cuts, unfolding
from ...rewrite.rule import Site, Stage, becomes, rule
from ..bars.vertices import bar
from ..orthogonal.group import LORENTZ, SPINOR, VectorKind
from ..orthogonal.monomials import Points, Tensor
from .engine.identities import contractions
from .matrices import (
    BILINEAR_LEGS,
    AntiGamma,
    Bilinear,
    DiracMatrix,
    Gamma,
    Gamma5,
    State,
    antisymmetrized,
    sigma,
    strung,
)
from .runs import Run, matrix_at, runs
from .traces import Trace, trace_product

_SHORT_TRACE = 8  # up to here a trace is contracted step by step before it is taken
_JOIN_FROM = 6  # a shorter trace is simply taken


@rule(
    "orthogonality",
    "The trace of a barred bilinear with another is 4σ times their line, or zero if they differ.",
    "tr(Gammabar(2; a,b),Gamma(2; c,d))",
    Stage.SHRINK,
    Bilinear,
)
def orthogonality(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(Bilinear))
    for chain in diagram.chains:
        if chain.closed and len(chain.vertices) == 2 and all(n in found for n in chain.vertices):
            first, second = (found[n] for n in chain.vertices)
            if first.number != second.number:
                yield becomes(chain.vertices)
                continue
            sign = (
                first.bar_sign * second.bar_sign * Bilinear(first.kind, first.number, True).bar_sign
            )
            line = bar(-1, first.kind, *(matrix_at(diagram, n)[1] for n in chain.vertices))
            yield becomes(chain.vertices, (Scalar.of(4 * sigma(first.number) * sign), line))


@rule(
    "unfold_matrix",
    "A bilinear, an antisymmetrized product or an external state is written in γ matrices.",
    "chain(s1,Gamma(2; a,b),s2)",
    Stage.UNFOLD,
    DiracMatrix,
)
def unfold_matrix(diagram: Diagram) -> Iterator[Site]:
    for chain in diagram.chains:
        matrices = [diagram.vertices[n] for n in chain.vertices]
        alone = len(matrices) == 1 and not chain.closed
        others = {type(matrix) for matrix in matrices} - {AntiGamma, Gamma5}
        for n, matrix in zip(chain.vertices, matrices):
            if isinstance(matrix, AntiGamma) and matrix.count > 1:
                # Only the shortest product is worth writing out, and only among single γ.
                ends_here = (
                    chain.closed
                    and len(matrices) == 2
                    and not others
                    and Gamma5 in map(type, matrices)
                )
                yield unfolding(diagram, n, ends_here or (matrix.count == 2 and bool(others)))
            elif isinstance(matrix, Bilinear | AntiGamma | State):
                yield unfolding(diagram, n, not alone or matrix.legs < 2)


@rule(
    "gamma5",
    "γ5 anticommutes with every γ, and its square is one.",
    "chain(s1,gamma5,gamma(a),gamma5,gamma(b),s2)",
    Stage.SHRINK,
    Gamma5,
)
def gamma5(diagram: Diagram) -> Iterator[Site]:
    for chain in diagram.chains:
        matrices = [matrix_at(diagram, n) for n in chain.vertices]
        if not all(isinstance(matrix, Gamma | Gamma5 | AntiGamma) for matrix, _ in matrices):
            continue
        places = [n for n, (matrix, _) in enumerate(matrices) if isinstance(matrix, Gamma5)]
        if places[1:] or (places and not chain.closed and places[0] < len(matrices) - 1):
            passed = sum(len(legs) for place in places for _, legs in matrices[place:])
            word = [matrix for n, matrix in enumerate(matrices) if n not in places]
            word += [matrices[places[0]]] if len(places) % 2 else []
            yield becomes(
                chain.vertices, (Scalar.of((-1) ** passed), strung(chain.row, word, chain.column))
            )


@rule(
    "contract",
    "Two γ on one line that share an index drop out, as in γ^a γ^b γ_a = (2 − d) γ^b.",
    "chain(s1,gamma(a),gamma(b),gamma(c),gamma(d),gamma(a),s2)",
    Stage.EXPAND,
    Gamma,
)
def contract(diagram: Diagram) -> Iterator[Site]:
    def site(run: Run, twins: tuple[int, int]) -> Site:
        def replacement() -> Iterator[Product]:
            sign, before, between, after = run.around(*twins)
            if run.kind.lorentzian and len(between) == 2:
                line = joins(run.kind, between[:1], between[1:])
                yield Scalar.of(4 * sign), line + run.with_word(before + after)
                return
            for factor, word in contractions(between, run.kind.dimension, run.kind.lorentzian):
                yield Scalar.of(factor) * sign, run.with_word([*before, *word, *after])

        long_trace = run.chain.closed and len(run.gammas) > _SHORT_TRACE
        return Site(run.chain.vertices, replacement, not long_trace)

    for run in runs(diagram):
        yield from (site(run, twins) for twins in run.nearest_twins(run.word))


@rule(
    "square",
    "A slashed vector is anticommuted up to its twin, and their product is its square.",
    "vectors p; chain(s1,gamma(p),gamma(a),gamma(p),s2)",
    Stage.EXPAND,
    Gamma,
)
def square(diagram: Diagram) -> Iterator[Site]:
    def site(run: Run, first: int, second: int, vectors: Sequence[int], name: str) -> Site:
        def replacement() -> Iterator[Product]:
            sign, before, between, after = run.around(first, second)
            vector, (slot,) = diagram.vertices[vectors[0]], fresh(1)
            for n, index in enumerate(between):
                word = [*before, *between[:n], *between[n + 1 :], slot, *after]
                kept: list[Factor] = [(vector, [index]), (vector, [slot])]
                yield Scalar.of(2 * sign * (-1) ** n), kept + run.with_word(word)
            norm = Scalar.symbol(scalar_product(name, name)) * (sign * (-1) ** len(between))
            yield norm, run.with_word(before + between + after)

        automatic = not run.chain.closed or (
            second == first + 1 and len(run.gammas) <= _SHORT_TRACE
        )
        return Site((*run.chain.vertices, *vectors), replacement, automatic)

    for run in runs(diagram):
        found = [attached_vector(diagram, n, 0) for n in run.gammas]
        for first, second in run.nearest_twins([vector and vector[1] for vector in found]):
            one, other = found[first], found[second % len(found)]
            assert one and other
            yield site(run, first, second, (one[0], other[0]), one[1])


@rule(
    "join_trace",
    "In four dimensions tr(γ^a S) γ_a is 2(S + S reversed), so a trace joins the line it meets.",
    "vectors p, q, k; tr(gamma(a),gamma(p),gamma(q),gamma(k))*chain(s1,gamma(a),s2)",
    Stage.EXPAND,
    Gamma,
)
def join_trace(diagram: Diagram) -> Iterator[Site]:
    def site(run: Run, place: int, other: int) -> Site:
        def replacement() -> Iterator[Product]:
            rest = run.matrices[place + 1 :] + run.matrices[:place]
            _, row, column = diagram.indices(other)
            return ((Scalar.of(2), strung(row, word, column)) for word in (rest, rest[::-1]))

        return Site((*run.chain.vertices, other), replacement, len(run.gammas) >= _JOIN_FROM)

    for run in runs(diagram):
        if run.kind.lorentzian and run.chain.closed and len(run.gammas) % 2 == 0:
            for n in run.gammas:
                other = diagram.neighbour(n, 0)[0]
                if (
                    other >= 0
                    and other not in run.gammas
                    and isinstance(diagram.vertices[other], Gamma)
                ):
                    yield site(run, run.chain.vertices.index(n), other)


@rule(
    "trace",
    "A trace is 4 times the signed sum of pairings; with γ5, each term has one ε.",
    "tr(gamma(a),gamma(b),gamma(c),gamma(d))",
    Stage.EXPAND,
    DiracMatrix,
)
def take_trace(diagram: Diagram) -> Iterator[Site]:
    def site(*taken: Run) -> Site:
        kind, gammas = taken[0].kind, [n for run in taken for n in run.gammas]
        vectors = {n: vector for n in gammas if (vector := attached_vector(diagram, n, 0))}
        points = Points(kind, (leg.name for leg in diagram.legs), (v for _, v in vectors.values()))

        def letter(n: int) -> int:
            index = diagram.indices(n)[0]
            return points.vector(vectors[n][1]) if n in vectors else points.index(index)

        def value() -> Tensor:
            words = [Trace(tuple(map(letter, run.gammas)), bool(run.axial % 2)) for run in taken]
            found = trace_product(words, kind)
            return found if taken[0].sign > 0 else {key: -number for key, number in found.items()}

        removed = (
            *(n for run in taken for n in run.chain.vertices),
            *(n for n, _ in vectors.values()),
        )
        return Site(removed, lambda: points.products(value()))

    closed = [run for run in runs(diagram) if run.chain.closed]
    closed.sort(key=lambda run: (len(run.gammas) % 2 == 0, len(run.gammas)))
    for n, run in enumerate(closed):
        # In d dimensions two long traces cannot be joined, but they are quicker taken together.
        long = len(run.gammas) >= _SHORT_TRACE and not run.kind.lorentzian
        partners = [other for other in closed[n + 1 :] if long and set(other.word) & set(run.word)]
        yield site(run, *partners[:1])


@rule(
    "cycle_trace",
    "The first γ of a trace is anticommuted once round it, and leaves a metric with each of the others.",
    "tr(gamma(a),gamma(b),gamma(c),gamma(d))",
    Stage.MANUAL,
    Gamma,
)
def cycle_trace(diagram: Diagram) -> Iterator[Site]:
    for run in runs(diagram):
        if run.chain.closed and not run.axial and len(run.gammas) % 2 == 0 and run.gammas[2:]:
            first, *rest = run.word
            terms = (
                (
                    Scalar.of((-1) ** n),
                    joins(run.kind, [first], [index]) + run.with_word(rest[:n] + rest[n + 1 :]),
                )
                for n, index in enumerate(rest)
            )
            yield becomes(run.chain.vertices, *terms)


def neighbours(diagram: Diagram) -> Iterator[tuple[int, int]]:
    """Each matrix with the next one on its line."""
    for chain in diagram.chains:
        yield from itertools.pairwise(chain.vertices)
        if chain.closed and len(chain.vertices) > 2:
            yield chain.vertices[-1], chain.vertices[0]


@rule(
    "clifford",
    "The Clifford relation: γ^a γ^b = 2 g^ab − γ^b γ^a.",
    "chain(s1,gamma(a),gamma(b),s2)",
    Stage.MANUAL,
    Gamma,
)
def clifford(diagram: Diagram) -> Iterator[Site]:
    gammas = dict(diagram.find(Gamma))
    for first, second in neighbours(diagram):
        if first in gammas and second in gammas:
            (a, row, _), (b, _, column) = diagram.indices(first), diagram.indices(second)
            gamma = gammas[first]
            yield becomes(
                [first, second],
                (Scalar.of(2), joins(gamma.kind, [a], [b]) + strung(row, [], column)),
                (-ONE, strung(row, [(gamma, [b]), (gamma, [a])], column)),
            )


@rule(
    "antisymmetrize",
    "γ times an antisymmetrized product is the longer such product plus its contractions.",
    "group SO(d); chain(s1,gamma(a),agamma(b,c),s2)",
    Stage.MANUAL,
    Gamma,
)
def antisymmetrize(diagram: Diagram) -> Iterator[Site]:
    def site(first: int, second: int, kind: VectorKind) -> Site:
        (a, row, _), (*legs, _, column) = diagram.indices(first), diagram.indices(second)

        def product(indices: Sequence[Index]) -> list[Factor]:
            return strung(row, antisymmetrized(kind, indices), column)

        contracted = (
            (Scalar.of((-1) ** n), joins(kind, [a], [leg]) + product(legs[:n] + legs[n + 1 :]))
            for n, leg in enumerate(legs)
        )
        return becomes([first, second], (ONE, product([a, *legs])), *contracted)

    gammas = dict(diagram.find(Gamma))
    for first, second in reversed(list(neighbours(diagram))):
        if first in gammas and isinstance(diagram.vertices[second], Gamma | AntiGamma):
            yield site(first, second, gammas[first].kind)


def _completeness(first: tuple[Index, Index], second: tuple[Index, Index]) -> Iterator[Product]:
    """Two unit matrices, each (row, column), with their columns exchanged."""
    kind = VectorKind(LORENTZ)
    for number, count in enumerate(BILINEAR_LEGS):
        legs = fresh(count)
        yield (
            Scalar.of(sigma(number), 4),
            strung(first[0], [(Bilinear(kind, number), legs)], second[1])
            + strung(second[0], [(Bilinear(kind, number, True), legs)], first[1]),
        )


def _in_four_dimensions(diagram: Diagram) -> bool:
    kinds = (port.kind for vertex, _ in diagram.factors for port in vertex.ports)
    return all(kind.lorentzian for kind in kinds if isinstance(kind, VectorKind))


@rule(
    "completeness",
    "Two spinor lines are the sum over the bilinears, exchanged the other way, times σ/4.",
    "chain(s3,s1)*chain(s2,s4)",
    Stage.MANUAL,
)
def completeness(diagram: Diagram) -> Iterator[Site]:
    for cuts in pairs_of_cuts(diagram, SPINOR) if _in_four_dimensions(diagram) else ():
        removed, kept, gaps = cut_open(diagram, cuts)
        yield becomes(removed, *((c, [*kept, *new]) for c, new in _completeness(*gaps)))


@rule(
    "bilinears",
    "A line M is the sum over the bilinears of Γ tr(Γ̄ M) σ/4.",
    "chain(s1,gamma(a),gamma(b),s2)",
    Stage.MANUAL,
    DiracMatrix,
)
def bilinears(diagram: Diagram) -> Iterator[Site]:
    for chain in diagram.chains if _in_four_dimensions(diagram) else ():
        if chain.kind == SPINOR and not chain.closed:
            first, last = chain.vertices[0], chain.vertices[-1]
            cuts = [
                Cut(n, diagram.indices(n).index(i))
                for n, i in ((first, chain.row), (last, chain.column))
            ]
            removed, kept, gaps = cut_open(diagram, cuts)
            yield becomes(removed, *((c, [*kept, *new]) for c, new in _completeness(*gaps)))
