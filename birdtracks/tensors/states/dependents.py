"""Users' tensors that stand for external states, as F does by F(a,b) -> k(a)*e(b) - k(b)*e(a)."""

from functools import lru_cache
from typing import NamedTuple

from ...algebra.assumptions import states_in
from ...algebra.relations.relation import Unknown, unknowns_in
from ...algebra.scope import Scope
from ...core.scalar import ONE
from ...core.sums import Sum
from ...rewrite.pattern import pattern_rule
from ...rewrite.rule import Rule


class Dependents(NamedTuple):
    states: dict[Unknown, frozenset[Unknown]]  # that each tensor holds
    rules: list[Rule]  # which write the tensors in their states


@lru_cache(maxsize=32)
def dependents(scope: Scope) -> Dependents:
    """A law makes tensors depend on states if it has terms with states, and terms with only those
    tensors. The direction of a rule does not matter."""
    found = Dependents({}, [])
    zeros = [zero for _, zero in scope.relations]
    if not states_in(*zeros):
        return found
    zeros += [zero.conjugate(scope.complex_symbols) for zero in zeros]
    pending = [zero.distributed().collected() for zero in zeros]
    while ready := [zero for zero in pending if states_behind(zero, found)]:
        pending = [zero for zero in pending if zero not in ready]
        for zero in ready:
            terms = [Sum(zero.legs, (term,)) for term in zero.terms]
            free = [term for term in terms if unknowns_in(term) and not states_behind(term, found)]
            found.states.update(dict.fromkeys(unknowns_in(*free), states_behind(zero, found)))
            if len(free) == 1 and len((lone := free[0].terms[0].diagram).factors) == len(
                lone.vertices
            ):
                rest = (zero - free[0]).collected().scaled(-ONE)
                found.rules.append(pattern_rule("states", free[0], rest, "", ""))
    return found


def states_behind(tensor: Sum, known: Dependents) -> frozenset[Unknown]:
    """Those in sight, and those that its tensors hold."""
    return states_in(tensor).union(*(known.states.get(v, ()) for v in unknowns_in(tensor)))
