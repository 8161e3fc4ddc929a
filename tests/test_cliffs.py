"""The cliff finder's programs run, and FORM agrees with our results."""

import pytest

import birdtracks as bt
from benchmarks.compare import equal
from benchmarks.variations import varied

SOURCE = "vectors p; tr(gamma(a),gamma(p)+m,gamma(b),gamma(p)+m)"


def test_the_comparison_sees_a_wrong_sign():
    ours = str(bt.run(SOURCE))
    assert equal(ours, "F = 8*p(a)*p(b) + 4*d_(a,b)*m^2 - 4*d_(a,b)*p.p;", SOURCE, ("a", "b"))
    assert not equal(ours, "F = 8*p(a)*p(b) + 4*d_(a,b)*m^2 + 4*d_(a,b)*p.p;", SOURCE, ("a", "b"))


@pytest.mark.parametrize("seed", range(8))
def test_variations_agree_with_form(form, seed):
    source = varied(seed)[1].source
    expression = bt.parse(source)
    ((name, theirs),) = form(expression.export("form")).items()
    assert equal(str(bt.run(source)), f"{name}={theirs}", source, expression.legs)
