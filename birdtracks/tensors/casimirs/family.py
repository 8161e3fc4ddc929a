"""What `colour G` brings to the notation and the algebra."""

from collections.abc import Sequence

from ...algebra.hooks import Deciding, NormalForm, Palette, Shortening
from ...algebra.reduce import automatic_rules, with_values
from ...algebra.scope import Call, Family, Scope, Syntax
from ...core.errors import BirdtracksError
from ...core.scalar import Scalar
from ...core.sums import Sum, numbers
from ...core.vertex import Vertex
from ...rewrite.rule import Rule
from ...rewrite.strategy import exhaust
from ..colour.group import colour_group, gluon_kind
from ..colour.identities import may_meet_identities
from .closed import colour_factor
from .group import AnySimpleGroup
from .invariants import constant, name_invariant, unfold_symmetrized
from .loops import absorb_generator, commute, commute_anywhere, symmetrize, trace_casimir
from .shrinking import casimir, dsym_as_trace, self_energy, triangle
from .trees import ON_LOOPS, invariance
from .vertices import GLUON, QUARK, Symmetrized, SymmetrizedProduct, trace

_HIGHEST_RANK_UNFOLDED = 6


def _trace(irrep: str) -> Syntax:
    def build(call: Call) -> Vertex | Sum:
        call.expect(count := max(3, sum(call.shape)))
        legs = Sum.of([trace(gluon_kind(call.scope), QUARK, numbers(count))]).legs
        made = Sum.of([trace(gluon_kind(call.scope), irrep, numbers(count))], legs)
        return made.terms[0].diagram.vertices[0] if made.terms else made

    return Syntax(f"d{irrep}", f"d{irrep}(a,b,c,e), with three or more gluons", build, soft=True)


def _product(name: str, usage: str, irrep: str) -> Syntax:
    def build(call: Call) -> Vertex:
        if call.shape[0] < 2:
            raise BirdtracksError(f"{name} takes two or more gluons; it is written {usage}")
        call.expect(call.shape[0], 2 if irrep == GLUON else 0)
        return SymmetrizedProduct(gluon_kind(call.scope), irrep, call.shape[0])

    return Syntax(name, usage, build, soft=True)


def _is_needed(scope: Scope) -> bool:
    return not colour_group(scope).is_classical


def _commuted(tensor: Sum, scope: Scope) -> Sum:
    return (
        exhaust(tensor, [*automatic_rules(scope), commute_anywhere])
        if _is_needed(scope)
        else tensor
    )


def _symmetrized(tensor: Sum, scope: Scope, thorough: bool, before: NormalForm) -> Sum:
    form = before(tensor, scope, thorough)
    if not colour_group(scope).is_generic:
        return form
    return with_values(exhaust(form, [*automatic_rules(scope), *ON_LOOPS, invariance]), scope)


def _group(keyword: str, name: str, sizes: Sequence[Scalar]) -> AnySimpleGroup | None:
    return AnySimpleGroup() if name == "G" and not sizes else None


CASIMIRS = Family(
    "Any simple group",
    (
        _trace(QUARK),
        _trace(GLUON),
        _product("symT", "symT(a,b), inside chain(...) or tr(...)", QUARK),
        _product("symf", "symf(a,b; x,y)", GLUON),
    ),
    (
        casimir,
        triangle,
        self_energy,
        dsym_as_trace,
        absorb_generator,
        commute,
        trace_casimir,
        symmetrize,
        invariance,
        name_invariant,
        colour_factor,
    ),
    automatic=_is_needed,
    group=_group,
    constant=lambda name, scope: constant(name, colour_group(scope)),
    hooks=(
        Deciding(normal_form=_symmetrized),
        Shortening(shorter_forms={commute.name: _commuted}),
        Palette(
            lambda scope: (
                {"dF": "dF(a1,a2,a3)", "dA": "dA(a1,a2,a3,a4)"} if scope.has_constants else {}
            )
        ),
    ),
)


def _unfolding(tensor: Sum, scope: Scope) -> Sequence[Rule]:
    """The identities of a small group hold among plain generators."""
    ranks = [vertex.count for vertex in tensor.all_vertices if isinstance(vertex, Symmetrized)]
    useful = ranks and max(ranks) <= _HIGHEST_RANK_UNFOLDED and may_meet_identities(tensor, scope)
    return [unfold_symmetrized] if useful else []


SYMMETRIZED = Family(
    "Symmetrized generators",
    rules=(unfold_symmetrized,),
    hooks=(Shortening(identities=_unfolding),),
)
