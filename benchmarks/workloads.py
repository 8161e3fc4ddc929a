"""Each workload as a birdtracks source and as a FORM program that print the same value.

The FORM programs take their vertices in a good order and sort after each. The birdtracks sources
get no such help: their factors are shuffled.
"""

import itertools
import math
import random
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

import networkx


class Workload(NamedTuple):
    source: str
    form: str

    @property
    def program(self) -> str:
        return f"Off stats;\n{self.form}Print;\n.end\n"


def shuffled_product(factors: list[str]) -> str:
    random.Random(0).shuffle(factors)
    return "*".join(factors)


def _narrow_order(graph: Any) -> list[int]:
    """The greedy vertex order, over all starting points, that keeps the fewest lines open."""

    def grow(start: int) -> tuple[int, list[int]]:
        order, cost = [start], 0
        while len(order) < len(graph):
            rest = (v for v in graph if v not in order)
            order.append(max(rest, key=lambda v: sum(u in order for u in graph[v])))
            cost += 3 ** networkx.cut_size(graph, order)
        return cost, order

    return min(map(grow, graph))[1]


def _gluon_legs(graph: Any) -> dict[int, list[tuple[int, bool]]]:
    edge = {frozenset(e): n for n, e in enumerate(graph.edges)}
    return {v: [(edge[frozenset((v, u))], v < u) for u in sorted(graph[v])] for v in graph}


def gluon_source(graph: Any) -> str:
    """The SU(N) colour factor of a cubic graph with f at every vertex."""
    legs = _gluon_legs(graph).values()
    return shuffled_product([f"f({','.join(f'a{n}' for n, _ in own)})" for own in legs])


def gluons(graph: Any) -> Workload:
    def ring(ends: list[tuple[str, str]]) -> str:
        return "*".join(f"d_({x[1]},{y[0]})" for x, y in itertools.pairwise([*ends, ends[0]]))

    legs = _gluon_legs(graph)
    form = f"S N;Dimension N;AutoDeclare I i,j;L F=(-1/2)^{len(graph) // 2};\n"
    for v in _narrow_order(graph):
        ends = [(f"i{n}", f"j{n}") if out else (f"j{n}", f"i{n}") for n, out in legs[v]]
        form += f"Multiply {ring(ends)}-{ring(ends[::-1])};\n.sort\n"
    return Workload(gluon_source(graph), form)


def _names(letter: str, group: Iterable[int]) -> str:
    return ",".join(f"{letter}{n}" for n in group)


def bars(shape: Sequence[int]) -> Workload:
    """The trace of a Young diagram's row symmetrizers times its column antisymmetrizers."""
    cells = itertools.count()
    rows = [[next(cells) for _ in range(length)] for length in shape]
    columns = [[row[n] for row in rows if len(row) > n] for n in range(shape[0])]
    source = "group SO(d)\n" + shuffled_product(
        [f"sym({_names('i', row)}; {_names('j', row)})" for row in rows]
        + [f"asym({_names('j', column)}; {_names('i', column)})" for column in columns]
    )
    norm = math.prod(math.factorial(len(group)) for group in rows + columns)
    form = f"S d;Dimension d;AutoDeclare I i,j,k;CF A;L F=1/{norm};\n"
    for column in columns:
        form += f"Multiply e_({_names('i', column)})*e_({_names('j', column)});contract;\n.sort\n"
    for row in rows:
        pattern = ",".join(f"k{n}?" for n in row)
        lines = "*".join(f"d_(k{n},i{n})" for n in row)
        form += f"Multiply perm_(A,{_names('j', row)});id A({pattern})={lines};\n.sort\n"
    return Workload(source, form)


def trace(indices: Sequence[int]) -> Workload:
    """One Dirac trace in d dimensions."""
    source = f"group SO(d)\ntr({','.join(f'gamma(m{n})' for n in indices)})"
    line = _names("m", indices)
    return Workload(source, f"S d;Dimension d;AutoDeclare I m;L F=g_(1,{line});tracen,1;\n")


def ladder(size: int) -> str:
    return gluon_source(networkx.circular_ladder_graph(size // 2))


def row_of_bars(size: int) -> str:
    """White and black bars that overlap in one line each, on four lines, traced."""
    places = [(0, 1), (1, 2), (2, 3), (1, 2)]
    ends, counter = [0, 1, 2, 3], itertools.count(4)
    found = []
    for n in range(size):
        before = [ends[line] for line in places[n % 4]]
        for line in places[n % 4]:
            ends[line] = next(counter)
        found.append(("asym" if n % 2 else "sym", before, [ends[line] for line in places[n % 4]]))
    closed = {end: line for line, end in enumerate(ends)}
    return "group SO(d)\n" + shuffled_product(
        [
            f"{name}({_names('i', left)}; {_names('i', (closed.get(n, n) for n in right))})"
            for name, left, right in found
        ]
    )


def ring_of_epsilons(size: int) -> str:
    """Each ε̃ shares two lines with each of its neighbours."""
    return shuffled_product(
        [f"epst(a{n},b{n},a{(n + 1) % size},b{(n + 1) % size})" for n in range(size)]
    )


def long_sum(size: int) -> str:
    """Pairings of eight legs with symbols for coefficients, so that many terms are collected."""
    chance, legs = random.Random(0), list("abcefhjk")
    terms = []
    for _ in range(size):
        chance.shuffle(legs)
        lines = "*".join(f"g({a},{b})" for a, b in zip(legs[::2], legs[1::2]))
        terms.append(f"{chance.randint(1, 99)}*x{chance.randint(1, 9)}*{lines}")
    return " + ".join(terms)


AGAINST_FORM: dict[str, Callable[[], Workload]] = {
    "gluons-30": lambda: gluons(networkx.LCF_graph(30, [-13, -9, 7, -7, 9, 13], 5)),
    "bars-15": lambda: bars((5, 4, 3, 2, 1)),
    "crossed-trace-24": lambda: trace([*range(12)] * 2),
    "gluons-24": lambda: gluons(networkx.LCF_graph(24, [12, 7, -7], 8)),
    "open-trace-14": lambda: trace(range(14)),
    "random-gluons-32": lambda: gluons(networkx.random_regular_graph(3, 32, seed=1)),
    "gluons-10": lambda: gluons(networkx.petersen_graph()),
}
