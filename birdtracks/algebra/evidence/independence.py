"""Linear relations among tensors, as explicit values show them.

The values of the tensors at one random point are a row of numbers, and a linear relation among the
tensors holds in every such row. So rows of full rank prove them independent. The rows must share
their symbols and scalar products, since the coefficients of a relation may depend on those.

To find relations, each diagram is multiplied by each monomial up to some degree. The null space of
the rows then gives the coefficients modulo the prime, from which exact numbers are recovered.
"""

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from functools import partial

from ...core.errors import BirdtracksError
from ...core.progress import report
from ...core.scalar import ONE, ZERO, Scalar
from ...core.sums import Sum
from ..relations.constraints import Constraints, parameters_in
from ..relations.relation import Unknown
from ..scope import Scope
from ..vectors import scalar_product, vectors_in
from .field import Field, in_some_field, random_number
from .general import GeneralSolution
from .kinematics import Parameters
from .point import Point
from .trials import Trial
from .witness import search_for

_PATIENCE = 2  # points in a row that add nothing to the rank
_MOST_COLUMNS, _MOST_DEGREE = 260, 4


def _reflected(parameters: Parameters) -> Parameters:
    """Its scalar products are the same, but ε of vectors, which is no coefficient, is not."""
    return parameters.moved({n: [*v[:-1], -v[-1]] for n, v in parameters.vectors.items()})


def _points_that_share_parameters(
    tensors: Sequence[Sum], solution: GeneralSolution, trial: Trial
) -> Iterator[Callable[[], Iterable[Point]]]:
    first = next((point for point in solution.points() if not solution.zeros_at(point)), None)
    if first:
        both = [first.parameters, _reflected(first.parameters)][
            : 1 + bool(first.parameters.vectors)
        ]
        yield lambda: [point for parameters in both for point in solution.points_at(parameters)]
    elif trial.tied and (search := search_for(solution.constraints, solution.scope, trial.sizes)):
        for point in search.exact_points(tensors, solution.space):
            yield partial(_redrawn, point)


def _redrawn(point: Point) -> list[Point]:
    return [Point(point.space, point.parameters, point.tensors)]


def are_independent(
    tensors: Sequence[Sum], constraints: Constraints, scope: Scope, trials: Sequence[Trial]
) -> bool:
    """True if values show it, over the rational functions of symbols and scalar products."""
    every = [*tensors, *constraints.sums]
    # With no parameter but dimensions that stay symbols, all trials add to one rank.
    shared = not parameters_in(scope, *every)

    def work(field: Field) -> bool:
        rows: list[list[int]] = []
        symbols = {name: random_number() for name in scope.sizes_in(trials[0].sizes, ())}
        for trial in trials:
            solution = GeneralSolution(tensors, constraints, scope, trial, field)
            solution.given = symbols | solution.given
            rows = rows if not trial.tied else []
            for draw in _points_that_share_parameters(tensors, solution, trial):
                rows, idle = rows if shared else [], 0
                while idle < _PATIENCE:
                    count = len(rows)
                    for point in draw():
                        report("testing independence", len(rows), len(tensors))
                        row = [point.value(tensor) for tensor in tensors]
                        if field.matrix([*rows, row]).rank() > len(rows):
                            rows.append(row)
                        if len(rows) == len(tensors):
                            return True
                    idle = 0 if len(rows) > count else idle + 1
        return False

    with suppress(ZeroDivisionError, BirdtracksError):
        return not tensors or in_some_field(work, every)
    return False


def _monomials(names: Sequence[str], degree: int) -> list[Scalar]:
    choices = (itertools.combinations_with_replacement(names, n) for n in range(degree + 1))
    return [Scalar.monomial(Counter(chosen)) for chosen in itertools.chain(*choices)]


def found_relations(
    diagrams: Sequence[Sum], constraints: Constraints, scope: Scope, trial: Trial
) -> Iterator[list[list[Scalar]]]:
    """Combinations that vanish on the general solution, with polynomial coefficients of a degree
    that rises from one list to the next."""
    every = [*diagrams, *constraints.sums]
    vectors = sorted(vectors_in(*every))
    dots = [scalar_product(*pair) for pair in itertools.combinations_with_replacement(vectors, 2)]
    values = [scope.values.get(name, Scalar.symbol(name)) for name in dots]
    entries = [v.symbols for t in every for v in t.all_vertices if isinstance(v, Unknown)]
    plain = (parameters_in(scope, *every) - set(vectors)).union(*entries)
    names = sorted({*plain, *(name for value in values for name in value.symbols)})
    held = [Sum.scalar(Scalar.symbol(name)) for name in names]

    def work(monomials: Sequence[Scalar], field: Field) -> list[list[Scalar]]:
        solution = GeneralSolution([*diagrams, *held], constraints, scope, trial, field)
        rows: list[list[int]] = []
        for _ in range(len(diagrams) * len(monomials) + _PATIENCE):
            report("seeking relations", len(rows))
            points = [point for point in solution.points() if not solution.zeros_at(point)]
            if not points or not solution.is_whole:
                return []
            for point in points:
                factors = [point.number(monomial) for monomial in monomials]
                rows.append([v * f for v in map(point.value, diagrams) for f in factors])
        matrix, rank = field.matrix(rows).rref()
        pivots = {next(n for n, v in enumerate(r) if v): r for r in matrix.tolist()[:rank]}
        combinations = []
        for free in (n for n in range(len(rows[0])) if n not in pivots):
            numbers = {n: field.exact(-int(row[free])) for n, row in pivots.items() if row[free]}
            if None not in numbers.values():
                parts = [ZERO] * len(diagrams)
                for n, number in {**numbers, free: ONE}.items():
                    parts[n // len(monomials)] += monomials[n % len(monomials)] * (number or ZERO)
                combinations.append(parts)
        return combinations

    for degree in range(_MOST_DEGREE + 1 if names else 1):
        monomials = _monomials(names, degree)
        if degree and len(monomials) * len(diagrams) > _MOST_COLUMNS:
            return
        yield in_some_field(partial(work, monomials), every)
