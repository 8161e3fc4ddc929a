"""Whatever is done to a sum that is kept as polynomials, it is the same as done to its terms."""

import pickle

import pytest
from oracle import same_components

import birdtracks as bt
from birdtracks.algebra import packed_sum
from birdtracks.tensors.dirac.engine import steps

SETUP = "vectors p, q; complex z; tensor F(a,b); "
STARTS = [
    "group SO(d); " + SETUP + "tr(gamma(a),gamma(p)+m,gamma(b),gamma(q)+z,gamma(c),gamma(p-q)+m)/x",
    SETUP + "tr(1-z*gamma5,gamma(a),gamma(p)+m,gamma(b),gamma(q)+m,gamma(c),gamma(p))*T(e,i,j)",
    SETUP + "tr(gamma(a),gamma(p)+m,gamma(b),gamma(h),gamma(c),gamma(k),gamma(q))*F(h,k)*sqrt(2)",
]
OPERATIONS = {
    "sum": lambda r: r + r * r.context.parse("y/(1 + m)"),
    "symbol": lambda r: r.subs(m="y + 1"),
    "vector": lambda r: r.subs(p=r.context.symbol("p") + 2 * r.context.symbol("q")),
    "coefficient": lambda r: r.coefficient("m"),
    "pole": lambda r: (r * r.context.parse("1/m")).coefficient("1/m"),
    "scalar product": lambda r: r.coefficient("dot(p,q)"),
    "series": lambda r: (r * r.context.parse("1/(1 - m)")).series("m", 1),
    "collect": lambda r: r.collect("m"),
    "conjugate": lambda r: r.conjugate(),
    "joined legs": lambda r: r * r.context.parse("g(a,c)*q(b)"),
    "text": lambda r: r.context.parse(str(r)),
    "json": lambda r: bt.from_json(r.to_json()),
    "pickle": lambda r: pickle.loads(pickle.dumps(r)),
}


def both_ways(monkeypatch, text):
    monkeypatch.setattr(steps, "_is_worthwhile", lambda *_: True)
    plain = bt.parse(text).simplify()
    monkeypatch.setattr(packed_sum, "LONG", 1)
    packed = bt.parse(text).simplify()
    assert packed._tensor.is_packed
    assert not plain._tensor.is_packed
    return plain, packed


@pytest.mark.parametrize("text", STARTS)
@pytest.mark.parametrize("name", OPERATIONS)
def test_an_operation_does_not_see_the_packing(monkeypatch, text, name):
    plain, packed = both_ways(monkeypatch, text)
    found = OPERATIONS[name](packed).simplify()
    monkeypatch.undo()
    assert same_components(found, OPERATIONS[name](plain), d=4)


@pytest.mark.parametrize("text", STARTS)
def test_claims(monkeypatch, text):
    plain, packed = both_ways(monkeypatch, text)
    assert packed.equals(plain)
    assert not packed.equals(plain.subs(m=0))
    assert not packed.equals(-packed)


def test_a_long_result_is_never_taken_apart(monkeypatch):
    word = ",".join(f"gamma(a{n})" for n in range(8))
    start = bt.parse(f"group SO(d); vectors p, q; tr(gamma(p)+m,{word},gamma(q)+m)")
    terms_of = packed_sum._terms_of

    def only_of_zero(parts, *more):
        assert not parts
        return terms_of(parts, *more)

    monkeypatch.setattr(packed_sum, "_terms_of", only_of_zero)
    result = start.simplify()
    massless = (result + result).subs(m=0)
    assert massless.equals(2 * result.coefficient("m", 0))
    assert massless.equals(2 * result.series("m", 1))
    for style in ("text", "latex", "form", "mathematica"):
        text = massless.export(style)
        assert text.count(" + ") + text.count(" - ") == 945 - 1
