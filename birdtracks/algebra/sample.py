"""Random vectors and symbols that meet the kinematics, modulo a large prime."""

import random
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from flint import fmpz

from ..core.errors import UndecidedError
from ..core.names import natural_key
from ..core.scalar import ONE, Scalar
from .scope import Scope
from .vectors import dot_name, dot_vectors

PRIME_BITS = 192
_PRIMES, _ATTEMPTS = 80, 8
_LINES_TRIED = 12
_MOST_BRANCHES = 64

_random = random.SystemRandom()


def random_prime() -> int:
    while True:
        candidate = _random.getrandbits(PRIME_BITS) | 1 << PRIME_BITS | 1
        if fmpz(candidate).is_probable_prime():
            return candidate


def random_number() -> int:
    return _random.getrandbits(PRIME_BITS)


class Sample(NamedTuple):
    vectors: dict[str, list[int]]
    values: dict[str, Scalar]


class _NoRoot(Exception):
    """A square root is missing modulo the prime; another draw may have it."""


def _undecided(reason: str) -> UndecidedError:
    return UndecidedError(f"this cannot be decided: {reason}")


def _conditions(scope: Scope, vectors: set[str]) -> tuple[list[Scalar], dict[str, Scalar]]:
    """What the kinematics ask of the vectors. An equation that just names a symbol asks nothing."""
    equations, pending = [], {s: scope.values[s] for s in scope.kinematics}
    while ready := [symbol for symbol in pending if vectors.issuperset(dot_vectors(symbol))]:
        for symbol in ready:
            equations.append(Scalar.symbol(symbol) - pending.pop(symbol))
            vectors.update(name for own in equations[-1].symbols for name in dot_vectors(own))
    conditions, solved = [], dict[str, Scalar]()
    for equation in equations:
        equation = equation.substitute(solved)
        for name in (name for name in equation.symbols if not dot_vectors(name)):
            slope = equation.top.get((1, ((name, 1),)))
            value = slope and Scalar.symbol(name) - equation / Scalar({(1, ()): slope})
            if value is not None and not equation.bottom and name not in value.symbols:
                solved = {key: old.substitute({name: value}) for key, old in solved.items()}
                solved[name] = value
                break
        else:
            conditions.append(equation)
    return [condition.substitute(solved) for condition in conditions], solved


def samples(
    scope: Scope,
    vectors: Iterable[str],
    symbols: Iterable[str],
    metric: Sequence[int],
    given: Mapping[str, Scalar],
) -> tuple[int, list[Sample]]:
    """A prime, and a sample on each branch of the general vectors that meet the kinematics."""
    names = set(vectors)
    conditions, solved = _conditions(scope, names)
    wanted = {*symbols, *(name for own in (*conditions, *solved.values()) for name in own.symbols)}
    free = {name for name in wanted if not dot_vectors(name)} - solved.keys() - given.keys()
    order = sorted(names, key=natural_key)
    for _ in range(_PRIMES):  # the kinematics may ask for a root that one prime does not have
        prime = random_prime()
        for _ in range(_ATTEMPTS):
            start = Sample({}, {name: Scalar.of(random_number()) for name in free} | dict(given))
            try:
                found = _branches(start, order, conditions, metric, prime, wanted)
            except _NoRoot:
                continue
            for sample in found:
                sample.values.update(
                    {n: value.substitute(sample.values) for n, value in solved.items()}
                )
            return prime, found
    raise _undecided("no vectors were found that meet the kinematics")


def _branches(
    start: Sample,
    order: Sequence[str],
    conditions: Sequence[Scalar],
    metric: Sequence[int],
    prime: int,
    wanted: set[str],
) -> list[Sample]:
    """Each vector in turn meets the conditions that hold no later one."""
    found = [start]
    for place, name in enumerate(order):
        later = set(order[place + 1 :])
        own = [c for c in conditions if name in (used := _vectors(c)) and not used & later]
        found = [new for old in found for new in _extended(old, name, own, metric, prime, wanted)]
        if len(found) > _MOST_BRANCHES:
            raise _undecided("the kinematics leave the vectors too many separate solutions")
    return found


def _vectors(condition: Scalar) -> set[str]:
    return {name for symbol in condition.symbols for name in dot_vectors(symbol)}


