"""Each built-in vertex against the oracle: its components, conjugate, symmetries and expansions."""

import itertools
import json

import numpy as np
import pytest
from oracle import components, same_components
from oracle_arrays import BILINEAR_LEGS, IRREPS, irreps_in, product_of

import birdtracks as bt

VALUES = {"p": [1, 2, -1, 3], "q": [2, 0, 1, -1], "k": [-1, 1, 2, 2], "m": 3}
SETUP = "vectors p, q, k; "


def lines_of(product):
    """Both sides of a projector. Vectors close some legs of the large ones."""
    return {0: ("a,b", "c,e"), 1: ("a,b,c", "e,p,q"), 2: ("a,b,c,p", "e,q,k,p")}[product.count("6")]


def bilinears(numbers):
    for name, number in itertools.product(("Gamma", "Gammabar"), numbers):
        yield f"chain(r,{name}({number}{['', '; a', '; a,b'][BILINEAR_LEGS[number]]}),s)"


IN_ANY_DIMENSION = [
    "g(a,b)",
    "g(a,a)",
    "sym(a; b)",
    "sym(a,b; c,e)",
    "asym(a,b; c,e)",
    "sym(a,b,c; e,p,q)",
    "asym(a,b,c; e,p,q)",
    "chain(r,s)",
    "tr()",
    "chain(r,gamma(a),s)",
    *(f"chain(r,agamma({','.join('abc'[:count])}),s)" for count in (2, 3)),
    *bilinears(range(3)),
    "generator(x; a,b)*clebsch(4x4,6; c,e; x)",
    *(
        text.format(product, irrep, *lines_of(product))
        for product in IRREPS
        for irrep in IRREPS[product]
        for text in ("proj({0},{1}; {2}; {3})", "clebsch({0},{1}; {2}; x)*clebsch({0},{1}; {3}; x)")
    ),
]
COLOUR = ["T(a,i,j)", "f(a,b,c)", "dsym(a,b,c)", "delta(i,j)", "delta_adj(a,b)", "delta_adj(a,a)"]
VERTICES = [
    *IN_ANY_DIMENSION,
    *(f"group SO(d); {text}" for text in IN_ANY_DIMENSION),
    "eps(a,b,c,e)",
    "epst(a,b,c,e)",
    *(
        f"group SO({len(own)}); {name}({','.join(own)})"
        for name in ("eps", "epst")
        for own in ("ab", "abc", "abce")
    ),
    "chain(r,gamma5,s)",
    "chain(r,agamma(a,b,p,q),s)",
    *bilinears((3, 4)),
    "chain(r,particle(p - 2*q,m),s)",
    "chain(r,antiparticle(p/3,2*m),s)",
    *COLOUR,
    *(f"group SU({size}); {text}" for size in (2, 4) for text in COLOUR),
    "fundamental i; sym(i,j; l,n)",
    "fundamental i; asym(i,j,h; l,n,o)",
    "group SU(2); adjoint a; asym(a,b; c,e)",
    "spinor r; sym(r,s; t,u)",
    *(f"colour {group}; form(i,j)" for group in ("SO(5)", "Sp(4)", "G2")),
    "colour G2; form(i,j,l)",
    "colour SU(3); eps_fund(i,j,l)",
    "colour SU(3); chain(i,symT(a,b),j)",
    "colour SU(3); symf(a,b; c,e)",
    "colour SU(3); dF(a,b,c)",
    *(
        f"{('ket', 'bra')[(n + flip) % 2]}({'st'[flip]},{i},{j},{irrep}; "
        f"{','.join(['', 'a', 'pq', 'pqk', 'pqkq'][BILINEAR_LEGS[i] + BILINEAR_LEGS[j]])}; r,s,t,u)"
        for n, (i, j) in enumerate(itertools.product(range(5), repeat=2))
        for irrep in irreps_in(product_of(i, j))
        for flip in (0, 1)
    ),
]


