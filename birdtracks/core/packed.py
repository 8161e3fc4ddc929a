"""Long scalars that stay in FLINT through sums, products and printing."""

from __future__ import annotations

import itertools
import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any

from flint import fmpq_mpoly_ctx

from .errors import DivisionError
from .limits import require
from .names import natural_key
from .polynomial import (
    UNIT,
    Polynomial,
    Powers,
    add_into,
    invert_powers,
    lowest_powers,
    multiply_powers,
    multiply_roots,
)
from .progress import report
from .scalar import ONE, Scalar
from .symbols import Radical

PACKED_FROM = 9  # monomials
_PLAIN = re.compile(r"[\w(),'~]+", re.ASCII)
_WIDE = 24  # symbols; the cost of moving to another ring grows as their square


class NamedRing:
    """FLINT's polynomials in some symbols, whose terms print in the order of ours."""

    def __init__(self, symbols: tuple[str, ...]) -> None:
        self.symbols = symbols
        # FLINT takes only ASCII names, and its text is parted at the operators.
        self.names = [str(s) if _PLAIN.fullmatch(s) else f"${n}$" for n, s in enumerate(symbols)]
        self.context = fmpq_mpoly_ctx.get(tuple(self.names or ["$"]), "deglex")
        self.generators = dict(zip(symbols, self.context.gens()))
        self.zero, self.one = self.context.constant(0), self.context.constant(1)
        self.slots = {symbol: n for n, symbol in enumerate(symbols)}

    def polynomials(self, terms: Polynomial, shift: Powers = ()) -> dict[int, Any]:
        """For each square root, what goes with it, times the monomial `shift`."""
        parts: dict[int, dict[tuple[int, ...], Any]] = {}
        for (root, powers), number in terms.items():
            exponents = [0] * self.context.nvars()
            for symbol, power in (*powers, *shift):
                exponents[self.slots[symbol]] += power
            parts.setdefault(root, {})[tuple(exponents)] = number
        return {root: self.context.from_dict(part) for root, part in parts.items()}

    def terms(self, parts: Mapping[int, Any], shift: Powers = ()) -> Polynomial:
        terms: Polynomial = {}
        for root, part in parts.items():
            used = sorted(
                (s, n) for n, (s, top) in enumerate(zip(self.symbols, part.degrees())) if top > 0
            )
            for exponents, number in zip(part.monoms(), part.coeffs()):
                powers = tuple([(symbol, int(exponents[n])) for symbol, n in used if exponents[n]])
                terms[root, multiply_powers(shift, powers)] = number
        return terms

    def symbols_in(self, polynomial: Any) -> list[str]:
        return [s for s, degree in zip(self.symbols, polynomial.degrees()) if degree > 0]

    def powers(self, monomial: Any) -> Powers:
        return tuple(sorted((s, int(n)) for s, n in zip(self.symbols, monomial.degrees()) if n))

    def fraction(self, scalar: Scalar) -> tuple[Mapping[int, Any], Any]:
        """What is above for each square root, and what is below."""
        if isinstance(scalar, Packed):
            return {r: self._moved(p, scalar.ring) for r, p in scalar.above.items()}, self._moved(
                scalar.below, scalar.ring
            )
        shift = tuple((name, -power) for name, power in lowest_powers(scalar.top) if power < 0)
        below = (
            self.polynomials(scalar.bottom or ONE.top, shift)[1]
            if shift or scalar.bottom
            else self.one
        )
        return self.polynomials(scalar.top, shift), below

    def _moved(self, polynomial: Any, old: NamedRing) -> Any:
        if old is self:
            return polynomial
        # A symbol that this ring lacks does not occur.
        places = {n: self.slots[s] for n, s in enumerate(old.symbols) if s in self.slots}
        return polynomial.project_to_context(self.context, mapping=places)

    def scalar(self, above: Mapping[int, Any], below: Any = None, coprime: bool = False) -> Scalar:
        above = {root: part for root, part in above.items() if not part.is_zero()}
        below = self.one if below is None or not above else below
        if not coprime and not below.is_constant():
            common = reduce(lambda a, b: a if a.is_one() else a.gcd(b), above.values(), below)
            if not common.is_one():
                above, below = {root: part / common for root, part in above.items()}, below / common
        if not below.is_one() and (lead := max(zip(below.monoms(), below.coeffs()))[1]) != 1:
            above, below = {root: part / lead for root, part in above.items()}, below / lead
        packed = Packed(self, above, below)
        return packed if len(packed) >= PACKED_FROM else Scalar(packed.top, packed.bottom)


