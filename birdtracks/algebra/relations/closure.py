"""Proofs from relations, by Gaussian elimination with diagrams as the columns.

Start from the terms of a sum. Each way in which a relation fits one of them gives a row: a sum that
is zero and holds that term. Its other terms are treated in turn, simplest first, until none is new
or the budget is spent. If the rows then reduce the sum to nothing, that is a proof. If not, nothing
follows.

With e(k) + e(P) == 0, take e(k) + 2 e(P). Its term e(k) brings the row e(k) + e(P), and e(P) brings
nothing new. Taking away twice that row leaves −e(k).
"""

import heapq
import itertools
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from ...core.diagram import Diagram, Leg, line_of
from ...core.progress import report
from ...core.scalar import ONE, Scalar
from ...core.sums import Sum, Term, multiply
from ...core.vertex import COLUMN, Vertex
from ...rewrite.derivation import Step
from ...rewrite.rule import Rule
from ..hooks import Relating
from ..linear import Echelon
from ..scope import Scope
from ..vectors import Vector, vectors_in
from .matching import Matcher, as_row, complexity
from .relation import Relation, is_unknown

Row = Mapping[Diagram, Scalar]
Normal = Callable[[Sum], Sum]
"""Brings a sum to the form in which terms are compared."""

_MOST_CONSEQUENCES = 300  # of one relation
_EFFORT_A_ROW = 2_000


class Source(NamedTuple):
    """Gives vanishing sums that hold a diagram."""

    name: str
    instances: Callable[[Diagram], Iterable[Sum]]


def rule_source(rule: Rule) -> Source:
    def instances(host: Diagram) -> Iterator[Sum]:
        for site in rule.find(host):
            yield Sum(host.legs, (Term(-ONE, host), *site.apply(host)))

    return Source(rule.name, instances)


def _contractions(zero: Sum, vectors: Collection[Vector]) -> Iterator[Sum]:
    """With one leg joined to another or to a vector, where that may make a vertex or line vanish.
    A match cannot show these, as its pattern is no longer there."""
    for n, (name, port) in enumerate(zero.legs):
        ends = (diagram.owners[diagram.wiring[n]][0] for _, diagram in zero.terms)
        if all(v >= 0 and is_unknown(d.vertices[v]) for v, (_, d) in zip(ends, zero.terms)):
            continue
        for other in zero.legs:
            if other.name != name and other.port == port.mate:
                yield zero.renamed({other.name: name})
        for vector in vectors:
            if vector.ports == (port,):
                yield multiply(zero, Sum.vertex(vector, [name]))


def _with_adjoints(zero: Sum, scope: Scope) -> Iterator[Sum]:
    """Joined to the conjugate of what multiplies an unknown in one term, as f(a,b,c) X(c) is to
    f(a,b,e). That often leaves a multiple of the unknown."""
    for _, diagram in zero.terms:
        unknown = [n for n, vertex in enumerate(diagram.vertices) if is_unknown(vertex)]
        if len(unknown) == 1 and any(vertex.invariant for vertex in diagram.vertices):
            ports, indices = diagram.vertices[unknown[0]].ports, diagram.indices(unknown[0])
            slots = [
                (line_of(port.kind), (index, f"~{k}")[:: -1 if port.flow == COLUMN else 1])
                for k, (index, port) in enumerate(zip(indices, ports))
            ]
            operator = Sum.of([(ONE, [*diagram.without(unknown), *slots])])
            yield multiply(zero, operator.conjugate(scope.complex_symbols))


def _attached(zero: Sum, vertices: Collection[Vertex], scope: Scope) -> list[Sum]:
    """With whatever the families may join to each leg."""
    sums = [zero]
    for name, port in zero.legs:
        hooks = [family.attachments for family in scope.hooks(Relating) if family.attachments]
        parts = [part for hook in hooks for part in hook(port, vertices, scope)]
        parts = [
            p.renamed({leg: name if leg == "0" else f"{name}~{leg}" for leg in p.names})
            for p in parts
        ]
        sums += [multiply(old, part) for old in sums[:_MOST_CONSEQUENCES] for part in parts]
    return sums[1:_MOST_CONSEQUENCES]


def matchers_for(
    relations: Sequence[Relation], target: Sum, normal: Normal, scope: Scope, attach: bool
) -> dict[str, Matcher]:
    """For each name, the relations with those consequences that terms like the target's need."""
    names = vectors_in(target, *(relation.difference for relation in relations))
    vectors = [Vector(name, scope.vector) for name in sorted(names)]
    matchers: dict[str, Matcher] = {}
    for name, difference in relations:
        matcher = matchers.setdefault(name, Matcher())
        start = normal(difference)
        vertices = target.all_vertices | start.all_vertices
        pending, seen = [start], set[Sum]()
        for consequence in _with_adjoints(difference, scope) if len(difference.terms) == 1 else ():
            matcher.add(normal(consequence))
        for candidate in pending:
            zero = normal(candidate)
            if not zero.terms or zero in seen or len(seen) > _MOST_CONSEQUENCES:
                continue
            seen.add(zero)
            if matcher.add(zero) or candidate is start:
                pending += _contractions(zero, vectors)
                for longer in _attached(zero, vertices, scope) if attach else ():
                    matcher.add(normal(longer))
                    closed = [longer.renamed({b.name: a.name}) for a, b in _loops(longer)]
                    if len(longer.legs) == len(zero.legs) + 1:
                        closed += _contractions(longer, vectors)
                    for shorter in closed:
                        matcher.add(normal(shorter))
    return matchers


