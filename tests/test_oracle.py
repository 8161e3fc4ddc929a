"""The oracle stands apart from the package, and can fail."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from oracle import assignments, components, same_components, vanishes
from oracle_arrays import IRREPS, clebsch

import birdtracks as bt


def test_the_oracle_does_not_load_the_package():
    program = "import oracle, sys; print('birdtracks' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", program], cwd=Path(__file__).parent, capture_output=True, text=True
    )
    assert done.stdout == "False\n"


def test_the_oracle_notices_a_wrong_sign():
    assert not same_components(bt.parse("asym(a,b; c,d)"), bt.parse("asym(b,a; c,d)"))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("g(a,b)", "g(a,c)"),
        ("g(a,b)", "1.000001*g(a,b)"),
        ("x*g(a,b)", "y*g(a,b)"),
        ("complex z; z", "complex z; conj(z)"),
        ("vectors p, q; p(a)", "vectors p, q; q(a)"),
        ("tensor B(a,b); B(a,b)", "tensor B(a,b); B(b,a)"),
        ("labels i; dim(i)", "1"),
        ("labels i, j; dim(i)*sigma(j)", "labels i; dim(i)"),
        ("labels i, j; labels a in i*j; dim(a)", "labels i, j; dim(i)*dim(j)"),
    ],
)
def test_the_oracle_tells_apart(left, right):
    assert not same_components(bt.parse(left), bt.parse(right))


def test_labels_take_every_value():
    assert len(assignments({"i": [], "j": [], "a": ["i", "j"]}, {})) == 46
    only_at_four = bt.parse("labels i, j; (1 - sigma(j))*(4 - dim(j))*sigma(i)")
    assert not vanishes(only_at_four)
    assert [vanishes(only_at_four, j=j) for j in range(5)] == [True] * 4 + [False]


def test_the_arrays_have_their_textbook_entries():
    assert np.allclose(components(bt.parse("g(a,b)")), np.diag([1, -1, -1, -1]))
    assert components(bt.parse("eps(a,b,c,d)"))[0, 1, 2, 3] == pytest.approx(1)
    f, dsym = components(bt.parse("f(a,b,c)")), components(bt.parse("dsym(a,b,c)"))
    assert [f[0, 1, 2], f[3, 4, 7], dsym[0, 0, 7]] == pytest.approx([1, 3**0.5 / 2, 3**-0.5])
    for product, irreps in IRREPS.items():
        sizes = [clebsch(product, irrep, 4).shape[-1] for irrep in irreps]
        assert sizes == [int(irrep.rstrip("ab")) for irrep in irreps]
