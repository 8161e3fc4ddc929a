"""Terms that hold a state, and yet are the same for every one.

The spin vector ū γ^a γ5 u depends on the spin, but its square is −4m². A term that does not depend
on a state equals its average over all states, and that is known: for k copies of a state that has n
components, and k of its conjugate, it is the sum over the k! ways to join them by spin sums, over
n (n + 1) ... (n + k − 1). So the average is the candidate, and a verdict says if it is equal.
"""

import itertools
import math
from collections.abc import Iterator

from ...algebra.decide import is_zero
from ...algebra.reduce import reduced, with_values
from ...algebra.scope import Scope
from ...core.diagram import Diagram
from ...core.scalar import ONE
from ...core.sums import Product, Sum, product_of
from .spin_sums import count_of, projector_of
from .vertices import External, externals_in

_MOST_COPIES = 3


def _average(diagram: Diagram, state: External, scope: Scope) -> Sum | None:
    """None if a phase is left, or with fewer than two copies, for which the rules suffice."""
    plain, starred = (
        [n for n, vertex in enumerate(diagram.vertices) if vertex == wanted]
        for wanted in (state, state.mirrored)
    )
    if not 1 < len(plain) == len(starred) <= _MOST_COPIES:
        return None
    projector, rest = projector_of(state, scope), diagram.without(plain + starred)
    weight = 1 / math.prod((count_of(state) + k for k in range(len(plain))), start=ONE)

    def joined(order: tuple[int, ...]) -> Iterator[Product]:
        yield weight, rest
        for pair in zip(plain, order):
            yield projector.as_product({leg: diagram.indices(n)[0] for leg, n in zip("01", pair)})

    orders = itertools.permutations(starred)
    return Sum.of((product_of(joined(order)) for order in orders), diagram.legs)


def without_idle_states(tensor: Sum, scope: Scope) -> Sum:
    """The whole sum is tried first, since its terms may depend on a state where it does not."""
    for state in externals_in(tensor):
        averages = {d: found for _, d in tensor.terms if (found := _average(d, state, scope))}
        terms = [term for term in tensor.terms if term.diagram in averages]
        for chosen in [terms, *([term] for term in terms if terms[1:])] if terms else ():
            new = sum((averages[d].scaled(c) for c, d in chosen), Sum(tensor.legs))
            change = with_values(reduced(new, scope), scope) - Sum(tensor.legs, tuple(chosen))
            if is_zero(change, scope, persist=False):
                tensor = (tensor + change).collected()
                if chosen is terms:
                    break
    return tensor
