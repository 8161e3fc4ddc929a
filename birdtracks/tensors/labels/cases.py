"""A tensor with free labels, for each of their values.

A claim with free labels holds if it does for every value, and there are many: five for a bilinear,
and up to six more for each irrep in a product. So the rules that hold for all values go first, and
may leave fewer labels. In sigma(i)*sigma(i)*line(j; x,x) they remove i, and leave 5 cases of 25.
"""

from collections.abc import Iterator
from dataclasses import replace

from ...algebra.relations.relation import unknowns_in
from ...algebra.scope import Cases, Scope
from ...core.progress import report
from ...core.sums import Bracket, Sum
from ...core.vertex import Vertex
from ...rewrite.derivation import Step
from ...rewrite.rule import Rule, Stage
from ...rewrite.strategy import exhaust, first_match
from .rules import label_bubble, label_loop, label_orthogonality, sign_squared
from .vertices import Labelled, LabelSum, assignments, free_labels, instantiate

_FOR_ALL_VALUES = label_loop, label_orthogonality, label_bubble, sign_squared


def _shrunk(tensor: Sum) -> Sum:
    """The rules for labelled lines spare most of the work for each of the many values."""

    def inside(vertex: Vertex) -> Sum | None:
        if not isinstance(vertex, LabelSum):
            return None
        return Sum.vertex(replace(vertex, inner=_shrunk(vertex.inner)))

    return exhaust(tensor.distributed().substituted(inside), _FOR_ALL_VALUES)


def label_cases(tensor: Sum) -> Cases | None:
    if not (labels := free_labels(tensor)):
        return None

    def tensors() -> Iterator[Sum]:
        small = _shrunk(tensor)
        every = assignments(free_labels(small), {})
        for done, values in enumerate(every):
            report("trying labels", done, len(every))
            yield instantiate(small, values)

    return Cases(min(labels).name, tensors())


def inside_label_sums(tensor: Sum, scope: Scope, values: bool) -> Iterator[Step]:
    """A rule on a labelled tensor can match in a sum over labels only before it is written out."""

    def rewritten(tensor: Sum, rule: Rule) -> Sum:
        def inside(vertex: Vertex) -> Sum | None:
            if not isinstance(vertex, Bracket):
                return None
            inner = rewritten(vertex.inner, rule)
            if isinstance(vertex, LabelSum):
                flat = inner.distributed()
                if any(first_match(diagram, [rule]) for _, diagram in flat.terms):
                    inner = exhaust(flat, [rule])
            if inner == vertex.inner:
                return None
            return Sum.vertex(replace(vertex, inner=inner)) if inner.terms else inner

        return tensor.substituted(inside)

    rules = [rule for rule in scope.own_rules if rule.stage is Stage.USER]
    for rule in rules if any(isinstance(v, LabelSum) for v in tensor.all_vertices) else ():
        if (new := rewritten(tensor, rule)) != tensor:
            yield Step(rule.name, tensor := new)


def within_irreps(tensor: Sum) -> Iterator[Sum]:
    """Vanishing sums that keep each labelled tensor within its irrep. A relation on the labelled
    line says nothing of the rest of its vector lines."""
    for vertex in sorted(unknowns_in(tensor), key=repr):
        if isinstance(kind := vertex.ports[0].kind if vertex.ports else None, Labelled):
            for values in assignments(kind.symbol.family, {}):
                projected = instantiate(Sum.vertex(vertex, ["x"]), values)
                for whole in unknowns_in(projected):
                    yield projected - Sum.vertex(whole, projected.names)
