"""The names of the invariants, such as CF and d44FA, and their values in the named groups.

A name describes a closed graph of symmetrized traces, after van Ritbergen, Schellekens and
Vermaseren, hep-ph/9802376: their ranks, their irreps and, from four traces on, the number of lines
between each pair. `named` goes from the graph to the name, and `contraction_called` back. In a named
group the value is that of the graph, so no table of values is kept.

>>> import birdtracks as bt
>>> print(bt.parse("colour G; dA(a,b,c,e)*dF(a,b,c,e)").simplify(), bt.parse("colour SU(3); d44FA"))
d44FA 15/2
"""

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from ...core.diagram import Diagram
from ...core.scalar import ONE, ZERO, Scalar
from ...core.sums import Product, Sum, product_of
from ...core.symmetry import parity
from ...evaluate.sweep import sweep
from ...rewrite.lines import loop
from ...rewrite.rule import Site, Stage, becomes, rule
from ...rewrite.strategy import exhaust
from ..colour.group import Adjoint, ColourGroup, ColourVertex
from ..colour.named import SpecialUnitary
from .orders import ordered_choices
from .vertices import Symmetrized, SymmetrizedTrace, is_f, structure_constant, trace

_NAME = re.compile(r"d([3-9]{2,8})([FA]{2,8}f*)(?:_(\d+))?")
_MOST_NAMED = 8


