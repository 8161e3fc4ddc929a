"""What explicit values say of a tensor."""

from collections.abc import Mapping
from contextlib import suppress
from enum import Enum
from functools import lru_cache, partial
from typing import Any

from ...core.errors import BirdtracksError, LimitError
from ...core.sums import Sum
from ..relations.constraints import Constraints
from ..relations.relation import unknowns_in
from ..scope import Scope
from .field import Field, in_some_field
from .general import GeneralSolution, space_for
from .search import Search
from .trials import Trial


class Finding(Enum):
    NOT_ZERO = "a witness"
    ZERO = "it vanishes at a random point of every branch of the general solution"
    PERHAPS_ZERO = "it is zero at the solutions that were found, but there may be others"
    NOTHING = "no explicit components were found for which it is not zero"
    NOT_REAL = "only complex vectors or false conjugates were found for which it is not zero"
    IF_ZERO = "it is zero wherever the relations have solutions other than zero, but not elsewhere"
    ONLY_ZERO = "it is not zero at the only solutions found, in which a tensor is zero"


@lru_cache(maxsize=32)
def _search(constraints: Constraints, scope: Scope, sizes: tuple[Any, ...]) -> Search | None:
    with suppress(LimitError):
        return Search(constraints, scope, dict(sizes))
    return None


def search_for(constraints: Constraints, scope: Scope, sizes: Mapping[str, int]) -> Search | None:
    """None if the system is too large."""
    return _search(constraints, scope.bare, tuple(sizes.items()))


def _is_real(tensor: Sum, solution: GeneralSolution, trial: Trial) -> bool:
    """Whether a witness modulo the prime, which is a complex one, stands for a real one. It does
    if only linear equations were solved. Where there is no real solution, nothing else is meant."""
    constraints, scope = solution.constraints, solution.scope
    given = scope.vector.group.size is not None
    unknowns = unknowns_in(tensor, *constraints.sums)
    paired = any(unknown.conjugate()[1] in unknowns for unknown in unknowns)
    curved = any(layer.cuts or not layer.is_general for layer in solution.layers)
    metric = solution.space.network.weights(scope.vector) if given else ()
    definite = given and all(weight > 0 for weight in metric)
    if not (paired and curved) and not (definite and solution.moved_vectors):
        kinematics = Constraints((), constraints.kinematics)
        search = search_for(kinematics, scope, {}) if given and kinematics.kinematics else None
        if not search or not search.is_thin:
            return True
    search = search_for(constraints, scope, trial.sizes)
    if search and definite and solution.moved_vectors and not search.solutions:
        return False
    return search is not None and not search.vanishes_at_solutions(tensor)


def _at_general_points(
    tensor: Sum, constraints: Constraints, scope: Scope, trial: Trial, field: Field
) -> Finding:
    solution = GeneralSolution([tensor], constraints, scope, trial, field)
    proper = degenerate = poles = 0
    for point in solution.points():
        try:
            value = point.value(tensor)
        except ZeroDivisionError:
            poles += 1
            continue
        if value and not solution.holds_at(point):
            solution.is_whole = False
        elif solution.zeros_at(point):
            degenerate += bool(value)
        elif value:
            return Finding.NOT_ZERO if _is_real(tensor, solution, trial) else Finding.NOT_REAL
        else:
            proper += 1
    if poles and not proper and not constraints.relations:
        raise BirdtracksError("division by zero: a denominator vanishes under these kinematics")
    if degenerate:
        return Finding.IF_ZERO if proper else Finding.ONLY_ZERO
    linear = not any(layer.cuts for layer in solution.layers)
    whole = proper and solution.is_whole and (linear or not trial.sizes)
    if whole and trial.decisive:
        return Finding.ZERO
    return Finding.PERHAPS_ZERO if proper else Finding.NOTHING


def at_general_points(tensor: Sum, constraints: Constraints, scope: Scope, trial: Trial) -> Finding:
    return in_some_field(partial(_at_general_points, tensor, constraints, scope, trial))


def has_an_exact_witness(tensor: Sum, constraints: Constraints, scope: Scope, trial: Trial) -> bool:
    """For relations that no sequence of linear systems solves."""
    search = search_for(constraints, scope, trial.sizes)

    if search is None:
        return False

    def work(field: Field) -> bool:
        space = space_for([tensor, *constraints.sums], scope, trial, field)
        for point in search.exact_points([tensor], space):
            with suppress(ZeroDivisionError):
                if point.value(tensor):
                    return True
        return False

    return in_some_field(work)
