"""G, which stands for any compact simple group, with quarks in any of its irreps.

Its constants are symbols, tied by N CF = NA TF, so one form is chosen for each monomial. A claim is
refuted by a witness: a named group, in which the symbols have values. G leaves the normalisation of
the generators free, so some witnesses have another TF than 1/2. With its scale 2, SO(5) has TF = 1,
and CF and CA are twice their usual values.
"""

import itertools
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from ...core.polynomial import Polynomial, add_into, multiply_powers
from ...core.scalar import ONE, ZERO, Scalar
from ...core.vertex import Vertex
from ..colour.group import Adjoint, ColourGroup
from ..colour.named import G2, Rotations, SpecialUnitary, Symplectic
from .closed import with_invariants_reduced
from .invariants import constant, contraction_called

_SYMBOLS = ("N", "NA", "CF", "CA", "TF")

_WITNESSES: dict[int, tuple[ColourGroup, int]] = {
    3: (SpecialUnitary(3), 1),
    5: (Rotations(5), 2),
    4: (Symplectic(4), 1),
    2: (SpecialUnitary(2), 3),
    6: (Rotations(6), 1),
    7: (G2(), 1),
}
"""By N, each with a factor for its TF, which G leaves free."""

_TIED = "N", "CF", "NA", "TF"  # N CF = NA TF


@dataclass(frozen=True, repr=False)
class AnySimpleGroup(ColourGroup):
    size: int | None = None
    name = "G"
    is_generic = True
    is_classical = False

    @property
    def index(self) -> Scalar:
        return Scalar.symbol("TF")

    @property
    def generators(self) -> Scalar:
        return Scalar.symbol("NA")

    def owns(self, symbol: str) -> bool:
        return symbol in _SYMBOLS or contraction_called(symbol, Adjoint(self)) is not None

    def sizes_to_try(self, vertices: Collection[Vertex]) -> Sequence[int]:
        return list(_WITNESSES)

    def matrices(self, size: int) -> Any:
        return _WITNESSES[size][0].matrices(size)

    def index_at(self, size: int) -> Fraction:
        group, scale = _WITNESSES[size]
        return group.index_at(size) * scale

    def values_at(self, size: int, symbols: Collection[str]) -> dict[str, Scalar]:
        (group, scale), values = _WITNESSES[size], {"N": Scalar.of(size)}
        for name in {*_SYMBOLS, *filter(self.owns, symbols)} - {"N"}:
            ranks = [int(digit) for digit in name.partition("_")[0] if digit.isdigit()]
            # An f scales as one generator does.
            ranks = [1 if irrep == "f" else n for n, irrep in zip(ranks, name[len(ranks) + 1 :])]
            gluons = sum(ranks) // 2 if ranks else name != "NA"
            values[name] = (constant(name, group) or ZERO) * scale**gluons
        return values

    def simplified(self, scalar: Scalar) -> Scalar:
        """Some invariants are sums of others, and a quark loop with one gluon is both N CF and
        NA TF."""
        scalar = with_invariants_reduced(scalar, self)
        if set(_TIED).isdisjoint(scalar.symbols):
            return scalar
        return _respelt(scalar, 1)

    def spelt_like(self, powers: Mapping[str, int], scalar: Scalar) -> Scalar:
        if len({power > 0 for name, power in powers.items() if name in _TIED}) > 1:
            return _respelt(scalar, 1)  # CF/TF is NA/N, and both are printed alike
        for (first, second), way in ((("NA", "TF"), 1), (("N", "CF"), -1)):
            if first in powers and second in powers:
                return _respelt(scalar, way if powers[first] > 0 else -way)
        return _respelt(scalar, 0, powers)

    @property
    def tied_symbols(self) -> Collection[str]:
        return _TIED

    def in_terms_of(self, given: Collection[str], scalar: Scalar) -> Scalar:
        for pair, others in itertools.permutations((("NA", "TF"), ("N", "CF"))):
            if all(name in given for name in others) and (free := {*pair}.difference(given)):
                # With neither of the pair given, only their product is known.
                old = min(free)
                (mate,) = {*pair} - {old}
                value = Scalar.monomial({**dict.fromkeys(others, 1), mate: -1})
                new = scalar.substitute({old: value})
                return new if len(free) == 1 or mate not in new.symbols else scalar
        return scalar


def _respelt(scalar: Scalar, way: int, kept: Collection[str] = ()) -> Scalar:
    """Each monomial as the equal one with the fewest divisors, unless that loses a power of a `kept`
    symbol. Of those it is the one with NA TF if `way` is 1, with N CF if −1, and the nearest if 0."""

    def best(powers: Any) -> Any:
        n, cf, na, tf = (dict(powers).get(name, 0) for name in _TIED)
        k = min(
            (0, n, cf, -na, -tf),
            key=lambda k: (
                -sum(min(0, p) for p in (n - k, cf - k, na + k, tf + k)),
                -way * k,
                abs(k),
            ),
        )
        new = multiply_powers(powers, (("CF", -k), ("N", -k), ("NA", k), ("TF", k)) if k else ())
        loses = any(
            abs(dict(new).get(name, 0)) < abs(power) for name, power in powers if name in kept
        )
        return powers if loses else new

    def changed(terms: Polynomial) -> Scalar:
        return Scalar(
            add_into({}, (((root, best(powers)), n) for (root, powers), n in terms.items()))
        )

    if not scalar.bottom:
        return changed(scalar.top)
    top, bottom = Scalar(scalar.top), changed(scalar.bottom)
    for symbol in map(Scalar.symbol, _TIED):  # N − NA TF has the factor N
        while (lower := changed((bottom / symbol).top)).denominator == ONE and lower:
            top, bottom = top / symbol, lower
    return changed(top.top) / bottom
