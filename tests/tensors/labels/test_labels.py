"""Symbolic labels."""

import pytest

import birdtracks as bt


def test_labels_can_be_given_values():
    generic = bt.parse("labels i, j; labels a in i*j; proj(a; x,y; x,y)")
    assert generic.instantiate(i=1, j=2, a=16).value() == 16
    assert generic.instantiate(i=2, j=2, a="9a").value() == 9
    with pytest.raises(bt.BirdtracksError, match="one of the values 1, 6, 9"):
        generic.instantiate(i=1, j=3, a=16)
