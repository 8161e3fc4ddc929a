import pickle
import random

import pytest
import sympy
from claims import holds

import birdtracks as bt


@pytest.mark.parametrize("seed", range(12))
def test_arithmetic_with_roots_agrees_with_numbers(seed):
    chance = random.Random(seed)
    atoms = [
        "sqrt(x)",
        "sqrt(x^2 - 1)",
        "sqrt(2*y/(x + 1))",
        "(x + sqrt(x - 1))",
        "sqrt(9 - y^2)",
        "y",
        "sqrt(3)",
    ]
    text = " + ".join(
        "".join(chance.choice("*/") + chance.choice(atoms) for _ in range(3))[1:] for _ in range(2)
    )
    value = bt.parse(text).simplify()
    wanted = eval(text.replace("^", "**"), {"x": 7, "y": 2, "sqrt": lambda z: z**0.5})
    assert complex(value.value().subs({"x": 7, "y": 2})) == pytest.approx(wanted)
    assert bt.parse(str(value)) == value == pickle.loads(pickle.dumps(value))
    assert complex(bt.parse(f"let A = {text}; let x = 7; let y = 2; A").value()) == pytest.approx(
        wanted
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_real_root_is_positive_whatever_the_signs_of_its_factors(seed):
    chance = random.Random(seed)
    pool = [
        "x",
        "y",
        "(1 - x)",
        "(y - 2)",
        "(x + y)",
        "(x^2 + 1)",
        "(N - 1)",
        "(4 - N)",
        "(N - 5)",
        "(s - (x + y)^2)",
    ]
    text = "*".join(
        f"{own}^({chance.choice([-3, -2, -1, 1, 1, 2, 3, 4])})" for own in chance.sample(pool, 3)
    )
    values = {"x": chance.choice([-3, 5]), "y": chance.choice([-7, 1, 4]), "s": 20, "N": 3}
    square = eval(text.replace("^", "**"), dict(values))
    root = bt.parse(f"sqrt({'-' * (square < 0)}{text})")
    assert complex(root.value(**values)) == pytest.approx(abs(square) ** 0.5)
    assert complex(root.value().subs(values)) == pytest.approx(abs(square) ** 0.5)
    assert bt.parse(str(root)) == root


@pytest.mark.parametrize("claim", ["sqrt(x^2) == x", "sqrt(x*y) == sqrt(x)*sqrt(y)"])
def test_what_depends_on_signs_is_undecided(claim):
    with pytest.raises(bt.UndecidedError, match="signs"):
        bt.run(claim)


def test_a_value_that_makes_a_root_imaginary_gets_a_warning():
    with pytest.warns(UserWarning, match="taken to be real"):
        bt.parse("sqrt(1 - 4*m^2/s)").subs(m=1, s=2)


def test_a_root_keeps_its_factors_together():
    assert str(bt.parse("sqrt(1 - 4*m^2/s)")) == "sqrt((s - 4*m^2)/s)"


def test_verdicts():
    assert holds(
        "sqrt(N) != N; sqrt(N)*sqrt(N + 1) == sqrt(N^2 + N); (sqrt(x)*g(a,b) + g(a,b))^2 == 4*(x + 1 + 2*sqrt(x))"
    )
    assert holds("group SU(3); sqrt(N^2 - 1) == 2*sqrt(2)")
    assert bt.scalar(sympy.sqrt(sympy.Symbol("N") + 1)) == bt.parse("sqrt(N + 1)")


@pytest.mark.parametrize(
    "text",
    [
        "sqrt(sqrt(x))",
        "complex z; sqrt(z)",
        "vectors p; sqrt(dot(p,p))",
        "vectors p; let dot(p,p) = sqrt(s); 1",
    ],
)
def test_what_no_root_takes(text):
    with pytest.raises(bt.BirdtracksError, match=r"root"):
        bt.parse(text)
