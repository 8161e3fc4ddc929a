"""Square roots of rational functions. Each factor under a root is taken to be positive."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction

from .errors import BirdtracksError
from .scalar import ONE, Scalar
from .symbols import Composite, Radical
from .typeset import LATEX, TEXT, LongSum, factored


def _radical(radicand: Scalar) -> Scalar:
    texts = (spelling.scalar(radicand) for spelling in (replace(TEXT, squares=True), LATEX))
    return Scalar.symbol(Radical(radicand, next(texts), next(texts), square_root))


def square_root(value: Scalar) -> Scalar:
    """A negative factor in front turns a difference round, as in 1 − x², if there is one."""
    if (number := value.rational) is not None:
        return Scalar.sqrt(number)
    if set(value.roots) != {1} or any(isinstance(name, Composite) for name in value.symbols):
        raise BirdtracksError(
            "a root holds a rational function of plain symbols, with no I, root or scalar product; "
            "give a scalar product a symbol first, as in 'let dot(p,p) = s'"
        )
    form = factored(value)
    number = Fraction(int(form.number.p), int(form.number.q))
    factors = [(Scalar.symbol(name), power) for name, power in form.powers]
    for summands, power in reversed(form.sums):
        if isinstance(summands, LongSum):
            factor = summands.ring.scalar(summands.parts)
            is_difference = min(factor.numbers()) < 0
        else:
            factor = Scalar({(1, tuple(sorted(powers))): n for n, powers in summands})
            is_difference = any(n < 0 for n, _ in summands)
        if number < 0 and power % 2 and is_difference:
            number, factor = -number, -factor
        factors.append((factor, power))
    root = Scalar.sqrt(number)
    for factor, power in factors:
        root *= factor ** (power // 2) * (_radical(factor) if power % 2 else ONE)
    return root


def by_radicals(value: Scalar) -> Mapping[tuple[str, ...], Scalar]:
    """What multiplies each product of roots."""
    value, parts = value.with_plain_radicals(), dict[tuple[str, ...], list[Scalar]]()
    for (root, powers), number in value.top.items():
        radicals = tuple(name for name, _ in powers if isinstance(name, Radical))
        rest = tuple(item for item in powers if item[0] not in radicals)
        parts.setdefault(radicals, []).append(Scalar({(root, rest): number}))
    below = Scalar(value.bottom or ONE.top)
    return {radicals: Scalar.total(own) / below for radicals, own in parts.items()}


def require_no_radical(symbols: Iterable[str], where: str) -> None:
    if root := next((name for name in symbols if isinstance(name, Radical)), None):
        raise BirdtracksError(
            f"{root} cannot stand in {where}; give the root a name of its own, as in 'let s = w^2'"
        )
