"""The sweep takes each kind of vertex apart into pieces with the right factors."""

import functools
import itertools
import random
from collections import Counter

import numpy as np
import pytest
from oracle import same_components, vanishes

import birdtracks as bt
from birdtracks.evaluate.states import States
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


@pytest.mark.parametrize("group", ["Sp(N)", "SO(N)", "U(N)"])
@pytest.mark.parametrize("seed", range(6))
def test_an_open_sweep_keeps_components(group, seed):
    """Generators, f, bars and forms, joined at random, with some of their lines left open."""
    chance, factors = random.Random(seed), []
    ports = {"gluon": [], "row": [], "column": []}
    vertices = [("T({},{},{})", "gluon", "row", "column")] * 3
    vertices += [
        ("f({},{},{})", *["gluon"] * 3),
        ("asym({},{}; {},{})", "row", "row", "column", "column"),
    ]
    if group != "U(N)":
        vertices += [("form({},{})", "row", "row"), ("conj(form({},{}))", "column", "column")] * 2
    for n, (_, *kinds) in enumerate(vertices):
        factors.append([f"i{n}x{port}" for port in range(len(kinds))])
        for port, kind in enumerate(kinds):
            ports[kind].append((n, port))
    for ends in ports.values():
        chance.shuffle(ends)
    joined = [
        *zip(ports["row"][2:], ports["column"][1:]),
        *zip(ports["gluon"][:2], ports["gluon"][3:]),
    ]
    for (n, port), (other, far) in joined:
        factors[n][port] = factors[other][far]
    quarks = {factors[n][port] for n, port in ports["row"]}
    text = "*".join(vertex[0].format(*indices) for vertex, indices in zip(vertices, factors))
    start = bt.parse(f"colour {group}; fundamental {','.join(sorted(quarks))}; {text}")
    swept = start._with(
        sweep(start._tensor.terms[0].diagram).scaled(start._tensor.terms[0].coefficient)
    )
    assert same_components(start, swept, N=4)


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


@pytest.mark.parametrize(("width", "largest"), [(4, 1), (6, 3), (6, 2**14), (8, 2**30), (300, 2)])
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
    for step in range(5):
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
