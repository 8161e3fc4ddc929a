"""Every way in which a vanishing sum fits into a diagram.

Each term of the sum is a pattern, which is sought as a subgraph of the diagram, its host. Where it is
found, the whole sum is put in its place. That gives an instance: a sum that is zero, and has the host
among its terms. From F(a,b) p(b) − q(a) and the host F(k,p) comes F(k,p) − k·q.

A pattern with symmetries fits the same place in several ways. The place is visited once, and the
pattern keeps the sums that its symmetries make of the given one.
"""

import itertools
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from ...core.diagram import Diagram, Index
from ...core.scalar import Scalar
from ...core.sums import Sum
from ...rewrite.lines import Cut, cut_open
from ...rewrite.pattern import Placement, leg_ports, placements, site_at
from ...rewrite.rule import Rule, Site, Stage
from ..linear import Echelon
from .relation import Unknown, is_unknown, unknowns_in


def as_row(tensor: Sum) -> dict[Diagram, Scalar]:
    """Of a collected sum."""
    return {diagram: coefficient for coefficient, diagram in tensor.terms}


def complexity(diagram: Diagram) -> Any:
    """An order in which a relation's greatest term is the one to be rid of."""
    unknown = [v for v in diagram.vertices if isinstance(v, Unknown)]
    counts = len(unknown), sum(v.starred for v in unknown), len(diagram.wiring)
    return counts, [v.key for v in diagram.vertices], diagram.wiring


def _renaming(pattern: Diagram, other: Diagram, placement: Placement) -> dict[str, Index]:
    return {leg: other.indices(n)[port] for leg, (n, port) in leg_ports(pattern, placement).items()}


class _Pattern:
    """One term, with a basis of the vanishing sums that hold it in any order of its legs."""

    def __init__(self, diagram: Diagram) -> None:
        self.diagram = diagram
        self.sums: list[Sum] = []
        self._span: Echelon[Diagram] = Echelon(complexity)
        automorphisms = (_renaming(diagram, diagram, p) for p in placements(diagram, diagram))
        self._symmetries = [
            {leg: str(new) for leg, new in renaming.items()} for renaming in automorphisms
        ]
        for n, vertex in enumerate(diagram.vertices):
            for ports, _ in vertex.symmetry.sets:
                legs = [i for port in ports if isinstance(i := diagram.indices(n)[port], str)]
                self._symmetries += [{a: b, b: a} for a, b in itertools.pairwise(legs)]

    def add(self, zero: Sum) -> bool:
        count, pending = len(self.sums), [zero]
        for candidate in pending:
            if self._span.add(as_row(candidate := candidate.collected())):
                self.sums.append(candidate)
                pending += [candidate.renamed(renaming) for renaming in self._symmetries]
        return len(self.sums) > count

    def placements(self, host: Diagram) -> Iterator[Placement]:
        """Two that use the same vertices and lines differ by a symmetry, which `sums` covers."""
        seen = set()
        for placement in placements(self.diagram, host):
            lines = frozenset(
                (image, port)
                for n, (image, order) in placement.items()
                for index, port in zip(self.diagram.indices(n), order)
                if not isinstance(index, str)
            )
            if (key := (frozenset(image for image, _ in placement.values()), lines)) not in seen:
                seen.add(key)
                yield placement


class Matcher:
    """Vanishing sums, each of which is found by any of its terms."""

    def __init__(self) -> None:
        self._patterns: dict[Any, list[_Pattern]] = {}
        self._loose: dict[tuple[Diagram, Sum], None] = {}

    def add(self, zero: Sum) -> bool:
        """Whether a collected sum says anything new."""
        new, anchored = False, bool(unknowns_in(zero))
        for _, diagram in zero.terms:
            plain = anchored and not any(map(is_unknown, diagram.vertices))
            if plain or len(diagram.factors) > len(diagram.vertices):
                self._loose[diagram, zero] = None
            else:
                new |= self._add(diagram, zero)
        return new

    def _add(self, diagram: Diagram, zero: Sum) -> bool:
        key = len(diagram.legs), frozenset(Counter(diagram.vertices).items())
        known = self._patterns.setdefault(key, [])
        for pattern in known:
            for placement in placements(pattern.diagram, diagram):
                renaming = _renaming(pattern.diagram, diagram, placement)
                return pattern.add(zero.renamed({str(new): leg for leg, new in renaming.items()}))
        known.append(_Pattern(diagram))
        return known[-1].add(zero)

    def _matches(self, host: Diagram) -> Iterator[tuple[Diagram, Placement, Sum]]:
        present = Counter(host.vertices)
        for (_, needed), patterns in self._patterns.items():
            if all(present[vertex] >= count for vertex, count in needed):
                for pattern in patterns:
                    for placement in pattern.placements(host):
                        yield from ((pattern.diagram, placement, zero) for zero in pattern.sums)

    def instances(self, host: Diagram) -> Iterator[Sum]:
        """Vanishing sums that hold the host."""
        for pattern, placement, zero in self._matches(host):
            yield Sum(host.legs, tuple(site_at(pattern, host, placement, zero).apply(host)))

    def sites(self, host: Diagram) -> Iterator[Site]:
        """The same, each solved for the host."""
        for pattern, placement, zero in self._matches(host):
            if scale := as_row(zero).get(pattern):
                rest = Sum(zero.legs, tuple(t for t in zero.terms if t.diagram != pattern))
                yield site_at(pattern, host, placement, rest.scaled(-scale.inverse()))

    def loose_instances(self, host: Diagram) -> Iterator[Sum]:
        """Those found by terms with plain lines or no unknown, which fit almost anywhere."""
        for pattern, zero in self._loose:
            lines = pattern.factors[len(pattern.vertices) :]
            choices = [Cut.everywhere(host, line.ports[0].kind) for line, _ in lines]
            for placement in placements(pattern, host) if not pattern.loops else ():
                for cuts in itertools.product(*choices):
                    if len(set(cuts)) == len(cuts):
                        yield from _with_lines_cut(pattern, zero, host, placement, cuts)


def _with_lines_cut(
    pattern: Diagram, zero: Sum, host: Diagram, placement: Placement, cuts: Sequence[Cut]
) -> Iterator[Sum]:
    ports, images = leg_ports(pattern, placement), {image for image, _ in placement.values()}
    inner = {i for n in images for i in host.indices(n)} - {
        host.indices(n)[p] for n, p in ports.values()
    }
    if any(host.indices(cut.factor)[cut.port] in inner for cut in cuts):
        return
    changed, factors, gaps = cut_open(host, cuts)
    opened = dict(enumerate(host.factors)) | dict(zip(changed, factors))
    kept = [factor for n, factor in opened.items() if n not in images]
    lines = pattern.factors[len(pattern.vertices) :]
    turns = [(1,) if line.ports[0].flow else (1, -1) for line, _ in lines]
    for chosen in itertools.product(*turns):
        legs = {leg: opened[n][1][port] for leg, (n, port) in ports.items()}
        for (_, names), gap, turn in zip(lines, gaps, chosen):
            legs.update(zip(map(str, names), gap[::turn]))
        yield Sum.of(((c, [*kept, *new]) for c, new in zero.products(legs)), host.legs)


def relation_rule(name: str, left: Sum, right: Sum, statement: str, example: str) -> Rule:
    """A rule that puts the other terms of an equation in the place of any one."""

    @cache
    def matcher() -> Matcher:
        made = Matcher()
        made.add((left - right).distributed().collected())
        return made

    return Rule(
        name,
        statement,
        example,
        Stage.MANUAL,
        lambda host: matcher().sites(host),
        None,
        (left, right),
    )
