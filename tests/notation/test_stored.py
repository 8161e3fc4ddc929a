"""What each release has stored still opens. The samples were written by that release."""

import json
from pathlib import Path

import pytest

import birdtracks as bt

STORED = Path(__file__).parent.parent / "cases" / "stored"


@pytest.mark.parametrize("release", ["b7856ce", "3350725"])
def test_json_and_notation(release):
    lines = (STORED / f"{release}.jsonl").read_text(encoding="utf-8").splitlines()
    assert len(lines) > 5
    for sample in map(json.loads, lines):
        assert bt.from_json(json.dumps(sample["stored"])) == bt.parse(sample["source"])


@pytest.mark.parametrize("name", ["3350725.svg", "3350725.tikz"])
def test_the_source_in_pictures(cli, name):
    printed = cli("run", STORED / name).out
    assert "*chain(ubar(p,m),gamma(h),u(p,m))" in printed
    assert "true: T(a,i,k)*T(a,k,j) == CF*delta(i,j)" in printed
