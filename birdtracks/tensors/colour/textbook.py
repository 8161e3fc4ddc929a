"""A bubble or a triangle as a textbook removes it: by quark loops and the completeness relation."""

from collections.abc import Iterator
from dataclasses import replace

from ...core.diagram import Diagram
from ...rewrite.rule import Site, Stage
from .rules import colour_cycle, gluons_to_quarks, quark_triangle


def _closes_on_a_loop(diagram: Diagram, vertex: int) -> bool:
    """Whether it is joined to a quark loop, to which another of its lines also leads."""
    looped = {n for chain in diagram.chains if chain.closed for n in chain.vertices}
    others = [diagram.neighbour(vertex, port)[0] for port in range(3)]
    rest = [n for n in range(len(diagram.vertices)) if n != vertex]
    parts = ({rest[k] for k in part} for part in diagram.extract(rest)[0].components())
    return any(sum(n in part for n in others) > 1 and part & looped & {*others} for part in parts)


def _in_cycles(diagram: Diagram) -> Iterator[Site]:
    cycles = {n for site in colour_cycle.find(diagram) if site.automatic for n in site.removed}
    for site in gluons_to_quarks.find(diagram):
        if site.removed[0] in cycles or _closes_on_a_loop(diagram, site.removed[0]):
            yield site


COLOUR_TEXTBOOK = {
    colour_cycle.name: (
        replace(gluons_to_quarks, find=_in_cycles, stage=Stage.UNFOLD),
        quark_triangle,
    )
}
