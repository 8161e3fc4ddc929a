"""SU(N), against Gell-Mann matrices contracted by NumPy."""

import itertools
import re

import numpy as np
import pytest
import sympy
from claims import holds
from oracle import same_components
from random_diagrams import disguised, random_product

import birdtracks as bt


def explicit(size):
    matrices = []
    for a, b in itertools.combinations(range(size), 2):
        for entry in (1, 1j):
            matrices.append(np.zeros((size, size), complex))
            matrices[-1][a, b], matrices[-1][b, a] = entry, np.conj(entry)
    matrices += [np.diag([1] * n + [-n] + [0] * (size - n - 1)) for n in range(1, size)]
    T = np.array([own / np.sqrt(2 * np.trace(own @ own)) for own in matrices])
    three = np.einsum("aij,bjk,cki->abc", T, T, T)
    return {"T": T, "f": 4 * three.imag, "dsym": 4 * three.real, "delta": np.eye(size)}


def by_matrices(text, size):
    tensors, numbers, operands = explicit(size), {}, []
    for name, indices in re.findall(r"(\w+)\(([^)]*)\)", text):
        operands += [
            tensors[name],
            [numbers.setdefault(i, len(numbers)) for i in indices.split(",")],
        ]
    return np.einsum(*operands, [], optimize=("greedy", 10**8))


CLOSED = [
    text
    for seed in range(400)
    if "a1" not in (text := random_product(seed, "colour", 4 + seed % 6, 0))
    and bt.parse(text).simplify() != 0
][:30]


@pytest.mark.parametrize("text", CLOSED, ids=range(len(CLOSED)))
def test_closed_graphs_agree_with_matrices(text):
    value = bt.parse(text).value()
    assert bt.parse(disguised(text, 1)).value() == value
    for size in (2, 3, 4):
        given = bt.parse(f"group SU({size}); {text}").value()
        assert given == value.subs(sympy.Symbol("N"), size)
        assert complex(given) == pytest.approx(by_matrices(text, size), abs=1e-9)


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize("size", [2, 3, 4])
def test_open_graphs_keep_their_components(size, seed):
    text = next(
        text
        for more in itertools.count()
        if len(bt.parse(text := random_product(seed + 100 * more, "colour", 5, 3)).legs) <= 3
    )
    for start in (bt.parse(text), bt.parse(f"group SU({size}); {text}")):
        assert same_components(start, start.simplify(), N=size)
        assert same_components(start, start.normal_form(), N=size)


@pytest.mark.parametrize(
    ("text", "short"),
    [
        ("f(a,c,e)*f(b,c,e)", "N*delta_adj(a,b)"),
        ("T(a,i,k)*T(a,k,j)", "(N^2 - 1)/(2*N)*delta(i,j)"),
        ("T(a,i,k)*T(b,k,l)*T(a,l,j)", "-T(b,i,j)/(2*N)"),
        ("f(a,b,c)*T(b,i,k)*T(c,k,j)", "I*N/2*T(a,i,j)"),
        ("f(a,x,y)*f(b,y,z)*f(c,z,x)", "N/2*f(a,b,c)"),
        ("dsym(a,x,y)*dsym(b,x,y)", "(N^2 - 4)/N*delta_adj(a,b)"),
        ("tr(T(a),T(b),T(c)) - tr(T(b),T(a),T(c))", "I/2*f(a,b,c)"),
        ("T(a,i,k)*T(b,k,j) - T(b,i,k)*T(a,k,j) - I*f(a,b,c)*T(c,i,j)", "0"),
        ("f(a,b,e)*f(c,h,e) + f(b,c,e)*f(a,h,e) + f(c,a,e)*f(b,h,e)", "0"),
        ("T(a,i,k)*T(b,k,j) - T(b,i,k)*T(a,k,j)", "I*f(a,b,c)*T(c,i,j)"),
        ("tr(T(a),T(b))*tr(gamma(x),gamma(y))", "2*delta_adj(a,b)*g(x,y)"),
    ],
)
def test_short_forms(text, short):
    assert bt.parse(text).simplify() == bt.parse(short)


PAIRS = (
    "delta_adj(a,b)*delta_adj(c,h) + delta_adj(a,c)*delta_adj(b,h) + delta_adj(a,h)*delta_adj(b,c)"
)


@pytest.mark.parametrize(
    ("size", "left", "right"),
    [
        (2, "dsym(a,b,c)", "0"),
        (2, "f(a,b,e)*f(c,h,e)", "delta_adj(a,c)*delta_adj(b,h) - delta_adj(a,h)*delta_adj(b,c)"),
        (2, "T(a,i,k)*T(b,k,j) + T(b,i,k)*T(a,k,j)", "delta_adj(a,b)*delta(i,j)/2"),
        (
            3,
            "dsym(a,b,e)*dsym(c,h,e) + dsym(a,c,e)*dsym(b,h,e) + dsym(a,h,e)*dsym(b,c,e)",
            f"({PAIRS})/3",
        ),
    ],
)
def test_identities_of_one_group_only(size, left, right):
    assert holds(f"group SU({size}); {left} == {right}")
    assert holds(f"group SU({size + 1}); {left} != {right}; group SU(N); {left} != {right}")
    one, other = (bt.parse(f"group SU({size}); {own}").normal_form() for own in (left, right))
    assert one == other