def _loops(zero: Sum) -> Iterator[tuple[Leg, Leg]]:
    pairs = itertools.combinations(zero.legs, 2)
    return ((a, b) for a, b in pairs if a.port.flow and a.port == b.port.mate)


def _unknowns(diagram: Diagram) -> int:
    return sum(map(is_unknown, diagram.vertices))


class Closure:
    """Vanishing sums on one set of legs. It divides only by what is `invertible`, since a relation
    such as (p·p − m²) u = 0 does not say that u is zero."""

    def __init__(
        self, sources: Sequence[Source], normal: Normal, invertible: Callable[[Scalar], bool]
    ) -> None:
        self.rows: list[tuple[str, Row]] = []  # as found, with the name of the source
        self.invertible = invertible
        self.echelon: Echelon[Diagram] = Echelon(complexity, invertible=invertible)
        self._sources, self._normal = sources, normal
        self._forms: dict[Diagram, Sum] = {}
        self._seen: set[Any] = set()

    def _row(self, instance: Sum) -> Row:
        terms: list[Term] = []
        for coefficient, diagram in instance.collected().terms:
            if diagram not in self._forms:
                self._forms[diagram] = self._normal(Sum(instance.legs, (Term(ONE, diagram),)))
                self.echelon.effort += 40 * sum(
                    len(d.wiring) for _, d in self._forms[diagram].terms
                )
            terms += self._forms[diagram].scaled(coefficient).terms
        return as_row(Sum(instance.legs, tuple(terms)).collected())

    def _rows_through(self, host: Diagram) -> Iterator[tuple[str, Row]]:
        for name, instances in self._sources:
            for instance in instances(host):
                row = self._row(instance)
                if (key := frozenset(row.items())) not in self._seen and row:
                    self._seen |= {key, frozenset((d, -c) for d, c in row.items())}
                    yield name, row

    def grow(self, start: Sum, most_rows: int, growth: int = 0, to_zero: bool = False) -> None:
        """Add the rows through the start's terms, and through theirs, fewest unknowns first. A term
        with over `growth` unknowns more than the start has is not followed. With `to_zero`, stop
        once the start is shown to be zero."""
        bound = growth + max((_unknowns(diagram) for _, diagram in start.terms), default=0)
        ticket, target = itertools.count(), as_row(start)
        queue = sorted((_unknowns(d), 0, next(ticket), d) for d in target)
        met, budget = set(target), len(self.rows) + most_rows
        most_effort = self.echelon.effort + _EFFORT_A_ROW * most_rows
        while queue and len(self.rows) < budget:
            _, depth, _, host = heapq.heappop(queue)
            report("using relations", len(self.rows))
            for name, row in itertools.islice(self._rows_through(host), most_rows):
                if self.echelon.effort > most_effort:
                    return
                self.rows.append((name, row))
                self.echelon.add(row)
                for diagram in row:
                    if diagram not in met and _unknowns(diagram) <= bound:
                        met.add(diagram)
                        heapq.heappush(
                            queue, (_unknowns(diagram), depth + 1, next(ticket), diagram)
                        )
            if to_zero and not (target := self.echelon.reduced(target)):
                return

    def remainder(self, tensor: Sum) -> Sum:
        return from_row(self.echelon.remainder(as_row(tensor)), tensor.legs)

    def constants(self) -> Iterator[Sum]:
        """The consequences that hold no unknown."""
        rest = map(self.echelon.reduced, self.echelon.without_pivot)
        for row in (*self.echelon.rows.values(), *rest):
            if row and not any(map(_unknowns, row)):
                yield from_row(row, next(iter(row)).legs)

    def steps(self, start: Sum, end: Sum) -> list[Step]:
        """From one sum to an equal one, with a step for each source that it takes."""
        tagged: Echelon[Any] = Echelon(
            lambda key: (0, key) if type(key) is int else (1, complexity(key))
        )
        for n, (_, row) in enumerate(self.rows):
            # A column of its own for each row records how much of that row was used.
            tagged.add({**row, n: ONE})
        parts: dict[str, Sum] = {}
        for n, factor in sorted(tagged.reduced(as_row((start - end).collected())).items()):
            name, row = self.rows[n]
            parts[name] = parts.get(name, Sum()) + from_row(row, start.legs).scaled(factor)
        steps = []
        for name, part in parts.items():
            steps.append(Step(name, start := (start + part).collected()))
        return steps


def from_row(row: Row, legs: tuple[Leg, ...]) -> Sum:
    return Sum(legs).with_totals({diagram: [value] for diagram, value in row.items()})
