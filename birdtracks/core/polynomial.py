"""Sparse Laurent polynomials with square roots, and their passage to and from FLINT.

A monomial is `(r, powers)`: the square root of the squarefree integer r, times symbols to integer
powers. Dictionaries keep sums with very many symbols linear; FLINT does gcds and factors.
"""

from collections.abc import Iterable, Sequence
from math import gcd
from typing import Any

from flint import fmpq, fmpq_mpoly_ctx

from .limits import require
from .names import natural_key

Powers = tuple[tuple[str, int], ...]
Monomial = tuple[int, Powers]
Polynomial = dict[Monomial, Any]

UNIT: Monomial = (1, ())
_FLINT_FROM_PRODUCTS = 2_000
_FLINT_UP_TO_SYMBOLS = 60


def multiply_powers(left: Powers, right: Powers) -> Powers:
    if not left or not right:
        return left or right
    merged = dict(left)
    for name, power in right:
        merged[name] = merged.get(name, 0) + power
    return tuple(sorted(item for item in merged.items() if item[1]))


def invert_powers(powers: Powers) -> Powers:
    return tuple((name, -power) for name, power in powers)


def multiply_roots(left: int, right: int) -> tuple[int, int]:
    """(k, r) with sqrt(left) sqrt(right) = k sqrt(r)."""
    common = gcd(left, right)
    return -common if left < 0 and right < 0 else common, left * right // common**2


def add_into(total: Polynomial, terms: Iterable[tuple[Monomial, Any]]) -> Polynomial:
    for monomial, number in terms:
        if monomial in total:
            number = total[monomial] + number
        if number:
            total[monomial] = number
        else:
            total.pop(monomial, None)
    return total


def multiply(left: Polynomial, right: Polynomial) -> Polynomial:
    products = len(left) * len(right)
    if products > _FLINT_FROM_PRODUCTS:
        names = symbols_of([left, right])
        if len(names) > 2:
            require("terms", products // (1 if len(names) > 8 else 50), "a product's term count")
        if len(names) <= _FLINT_UP_TO_SYMBOLS:
            return _multiply_with_flint(left, right, Ring(names))
    total: Polynomial = {}
    for (root, powers), number in left.items():
        for (other_root, other_powers), other in right.items():
            value = number * other
            if root == 1 or other_root == 1:
                new_root = root * other_root
            else:
                whole, new_root = multiply_roots(root, other_root)
                value *= whole
            monomial = (new_root, multiply_powers(powers, other_powers))
            total[monomial] = total[monomial] + value if monomial in total else value
    return {monomial: number for monomial, number in total.items() if number}


def _multiply_with_flint(left: Polynomial, right: Polynomial, ring: "Ring") -> Polynomial:
    (shift, parts), (other_shift, other_parts) = ring.split(left), ring.split(right)
    shift = multiply_powers(shift, other_shift)
    total: Polynomial = {}
    for root, part in parts.items():
        for other_root, other in other_parts.items():
            whole, new_root = multiply_roots(root, other_root)
            add_into(total, ring.join(shift, {new_root: part * other * whole}).items())
    return total


def symbols_of(polynomials: Iterable[Polynomial]) -> list[str]:
    names = {name for terms in polynomials for _, powers in terms for name, _ in powers}
    return sorted(names, key=natural_key)


def lowest_powers(terms: Polynomial) -> Powers:
    """The monomial to divide by so that every symbol's lowest power is zero."""
    seen: dict[str, list[int]] = {}
    for _, powers in terms:
        for name, power in powers:
            seen.setdefault(name, []).append(power)
    lowest = {n: min(p if len(p) == len(terms) else [*p, 0]) for n, p in seen.items()}
    return tuple(sorted(item for item in lowest.items() if item[1]))


class Ring:
    """FLINT's polynomials in the given symbols."""

    def __init__(self, names: Sequence[str]) -> None:
        self.names = list(names)
        self._slot = {name: n for n, name in enumerate(names)}
        self._context = fmpq_mpoly_ctx.get(("x", max(1, len(names))), "lex")

    def split(self, terms: Polynomial) -> tuple[Powers, dict[int, Any]]:
        """A common monomial, and the FLINT polynomial that goes with each square root."""
        shift = lowest_powers(terms)
        start = [0] * max(1, len(self.names))
        for name, power in shift:
            start[self._slot[name]] = -power
        parts: dict[int, dict[tuple[int, ...], Any]] = {}
        for (root, powers), number in terms.items():
            exponents = start.copy()
            for name, power in powers:
                exponents[self._slot[name]] += power
            parts.setdefault(root, {})[tuple(exponents)] = number
        return shift, {root: self._context.from_dict(part) for root, part in parts.items()}

    def join(self, shift: Powers, parts: dict[int, Any]) -> Polynomial:
        terms: Polynomial = {}
        for root, part in parts.items():
            for exponents, number in part.terms():
                powers = tuple(sorted((n, int(e)) for n, e in zip(self.names, exponents) if e))
                terms[root, multiply_powers(shift, powers)] = fmpq(number)
        return terms


def cancel(top: Polynomial, bottom: Polynomial) -> tuple[Polynomial, Polynomial | None]:
    """Lowest terms, with a monic denominator that no symbol divides. `bottom` has no roots."""
    ring = Ring(symbols_of([top, bottom]))
    (shift, parts), (bottom_shift, bottom_parts) = ring.split(top), ring.split(bottom)
    common = denominator = bottom_parts[1]
    for part in parts.values():
        common = common.gcd(part)
    common = common * (denominator / common).leading_coefficient()
    denominator = denominator / common
    shift = multiply_powers(shift, invert_powers(bottom_shift))
    top = ring.join(shift, {root: part / common for root, part in parts.items()})
    return top, None if denominator.is_one() else ring.join((), {1: denominator})
