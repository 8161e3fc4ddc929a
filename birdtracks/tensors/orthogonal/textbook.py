"""Two ε as a textbook joins them: into the whole bar, whose lines are then closed one by one."""

from collections.abc import Iterator
from dataclasses import replace

from ...core.diagram import Diagram
from ...core.sums import Sum, numbers
from ...rewrite.rule import Site, becomes
from .epsilon import epsilon_pair


def _to_the_whole_bar(diagram: Diagram) -> Iterator[Site]:
    for site in epsilon_pair.find(diagram):
        (one, first), (other, second) = (diagram.factors[n] for n in site.removed)
        legs = numbers(len(first) + len(second))
        apart = Diagram.build([(one, legs[: len(first)]), (other, legs[len(first) :])])
        bar = Sum(apart.legs, tuple(next(iter(epsilon_pair.find(apart))).apply(apart)))
        yield becomes(site.removed, *bar.at([*first, *second]), automatic=site.automatic)


ORTHOGONAL_TEXTBOOK = {epsilon_pair.name: (replace(epsilon_pair, find=_to_the_whole_bar),)}
