"""The check that a rule holds wherever it matches in an expression."""

from oracle import same_components

import birdtracks as bt


def check_step(start, result):
    """The oracle sees only the stored form, so the result must also be what that form says."""
    assert same_components(start, result), f"{start} -> {result}"
    assert bt.from_json(result.to_json()) == result


def check_every_match(text, rule):
    start = bt.parse(text)
    matches = start.matches(rule)
    assert matches, f"{rule} does not match {text}"
    for match in matches:
        check_step(start, start.apply(match))
