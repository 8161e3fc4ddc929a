"""The sweep of large closed graphs."""

import random

import networkx
import pytest
from oracle import same_components

import birdtracks as bt
from benchmarks import workloads


@pytest.mark.parametrize(
    "workload",
    [
        *(workloads.gluons(networkx.random_regular_graph(3, 18, seed)) for seed in range(4)),
        workloads.AGAINST_FORM["gluons-24"](),
        workloads.bars((3, 3, 2)),
        workloads.trace(random.Random(1).sample([*range(8)] * 2, 16)),
        workloads.trace([3, 0, 5, 1, 7, 2, 6, 4]),
    ],
)
def test_sweeps_agree_with_form(form, workload):
    ours = bt.parse(workload.source).simplify()
    theirs = ours.context.parse(form(workload.program)["F"].replace("d_(", "g("))
    assert bt.parse(f"group SO(d); {ours}") == bt.parse(f"group SO(d); {theirs}")


@pytest.mark.parametrize("family", ["ladder", "row_of_bars", "ring_of_epsilons"])
def test_long_narrow_graphs(family):
    make = getattr(workloads, family)
    small = bt.parse(make(8))
    assert same_components(small, small.simplify())
    assert bt.parse(make(1000)).simplify() != 0
