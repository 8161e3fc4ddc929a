"""Work that is timed without the start of Python: `python -m benchmarks.in_process NAME SIZE`."""

import random
import sys
import time
from collections.abc import Callable

import networkx

import birdtracks as bt

from . import workloads


def _evaluating(make: Callable[[int], str]) -> Callable[[int], Callable[[], object]]:
    def prepare(size: int) -> Callable[[], object]:
        source = make(size)
        bt.parse(make(24)).simplify()  # loads NumPy
        return lambda: bt.parse(source).simplify()

    return prepare


def _drawing(make: Callable[[int], str]) -> Callable[[int], Callable[[], object]]:
    def prepare(size: int) -> Callable[[], object]:
        expression = bt.parse(make(size))
        bt.parse("2*g(a,b)").render()  # loads the fonts
        return expression.render

    return prepare


def _random_epsilons(size: int) -> str:
    graph = networkx.random_regular_graph(4, size, seed=0)
    edge = {frozenset(e): f"a{n}" for n, e in enumerate(graph.edges)}
    return "*".join(f"epst({','.join(edge[frozenset((v, u))] for u in graph[v])})" for v in graph)


def _shuffled_terms(template: str, names: str) -> Callable[[int], str]:
    def make(size: int) -> str:
        chance = random.Random(0)
        orders = (chance.sample(names, len(names)) for _ in range(size))
        terms = (f"{n + 2}/7*{template.format(*order)}" for n, order in enumerate(orders))
        return "vectors p, q; " + " + ".join(terms)

    return make


def _fierz_relations(_: int) -> Callable[[], object]:
    bt.parse("2*g(a,b)").render()
    return lambda: bt.run("@fierz").render()


JOBS = {
    "draw fierz": _fierz_relations,
    "ladder of f": _evaluating(workloads.ladder),
    "row of bars": _evaluating(workloads.row_of_bars),
    "ring of epst": _evaluating(workloads.ring_of_epsilons),
    "long sum": _evaluating(workloads.long_sum),
    "draw random gluons": _drawing(
        lambda size: workloads.gluon_source(networkx.random_regular_graph(3, size, seed=0))
    ),
    "draw ladder of f": _drawing(workloads.ladder),
    "draw row of bars": _drawing(workloads.row_of_bars),
    "draw random epst": _drawing(_random_epsilons),
    "draw terms with epst": _drawing(_shuffled_terms("g({},{})*epst({},{},{},{})", "abcefh")),
    "draw terms with bars": _drawing(
        _shuffled_terms("sym({},{}; {},x)*asym(x,{}; {},{})", "abcefh")
    ),
    "draw terms with traces": _drawing(
        _shuffled_terms(
            "tr(gamma({}),gamma({}),gamma(x),gamma({}))*chain(r,gamma(x),gamma({}),s)", "abpq"
        )
    ),
}

if __name__ == "__main__":
    job = JOBS[sys.argv[1]](int(sys.argv[2]))
    start = time.perf_counter()
    job()
    print(time.perf_counter() - start)
