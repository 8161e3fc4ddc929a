"""Amplitudes in the basis. Published values appear only as expectations."""

import pytest
import sympy

import birdtracks as bt
from benchmarks.bhabha import BARE, DRESSED, KINEMATICS, both_routes
from birdtracks import four_fermion

ELEMENTS = four_fermion.elements()
m, s, t = sympy.symbols("m s t")


OFF_SHELL = [
    "chain(s2,gamma(p),gamma(a),gamma5,s1)*chain(s3,gamma(a),gamma(q) + m,s4)",
    "z*chain(s3,gamma(a),gamma(b),1 - gamma5,s1)*chain(s2,gamma(c),s4)*eps(a,b,c,p)",
    "I*chain(s3,gamma(p),gamma(e),s1)*chain(s2,gamma(q),s4) + p(e)*chain(s2,s1)*chain(s3,s4)/x",
    "T(a,i,j)*T(a,k,l)*chain(s3,gamma(b),s1)*chain(s2,gamma(b),s4)",
]


@pytest.mark.parametrize("text", OFF_SHELL)
def test_decomposing_changing_channel_and_multiplying(text):
    amplitude = bt.parse("vectors p, q; complex z; " + text)
    in_s, in_t = (bt.decompose(amplitude, channel) for channel in "st")
    assert in_s.to_expression().equals(amplitude)
    assert in_t.to_expression().equals(amplitude)
    changed = in_s.in_channel("t")
    assert all(changed[element].equals(in_t[element]) for element in ELEMENTS)
    assert in_s.conjugate().to_expression().equals(amplitude.conjugate())
    assert (in_s.conjugate() * in_t).equals(amplitude.conjugate() * amplitude)


def singlets(text):
    found = bt.decompose(bt.parse(KINEMATICS + text)).singlets()
    return {element.i: own.value() for element, own in found.items() if element.parity > 0}


def test_bhabha_coefficients():
    assert singlets(BARE["s"]) == {1: 1 / s}
    assert singlets(BARE["t"]) == {0: -1 / t, 1: 1 / (2 * t), 3: 1 / (2 * t), 4: 1 / t}
    printed = {
        "s": {
            0: 4 * m**4 - (s + 2 * t) * m**2,
            1: m**4 - t * m**2 + s**2 / 8 + s * t / 4 + t**2 / 4,
            3: -s * m**2 / 2 + s**2 / 8 + s * t / 4,
        },
        "t": {
            0: -2 * m**4 + (3 * s / 2 - t) * m**2 - s**2 / 4,
            1: -(m**4) / 2 + s * t / 4 + s**2 / 8 + t**2 / 8,
            3: 3 * m**4 / 2 - (s + t / 2) * m**2 + s * t / 4 + s**2 / 8 + t**2 / 8,
            4: -s * m**2 / 2 + s**2 / 4,
        },
    }
    for channel, wanted in printed.items():
        found = singlets(DRESSED[channel])
        for i in (0, 1, 3, 4):
            assert (found.get(i, 0) * sympy.Symbol(channel) - wanted.get(i, 0)).expand() == 0


def test_bhabha_square_by_both_routes():
    printed = 16 * (
        4 * (1 / s**2 + 1 / t**2 - 1 / (s * t)) * m**4
        - 4 * (t / s**2 + s / t**2) * m**2
        + (s**2 / t**2 + t**2 / s**2 + 2 * (s / t + t / s) + 3)
    )
    assert [(route.value() - printed).expand() for route in both_routes()] == [0, 0]


def test_muon_decay_agrees_with_direct_traces():
    context = bt.Context(vectors="p k q1 q2").declare("let L = 1 - gamma5")
    bare = context.parse("chain(s3,gamma(a),L,s1)*chain(s2,gamma(a),L,s4)")
    dressed = context.parse(
        "chain(s3,gamma(q1),gamma(a),L,gamma(p) + M,s1)"
        "*chain(s2,gamma(k) + m,gamma(a),L,gamma(q2),s4)"
    )
    direct = context.parse(
        "tr(gamma(q1),gamma(a),L,gamma(p) + M,gamma(b),L)"
        "*tr(gamma(k) + m,gamma(a),L,gamma(q2),gamma(b),L)"
    )
    square = bt.decompose(bare).conjugate() * bt.decompose(dressed)
    assert square == direct.simplify() == context.parse("256*dot(p,q2)*dot(k,q1)")


def test_decomposing_on_the_command_line(cli):
    text = "chain(s3,gamma(a),s1)*chain(s2,gamma(a),s4)"
    assert cli("check", f"{text} == {cli('decompose', text).out}").status == 0
    assert cli("decompose", text, "--singlets").out.splitlines()[0] == "c(0,0,1) = 1"
    assert (
        cli("decompose", text, "--channel", "t", "--coefficients").out == "C(1,1,1) = g(mu1,mu2)\n"
    )
    assert cli("decompose", text, "--square").out == "64\n"
    assert "four spinor legs" in cli("decompose", "chain(s1,s2)").err
