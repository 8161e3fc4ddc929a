"""The identities in cases/ hold, and none survives a change of its sign or its relation."""

from pathlib import Path

import pytest

from birdtracks.algebra.normal_form import normal_form
from birdtracks.notation.read.script import Script

CASES = sorted((Path(__file__).parents[1] / "cases").glob("*.bt"))


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_every_line_holds(cli, path):
    status, out, err = cli("run", path)
    assert (status, err) == (0, "")
    assert out.count("true: ") == path.read_text().count("= ")


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_normal_forms_agree_with_every_line(path):
    for task in Script(path.read_text()):
        left, right = (normal_form(part, task.scope).terms for part in task.parts)
        assert (left == right) == (task.relations[0] == "=="), task.text


@pytest.mark.parametrize("path", CASES, ids=lambda path: path.stem)
def test_any_line_made_false_exits_1(cli, path):
    for task in Script(path.read_text()):
        left, right = task.text.split(task.relations[0])
        changed = [f"{left} {'!=' if task.relations[0] == '==' else '=='} {right}"]
        if task.relations[0] == "==" and right.strip() != "0":
            changed += [f"{left} == -({right})", f"{left} == 1.000000000000000000001*({right})"]
        for claim in changed:
            text = "\n".join([*task.scope.declarations, claim])
            status, out, _ = cli("run", "-", stdin=text.encode())
            assert status == 1, claim
            assert "left - right = " in out