def given(text):
    """SO(d) is taken in three dimensions, where a factor 4 cannot stand in for d."""
    size = 3 if "SO(d)" in text else 4
    values = {name: own[:size] if name != "m" else own for name, own in VALUES.items()}
    if "SO(d)" in text:
        values["d"] = size
    return values if "SU(" in text or "colour" in text else values | {"N": 3}


@pytest.mark.parametrize("text", VERTICES)
def test_components(text):
    vertex = bt.parse(SETUP + text)
    found = vertex.components(**given(text)).astype(complex)
    wanted = components(vertex, **given(text))
    assert found.shape == wanted.shape
    assert np.allclose(found, wanted, rtol=0, atol=1e-9)


@pytest.mark.parametrize("text", VERTICES)
def test_conjugate(text):
    """The complex conjugate, with γ0 on each spinor leg in SO(3,1)."""
    vertex = bt.parse(SETUP + text)
    wanted = components(vertex).conj()
    for axis, leg in enumerate(json.loads(vertex.to_json())["legs"]):
        if leg["kind"] == "spinor" and "SO(d)" not in text:
            wanted = (wanted.swapaxes(axis, -1) * [1, 1, -1, -1]).swapaxes(axis, -1)
    assert np.allclose(components(vertex.conjugate()), wanted, rtol=0, atol=1e-9)


@pytest.mark.parametrize("text", VERTICES)
def test_expansion(text):
    vertex = bt.parse(SETUP + text)
    expanded = vertex.expand()
    assert same_components(vertex, expanded)
    if "SO(d)" in text:
        assert same_components(vertex, expanded, d=3 if "chain" in text else 5)


@pytest.mark.parametrize(
    "template",
    [
        "sym({},{}; {},{})",
        "asym({},{}; {},{})",
        "epst({},{},{},{})",
        "f({},{},{})",
        "dsym({},{},{})",
        "generator(x; {},{})",
        "chain(r,agamma({},{},{}),s)",
        "chain(r,Gamma(2; {},{}),s)",
        *(f"proj(4x4,{irrep}; {{}},{{}}; {{}},{{}})" for irrep in IRREPS["4x4"]),
        *(f"ket(s,1,3,{irrep}; {{}},{{}}; r,s,t,u)" for irrep in IRREPS["4x4"]),
        *(
            text.format(product, irrep, ",".join(["{}"] * count), ",".join("uvwx"[:count]))
            for product in IRREPS
            for count in [2 + product.count("6")]
            for irrep in IRREPS[product]
            for text in ("clebsch({},{}; {}; z)", "proj({},{}; {}; {})", "proj({0},{1}; {3}; {2})")
        ),
    ],
)
def test_the_declared_symmetries_are_those_of_the_array(template):
    names = "abce"[: template.count("{}")]
    vertex = bt.parse(template.format(*names))
    for order in itertools.permutations(names):
        other = vertex.rename(**dict(zip(names, order)))
        for own in (vertex, -vertex):
            assert (other == own) == same_components(other, own), order


@pytest.mark.parametrize(
    ("product", "irrep"), [(product, irrep) for product in IRREPS for irrep in IRREPS[product]]
)
def test_a_clebsch_gordan_vertex_is_an_orthonormal_basis_of_its_irrep(product, irrep):
    """The basis is free, so it is compared through the projector that it spans."""
    left, right = (",".join(own[: 2 + product.count("6")]) for own in ("abce", "hjkl"))
    basis = bt.parse(f"clebsch({product},{irrep}; {left}; x)").components().astype(complex)
    metric = bt.parse(f"line({product},{irrep}; x,y)").components().astype(complex)
    projector = components(bt.parse(f"proj({product},{irrep}; {left}; {right})"))
    assert np.array_equal(abs(metric), np.eye(int(irrep.rstrip("ab"))))
    assert np.allclose(np.tensordot(basis @ metric, basis, (-1, -1)), projector)
    assert bt.parse(f"line({product},{irrep}; x,x)").value() == len(metric)