@lru_cache(maxsize=256)
def _ring(symbols: frozenset[str]) -> NamedRing:
    return NamedRing(
        tuple(sorted(symbols, key=lambda s: (hasattr(s, "comes_last"), natural_key(s))))
    )


def ring_of(symbols: Iterable[str]) -> NamedRing:
    return _ring(frozenset(symbols))


def _common_ring(scalars: Sequence[Scalar]) -> NamedRing:
    rings = {scalar.ring for scalar in scalars if isinstance(scalar, Packed)}
    plain = {name for s in scalars if not isinstance(s, Packed) for name in s.symbols}
    if len(rings) == 1 and plain <= (ring := next(iter(rings))).generators.keys():
        return ring
    return ring_of(plain.union(*(ring.symbols for ring in rings)))


def sum_of(polynomials: Sequence[Any]) -> Any:
    """Pair by pair, so that a long sum is not copied for each term."""
    while len(polynomials) > 1:
        pairs = zip(polynomials[::2], polynomials[1::2])
        polynomials = [*(a + b for a, b in pairs), *polynomials[len(polynomials) // 2 * 2 :]]
    return polynomials[0]


def _product(first: Any, second: Any) -> Any:
    if first.is_one() or second.is_one():
        return second if first.is_one() else first
    if min(len(first), len(second)) > 1:
        require("terms", len(first) * len(second) // 2_000, "a low estimate of a product's terms")
    product = first * second
    require("terms", len(product), "the number of terms of a polynomial")
    return product


class Packed(Scalar):
    """The sum of sqrt(root) * above[root], over `below`. `top` and `bottom` are made when asked for."""

    __slots__ = ("_symbols", "above", "below", "ring")
    is_packed = True

    def __init__(self, ring: NamedRing, above: Mapping[int, Any], below: Any) -> None:
        self.ring, self.above, self.below, self._hash = ring, above, below, None
        self._symbols: list[str] | None = None

    def __getattr__(self, name: str) -> Any:
        if name not in ("top", "bottom"):
            raise AttributeError(name)
        monomial = self.below.term_content()
        if name == "top":
            self.top = self.ring.terms(self.above, invert_powers(self.ring.powers(monomial)))
            return self.top
        self.bottom = self.ring.terms({1: self.below / monomial}) if len(self.below) > 1 else None
        return self.bottom

    @staticmethod
    def sum_with(scalars: Sequence[Scalar]) -> Scalar:
        """Over one denominator, so that only one long numerator is cancelled."""
        ring = _common_ring(scalars)
        by_below: dict[str, tuple[Any, dict[int, list[Any]]]] = {}
        for above, below in map(ring.fraction, scalars):
            parts = by_below.setdefault("" if below.is_one() else str(below), (below, {}))[1]
            for root, part in above.items():
                parts.setdefault(root, []).append(part)
        common = ring.one
        for below, _ in by_below.values():
            common = _product(common, below / common.gcd(below))
        total: dict[int, Any] = {}
        for done, (below, parts) in enumerate(by_below.values()):
            report("adding fractions", done, len(by_below))
            for root, summands in parts.items():
                part = _product(sum_of(summands), common / below)
                total[root] = total[root] + part if root in total else part
                require("terms", len(total[root]), "the number of terms of a polynomial")
        return ring.scalar(total, common)

    @property
    def rational(self) -> None:
        return None

    @property
    def symbols(self) -> list[str]:
        if self._symbols is None:
            degrees = zip(*(part.degrees() for part in (*self.above.values(), self.below)))
            self._symbols = [s for s, powers in zip(self.ring.symbols, degrees) if max(powers) > 0]
        return self._symbols

    @property
    def roots(self) -> Collection[int]:
        return self.above.keys()

    @property
    def denominator(self) -> Scalar:
        return self.ring.scalar({1: self.below})

    def numbers(self) -> Iterable[Any]:
        return itertools.chain(*(part.coeffs() for part in self.above.values()))

    def at(self, values: Mapping[str, int]) -> tuple[Scalar, Scalar]:
        """The numbers above and below."""
        point = [values.get(symbol, 0) for symbol in self.ring.symbols]
        numbers = (((root, ()), part(*point)) for root, part in self.above.items())
        return Scalar(add_into({}, numbers)), Scalar(add_into({}, [(UNIT, self.below(*point))]))

    def some_monomials(self) -> Iterable[Powers]:
        ends = (part.monomial(n) for part in self.above.values() for n in (0, len(part) - 1))
        return (tuple((s, int(n)) for s, n in zip(self.ring.symbols, end) if n) for end in ends)

    def by_powers(self, symbol: str) -> dict[int, Scalar]:
        """What multiplies each power of a symbol. There is no sum below."""
        if symbol not in self.symbols:
            return {0: self}
        generator, parts = self.ring.generators[symbol], dict[int, dict[int, Any]]()
        shift = int(self.below.degrees()[self.ring.slots[symbol]])
        for root, rest in self.above.items():
            for power in range(rest.degrees()[self.ring.slots[symbol]] + 1):
                rest, part = divmod(rest, generator)
                if part:
                    parts.setdefault(power - shift, {})[root] = part
        below = self.below / generator**shift
        return {power: self.ring.scalar(above, below) for power, above in parts.items()}

    def __len__(self) -> int:
        return sum(map(len, self.above.values()))

    def __bool__(self) -> bool:
        return True

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Scalar) or len(self) != len(other):
            return False
        ring = _common_ring([self, other])
        return ring.fraction(self) == ring.fraction(other)

    __hash__ = Scalar.__hash__

    def __neg__(self) -> Scalar:
        return self * -1

    def __add__(self, other: Scalar | int | Fraction) -> Scalar:
        return self.sum_with([self, Scalar.of(other)]) if other else self

    __radd__ = __add__

    def __mul__(self, other: Scalar | int | Fraction) -> Scalar:
        other = Scalar.of(other)
        if len(other) == 1 and not other.bottom and UNIT in other.top:
            number = other.top[UNIT]
            scaled = {root: part * number for root, part in self.above.items() if number != 1}
            return Packed(self.ring, scaled, self.below) if scaled else self
        ring = _common_ring([self, other])
        (first, below), (second, other_below) = ring.fraction(self), ring.fraction(other)
        total: dict[int, Any] = {}
        for (one, part), (another, other_part) in itertools.product(first.items(), second.items()):
            whole, root = multiply_roots(one, another)
            product = _product(part, other_part * whole)
            total[root] = total[root] + product if root in total else product
        result = ring.scalar(total, _product(below, other_below))
        return result.with_plain_radicals() if Radical in map(type, ring.symbols) else result

    __rmul__ = __mul__

    def flipped(self) -> Scalar:
        above = {root: -part if root < 0 else part for root, part in self.above.items()}
        return Packed(self.ring, above, self.below)

    def _with_values(self, values: Mapping[str, Scalar]) -> Scalar:
        values = self._with_radicands(values)
        used = {name: values[name] for name in self.symbols if name in values} if values else {}
        if not used:
            return self
        new = {name for value in used.values() for name in value.symbols}
        in_place = len(self.ring.symbols) >= _WIDE and new <= self.ring.slots.keys() - used.keys()
        # Otherwise a symbol that is replaced leaves the ring, which keeps the exponents short.
        ring = self.ring if in_place else ring_of(set(self.symbols) - used.keys() | new)
        images = {name: ring.fraction(value) for name, value in used.items()}
        top = Scalar.total(
            _substituted(part, self.ring, ring, images, in_place) * Scalar.sqrt(root)
            for root, part in self.above.items()
        )
        bottom = _substituted(self.below, self.ring, ring, images, in_place)
        if not bottom:
            raise DivisionError("division by zero: a denominator is 0 here")
        return (top.with_plain_radicals() if Radical.in_use else top) / bottom


def _substituted(
    polynomial: Any,
    old: NamedRing,
    ring: NamedRing,
    images: Mapping[str, tuple[Mapping[int, Any], Any]],
    in_place: bool,
) -> Scalar:
    """FLINT puts polynomials in. For a value with roots or a denominator, Horner's rule does,
    and also in place, where no value holds a symbol that is replaced."""
    degrees = dict(zip(old.symbols, polynomial.degrees()))
    for name, (above, below) in images.items():
        if degrees[name] > 0 and (in_place or above.keys() - {1} or not below.is_one()):
            value, coefficients = ring.scalar(above, below), []
            while not polynomial.is_zero():
                polynomial, rest = divmod(polynomial, old.generators[name])
                coefficients.append(_substituted(rest, old, ring, images, in_place))
            return reduce(lambda total, next_: total * value + next_, reversed(coefficients))
    if in_place:
        return ring.scalar({1: polynomial})
    if polynomial.is_constant():
        return ring.scalar({1: ring.one * polynomial.leading_coefficient()})
    targets = [
        images[name][0].get(1, ring.zero)
        if name in images
        else ring.generators.get(name, ring.zero)
        for name in old.symbols
    ]
    return ring.scalar({1: polynomial.compose(*targets, ctx=ring.context)})
