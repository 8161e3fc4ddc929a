"""One signed form for each diagram, whatever its indices are called."""

import itertools
import random

import networkx
import pytest
from oracle import same_components
from random_diagrams import FAMILIES, SETUP, disguised, random_product

import birdtracks as bt


def cubic(graph, vertex):
    names = {frozenset(edge): f"n{n}" for n, edge in enumerate(graph.edges)}
    legs = (",".join(names[frozenset((v, u))] for u in graph[v]) for v in graph)
    return "*".join(f"{vertex}({own})" for own in legs)


def test_equal_forms_are_exactly_the_isomorphic_graphs():
    graphs = [networkx.random_regular_graph(3, 10, seed) for seed in range(40)]
    forms = [bt.parse(cubic(graph, "dsym")) for graph in graphs]
    for (one, a), (other, b) in itertools.combinations(zip(graphs, forms), 2):
        assert (a == b) == networkx.is_isomorphic(one, other)
    assert 5 < len(set(forms)) < 20


@pytest.mark.parametrize("seed", range(20))
def test_exchanging_two_legs_of_f_changes_the_sign(seed):
    text = cubic(networkx.random_regular_graph(3, 12, seed), "f")
    first, second, rest = text[2:].split(",", 2)
    one, other = bt.parse(text), bt.parse(disguised(f"f({second},{first},{rest}", seed))
    assert one == -other
    assert (one == other) == (one == 0)


@pytest.mark.parametrize(
    "text",
    [
        "vectors p; eps(a,b,p,p)",
        "f(a,b,c)*dsym(a,b,e)",
        cubic(networkx.complete_bipartite_graph(3, 3), "f"),
        cubic(networkx.petersen_graph(), "f"),
        "tensor A(a,b) antisymmetric; A(a,b)*A(b,c)*A(c,a)",
    ],
)
def test_an_odd_automorphism_gives_zero(text):
    assert bt.parse(text) == 0
    assert same_components(bt.parse(text), bt.parse("0"))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("family", FAMILIES)
def test_no_result_depends_on_names_or_order(family, seed):
    text = random_product(seed, family, random.Random(seed).randint(2, 5), 3)
    one, other = (bt.parse(SETUP + own) for own in (text, disguised(text, seed)))
    assert one == other
    assert hash(one) == hash(other)
    assert str(one.simplify()) == str(other.simplify())
    assert one.derive().result == one.simplify()


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("family", FAMILIES)
def test_renaming_open_legs_keeps_the_tensor(family, seed):
    expression = bt.parse(SETUP + random_product(seed, family, 3, 3))
    names = dict(zip(expression.legs, [f"y{n}" for n in range(len(expression.legs))][::-1]))
    assert expression.rename(**names).simplify().equals(expression.simplify().rename(**names))
