"""Contractions and traces as a textbook finds them: by anticommuting, one γ at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from ...algebra.vectors import attached_vector
from ...core.diagram import Diagram
from ...rewrite.rule import Rule, Site, Stage
from .rules import clifford, contract, cycle_trace, square, take_trace
from .runs import Run, runs


def _letters(run: Run, rule: Rule) -> Sequence[object]:
    if rule is contract:
        return run.word
    return [
        vector and vector[1] for vector in (attached_vector(run.diagram, n, 0) for n in run.gammas)
    ]


def _nearer(rule: Rule, diagram: Diagram) -> Iterator[Site]:
    """The swap that brings the nearest twins together, unless the rule can take them as they are."""
    for run in runs(diagram):
        twins = run.nearest_twins(_letters(run, rule))
        vanishing = run.chain.closed and (len(run.gammas) % 2 or rule is square)
        if twins and twins[0][1] - twins[0][0] > 1 and not vanishing:
            pair = run.gammas[twins[0][0]], run.gammas[(twins[0][0] + 1) % len(run.gammas)]
            yield from (site for site in clifford.find(diagram) if site.removed == pair)


def _adjacent(rule: Rule, diagram: Diagram) -> Iterator[Site]:
    apart = {n for site in _nearer(rule, diagram) for n in site.removed}
    return (site for site in rule.find(diagram) if apart.isdisjoint(site.removed))


def _by_anticommuting(rule: Rule) -> tuple[Rule, Rule]:
    swap = replace(clifford, find=partial(_nearer, rule), stage=Stage.EXPAND)
    return replace(rule, find=partial(_adjacent, rule)), swap


DIRAC_TEXTBOOK = {
    contract.name: _by_anticommuting(contract),
    square.name: _by_anticommuting(square),
    "join_trace": (),
    take_trace.name: (replace(cycle_trace, stage=Stage.EXPAND), take_trace),
}
