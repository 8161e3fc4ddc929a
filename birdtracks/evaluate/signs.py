"""The signs by which a sweep of Sp(N) becomes one of SO(−N).

A pairing of strands that an antisymmetric form can reverse is taken with the sign of its order, as
if the strands were fermions. Pairings then multiply as unsigned ones whose loop is −N, up to one
sign for the whole diagram, which any one term shows.
"""

from collections.abc import Hashable, Sequence

from ..core.symmetry import parity
from ..core.vertex import Twist

Pair = tuple[Hashable, Hashable]


def relative_sign(pairs: Sequence[Pair], reference: Sequence[Pair]) -> int:
    places = {strand: n for n, strand in enumerate(s for pair in reference for s in pair)}
    return parity([places[strand] for pair in pairs for strand in pair])


def traced(pairs: Sequence[Pair]) -> tuple[int, list[Pair]]:
    """What a product of pairs is, over −N for each loop: a sign, and the pairs of its open ends."""
    places: dict[Hashable, list[int]] = {}
    for n, pair in enumerate(pairs):
        for strand in pair:
            places.setdefault(strand, []).append(n)
    sign, joined, seen = 1, list[Pair](), set[int]()
    for start in sorted(places, key=lambda strand: len(places[strand])):
        strand, twists, walked = start, 0, len(seen)
        while (step := next((n for n in places[strand] if n not in seen), None)) is not None:
            seen.add(step)
            forward = pairs[step][0] == strand
            if isinstance(pairs[step], Twist):
                twists, sign = twists + 1, sign if forward else -sign
            strand = pairs[step][forward]
        sign *= (-1) ** (twists // 2)  # the form's square is minus one
        if strand != start:
            joined.append(Twist(start, strand) if twists % 2 else (start, strand))
        elif len(seen) > walked:
            sign = -sign
    return sign, joined
