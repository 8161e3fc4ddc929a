"""The sweep takes each kind of vertex apart into pieces with the right factors."""

import pytest
from oracle import same_components, vanishes

import birdtracks as bt


@pytest.mark.parametrize(
    "text",
    [
        "group SO(d); sym(a,b; c,e)*asym(c,h; j,k)*sym(j,e; a,b)*g(h,k)",
        "group SO(d); asym(a,b,c; e,h,j)*sym(j,k; c,k)*asym(e,h; b,a)*sym(x; x)",
        "fundamental i, j, k; sym(i,j,k; l,m,n)*asym(l,o; i,o)*sym(m,n; j,k)",
        "group SO(d); sym(a,b; c,e)*asym(c,h; j,h)*sym(j,e; a,x)*sym(x; b)",
        "tr(T(a),T(b),T(a),T(b))",
        "tr(T(a),T(b),T(c))*f(a,b,c)",
        "tr(T(a),T(b),T(c))*dsym(a,b,c)",
        "f(a,x,y)*f(b,y,z)*f(c,z,x)*f(a,b,c)",
        "dsym(a,x,y)*dsym(b,y,z)*f(c,z,x)*f(a,b,c)",
        "adjoint a; asym(a,b; c,e)*f(a,b,x)*f(c,e,x)",
        "f(a,x,y)*f(b,y,z)*T(z,i,k)*T(x,k,j)",
    ],
)
def test_a_sweep_keeps_components(text):
    start = bt.parse(text)
    assert not vanishes(start)
    swept = start.apply("sweep") if start.matches("sweep") else start.expand()
    assert same_components(start, swept)
    assert same_components(start, swept, d=3, N=4)
    assert same_components(start, start.normal_form())
