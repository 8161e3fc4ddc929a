"""Work past a limit is refused, and the limits can be changed."""

import subprocess
import sys

import pytest

import birdtracks as bt


def trace_of(count):
    return f"tr({','.join(f'gamma(m{n})' for n in range(count))})"


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (trace_of(40), "terms"),
        ("group SO(d); " + trace_of(40), "terms"),
        (trace_of(40).replace("tr(", "tr(gamma5,"), "terms"),
        ("vectors p; " + "*".join(f"(g(a{n},b{n}) + p(a{n})*p(b{n}))" for n in range(30)), "terms"),
        ("2^(10^10)", "exponent"),
        ("1e99999999999", "exponent"),
        ("((9^9999)^9999)^9999", "digits"),
        ("(a + b + c + e + h + k)^5000", "terms"),
        ("(" * 100_000 + "1" + ")" * 100_000, "nesting"),
        ("2^" * 100_000 + "2", "nesting"),
        ("1" + " " * 20_000_000, "input"),
    ],
    ids=range(11),
)
def test_a_refusal_names_the_limit_and_how_to_raise_it(cli, text, name):
    status, out, err = cli("simplify", "-", stdin=text.encode())
    assert (status, out) == (2, "")
    assert f"--limit {name}=" in err


def test_limits_can_be_changed(cli):
    assert cli("simplify", "x^10001").status == 2
    assert cli("simplify", "x^10001", "--limit", "exponent=2e4").out == "x^10001\n"
    assert cli("simplify", "(" * 3000 + "1" + ")" * 3000, "--limit", "nesting=3000").out == "1\n"
    with pytest.raises(bt.LimitError, match="components"):
        bt.parse("*".join(f"g(a{n},b{n})" for n in range(15))).components()
    with bt.limits(terms=10), pytest.raises(bt.LimitError):
        bt.parse(trace_of(6)).simplify()


def test_the_deepest_nesting_allowed_fits_pythons_stack():
    program = (
        "import birdtracks as bt\n"
        "e = bt.parse('x*(g(a,b) + ' * 98 + 'g(a,b)' + ')' * 98)\n"
        "assert bt.from_json(e.to_json()) == bt.parse(str(e))\n"
        "assert e.equals(e.simplify())"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stderr[-300:] == ""