def _lines_between(ranks: Sequence[int], digits: str | None) -> list[int] | None:
    """For each pair of traces. With up to three of them, their ranks say how many."""
    pairs = list(itertools.combinations(range(len(ranks)), 2))
    if len(ranks) < 4 and not digits:
        counts = [ranks[a] + ranks[b] - sum(ranks) // 2 for a, b in pairs]
    else:
        counts = list(map(int, digits or ""))
    ends = [sum(c for pair, c in zip(pairs, counts) if n in pair) for n in range(len(ranks))]
    return (
        counts if len(counts) == len(pairs) and ends == list(ranks) and min(counts) >= 0 else None
    )


def contraction_called(name: str, kind: Adjoint) -> Product | None:
    if not (parts := _NAME.fullmatch(name)) or len(parts[1]) != len(parts[2]):
        return None
    if (counts := _lines_between(list(map(int, parts[1])), parts[3])) is None:
        return None
    pairs = zip(itertools.combinations(range(len(parts[1])), 2), counts)
    lines = [(pair, n) for pair, count in pairs for n in range(count)]
    ends = [[line for line in lines if n in line[0]] for n in range(len(parts[1]))]
    if any(irrep == "f" and len(gluons) != 3 for irrep, gluons in zip(parts[2], ends)):
        return None
    return product_of(
        (ONE, [structure_constant(kind, gluons)]) if irrep == "f" else trace(kind, irrep, gluons)
        for irrep, gluons in zip(parts[2], ends)
    )


def named(diagram: Diagram, part: Sequence[int]) -> Scalar | None:
    """The symbol, with its sign, of traces and f that are joined only to each other. High ranks go
    first, and F before A. An f goes last, and has its lines in the order of their other ends."""
    letters = {n: v.irrep for n, v in diagram.find(SymmetrizedTrace) if n in part and v.count < 10}
    if len(letters) < 2:
        return None
    letters |= {n: "f" for n in part if is_f(diagram.vertices[n])}
    if len(letters) < len(part) or len(part) > _MOST_NAMED:
        return None

    def place(n: int) -> tuple[int, int]:
        return -len(diagram.ends(n)), "FAf".index(letters[n])

    def lines(order: Sequence[int]) -> str:
        pairs = itertools.combinations(map(diagram.indices, order), 2)
        return "".join(str(len({*first} & {*second})) for first, second in pairs)

    orders = (
        itertools.permutations(alike)
        for _, alike in itertools.groupby(sorted(part, key=place), place)
    )
    order = max(([*itertools.chain(*choice)] for choice in itertools.product(*orders)), key=lines)
    ranks, sign = [len(diagram.ends(n)) for n in order], 1
    if _lines_between(ranks, lines(order)) is None:
        return None
    for n in (n for n in part if letters[n] == "f"):
        sign *= parity([order.index(diagram.neighbour(n, port)[0]) for port in range(3)])
    name = f"d{''.join(map(str, ranks))}{''.join(letters[n] for n in order)}"
    return Scalar.symbol(name if len(part) < 4 else f"{name}_{lines(order)}") * sign


@rule(
    "unfold_symmetrized",
    "A symmetrized trace or product is the average over the orders of its generators.",
    "dF(a,b,c)",
    Stage.EVALUATE,
    Symmetrized,
)
def unfold_symmetrized(diagram: Diagram) -> Iterator[Site]:
    def site(n: int, vertex: Symmetrized) -> Site:
        def replacement() -> Iterator[Product]:
            indices, fixed = diagram.indices(n), isinstance(vertex, SymmetrizedTrace)
            choices = list(
                ordered_choices(diagram, n, range(fixed, vertex.count), vertex.count - fixed)
            )
            total = sum(weight for weight, _ in choices)
            for weight, ports in choices:
                gluons = [indices[port] for port in (*range(fixed), *ports)]
                factor, factors = vertex.in_order(gluons, indices[vertex.count :])
                yield factor * Scalar.of(weight, total), factors

        return Site((n,), replacement, not vertex.elementary)

    return itertools.starmap(site, diagram.find(Symmetrized))


def closed_value(closed: Sum, group: ColourGroup) -> Scalar:
    """Of graphs of colour vertices in a named group."""
    if not group.is_classical:
        from ...evaluate.network import Network

        unfolded = exhaust(closed, [always_unfolding])
        return Network({}, {}, lambda network, vertex: ()).components(unfolded)[()]
    return Scalar.total(
        factor * (exhaust(sweep(diagram), [loop]).value or ZERO)
        for factor, diagram in exhaust(closed, [unfold_symmetrized]).terms
    )


always_unfolding = replace(
    unfold_symmetrized,
    find=lambda diagram: (
        site._replace(automatic=True) for site in unfold_symmetrized.find(diagram)
    ),
)


@lru_cache(maxsize=256)
def constant(name: str, group: ColourGroup) -> Scalar | None:
    kind = Adjoint(group)
    if name in ("TF", "NA"):
        return group.index if name == "TF" else kind.dimension
    if name in ("CF", "CA") and group.is_generic:
        return Scalar.symbol(name)
    if name == "CF":
        return group.index * kind.dimension / group.dimension
    if name == "CA" and not group.is_simple:  # its U(1) has no part in f
        return constant(name, SpecialUnitary(group.size, formula=group.formula))
    if name == "CA":
        square = closed_value(Sum.of([(ONE, [structure_constant(kind, (0, 1, 2))] * 2)]), group)
        return square and square / kind.dimension
    if not (contraction := contraction_called(name, kind)):
        return None
    if not (closed := Sum.of([contraction])).terms:
        return ZERO
    if not group.is_generic:
        return closed_value(closed, group)
    return named(closed.terms[0].diagram, range(len(contraction[1])))


def casimir_of(irrep: str, group: ColourGroup) -> Scalar:
    return constant(f"C{irrep}", group) or ZERO


@rule(
    "name_invariant",
    "Symmetrized traces that are joined only to each other are an invariant of the group, with a name.",
    "colour G; dF(a,b,c,e)*dA(a,b,c,e)",
    Stage.EVALUATE,
    SymmetrizedTrace,
)
def name_invariant(diagram: Diagram) -> Iterator[Site]:
    for part in diagram.components():
        first = diagram.vertices[part[0]]
        generic = isinstance(first, ColourVertex) and first.kind.group.is_generic
        if generic and (symbol := named(diagram, part)):
            yield becomes(part, (symbol, []))
