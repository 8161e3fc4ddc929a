"""What colour brings to the notation and the algebra."""

from collections.abc import Callable

from ...algebra.scope import Call, Family, Syntax, line_syntax
from ...core.vertex import Vertex
from .group import Adjoint, Generator
from .rules import (
    colour_completeness,
    colour_cycle,
    generator_product,
    gluons_to_quarks,
    quark_bubble,
    quark_triangle,
    traceless,
)
from .vertices import ThreeGluons


def _generator(call: Call) -> Vertex:
    call.expect(1 if call.shape == (1,) else 3)
    return Generator(Adjoint(call.scope.unitary))


def _three_gluons(sign: int) -> Callable[[Call], Vertex]:
    def build(call: Call) -> Vertex:
        call.expect(3)
        return ThreeGluons(Adjoint(call.scope.unitary), sign)

    return build


COLOUR = Family(
    "Colour",
    (
        Syntax("T", "T(a,i,j), or T(a) inside tr(...)", _generator),
        Syntax("f", "f(a,b,c)", _three_gluons(-1)),
        Syntax("dsym", "dsym(a,b,c)", _three_gluons(1)),
        line_syntax("delta", "delta(i,j)", "fundamental"),
        line_syntax("delta_adj", "delta_adj(a,b)", "adjoint"),
    ),
    (
        traceless,
        quark_bubble,
        colour_cycle,
        colour_completeness,
        gluons_to_quarks,
        quark_triangle,
        generator_product,
    ),
)
