"""Square roots of rational functions. What is under a root is taken not to be negative.

The radicand is factored, and a factor leaves the root only if its sign is known. So sqrt(N² x) is
N sqrt(x), since N is positive, but sqrt(x²) stays. A root that stays is a symbol, a `Radical`.
"""

import math
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from .errors import BirdtracksError
from .notices import warn
from .scalar import ONE, Scalar
from .symbols import Composite, Radical
from .typeset import LATEX, TEXT, LongSum, factored


def _radical(radicand: Scalar) -> Scalar:
    texts = (spelling.scalar(radicand) for spelling in (replace(TEXT, squares=True), LATEX))
    return Scalar.symbol(Radical(radicand, next(texts), next(texts), root_with_values))


def root_with_values(radicand: Scalar, least: Mapping[str, Fraction | int] = {}) -> Scalar:
    """Of a radicand that has got values since its root was taken."""
    root = square_root(radicand, least)
    if root and min(root.roots) < 0:
        shown = TEXT.scalar(radicand)
        warn(f"these values put {shown} under a root that was taken to be real; give them first")
    return root


def _factors(value: Scalar) -> tuple[Fraction, list[tuple[Scalar, int]]]:
    form = factored(value)
    factors = [(Scalar.symbol(name), power) for name, power in form.powers]
    for summands, power in form.sums:
        if isinstance(summands, LongSum):
            factors.append((summands.ring.scalar(summands.parts), power))
        else:
            factors.append((Scalar({(1, tuple(sorted(p))): n for n, p in summands}), power))
    return Fraction(int(form.number.p), int(form.number.q)), factors


def _is_positive(factor: Scalar, least: Mapping[str, Fraction | int]) -> bool:
    """Whether a polynomial is plainly not negative: with each symbol counted from its lower bound,
    every coefficient is positive, and symbols with no bound have even powers."""
    above = factor.substitute({name: Scalar.symbol(name) + bound for name, bound in least.items()})
    powers = (item for _, monomial in above.top for item in monomial)
    return min(above.numbers()) > 0 and all(n % 2 == 0 or name in least for name, n in powers)


def square_root(value: Scalar, least: Mapping[str, Fraction | int] = {}) -> Scalar:
    """Factors that may have either sign stay together under one root. `least` has lower bounds
    for symbols such as N."""
    if (number := value.rational) is not None:
        return Scalar.sqrt(number)
    if set(value.roots) != {1} or any(isinstance(name, Composite) for name in value.symbols):
        raise BirdtracksError(
            "a root holds a rational function of plain symbols, with no I, root or scalar product; "
            "give a scalar product a symbol first, as in 'let dot(p,p) = s'"
        )
    number, factors = _factors(value)
    root, unsure = Scalar.sqrt(abs(number)), []
    for factor, power in factors:
        turned = number < 0 and power % 2 and min(factor.numbers()) < 0
        if power % 4 == 0 or (_is_positive(factor, least) and not turned):
            root *= factor ** (power // 2) * (_radical(factor) if power % 2 else ONE)
        else:
            unsure.append((factor, power))
    sign = 1 if number > 0 else -1
    if not unsure:
        return root * Scalar.sqrt(sign)
    (factor, power), *others = unsure
    if power % 2 and not others:  # then it has the sign of the whole
        return root * (factor * sign) ** (power // 2) * _radical(factor * sign)
    return root * _radical(math.prod((base**n for base, n in unsure), start=Scalar.of(sign)))


def odd_factors(radicals: Iterable[Radical]) -> frozenset[Scalar]:
    """Two products of roots with the same ones differ by a rational function, up to its sign."""
    square = math.prod((radical.radicand for radical in radicals), start=ONE)
    return frozenset(factor for factor, power in _factors(square)[1] if power % 2)


def by_radicals(value: Scalar) -> Mapping[tuple[str, ...], Scalar]:
    """What multiplies each product of roots."""
    value, parts = value.with_plain_radicals(), dict[tuple[str, ...], list[Scalar]]()
    for (root, powers), number in value.top.items():
        radicals = tuple(name for name, _ in powers if isinstance(name, Radical))
        rest = tuple(item for item in powers if item[0] not in radicals)
        parts.setdefault(radicals, []).append(Scalar({(root, rest): number}))
    below = Scalar(value.bottom or ONE.top)
    return {radicals: Scalar.total(terms) / below for radicals, terms in parts.items()}


def require_no_radical(symbols: Iterable[str], where: str) -> None:
    if root := next((name for name in symbols if isinstance(name, Radical)), None):
        raise BirdtracksError(
            f"{root} cannot stand in {where}; give the root a name of its own, as in 'let s = w^2'"
        )
