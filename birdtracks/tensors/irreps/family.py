"""What irreps bring to the notation and the algebra."""

from ...algebra.scope import Call, Family, Syntax
from ...core.diagram import line_of
from ...core.vertex import Line, Vertex
from .projectors import Projector, check_irrep
from .rules import (
    bubble,
    insert_irreps,
    make_projector,
    project_twice,
    schur,
    theta,
    unfold_generator,
    unfold_projector,
)
from .vertices import Clebsch, Irrep, Rotation


def named_irrep(call: Call) -> Irrep:
    if len(call.head) != 2:
        call.expect(head=2)
    product, irrep = (word.text() for word in call.head)
    check_irrep(product, irrep, call.scope.vector)
    return Irrep(product, irrep, call.scope.vector)


def proj(call: Call) -> Vertex:
    kind = named_irrep(call)
    vertex = Projector(kind.product, kind.irrep, kind.vector)
    call.expect(vertex.size, vertex.size, head=2)
    return vertex


def clebsch(call: Call) -> Vertex:
    vertex = Clebsch(named_irrep(call))
    call.expect(vertex.size, 1, head=2)
    return vertex


def line(call: Call) -> Line:
    kind = named_irrep(call)
    call.expect(2, head=2)
    return line_of(kind)


def _generator(call: Call) -> Vertex:
    call.expect(1, 2)
    return Rotation(call.scope.vector)


PROJECTORS = Family(
    "Projectors and irreps",
    (Syntax("generator", "generator(x; a,b)", _generator),),
    (
        project_twice,
        theta,
        bubble,
        make_projector,
        unfold_projector,
        unfold_generator,
        schur,
        insert_irreps,
    ),
)
