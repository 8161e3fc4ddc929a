"""On request, a step that states its answer opens into those of a textbook."""

import pytest
from oracle import same_components
from random_diagrams import SETUP, random_product

import birdtracks as bt


@pytest.mark.parametrize(
    ("text", "rules"),
    [
        (
            "f(a,c,e)*f(b,c,e)",
            {"gluons_to_quarks", "colour_completeness", "traceless", "loop", "quark_bubble"},
        ),
        (
            "f(a,x,y)*f(b,y,z)*f(c,z,x)",
            {"gluons_to_quarks", "colour_completeness", "loop", "quark_triangle"},
        ),
        ("T(a,i,k)*T(b,k,l)*T(a,l,j)", {"colour_completeness", "traceless"}),
        ("chain(r,gamma(a),gamma(b),gamma(a),s)", {"clifford", "contract"}),
        ("tr(gamma(a),gamma(b),gamma(c),gamma(e))", {"cycle_trace", "trace"}),
        ("epst(a,b,x,y)*epst(c,e,x,y)", {"epsilon_pair", "close_one_line"}),
    ],
)
def test_the_textbook_steps(text, rules):
    expression = bt.parse(text)
    steps = expression.derive(detail=True)
    assert {step.rule for step in steps} == rules
    assert len(expression.derive()) == 1
    assert steps.result == expression.simplify()
    assert all(same_components(step.result, expression) for step in steps)


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("family", ["colour", "dirac", "epsilon"])
def test_random_derivations_in_detail_end_where_simplify_does(family, seed):
    expression = bt.parse(SETUP + random_product(seed, family, 2 + seed % 4, 4))
    steps = expression.derive(detail=True)
    assert steps.result == expression.simplify()
    assert all(same_components(step.result, expression) for step in steps[:3])


def test_the_command_and_the_directive(cli):
    text = "f(a,c,e)*f(b,c,e)"
    printed = cli("simplify", "--detail", text).out
    assert "[quark_bubble]" in printed
    assert printed.rstrip() == str(bt.run(f"@detail on; derive {text}"))


def test_printed_steps_have_no_delta_that_only_names_a_kind():
    steps = bt.parse("fundamental i, j, k; hyoung([[1,2],[3]]; i,j,k; i,j,k)").derive()
    assert [line.count("delta") for line in str(steps).splitlines()] == [0, 0, 0, 1, 0]
    assert all(bt.parse(f"fundamental i, j, k; {step.result}") == step.result for step in steps)
    assert "delta" not in str(bt.sym("i j", "k l", kind="fundamental").derive())
