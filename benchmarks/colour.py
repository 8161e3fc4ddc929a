"""Colour matrices and irreps, as whole processes through the Python API.

`python -m benchmarks.colour` prints them; names after it choose some.
"""

import itertools
import sys
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from .measure import side_by_side

ROOT = Path(__file__).parent.parent


def _trace(order: Sequence[int]) -> str:
    return f"tr({','.join(f'T(a{n})' for n in order)})"


def traces(gluons: int) -> list[str]:
    return [_trace((0, *order)) for order in itertools.permutations(range(1, gluons))]


def chains_of_f(gluons: int) -> list[str]:
    joints = ["a0", *(f"x{n}" for n in range(gluons - 3)), f"a{gluons - 1}"]
    return [
        "*".join(f"f({joints[n]},a{leg},{joints[n + 1]})" for n, leg in enumerate(order))
        for order in itertools.permutations(range(1, gluons - 1))
    ]


def quark_lines(gluons: int) -> list[str]:
    orders = itertools.permutations(range(gluons))
    return [f"chain(i,{','.join(f'T(a{n})' for n in order)},j)" for order in orders]


def products_of_traces(gluons: int) -> list[str]:
    """A whole basis: one product for each permutation that moves every gluon."""

    def cycles(image: Sequence[int]) -> Iterator[list[int]]:
        for start in range(gluons):
            cycle = [start]
            while image[cycle[-1]] != start:
                cycle.append(image[cycle[-1]])
            if start == min(cycle):
                yield cycle

    every = (list(cycles(image)) for image in itertools.permutations(range(gluons)))
    return ["*".join(map(_trace, loops)) for loops in every if min(map(len, loops)) > 1]


def _workloads() -> dict[str, Callable[[], Any]]:
    import birdtracks as bt

    def parsed(texts: Sequence[str], group: str = "SU(N)") -> list[bt.Expression]:
        return list(map(bt.Context(group).parse, texts))

    def exchange() -> Any:
        operator = bt.parse("f(b0,a0,x)*f(b1,a1,x)").with_sides("b0 b1", "a0 a1")
        return bt.matrix(operator, parsed(products_of_traces(6)))

    def three_gluons(group: str) -> Any:
        irreps = bt.Context(group).irreps("adjoint adjoint adjoint")
        return [(irrep.dimension, irrep.casimir, irrep.transitions) for irrep in irreps]

    return {
        "gram, 120 traces of six gluons": lambda: bt.gram(parsed(traces(6))),
        "gram, 720 traces of seven gluons": lambda: bt.gram(parsed(traces(7))),
        "gram, 120 traces in Sp(N)": lambda: bt.gram(parsed(traces(6), "Sp(N)")),
        "gram, 120 chains of f on seven gluons": lambda: bt.gram(parsed(chains_of_f(7))),
        "gram, 120 quark lines with five gluons": lambda: bt.gram(parsed(quark_lines(5))),
        "gram, 153 of the traces of eight gluons": lambda: bt.gram(parsed(traces(8)[::33])),
        "relations, 265 products of traces in SU(3)": lambda: bt.relations(
            parsed(products_of_traces(6), "SU(3)")
        ),
        "express, a chain of f in 720 traces": lambda: bt.express(
            parsed(chains_of_f(7))[0], parsed(traces(7))
        ),
        "matrix, gluon exchange on 265 products of traces": exchange,
        "irreps of three gluons in SU(N)": lambda: three_gluons("SU(N)"),
        "irreps of three gluons in SU(2)": lambda: three_gluons("SU(2)"),
    }


class Timing(NamedTuple):
    name: str
    seconds: float
    start_ups: float


def timings(runs: int = 3, words: Collection[str] = ()) -> Iterator[Timing]:
    """Each workload takes turns with a start-up of our own."""
    start_up = [sys.executable, "-m", "birdtracks", "simplify", "g(a,a)"]
    for name in _workloads():
        if not words or any(word in name for word in words):
            job = [
                sys.executable,
                "-c",
                f"from benchmarks.colour import _workloads as w; w()[{name!r}]()",
            ]
            ours, start = side_by_side([job, start_up], ROOT, runs)
            yield Timing(name, ours.seconds, ours.seconds / start.seconds)


if __name__ == "__main__":
    for timing in timings(words=sys.argv[1:]):
        print(
            f"{timing.name}: {timing.seconds:.2f} s, {timing.start_ups:.1f} start-ups", flush=True
        )
