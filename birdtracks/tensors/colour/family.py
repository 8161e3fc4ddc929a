"""What colour brings to the notation and the algebra."""

from collections.abc import Callable

from ...algebra.hooks import Deciding, Exporting, Palette, Reducing, Relating, Shortening, Textbook
from ...algebra.scope import Call, Family, Scope, Syntax, line_syntax
from ...core.errors import BirdtracksError
from ...core.vertex import Vertex
from .basis import has_no_basis, in_colour_basis, trace_basis
from .exports import COLOUR_EXPORTS
from .forms import (
    ORIENTING,
    eps_fund_pair,
    eps_fund_schouten,
    form_pair,
    reverse_loop,
    through_form,
)
from .group import Form, Fundamental, Generator, colour_group, gluon_kind
from .identities import colour_identities, generators_on
from .named import SpecialUnitary, group_called
from .rules import (
    colour_completeness,
    colour_cycle,
    generator_product,
    generators_joined,
    gluons_to_quarks,
    jacobi,
    no_dsym,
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


def _epsilon(call: Call) -> Vertex:
    group = colour_group(call.scope)
    if not isinstance(group, SpecialUnitary) or not group.size:
        raise BirdtracksError(
            f"eps_fund does not exist in {group}: it has one leg for each colour, so it needs a "
            "group such as 'colour SU(3)'"
        )
    call.expect(group.size, usage=f"with one index for each colour of {group}")
    return Form(Fundamental(group), group.size)


def _form(call: Call) -> Vertex:
    group = colour_group(call.scope)
    if not group.form_sign:
        raise BirdtracksError(
            f"{group} keeps no form; SO(N), Sp(N) and G2 do. For a tensor of your own, declare it "
            "with 'tensor form(a,b)'"
        )
    size = 3 if group.has_three_form and call.shape == (3,) else 2
    call.expect(size)
    return Form(Fundamental(group), size)


def _forms(scope: Scope) -> dict[str, str]:
    legs = ",".join(f"i{n}" for n in range(min(colour_group(scope).size or 0, 8)))
    rows = {"ω": "form(i1,i2)", "φ": "form(i1,i2,i3)", "ε colour": f"eps_fund({legs})"}
    return rows | {f"{name} conjugate": f"conj({text})" for name, text in rows.items()}


COLOUR = Family(
    "Colour",
    (
        Syntax("T", "T(a,i,j), or T(a) inside tr(...)", _generator),
        Syntax("f", "f(a,b,c)", _three_gluons(-1)),
        Syntax("dsym", "dsym(a,b,c)", _three_gluons(1)),
        line_syntax("delta", "delta(i,j)", "fundamental"),
        line_syntax("delta_adj", "delta_adj(a,b)", "adjoint"),
        Syntax("eps_fund", "eps_fund(i,j,k)", _epsilon, soft=True),
        Syntax("form", "form(i,j)", _form, soft=True),
    ),
    (
        traceless,
        no_dsym,
        quark_bubble,
        form_pair,
        eps_fund_pair,
        colour_cycle,
        colour_completeness,
        gluons_to_quarks,
        quark_triangle,
        generator_product,
        jacobi,
        through_form,
        reverse_loop,
        eps_fund_schouten,
    ),
    group=group_called,
    hooks=(
        Reducing(ordering=ORIENTING),
        Deciding(normal_form=in_colour_basis, basis=trace_basis, is_loose=has_no_basis),
        Shortening(
            shorter_forms={"generator_product": generators_joined}, identities=colour_identities
        ),
        Relating(attachments=generators_on),
        Textbook(COLOUR_TEXTBOOK),
        Exporting(COLOUR_EXPORTS),
        Palette(
            lambda scope: (
                {
                    "quark": "delta(i1,i2)",
                    "gluon": "delta_adj(a1,a2)",
                    "T": "T(a1,i1,i2)",
                    "f": "f(a1,a2,a3)",
                    "d": "dsym(a1,a2,a3)",
                }
                | _forms(scope)
            )
        ),
    ),
)
