"""The solver."""

import warnings

import pytest
import sympy

import birdtracks as bt

p, q, m = bt.vector("p"), bt.vector("q"), bt.symbol("m")


def parsed(setup, *texts):
    return [bt.parse(f"{setup}; {text}") for text in texts]


def test_the_solver():
    d, N = sympy.symbols("d N")
    lines = parsed("group SO(d)", "g(a,b)*g(c,e)", "g(a,c)*g(b,e)", "g(a,e)*g(b,c)")
    half = sympy.Rational(1, 2)
    assert bt.express(*parsed("group SO(d)", "proj(4x4,9; a,b; c,e)"), lines) == [
        -1 / d,
        half,
        half,
    ]
    assert bt.express(lines[0], lines[1:]) is None
    assert bt.gram(lines[:2]) == sympy.Matrix([[d**2, d], [d, d**2]])
    assert bt.relations(lines) == []
    jacobi = parsed("", "f(a,b,e)*f(c,h,e)", "f(b,c,e)*f(a,h,e)", "f(c,a,e)*f(b,h,e)")
    assert bt.relations(jacobi) == [[1, 1, 1]]
    quarks = parsed("", "delta(i,j)*delta(k,l)", "delta(i,l)*delta(k,j)")
    assert bt.express(bt.parse("T(a,i,j)*T(a,k,l)"), quarks) == [-1 / (2 * N), half]
    assert bt.gram(quarks)[0, 1] == N
    cyclic = [bt.g("m", a) * bt.eps(*("abcde" * 2)[n + 1 : n + 5]) for n, a in enumerate("abcde")]
    assert bt.relations(cyclic) == [[1] * 5]
    assert bt.express(bt.parse("epst(a,b,c,d)"), [bt.parse("eps(a,b,c,d)")]) == [
        sympy.I / sympy.sqrt(24)
    ]


def test_the_solver_divides_by_scalar_products():
    vectors = parsed("group SO(2); vectors p, q, k", "k(a)", "p(a)", "q(a)")
    first, second = bt.express(vectors[0], vectors[1:])
    assert vectors[0].equals(vectors[1] * first + vectors[2] * second)
    assert bt.express(p("a"), [q("a")]) is None


def test_a_matrix_says_how_it_pairs_spare_legs(cli):
    swap, basis = "delta_adj(a,e)*delta_adj(b,c)", parsed("", "f(c,e,h)", "dsym(c,e,h)")
    with pytest.warns(UserWarning, match="a for c, b for e"):
        assert bt.matrix(bt.parse(swap), basis) == sympy.diag(-1, 1)
    with warnings.catch_warnings(action="error"):
        assert bt.matrix(bt.parse(swap).with_sides("a b", "c e"), basis) == sympy.diag(-1, 1)
        assert bt.matrix(bt.parse(swap).with_sides("c e", "b a"), basis) == sympy.eye(2)
        # Legs of different kinds leave no choice, whatever their names.
        line = parsed("", "delta(z,i)*delta_adj(y,x)")[0]
        assert bt.matrix(line, parsed("", "T(x,i,j)")) == sympy.eye(1)
    program = f"@legs b,a | c,e\nmatrix {swap} in f(c,e,h)"
    assert cli("run", "-", stdin=program.encode())[1:] == ("1\n", "")


def test_entries_are_factored_as_sympy_factors_them():
    values = ["N + 1", "-N - 1", "(2*N + 4)/3", "(1 - N^2)/(2*N^3)", "1/(6 - 4*N)", "N^2*(N - 1/2)^2", "-N/2", "I*N + I"]  # fmt: skip
    line = bt.parse("delta(i,j)")
    for value in map(bt.parse, values):
        assert bt.express(line * value, [line]) == [sympy.factor(value.value())]
