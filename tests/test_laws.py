"""A quick run of the laws; `make laws` is the long one."""

import pytest
from laws import LAWS, outcome

SEEDS = range(10)


@pytest.mark.parametrize("law", LAWS, ids=lambda law: law.__name__)
def test_law(law):
    outcomes = [outcome(law, seed) for seed in SEEDS]
    assert outcomes.count("holds") >= len(SEEDS) // 3, outcomes
