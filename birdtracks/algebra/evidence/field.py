"""The integers modulo a large random prime, in which I and square roots have values.

Values there are exact and never grow. The prime is chosen so that −1, 2, 3, 5 and 7 are squares, and
again if another root turns out to be needed. Modulo 73, for a small example, I is 27 and sqrt(2) is 32.
"""

import math
import operator
import random
from collections.abc import Callable, Collection, Mapping, Sequence
from contextvars import ContextVar
from functools import reduce
from typing import Any, TypeVar

from flint import fmpq, fmpz, fmpz_mat, fmpz_mod_ctx, fmpz_mod_mat, fmpz_mod_poly_ctx

from ...core.errors import UndecidedError
from ...core.packed import Packed
from ...core.polynomial import Polynomial, multiply_roots
from ...core.scalar import Scalar
from ...core.sums import Sum

PRIME_BITS = 192
_PRIMES_TRIED = 80
_SMALL_ROOTS = frozenset((2, 3, 5, 7))

_TERMS_IN_A_SEED = 200
_random: ContextVar[random.Random] = ContextVar("random", default=random.Random(0))  # noqa: B039
T = TypeVar("T")


def random_number() -> int:
    return _random.get().getrandbits(PRIME_BITS)


class NoRoot(Exception):
    """A square root is missing modulo this prime. Its arguments are primes that must have one."""


class Field:
    def __init__(self, with_roots: Collection[int] = _SMALL_ROOTS) -> None:
        # By quadratic reciprocity, −1 and these primes are squares modulo a prime 1 + k·step.
        step = 4 * math.prod(with_roots)
        while not fmpz(prime := (random_number() | 1 << PRIME_BITS) * step + 1).is_probable_prime():
            pass
        self.prime = prime
        self.roots = {1: 1}
        self._context = fmpz_mod_ctx(prime)
        self.polynomial = fmpz_mod_poly_ctx(self._context)

    def sqrt(self, number: int) -> int | None:
        if number % self.prime and pow(number, self.prime // 2, self.prime) != 1:
            return None
        return int(fmpz(number % self.prime).sqrtmod(self.prime))

    def root(self, squarefree: int) -> int:
        """One fixed choice for each prime, so that products of roots come out right."""
        if squarefree not in self.roots:
            primes = [int(prime) for prime, _ in fmpz(squarefree).factor()]
            factors = [-1, *primes] if squarefree < 0 else primes
            value = math.prod(map(self.root, factors)) if factors[1:] else self.sqrt(squarefree)
            if value is None:
                raise NoRoot(squarefree)
            self.roots[squarefree] = value % self.prime
        return self.roots[squarefree]

    def inverse(self, number: int) -> int:
        if not number % self.prime:
            raise ZeroDivisionError
        return pow(number, -1, self.prime)

    def of(self, scalar: Scalar, values: Mapping[str, int] | None = None) -> int:
        if isinstance(scalar, Packed):
            above, below = scalar.at({name: (values or {})[name] for name in scalar.symbols})
            return self.of(above) * self.inverse(self.of(below)) % self.prime
        top = self._polynomial(scalar.top, values or {})
        if scalar.bottom:
            top *= self.inverse(self._polynomial(scalar.bottom, values or {}))
        return top % self.prime

    def _polynomial(self, terms: Polynomial, values: Mapping[str, int]) -> int:
        total, prime = 0, self.prime
        for (root, powers), number in terms.items():
            value = int(number.p) * self.root(root)
            if number.q != 1:
                value *= self.inverse(int(number.q))
            for name, power in powers:
                base = values[name] if power > 0 else self.inverse(values[name])
                value = value * (base if power == 1 else pow(base, abs(power), prime)) % prime
            total += value
        return total % prime

    def matrix(self, rows: Sequence[Sequence[int]]) -> Any:
        return fmpz_mod_mat(rows, self._context)

    def coefficients(self, values: Sequence[Any]) -> list[Any]:
        """Of the polynomial that takes these values, numbers or matrices, at 0, 1, 2, ..."""
        count = range(len(values))
        inverse = self.matrix([[t**n for n in count] for t in count]).inv().tolist()
        return [reduce(operator.add, (v * int(c) for v, c in zip(values, row))) for row in inverse]

    def all_roots(self, polynomial: Any) -> list[int] | None:
        """None if some lie outside the field."""
        roots = polynomial.roots() if polynomial.degree() > 0 else []
        whole = sum(count for _, count in roots) == polynomial.degree()
        return [int(root) for root, _ in roots] if whole else None

    def exact(self, number: int) -> Scalar | None:
        """The short combination of the roots in use that has this value, if there is one."""
        products = {1}
        for root in self.roots:
            products |= {multiply_roots(root, other)[1] for other in products}
        for roots in ([1], [1, -1], sorted(products, key=abs)[:8]):
            # Seek small integers with below·number = Σ above·root modulo the prime. They are a
            # short vector of this lattice, which LLL reduction finds.
            size = len(roots) + 1
            last = [-number, *map(self.root, roots)]
            rows = [
                [int(n == k) for k in range(size)] + [last[n] * self.prime] for n in range(size)
            ]
            shortest = fmpz_mat([*rows, [0] * size + [self.prime**2]]).lll().tolist()[0]
            below, *above, rest = map(int, shortest)
            small = max(map(abs, (below, *above))) ** size < self.prime >> 48
            if below and small and not rest:
                return Scalar.total(Scalar.sqrt(r) * a for r, a in zip(roots, above)) / below
        return None


def in_some_field(work: Callable[[Field], T], tensors: Sequence[Sum]) -> T:
    """Do the work again with another prime, while it lacks a square root. The random numbers are
    seeded by those in the tensors: so every run gives the same verdict, and no prime is known in
    advance."""
    terms = (term for tensor in tensors for term in tensor.parts[:_TERMS_IN_A_SEED])
    numbers = sorted(sum(coefficient.numbers(), fmpq()) for coefficient, _ in terms)
    token, with_roots = _random.set(random.Random(str(numbers))), _SMALL_ROOTS
    try:
        for _ in range(_PRIMES_TRIED):
            try:
                return work(Field(with_roots))
            except NoRoot as missing:
                with_roots |= set(missing.args)
    finally:
        _random.reset(token)
    raise UndecidedError("this cannot be decided: no vectors were found that meet the kinematics")
