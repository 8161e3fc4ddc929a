"""Whether relations have solutions, and what may be divided by in using them.

Relations with no solution would prove every claim, so they are examined first. A solution is sought
at random (`evidence/`), and a contradiction is sought among their consequences: one that holds no
unknown, and is not zero. If h(a,b) is traceless and equals g(a,b), the trace gives 0 = 4.
"""

from collections.abc import Sequence
from contextlib import suppress
from functools import lru_cache, partial
from typing import NamedTuple

from ...core.diagram import Diagram, Leg
from ...core.errors import BirdtracksError, UndecidedError
from ...core.scalar import ONE, Scalar
from ...core.sums import Sum, Term
from ...core.typeset import TEXT
from ..evidence.field import Field, in_some_field
from ..evidence.trials import Trial, symbolic_groups, tied_trials
from ..identities import vanishes_identically
from ..reduce import ordered, with_values
from ..scope import Scope
from ..vectors import vectors_in
from .closure import Closure, Source, matchers_for
from .constraints import Constraints, parameters_in
from .relation import is_unknown, unknowns_in

_MOST_ROWS = 300


class Outlook(NamedTuple):
    """What is known of the solutions of some constraints."""

    generic: bool  # they exist for general values of all symbols, so these can be divided by
    doubt: str = ""  # why nonlinear relations seem to have none
    refuted: bool = False  # they surely have none
    zeros: tuple[str, ...] = ()  # the tensors that they seem to leave no value but zero


def listing(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if names[1:] else names[0]


class Contradiction(BirdtracksError):
    def __init__(self, constraints: Constraints, consequence: str = "") -> None:
        names = constraints.names
        beside = " with the kinematics" if constraints.kinematics else ""
        super().__init__(
            f"{listing(names)} {'are' if names[1:] else 'is'} inconsistent{beside}: "
            f"{consequence or 'the equations have no solution'}"
        )


def require_no_contradiction(closure: Closure, constraints: Constraints, scope: Scope) -> None:
    """Relations may tie free symbols to each other, but none is zero, and kinematics are generic."""
    for constant in closure.constants():
        free = parameters_in(scope, constant) - _tied(constraints)
        if vectors_in(constant) or (free and any(len(c) > 1 for c, _ in constant.terms)):
            continue
        with suppress(UndecidedError):
            if not vanishes_identically(constant, scope):
                factor = constant.terms[0].coefficient
                shown = f"it follows that {TEXT.term(factor)[1]} is 0" if factor.symbols else ""
                raise Contradiction(constraints, shown)


def _tied(constraints: Constraints) -> set[str]:
    return {name for equation in constraints.kinematics for name in equation.symbols}


def is_number(value: Scalar) -> bool:
    return not value.symbols


def _refute(constraints: Constraints, scope: Scope) -> None:
    """Seek a consequence that is false among those that the relations' own terms lead to."""

    def normal(tensor: Sum) -> Sum:
        return with_values(ordered(tensor, scope.bare), scope)

    for zero in map(normal, constraints.sums):
        matchers = matchers_for(constraints.relations, zero, normal, scope, attach=False)
        closure = Closure([Source(n, m.instances) for n, m in matchers.items()], normal, is_number)
        closure.grow(zero if unknowns_in(zero) else Sum(), _MOST_ROWS)
        closure.grow(Sum.scalar(ONE), _MOST_ROWS)
        for _, diagram in zero.terms:
            if closed := closed_up(diagram):
                closure.grow(normal(closed), _MOST_ROWS)
        require_no_contradiction(closure, constraints, scope)


def closed_up(diagram: Diagram) -> Sum | None:
    """One term with its legs joined in pairs, if they can be."""
    waiting: list[Leg] = []
    renaming = {}
    for leg in diagram.legs:
        if mate := next((other for other in waiting if other.port == leg.port.mate), None):
            waiting.remove(mate)
            renaming[leg.name] = mate.name
        else:
            waiting.append(leg)
    return None if waiting else Sum(diagram.legs, (Term(ONE, diagram),)).renamed(renaming)


def _sampled(
    constraints: Constraints, scope: Scope, trial: Trial, field: Field
) -> tuple[Outlook | None, bool]:
    """What a solution shows, if one is found; and whether all were sought."""
    from ..evidence.general import GeneralSolution
    from ..evidence.witness import may_lack_real_points, search_for

    solution = GeneralSolution([], constraints, scope, trial, field)
    if may_lack_real_points(solution) and not trial.sizes:
        search = search_for(constraints, scope, {})
        if search and not search.has_a_solution():
            return None, False
    best = None
    for point in solution.points():
        best = point if best is None or not solution.zeros_at(point) else best
        if not solution.zeros_at(best):
            break
    if best is None:
        return None, solution.is_whole
    linear = not any(layer.cuts for layer in solution.layers)
    generic = linear and not solution.moved_symbols and not solution.zeros_at(best)
    unknowns = (unknown for layer in solution.layers for unknown in layer.unknowns)
    zeros = {unknown.symbol for unknown in unknowns if not any(best.tensors[unknown])}
    sure = solution.is_whole and trial.decisive
    return Outlook(generic and solution.is_whole, zeros=tuple(sorted(zeros)) if sure else ()), sure


@lru_cache(maxsize=64)
def outlook(constraints: Constraints, scope: Scope, seek_zeros: bool = False) -> Outlook:
    """Raises an error if linear relations contradict each other. Others only get a doubt: a sum
    over spins, written as a rule, has no solution, and is still a fair way to rewrite."""
    try:
        return _outlook(constraints, scope, seek_zeros)
    except Contradiction as error:
        if constraints.are_linear:
            raise
        return Outlook(False, error.cause, refuted=True)


def _outlook(constraints: Constraints, scope: Scope, seek_zeros: bool) -> Outlook:
    from ..evidence.witness import search_for

    terms = [diagram for zero in constraints.sums for _, diagram in zero.terms]
    degrees = {sum(map(is_unknown, diagram.vertices)) for diagram in terms}
    parameters = parameters_in(scope, *constraints.sums)
    groups = symbolic_groups([], constraints, scope)
    if degrees == {1} and not parameters and (groups or not seek_zeros):
        return Outlook(generic=True)
    known, whole = None, False
    with suppress(BirdtracksError):
        trial = tied_trials([], constraints, scope)[0]
        known, whole = in_some_field(partial(_sampled, constraints, scope, trial), constraints.sums)
    # Where every term holds an unknown, zero is a solution.
    if 0 in degrees and (groups or not known):
        _refute(constraints, scope)
    if known or 0 not in degrees or groups:
        return known or Outlook(False)
    if whole and not parameters:
        raise Contradiction(constraints)
    search = search_for(constraints, scope, {})
    if search and not search.has_a_solution():
        names = listing(constraints.names)
        return Outlook(
            False, f"no values were found that satisfy {names}, which seems to be inconsistent"
        )
    return Outlook(False)
