"""The factor of a pair of ε in each group."""

import pytest
from oracle import same_components
from soundness import check_every_match

import birdtracks as bt


@pytest.mark.parametrize(("group", "size"), [("3,1", 4), ("2", 2), ("3", 3), ("4", 4)])
@pytest.mark.parametrize(("first", "second"), [("eps", "eps"), ("eps", "epst"), ("epst", "epst")])
def test_pairs(group, size, first, second):
    for shared in range(size + 1):
        left, right = "abce"[:size], ("abce"[:shared] + "uvwx"[shared:size])[::-1]
        pair = f"{first}({','.join(left)})*{second}({','.join(right)})"
        check_every_match(f"group SO({group}); {pair}", "epsilon_pair")


def test_the_normal_form_writes_epst_as_its_multiple_of_eps():
    both = bt.parse("epst(a,b,c,e) + 2*eps(a,b,c,e)")
    assert len(both.normal_form()) == 1
    assert same_components(both, both.normal_form())