def _affine(
    condition: Scalar, sample: Sample, name: str, metric: Sequence[int], prime: int
) -> list[int]:
    """The coefficients of v·v, of each component of the new vector v, and of one."""
    row = [0] * (len(metric) + 2)
    for (root, powers), number in Scalar(condition.top).substitute(sample.values).top.items():
        if root != 1 or sum(abs(power) for _, power in powers) > 1 or any(p < 0 for _, p in powers):
            raise _undecided("the kinematics are not rational and linear in the scalar products")
        value = int(number.p) * pow(int(number.q), -1, prime)
        others = [own for symbol, _ in powers for own in dot_vectors(symbol) if own != name]
        if others:
            for axis, (sign, entry) in enumerate(zip(metric, sample.vectors[others[0]]), 1):
                row[axis] += value * sign * entry
        else:
            row[0 if powers else -1] += value
    return [entry % prime for entry in row]


def _extended(
    sample: Sample,
    name: str,
    conditions: Sequence[Scalar],
    metric: Sequence[int],
    prime: int,
    wanted: set[str],
) -> list[Sample]:
    def dot(first: Sequence[int], second: Sequence[int]) -> int:
        return sum(sign * a * b for sign, a, b in zip(metric, first, second))

    pivots = _echelon([_affine(c, sample, name, metric, prime) for c in conditions], prime)
    quadric = pivots.pop(0, None)
    if len(metric) + 1 in pivots:
        raise _undecided(f"the kinematics of {name} do not fit into {len(metric)} dimensions")

    def solution(constant: int) -> list[int]:
        entries = [0, *(random_number() for _ in metric), constant]
        for pivot, row in pivots.items():
            entries[pivot] = (entries[pivot] - sum(a * b for a, b in zip(row, entries))) % prime
        return entries[1:-1]

    def on_quadric(row: Sequence[int]) -> list[list[int]]:
        for _ in range(_LINES_TRIED):
            base, step = solution(1), solution(0)
            slopes = [sum(a * b for a, b in zip(row[1:], own)) for own in (base, step)]
            terms = (
                dot(step, step),
                2 * dot(base, step) + slopes[1],
                dot(base, base) + slopes[0] + row[-1],
            )
            roots = _roots([term % prime for term in terms], prime)
            if roots:
                # With no other condition the quadric is one piece, and one point on it is enough.
                roots = roots if pivots or len(metric) < 3 or any(row[1:-1]) else roots[:1]
                return [[(a + root * b) % prime for a, b in zip(base, step)] for root in roots]
        if len(pivots) == len(metric):
            raise _undecided(f"the kinematics of {name} do not fit into {len(metric)} dimensions")
        raise _NoRoot

    found = []
    for entries in on_quadric(quadric) if quadric else [solution(1)]:
        vectors = sample.vectors | {name: entries}
        symbols = {dot_name(name, other): own for other, own in vectors.items()}
        dots = {s: ONE * dot(entries, own) for s, own in symbols.items() if s in wanted}
        found.append(Sample(vectors, sample.values | dots))
    return found


def _echelon(rows: Sequence[list[int]], prime: int) -> dict[int, list[int]]:
    pivots: dict[int, list[int]] = {}

    def less(row: list[int], pivot: int, other: list[int]) -> list[int]:
        return [(a - row[pivot] * b) % prime for a, b in zip(row, other)]

    for row in rows:
        for pivot, other in pivots.items():
            row = less(row, pivot, other)
        if any(row):
            pivot = next(n for n, entry in enumerate(row) if entry)
            scale = pow(row[pivot], -1, prime)
            row = [entry * scale % prime for entry in row]
            pivots = {n: less(old, pivot, row) for n, old in pivots.items()} | {pivot: row}
    return pivots


def _roots(quadratic: Sequence[int], prime: int) -> list[int]:
    a, b, c = quadratic
    if not a:
        return [-c * pow(b, -1, prime) % prime] if b else [0] * (not c)
    square = (b * b - 4 * a * c) % prime
    if square and pow(square, prime // 2, prime) != 1:
        return []
    root = int(fmpz(square).sqrtmod(prime))
    return list({(sign * root - b) * pow(2 * a, -1, prime) % prime for sign in (1, -1)})
