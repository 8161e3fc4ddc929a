"""The sweep takes each kind of vertex apart into pieces with the right factors."""

import functools
import itertools
import random
from collections import Counter

import numpy as np
import pytest
from oracle import same_components, vanishes

import birdtracks as bt
from birdtracks.core.sums import Sum
from birdtracks.evaluate.pieces import in_loops
from birdtracks.evaluate.states import States
from birdtracks.evaluate.strands import Strands
from birdtracks.evaluate.sweep import sweep


@pytest.mark.parametrize(
    "text",
    [
        "group SO(d); sym(a,b; c,e)*asym(c,h; j,k)*sym(j,e; a,b)*g(h,k)",
        "group SO(d); asym(a,b,c; e,h,j)*sym(j,k; c,k)*asym(e,h; b,a)*sym(x; x)",
        "fundamental i, j, k; sym(i,j,k; l,m,n)*asym(l,o; i,o)*sym(m,n; j,k)",
        "group SO(d); sym(a,b; c,e)*asym(c,h; j,h)*sym(j,e; a,x)*sym(x; b)",
        "tr(T(a),T(b),T(a),T(b))",
        "tr(T(a),T(b),T(c))*f(a,b,c)",
        "tr(T(a),T(b),T(c))*dsym(a,b,c)",
        "f(a,x,y)*f(b,y,z)*f(c,z,x)*f(a,b,c)",
        "dsym(a,x,y)*dsym(b,y,z)*f(c,z,x)*f(a,b,c)",
        "adjoint a; asym(a,b; c,e)*f(a,b,x)*f(c,e,x)",
        "f(a,x,y)*f(b,y,z)*T(z,i,k)*T(x,k,j)",
    ],
)
def test_a_sweep_keeps_components(text):
    start = bt.parse(text)
    assert not vanishes(start)
    swept = start.apply("sweep") if start.matches("sweep") else start.expand()
    assert same_components(start, swept)
    assert same_components(start, swept, d=3, N=4)
    assert same_components(start, start.normal_form())


VERTICES = {
    "T({},{},{})": ("gluon", "row", "column"),
    "f({},{},{})": ("gluon",) * 3,
    "sym({},{}; {},{})": ("row", "row", "column", "column"),
    "delta({},{})": ("row", "column"),
    "delta_adj({},{})": ("gluon", "gluon"),
    "form({},{})": ("row", "row"),
    "conj(form({},{}))": ("column", "column"),
}


def random_diagram(group, chance):
    """Vertices joined at random, with some lines left open; not zero."""
    texts = [text for text in VERTICES if "form" not in text or "U" not in group]
    while True:
        chosen = [texts[0], *chance.choices(texts, k=chance.randint(1, 6))]
        indices = [
            [f"i{n}x{port}" for port in range(len(VERTICES[t]))] for n, t in enumerate(chosen)
        ]
        ends = {"gluon": [], "row": [], "column": []}
        for n, text in enumerate(chosen):
            for port, kind in enumerate(VERTICES[text]):
                ends[kind].insert(chance.randint(0, len(ends[kind])), (n, port))
        gluons, rows = ends["gluon"][1:], ends["row"][chance.randint(0, 1) :]
        for (n, port), (other, far) in [
            *zip(gluons[::2], gluons[1::2]),
            *zip(rows, ends["column"]),
        ]:
            indices[n][port] = indices[other][far]
        quarks = ",".join(sorted({indices[n][port] for n, port in ends["row"]}))
        product = "*".join(text.format(*names) for text, names in zip(chosen, indices))
        start = bt.parse(f"colour {group}; fundamental {quarks}; {product}")
        if not vanishes(start, N=4):
            return start


@pytest.mark.parametrize(
    ("group", "count"), [("Sp(N)", 40), ("SO(N)", 8), ("U(N)", 8), ("SU(N)", 8)]
)
def test_an_open_sweep_keeps_components(group, count):
    chance = random.Random(0)
    for start in (random_diagram(group, chance) for _ in range(count)):
        ((coefficient, diagram),) = start._tensor.terms
        assert same_components(start, start._with(sweep(diagram).scaled(coefficient)), N=4)
        strands, products = Strands(diagram.legs), []
        factor, terms = strands.of(diagram)
        for number, power, pairing in terms:
            assert pairing in strands.all_pairings()
            scale, factors = strands.diagram(pairing)
            products.append((scale * factor * in_loops([number], power, strands.kind), factors))
        assert same_components(start, start._with(Sum.of(products).scaled(coefficient)), N=4)


@pytest.mark.parametrize(
    ("group", "count"), [("SU(N)", 9), ("U(N)", 24), ("SO(N)", 6), ("Sp(N)", 6)]
)
def test_the_pairings_of_four_gluons(group, count):
    legs = bt.parse(f"colour {group}; delta_adj(a,b)*delta_adj(c,e)")._tensor.legs
    assert len(Strands(legs).all_pairings()) == count


def joined_by_hand(states, terms):
    """On dictionaries from (origin, set of pairs, power of the loop) to numbers."""
    total = Counter()
    for ((origin, old, power), number), (factor, more, pairs) in itertools.product(
        states.items(), terms
    ):
        lines = set(old)
        for pair in map(frozenset, pairs):
            touching = {line for line in lines if line & pair}
            ends = functools.reduce(frozenset.symmetric_difference, touching, pair)
            lines, more = lines - touching | ({ends} if ends else set()), more + (not ends)
        total[origin, frozenset(lines), power + more] += number * factor
    return {key: number for key, number in total.items() if number}


@pytest.mark.parametrize(("width", "largest"), [(4, 1), (6, 3), (6, 2**14), (8, 2**30), (260, 2)])
def test_states_multiply_exactly(width, largest):
    chance = random.Random(width)

    def pairs_of(strands):
        order = chance.sample(strands, len(strands))
        return list(zip(order[::2], order[1::2]))

    def term(strands):
        return (
            chance.choice([-1, 1]) * chance.randint(1, largest),
            chance.randint(-1, 2),
            pairs_of(strands),
        )

    starts = [term(range(width)) for _ in range(3)]
    rows = [[b for _, b in sorted([*pairs, *(p[::-1] for p in pairs)])] for _, _, pairs in starts]
    numbers, powers, _ = zip(*starts)
    states = States.batch(*map(np.array, (rows, range(3), numbers, powers)))
    wanted = {(n, frozenset(map(frozenset, pairs)), k): c for n, (c, k, pairs) in enumerate(starts)}
    for step in range(5 if width < 10 else 2):
        strands = [*chance.sample(states.strands, 3), *((step, n) for n in range(3))]
        terms = [term(strands) for _ in range(4)]
        states.multiply(terms)
        wanted = joined_by_hand(wanted, terms)
        assert wanted == {
            (origin, frozenset(map(frozenset, pairs)), power): number
            for origin, (polynomial, pairs) in zip(states.origins, states)
            for power, number in enumerate(polynomial, states.lowest)
            if number
        }
        assert len(states) == len({key[:2] for key in wanted})


@pytest.mark.parametrize("bits", [31, 63])
def test_states_do_not_overflow(bits):
    for sign in (1, -1):
        states = States()
        states.multiply([(sign * 2 ** (bits - 4), 0, [("a", "b")])])
        states.multiply([(4 * sign, 0, [("a", "b")])] * 4)
        assert (list(states), states.lowest) == ([([2**bits], [])], 1)
