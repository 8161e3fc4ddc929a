"""Matches and steps."""

import pytest

import birdtracks as bt


def test_a_rule_applies_at_the_chosen_match():
    start = bt.parse("asym(a,b; c,d)*sym(e,f; h,j)")
    first, second = start.matches("expand_bar")
    assert (first.factors, second.factors) == ("asym(a,b; c,d)", "sym(e,f; h,j)")
    assert start.apply(second) == bt.parse(
        "asym(a,b; c,d)*g(e,h)*g(f,j)/2 + asym(a,b; c,d)*g(e,j)*g(f,h)/2"
    )
    with pytest.raises(bt.BirdtracksError, match="does not match"):
        start.apply("loop")
    with pytest.raises(bt.BirdtracksError, match="did you mean 'absorb'"):
        start.matches("absorbe")


def test_a_derivation_reads_like_one_by_hand():
    steps = bt.parse("group SO(d); asym(a,b; a,b)").derive()
    assert [step.rule for step in steps] == ["close_one_line", "loop"]
    assert [str(step.result) for step in steps] == ["(d - 1)/2*g(x1,x1)", "d*(d - 1)/2"]
