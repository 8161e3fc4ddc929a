"""The names of Dirac matrices in the notation."""

from collections.abc import Callable

from ...algebra.momenta import Momentum
from ...algebra.scope import Call, Scope, Syntax
from ...core.errors import BirdtracksError
from ...core.vertex import Vertex
from ..orthogonal.group import VectorKind, vector_kind
from .matrices import BILINEAR_LEGS, AntiGamma, Bilinear, Gamma, Gamma5, State


def dirac_kind(scope: Scope) -> VectorKind:
    kind = vector_kind(scope)
    if not kind.lorentzian and kind.dimension.integer is not None:
        raise BirdtracksError(
            f"γ matrices need SO(3,1) or SO(d): spinor lines here have four components, which "
            f"does not fit {kind.group} in general. Work in SO(d), and put the dimension in last "
            f"with subs(..., d = {kind.group.size})"
        )
    return kind


def _gamma(call: Call) -> Vertex:
    call.expect(1)
    return Gamma(dirac_kind(call.scope))


def _gamma5(call: Call) -> Vertex:
    call.expect()
    vector_kind(call.scope).require_lorentz("gamma5")
    return Gamma5(vector_kind(call.scope))


def _anti_gamma(call: Call) -> Vertex:
    call.expect(max(1, sum(call.shape)))
    return AntiGamma(dirac_kind(call.scope), call.shape[0])


def bilinear_number(text: str) -> int:
    if text not in ("0", "1", "2", "3", "4"):
        raise BirdtracksError(
            f"a bilinear is 0, 1, 2, 3 or 4, or a label declared with 'labels'; '{text}' is neither"
        )
    return int(text)


def bilinear(call: Call) -> Vertex:
    number = bilinear_number(call.head[0].text() if call.head else "")
    call.expect(BILINEAR_LEGS[number], head=1)
    if number > 2:
        vector_kind(call.scope).require_lorentz(f"{call.syntax.name}({number}) holds gamma5, which")
    return Bilinear(dirac_kind(call.scope), number, call.syntax.name == "Gammabar")


def _state(anti: bool) -> Callable[[Call], Vertex]:
    def build(call: Call) -> Vertex:
        call.expect(head=2)
        vector = call.head[0].vector().distributed().collected()
        momentum = Momentum.of(vector)
        state = State(dirac_kind(call.scope), momentum, call.head[1].scalar(), anti)
        state.check(call.scope)
        return state

    return build


SYNTAX = (
    Syntax("gamma", "gamma(a), inside chain(...) or tr(...)", _gamma),
    Syntax("gamma5", "gamma5", _gamma5, bare=True),
    Syntax("agamma", "agamma(a,b,c)", _anti_gamma),
    Syntax("particle", "particle(p,m)", _state(False), head=True),
    Syntax("antiparticle", "antiparticle(p,m)", _state(True), head=True),
)
