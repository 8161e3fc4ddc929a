"""What colour brings to the notation and the algebra."""

from collections.abc import Callable

from ...algebra.scope import Call, Family, Syntax, line_syntax
from ...core.vertex import Vertex
from .basis import in_colour_basis, trace_basis
from .exports import COLOUR_EXPORTS
from .group import Generator, gluon_kind, unitary_group
from .identities import colour_identities, generators_on
from .rules import (
    colour_completeness,
    colour_cycle,
    generator_product,
    generators_joined,
    gluons_to_quarks,
    jacobi,
    quark_bubble,
    quark_triangle,
    traceless,
)
from .textbook import COLOUR_TEXTBOOK
from .vertices import ThreeGluons


def _generator(call: Call) -> Vertex:
    call.expect(1 if call.shape == (1,) else 3)
    return Generator(gluon_kind(call.scope))


def _three_gluons(sign: int) -> Callable[[Call], Vertex]:
    def build(call: Call) -> Vertex:
        call.expect(3)
        return ThreeGluons(gluon_kind(call.scope), sign)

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
        jacobi,
    ),
    samples=lambda _: {
        "quark": "delta(i1,i2)",
        "gluon": "delta_adj(a1,a2)",
        "T": "T(a1,i1,i2)",
        "f": "f(a1,a2,a3)",
        "d": "dsym(a1,a2,a3)",
    },
    group=unitary_group,
    normal_form=in_colour_basis,
    basis=trace_basis,
    shorter_forms={"generator_product": generators_joined},
    identities=colour_identities,
    attachments=generators_on,
    textbook=COLOUR_TEXTBOOK,
    exports=COLOUR_EXPORTS,
)
