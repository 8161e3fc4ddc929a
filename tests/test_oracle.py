"""The oracle stands apart from the package, and can fail."""

from oracle import same_components

import birdtracks as bt


def test_the_oracle_notices_a_wrong_sign():
    assert not same_components(bt.parse("asym(a,b; c,d)"), bt.parse("asym(b,a; c,d)"))
