"""What the orthogonal groups bring to the notation and the algebra."""

from collections.abc import Sequence

from ...algebra.hooks import Deciding, Exporting, Palette, Reducing, Shortening, Textbook
from ...algebra.scope import Call, Family, Scope, Syntax, line_syntax
from ...algebra.vectors import dot
from ...core.errors import BirdtracksError
from ...core.sums import Sum
from ...core.vertex import Vertex
from ...rewrite.lines import distribute, loop
from ...rewrite.rule import Rule
from .epsilon import Epsilon, as_plain_epsilon, epsilon_pair, schouten, split_bar
from .exports import ORTHOGONAL_EXPORTS
from .group import orthogonal_group, vector_kind
from .normal_form import has_a_lone_term, schouten_basis, straightened_form
from .textbook import ORTHOGONAL_TEXTBOOK


def _syntax(name: str) -> Syntax:
    def build(call: Call) -> Vertex:
        kind = vector_kind(call.scope)
        if kind.dimension.integer is None:
            raise BirdtracksError(
                f"{name} does not exist in {kind.group}: it has one leg for each dimension, so it "
                "needs a group such as SO(3,1) or SO(3); on quark lines, use eps_fund"
            )
        usage = f"with one index for each dimension of {kind.group}; on quark lines, use eps_fund"
        call.expect(kind.dimension.integer, usage=usage)
        return Epsilon(kind, name == "epst")

    return Syntax(name, f"{name}(a,b,c,d)", build)


def _schouten_if_useful(tensor: Sum, scope: Scope) -> Sequence[Rule]:
    """It can shorten only a sum that holds more than half of its terms."""
    many = 2 * len(tensor.terms) > (scope.vector.group.size or 0) + 1
    return [schouten] if many and any(isinstance(v, Epsilon) for v in tensor.all_vertices) else []


def _epsilons(scope: Scope) -> dict[str, str]:
    legs = ",".join(f"a{n}" for n in range(scope.vector.group.size or 0))
    return {"ε̃": f"epst({legs})", "ε": f"eps({legs})"}


EPSILON = Family(
    "The Levi-Civita tensor",
    (_syntax("eps"), _syntax("epst")),
    (epsilon_pair, split_bar, schouten),
    hooks=(
        Reducing(before_sweep=(epsilon_pair,)),
        Deciding(plain_vertex=lambda v: as_plain_epsilon(v) if isinstance(v, Epsilon) else None),
        Shortening(identities=_schouten_if_useful),
        Palette(_epsilons),
    ),
)


LINES = Family(
    "Lines and vectors",
    (line_syntax("g", "g(a,b)", "vector"),),
    (loop, dot, distribute),
    group=orthogonal_group,
    hooks=(
        Reducing(before_sweep=(loop,)),
        Deciding(
            normal_form=straightened_form, basis=schouten_basis, plainly_not_zero=has_a_lone_term
        ),
        Textbook(ORTHOGONAL_TEXTBOOK),
        Exporting(ORTHOGONAL_EXPORTS),
        Palette(lambda scope: {"line": "g(a1,a2)"} | {p: f"{p}(a1)" for p in scope.vectors}),
    ),
)
