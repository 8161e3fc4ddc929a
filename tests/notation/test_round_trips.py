"""What is printed or stored reads back."""

import pickle

import networkx
import pytest
from samples import RANDOM, WRITTEN

import birdtracks as bt


@pytest.mark.parametrize("text", WRITTEN + RANDOM, ids=range(len(WRITTEN + RANDOM)))
def test_round_trips(text):
    start = bt.parse(text)
    for own in (start, start.simplify()):
        copies = [
            own.context.parse(str(own)),
            eval(repr(own), {"birdtracks": bt}),
            bt.from_json(own.to_json()),
            bt.from_networkx(networkx.convert_node_labels_to_integers(own.to_networkx())),
            pickle.loads(pickle.dumps(own)),
        ]
        assert all(copy == own for copy in copies)
        assert all(copy.legs == own.legs for copy in copies if own.terms)
        assert bt.from_json(own.to_json()).to_json() == own.to_json()


STORED_VERSION_1 = """{"format": "birdtracks", "version": 1, "declarations": ["vectors p"],
"sides": {"left": ["s1"], "right": ["s2"], "chosen": false},
"legs": [{"name": "s1", "kind": "spinor", "arrow": "row"},
         {"name": "s2", "kind": "spinor", "arrow": "column"}],
"terms": [{"coefficient": "m/2", "loops": [],
  "vertices": [{"type": "gamma", "notation": "gamma(i0)"}, {"type": "vector", "notation": "p(i0)"}],
  "lines": [{"ends": ["s1", [0, 1]]}, {"ends": ["s2", [0, 2]]}, {"ends": [[0, 0], [1, 0]]}]}]}"""


def test_stored_version_1_opens():
    assert bt.from_json(STORED_VERSION_1) == bt.parse("vectors p; m/2*chain(s1,gamma(p),s2)")
    with pytest.raises(bt.BirdtracksError, match="format version 2"):
        bt.from_json(STORED_VERSION_1.replace('"version": 1', '"version": 2'))


def test_the_multigraph_keeps_parallel_lines_and_loops():
    graph = bt.parse("epst(a,b,c,d)*epst(a,b,e,f)*g(x,x)").to_networkx()
    assert isinstance(graph, networkx.MultiGraph)
    assert graph.number_of_edges((0, 0), (0, 1)) == 2
    assert networkx.number_of_selfloops(graph) == 1


def test_greek_is_typeset_as_greek():
    assert bt.parse("alpha*g(mu1,ν)").export("latex") == r"{\alpha}\,g^{{\mu}_{1} {\nu}}"
