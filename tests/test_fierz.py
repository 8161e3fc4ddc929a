"""The results of Liu and Zerf, arXiv:1612.00027. Published values appear only as expectations."""

import itertools
import re

import pytest
import sympy
from claims import from_form
from oracle import invariant_is_zero

import birdtracks as bt
from benchmarks.bhabha import BARE, DRESSED, KINEMATICS, both_routes
from birdtracks import four_fermion
from birdtracks.notation.read.script import Script

SPINORS = ["s1", "s2", "s3", "s4"]
ELEMENTS = four_fermion.elements()
BLOCKS = {
    "1+": ("00;1 11;1 22;1b 33;1 44;1", 21),
    "1-": ("04;1 13;1 22;1a 31;1 40;1", 21),
    "4+": ("01;4 43;4 12;4b 32;4a 23;4a 21;4b 34;4 10;4", 64),
    "4-": ("03;4 41;4 32;4b 12;4a 21;4a 23;4b 14;4 30;4", 64),
    "6": ("02;6 42;6 11;6 13;6 22;6 31;6 33;6 24;6 20;6", 64),
    "9+": ("11;9 22;9b 33;9", 8),
    "9-": ("13;9 22;9a 31;9", 8),
    "10": ("22;10", 1),
    "16": ("12;16 21;16 23;16 32;16", 16),
}
m, s, t = sympy.symbols("m s t")


def test_the_basis_spans_256_dimensions():
    assert len(ELEMENTS) == 46
    assert sum(element.dimension for element in ELEMENTS) == 256
    assert sum(element.dimension**2 for element in ELEMENTS) == 2200


@pytest.mark.parametrize("channel", "st")
def test_orthogonality(channel):
    for one, other in itertools.combinations_with_replacement(ELEMENTS, 2):
        if one[:2] != other[:2] and (ELEMENTS.index(one) + ELEMENTS.index(other)) % 7:
            continue
        left, right = [f"a{n}" for n in range(len(one.legs))], list(other.legs)
        product = bt.bra(channel, one, left, SPINORS) * bt.ket(channel, other, right, SPINORS)
        if one != other:
            assert product.equals(0)
        elif "1" not in one.product:
            assert product.equals(16 * bt.proj(one.product, one.irrep, left, right))
        else:
            assert product.equals(16 * bt.asym(left, right) if left else 16)


@pytest.mark.parametrize("channel", "st")
def test_completeness(channel):
    others = ["r1", "r2", "r3", "r4"]
    total = sum(
        bt.ket(channel, e, e.legs, SPINORS) * bt.bra(channel, e, e.legs, others) for e in ELEMENTS
    )
    assert total.equals(bt.parse("16*chain(r1,s1)*chain(s2,r2)*chain(s3,r3)*chain(r4,s4)"))


def test_the_blocks_are_found():
    found = four_fermion.blocks()
    assert list(found) == list(BLOCKS)
    for name, (members, count) in BLOCKS.items():
        assert {f"{i}{j};{irrep}" for i, j, irrep in found[name]} == set(members.split())
        pairs = itertools.product(found[name], repeat=2)
        assert sum(four_fermion.coefficient(*pair) != 0 for pair in pairs) == count
    assert str(four_fermion.coefficient((1, 2, "4a"), (2, 3, 16))) == "0"
    assert str(four_fermion.coefficient((2, 2, 6), (1, 3, 9))) == "0"


def test_the_two_printed_matrices():
    scalar = [[1, 1, 1, -1, 1], [4, -2, 0, -2, -4], [6, 0, -2, 0, 6]]
    scalar += [[-4, -2, 0, -2, 4], [1, -1, 1, 1, 1]]
    pseudoscalar = [[1, 1, -1, -1, 1], [4, -2, 0, -2, -4], [-6, 0, -2, 0, -6]]
    pseudoscalar += [[-4, -2, 0, -2, 4], [1, -1, -1, 1, 1]]
    assert four_fermion.matrix("1+") == sympy.Matrix(scalar) / 4
    assert four_fermion.matrix("1-") == sympy.Matrix(pseudoscalar) / 4


def test_primed_singlets_have_the_norm_16_times_a_bilinears_dimension():
    for element in four_fermion.blocks()["1+"] + four_fermion.blocks()["1-"]:
        ket = four_fermion.primed("s", element)
        assert abs((ket.conjugate() * ket).value()) == 16 * sympy.binomial(4, element.i)


