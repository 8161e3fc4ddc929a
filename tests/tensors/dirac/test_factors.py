"""The signs of the Dirac rules, with γ5 in each place."""

import itertools

import pytest
from soundness import check_every_match


def with_gamma5(word):
    """Lines and traces of some letters, with γ5 nowhere, in each place, and in several."""
    matrices = [f"gamma({letter})" for letter in word]
    for places in [(), *((n,) for n in range(len(word) + 1)), (0, 1), (1, 3), (0, 2, 3)]:
        own = matrices.copy()
        for place in reversed(places):
            own.insert(place, "gamma5")
        yield f"chain(r,{','.join(own)},s)"
        yield f"tr({','.join(own)})"


@pytest.mark.parametrize(
    ("rule", "word"),
    [
        ("contract", "abcaeh"),
        ("contract", "abceha"),
        ("contract", "bacehjka"),
        ("square", "pabpce"),
        ("square", "apbcep"),
    ],
)
def test_twins(rule, word):
    for text in with_gamma5(word):
        check_every_match(f"vectors p; {text}", rule)


def test_traces():
    for text in with_gamma5("abce"):
        if text.startswith("tr"):
            check_every_match(text, "trace")


@pytest.mark.parametrize("number", range(5))
def test_orthogonality_of_each_bilinear(number):
    left, right = (["", f"; {a}", f"; {a},{b}", f"; {a}", ""][number] for a, b in ("ab", "ce"))
    for first, second in itertools.product(("Gamma", "Gammabar"), repeat=2):
        check_every_match(f"tr({first}({number}{left}),{second}({number}{right}))", "orthogonality")
