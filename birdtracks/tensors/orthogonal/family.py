"""What the orthogonal groups bring to the notation and the algebra."""

from ...algebra.scope import Call, Family, Syntax, line_syntax
from ...algebra.vectors import dot
from ...core.errors import BirdtracksError
from ...core.vertex import Vertex
from ...rewrite.lines import distribute, loop
from .epsilon import Epsilon, epsilon_pair, schouten, split_bar


def _syntax(name: str) -> Syntax:
    def build(call: Call) -> Vertex:
        kind = call.scope.vector
        if kind.dimension.integer is None:
            raise BirdtracksError(
                f"{name} does not exist in {kind.group}: it has one leg for each dimension, so it "
                "needs a group such as SO(3,1) or SO(3)"
            )
        call.expect(
            kind.dimension.integer, usage=f"with one index for each dimension of {kind.group}"
        )
        return Epsilon(kind, name == "epst")

    return Syntax(name, f"{name}(a,b,c,d)", build)


EPSILON = Family(
    "The Levi-Civita tensor", (_syntax("eps"), _syntax("epst")), (epsilon_pair, split_bar, schouten)
)


LINES = Family(
    "Lines and vectors", (line_syntax("g", "g(a,b)", "vector"),), (loop, dot, distribute)
)