@pytest.mark.parametrize("channel", "st")
@pytest.mark.parametrize("block", BLOCKS)
def test_printed_relations_read_back_and_hold_by_components(cli, channel, block):
    status, out, _ = cli("fierz", "--channel", channel, "--block", block)
    tasks = list(Script(out))
    assert (status, len(tasks)) == (0, len(BLOCKS[block][0].split()))
    assert all(invariant_is_zero(task.parts[0] - task.parts[1]) for task in tasks)
    assert cli("check", out).status == 0


def test_the_command_prints_everything_or_a_part(cli):
    lines = cli("fierz").out.splitlines()
    assert len(lines) == 92
    assert all(line.startswith("ket(") for line in lines)
    assert cli("fierz", "--element", "2,2,10", "--channel", "t").out.count("\n") == 1
    assert re.search(r"2,2,1b +3/2 +0 +-1/2 +0 +3/2", cli("fierz", "--block", "1+").out)
    assert cli("fierz", "--matrices", "--format", "latex").out.count("begin{pmatrix}") == 2
    assert "ss4S1Ato4Rule = (" in cli("fierz", "--format", "mathematica").out
    assert cli("fierz", "--block", "7").status == 2


APPENDIX = """sqr2^-1*tt64Ato4b*(-1/4*d_(nu1,nu3)*d_(nu2,sigma1)+1/4*d_(nu1,sigma1)*d_(nu2,nu3))
 + sqr2^-1*tt64Sto4a*e_(nu1,nu2,nu3,sigma1)/4 + sqr2^-1*tt4S6to4a*e_(nu1,nu3,nu4,sigma1)/4
 + sqr2^-1*tt4A6to4b*(1/4*d_(nu1,nu3)*d_(nu4,sigma1)-1/4*d_(nu1,nu4)*d_(nu3,sigma1))
 + (tt4S1Ato4 - tt4A1Sto4)*d_(nu1,sigma1)/4 + (tt1S4Ato4 + tt1A4Sto4)*d_(nu3,sigma1)/4"""


def test_the_example_of_the_second_appendix(cli, form):
    program = cli("fierz", "--format", "form").out
    check = f"L F = ss4S1Ato4Rule - ({APPENDIX});\nid 1/sqr2 = sqr2/2;\nPrint F;\n.end"
    assert form(f"{program}\n.sort\n{check}") == {"F": "0"}


def test_form_finds_that_s_to_t_to_s_is_the_identity(cli, form):
    """FORM multiplies the exported rules; the product must be each element's projector."""
    program = cli("fierz", "--format", "form").out
    names = re.findall(r"L ss(\w+)Rule", program)
    lines = [program, ".sort", "Indices x1,...,x4;"]
    moved = ",".join(f"sigma{n},x{n}" for n in range(1, 5))
    lines += [f"L F{name} = ss{name}Rule*replace_({moved});" for name in names]
    lines += [".sort", *(f"id tt{name} = tt{name}Rule;" for name in names), "contract;"]
    lines += ["id sqr2^2 = 2;", *(f"Print F{name};" for name in names), ".end"]
    printed = form("\n".join(lines))
    for name, element in zip(names, ELEMENTS):
        used = [1, 2][: (0, 1, 2, 1, 0)[element.i]] + [3, 4][: (0, 1, 2, 1, 0)[element.j]]
        left, right = ([f"{letter}{n}" for n in used] for letter in ("x", "sigma"))
        text = from_form(printed[f"F{name}"]).replace("sqr2", "sqrt(2)")
        for other in set(re.findall(r"ss\w+", text)) - {f"ss{name}"}:
            part = re.findall(rf"[-+]?[^-+]*\b{other}\b[^-+]*", text)
            assert bt.parse("".join(own if own[0] in "+-" else f"+{own}" for own in part)).equals(0)
        found = bt.parse(re.sub(r"ss\w+", lambda own, n=name: str(int(own[0] == f"ss{n}")), text))
        if "1" not in element.product:
            assert found.equals(bt.proj(element.product, element.irrep, left, right))
        else:
            assert found.equals(bt.asym(left, right) if left else 1)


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
