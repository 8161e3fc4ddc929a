"""Exact scalars: rational functions of symbols, over the rationals with I and square roots."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import Any, ClassVar

from flint import fmpq, fmpz

from .errors import BirdtracksError, DivisionError
from .limits import require
from .polynomial import (
    UNIT,
    Polynomial,
    Powers,
    add_into,
    cancel,
    invert_powers,
    lowest_powers,
    multiply,
    symbols_of,
)
from .symbols import Conjugate, Radical

_HASHED_IN_FULL = 8  # monomials; a longer scalar may be packed, and must hash alike
_ROOT_DIGITS = 40  # a square root needs its argument factored


class Scalar:
    """An immutable number or rational function. Equal values have equal representations."""

    __slots__ = ("_hash", "bottom", "top")
    is_packed: ClassVar[bool] = False

    def __init__(self, top: Polynomial, bottom: Polynomial | None = None) -> None:
        self.top = top
        self.bottom = bottom
        self._hash: int | None = None

    def __reduce__(self) -> Any:
        return Scalar, (self.top, self.bottom)  # a hash holds in one process only

    @staticmethod
    def of(value: Scalar | int | Fraction, denominator: int = 1) -> Scalar:
        if isinstance(value, Scalar):
            return value if denominator == 1 else value / denominator
        number = fmpq(value.numerator, value.denominator * denominator)
        return Scalar({UNIT: number} if number else {})

    @staticmethod
    def symbol(name: str) -> Scalar:
        return Scalar.monomial({name: 1})

    @staticmethod
    def monomial(powers: Mapping[str, int]) -> Scalar:
        return Scalar({(1, tuple(sorted(powers.items()))): fmpq(1)})

    @staticmethod
    def sqrt(value: int | Fraction) -> Scalar:
        radicand = value.numerator * value.denominator
        if not radicand:
            return ZERO
        root, whole = (-1 if radicand < 0 else 1), math.isqrt(abs(radicand))
        if whole * whole != abs(radicand):
            whole = 1
            for prime, power in fmpz(abs(radicand)).factor_smooth(20):
                if prime > 10**_ROOT_DIGITS:
                    raise BirdtracksError(f"sqrt takes numbers of up to {_ROOT_DIGITS} digits")
                for part, count in prime.factor():
                    whole *= int(part) ** (power * count // 2)
                    root *= int(part) ** (power * count % 2)
        return Scalar({(root, ()): fmpq(whole, value.denominator)})

    @staticmethod
    def total(scalars: Iterable[Scalar]) -> Scalar:
        """The sum, in time linear in the number of terms."""
        scalars = list(scalars)
        if len(scalars) == 1:
            return scalars[0]
        if packed := next((scalar for scalar in scalars if scalar.is_packed), None):
            return packed.sum_with(scalars)
        return Scalar.sum_with(scalars)

    @staticmethod
    def sum_with(scalars: Sequence[Scalar]) -> Scalar:
        """The sum of scalars, some of which may be of this class."""
        by_bottom: dict[Any, tuple[Polynomial, Polynomial | None]] = {}
        for scalar in scalars:
            key = scalar.bottom and frozenset(scalar.bottom.items())
            add_into(by_bottom.setdefault(key, ({}, scalar.bottom))[0], scalar.top.items())
        parts = [_fraction(top, bottom) for top, bottom in by_bottom.values()]
        return sum(parts[1:], parts[0]) if parts else ZERO

    @staticmethod
    def product(scalars: Iterable[Scalar], number: int = 1) -> Scalar:
        """Quick where most are monomials with no root."""
        value, powers, others = fmpq(number), dict[str, int](), []
        for scalar in scalars:
            if len(scalar) == 1 and not scalar.bottom:
                (((root, factor_powers), factor),) = scalar.top.items()
                if root == 1:
                    if factor != 1:
                        value *= factor
                    for name, power in factor_powers:
                        powers[name] = powers.get(name, 0) + power
                    continue
            others.append(scalar)
        monomial = tuple(sorted([item for item in powers.items() if item[1]]))
        first = Scalar({(1, monomial): value} if value else {})
        return math.prod(others, start=first.with_plain_radicals() if Radical.in_use else first)

    def with_plain_radicals(self) -> Scalar:
        """With the square of each root of a polynomial put in."""
        odd = (n for _, powers in self.top for n, p in powers if p != 1 and type(n) is Radical)
        if not any(odd):
            return self
        terms = []
        for (root, powers), number in self.top.items():
            plain = tuple(
                (n, 1 if type(n) is Radical else p)
                for n, p in powers
                if type(n) is not Radical or p % 2
            )
            squares = (n.radicand ** (p // 2) for n, p in powers if type(n) is Radical)
            terms.append(math.prod(squares, start=Scalar({(root, plain): number})))
        return Scalar.total(terms) / Scalar(self.bottom or ONE.top)

    @property
    def rational(self) -> Fraction | None:
        """The value as a fraction, if it is one."""
        if not self.top:
            return Fraction(0)
        if self.bottom or len(self.top) > 1 or UNIT not in self.top:
            return None
        return Fraction(int(self.top[UNIT].p), int(self.top[UNIT].q))

    @property
    def integer(self) -> int | None:
        value = self.rational
        return value.numerator if value is not None and value.denominator == 1 else None

    @property
    def symbols(self) -> list[str]:
        return symbols_of([self.top, self.bottom or {}])

    @property
    def denominator(self) -> Scalar:
        """What makes this a polynomial: the bottom, and the symbols with negative powers."""
        if not self.bottom and all(n > 0 for _, powers in self.top for _, n in powers):
            return ONE
        lowest = {name: -power for name, power in lowest_powers(self.top) if power < 0}
        return Scalar(self.bottom or ONE.top) * Scalar.monomial(lowest)

    @property
    def roots(self) -> Collection[int]:
        """The numbers whose square roots it holds, 1 among them."""
        return {root for root, _ in self.top}

    def numbers(self) -> Iterable[Any]:
        return self.top.values()

    def some_monomials(self) -> Iterable[Powers]:
        """Of the numerator, up to a common monomial; all, if that is cheap."""
        return (powers for _, powers in self.top)

    def parts(self) -> Iterator[tuple[Fraction, Scalar]]:
        """Pairs (rational, unit) that add up to the value; a unit has one monomial on top."""
        for monomial, number in self.top.items():
            yield Fraction(int(number.p), int(number.q)), Scalar({monomial: fmpq(1)}, self.bottom)

    def __len__(self) -> int:
        """The number of monomials on top."""
        return len(self.top)

    def __bool__(self) -> bool:
        return bool(self.top)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, Scalar):
            return self.top == other.top and self.bottom == other.bottom
        return isinstance(other, int | Fraction) and self.rational == other

    def __hash__(self) -> int:
        if self._hash is None:
            if len(self) > _HASHED_IN_FULL:
                self._hash = hash((len(self), sum(self.numbers()), tuple(self.symbols)))
            elif (value := self.rational) is None:
                self._hash = hash((frozenset(self.top.items()), frozenset(self.bottom or ())))
            else:
                self._hash = hash(value)
        return self._hash

    def __repr__(self) -> str:
        return f"Scalar({sorted(self.top.items())}, {self.bottom and sorted(self.bottom.items())})"

    def __neg__(self) -> Scalar:
        return Scalar({monomial: -number for monomial, number in self.top.items()}, self.bottom)

    def __add__(self, other: Scalar | int | Fraction) -> Scalar:
        other = Scalar.of(other)
        if other.is_packed:
            return other + self
        if not self.top or not other.top:
            return self if self.top else other
        if self.bottom == other.bottom:
            return _fraction(add_into(dict(self.top), other.top.items()), self.bottom)
        mine, theirs = self.bottom or ONE.top, other.bottom or ONE.top
        top = add_into(multiply(self.top, theirs), multiply(other.top, mine).items())
        return _fraction(top, multiply(mine, theirs))

    __radd__ = __add__

    def __sub__(self, other: Scalar | int | Fraction) -> Scalar:
        return self + -other

    def __rsub__(self, other: int | Fraction) -> Scalar:
        return -self + other

    def __mul__(self, other: Scalar | int | Fraction) -> Scalar:
        if other is ONE:
            return self
        if isinstance(other, int):
            if other == 1:
                return self
            top = {monomial: number * other for monomial, number in self.top.items()}
            return Scalar(top, self.bottom) if other else ZERO
        other = Scalar.of(other)
        if self is ONE or other is ONE:
            return other if self is ONE else self
        top = multiply(self.top, other.top)
        if Radical.in_use and (plain := Scalar(top).with_plain_radicals()).top is not top:
            return plain / Scalar(multiply(self.bottom or ONE.top, other.bottom or ONE.top))
        if self.bottom and other.bottom:
            return _fraction(top, multiply(self.bottom, other.bottom))
        if top and (len(other.top) if self.bottom else len(self.top)) == 1:
            return Scalar(top, self.bottom or other.bottom)  # a monomial cancels nothing
        return _fraction(top, self.bottom or other.bottom)

    __rmul__ = __mul__

    def __truediv__(self, other: Scalar | int | Fraction) -> Scalar:
        return self * Scalar.of(other).inverse()

    def __rtruediv__(self, other: int | Fraction) -> Scalar:
        return self.inverse() * other

    def inverse(self) -> Scalar:
        if not self.top:
            raise DivisionError("division by zero")
        for name in self.symbols if Radical.in_use else ():
            if type(name) is Radical:
                mirrored = self.substitute({name: -Scalar.symbol(name)})
                return mirrored * (self * mirrored).with_plain_radicals().inverse()
        top, bottom = self.bottom or ONE.top, self.top
        if len(bottom) == 1:
            (((root, powers), number),) = bottom.items()
            return Scalar(multiply(top, {(root, invert_powers(powers)): 1 / (number * root)}))
        while root := next((r for r, _ in bottom if r != 1), 0):
            require("terms", len(bottom) ** 2 * 10, "the work to clear a denominator of roots")
            mirror = _flip_root(bottom, -1 if root < 0 else int(fmpz(root).factor()[0][0]))
            top, bottom = multiply(top, mirror), multiply(bottom, mirror)
        return _fraction(top, bottom)

    def __pow__(self, exponent: int) -> Scalar:
        if exponent < 0:
            return self.inverse() ** -exponent
        if exponent > 1:
            self._require_power(exponent)
        result, square = ONE, self
        while exponent:
            if exponent & 1:
                result = result * square
            exponent >>= 1
            if exponent:
                square = square * square
        return result

    def _require_power(self, exponent: int) -> None:
        require("exponent", exponent, "the exponent")
        for terms in (self.top, self.bottom):
            if not terms:
                continue
            degree = max((abs(p) for _, powers in terms for _, p in powers), default=0)
            require("exponent", degree * exponent, "the exponent")
            bits = max(n.height_bits() + root.bit_length() // 2 for (root, _), n in terms.items())
            digits = (bits - 1 + (len(terms) - 1).bit_length()) * exponent * 3 // 10
            require("digits", digits, "the number of digits of a power")
            count = min(
                math.comb(exponent + len(terms) - 1, min(exponent, len(terms) - 1)),
                (2 * degree * exponent + 1) ** min(len(symbols_of([terms])), 64),
            )
            require("terms", count * (1 + digits // 50), "the size of a power")

    def flipped(self) -> Scalar:
        """With I taken to -I."""
        return Scalar(_flip_root(self.top, -1), self.bottom)

    def conjugate(self, complex_symbols: Iterable[str] = ()) -> Scalar:
        """I goes to -I, and each complex symbol z trades places with conj(z)."""
        swap: dict[str, str] = {name: Conjugate(name) for name in complex_symbols}
        swap |= {starred: name for name, starred in swap.items()}
        return self.flipped().substitute({name: Scalar.symbol(new) for name, new in swap.items()})

    def substitute(self, values: Mapping[str, Scalar]) -> Scalar:
        """Replace symbols, all at the same time."""
        try:
            return self._with_values(values) if values else self
        except DivisionError:
            if (value := self._at_a_false_pole(values)) is None:
                raise
            return value

    def _at_a_false_pole(self, values: Mapping[str, Scalar]) -> Scalar | None:
        """Clearing a denominator of roots adds the poles that the other sign of a root would have:
        1/(1 + √x) is kept as (1 − √x)/(1 − x). But 1/(self + c) is finite for every sign, for
        almost any c. The values are neared along a general line, so that x/y stays a pole."""
        radicands = [name.radicand for name in self.symbols if type(name) is Radical]
        if not radicands and set(self.roots) == {1}:
            return None
        held = {name for part in (self, *radicands) for name in part.symbols}
        slopes = {name: f"~{name}" for name in held & values.keys() if type(name) is not Radical}
        line = {n: values[n] + Scalar.monomial({slope: 1, "~": 1}) for n, slope in slopes.items()}
        for shift in (Fraction(101, 7), Fraction(-103, 11)):
            with suppress(BirdtracksError):
                inverse = (self._with_values(line) + shift).inverse()._with_values({"~": ZERO})
                value = inverse.inverse() - shift
                return None if set(value.symbols).intersection(slopes.values()) else value
        return None

    def _with_values(self, values: Mapping[str, Scalar]) -> Scalar:
        values = self._with_radicands(values)
        top = _substituted(self.top, values)
        bottom = _substituted(self.bottom, values) if self.bottom else None
        if top is None and bottom is None:
            return self
        top = Scalar(self.top) if top is None else top
        return top / (Scalar(self.bottom or ONE.top) if bottom is None else bottom)

    def _with_radicands(self, values: Mapping[str, Scalar]) -> Mapping[str, Scalar]:
        if not Radical.in_use:
            return values
        radicals = (name for name in self.symbols if type(name) is Radical)
        changed = (root for root in radicals if not values.keys().isdisjoint(root.radicand.symbols))
        new = {root: root.root_of(root.radicand.substitute(values)) for root in changed}
        return new | {**values}

    def to_sympy(self) -> Any:
        import sympy

        def symbol(name: str) -> Any:
            if isinstance(name, Radical):
                return sympy.sqrt(name.radicand.to_sympy())
            return sympy.Symbol(str(name))

        def convert(terms: Polynomial) -> Any:
            return sympy.Add(
                *(
                    sympy.Rational(int(number.p), int(number.q))
                    * sympy.sqrt(root)
                    * sympy.Mul(*(symbol(name) ** power for name, power in powers))
                    for (root, powers), number in terms.items()
                )
            )

        return convert(self.top) / convert(self.bottom) if self.bottom else convert(self.top)


def common_denominator(scalars: Iterable[Scalar]) -> Scalar:
    common = ONE
    for scalar in scalars:
        if scalar.denominator != ONE:
            common *= (scalar * common).denominator
    return common


def _fraction(top: Polynomial, bottom: Polynomial | None) -> Scalar:
    return Scalar(*cancel(top, bottom)) if top and bottom else Scalar(top)


def _flip_root(terms: Polynomial, prime: int) -> Polynomial:
    """Change the sign of the square root of `prime`, which may be -1."""
    return {
        (root, powers): -number if (root < 0 if prime < 0 else root % prime == 0) else number
        for (root, powers), number in terms.items()
    }


def _substituted(terms: Polynomial, values: Mapping[str, Scalar]) -> Scalar | None:
    """The polynomial with values put in, or None if it has none of their symbols."""
    groups: dict[tuple[tuple[str, int], ...], Polynomial] = {}
    for (root, powers), number in terms.items():
        replaced = tuple(item for item in powers if item[0] in values)
        kept = tuple(item for item in powers if item[0] not in values) if replaced else powers
        groups.setdefault(replaced, {})[root, kept] = number
    if not any(groups):
        return None
    for name in {name for replaced in groups for name, power in replaced if power < 0}:
        if not values[name]:
            raise DivisionError(f"division by zero: {name} is 0 here")
    return Scalar.total(
        math.prod((values[name] ** power for name, power in replaced), start=Scalar(rest))
        for replaced, rest in groups.items()
    )


ZERO = Scalar.of(0)
ONE = Scalar.of(1)
I = Scalar.sqrt(-1)
