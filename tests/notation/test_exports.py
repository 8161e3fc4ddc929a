"""Other programs read the exports."""

import pytest
from samples import WRITTEN

import birdtracks as bt


@pytest.mark.parametrize("text", WRITTEN, ids=range(len(WRITTEN)))
def test_graphviz_reads_the_raw_multigraph(needs, text):
    needs("dot")
    assert b"<svg" in bt.parse(text).to_graphviz().pipe("svg")


@pytest.mark.parametrize("text", WRITTEN[:-3] + WRITTEN[-2:], ids=range(len(WRITTEN) - 1))
def test_form_reads_any_export(form, text):
    expression = bt.parse(text)
    assert list(form(expression.export("form"))) == ["F"]
    assert expression.export("mathematica").isascii()
