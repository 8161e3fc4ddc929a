"""The signs by which a sweep of Sp(N) becomes one of SO(−N).

A pairing of strands that an antisymmetric form can reverse is taken with the sign of its order, as
if the strands were fermions. Pairings then multiply as unsigned ones whose loop is −N, up to one
sign for the whole diagram, which any one term shows. These are the negative dimensions of
Cvitanović's book Group Theory.

So the gluon of Sp(N), a symmetric pair of strands, is swept as the antisymmetric pair of SO(N). Its
loop gives x(x − 1)/2 at x = −N, which is the N(N + 1)/2 generators of Sp(N).
"""

from collections.abc import Hashable, Sequence

from ..core.symmetry import parity
from ..core.vertex import Twist

Pair = tuple[Hashable, Hashable]


def relative_sign(pairs: Sequence[Pair], reference: Sequence[Pair]) -> int:
    """Of the permutation between two pairings of the same strands, each read as one list."""
    places = {strand: n for n, strand in enumerate(s for pair in reference for s in pair)}
    return parity([places[strand] for pair in pairs for strand in pair])


def traced(pairs: Sequence[Pair]) -> tuple[int, list[Pair]]:
    """Follow a product of lines and forms along its strands. It is a sign, times −N for each loop,
    times the returned pairs of its open ends. A `Twist` is the antisymmetric form, and a pair δ."""
    touching: dict[Hashable, list[int]] = {}
    for n, pair in enumerate(pairs):
        for strand in pair:
            touching.setdefault(strand, []).append(n)
    sign, joined, used = 1, list[Pair](), set[int]()
    for start in sorted(touching, key=lambda strand: len(touching[strand])):  # open ends first
        strand, twists, used_before = start, 0, len(used)
        while (step := next((n for n in touching[strand] if n not in used), None)) is not None:
            used.add(step)
            forward = pairs[step][0] == strand
            if isinstance(pairs[step], Twist):  # the form is antisymmetric
                twists, sign = twists + 1, sign if forward else -sign
            strand = pairs[step][1] if forward else pairs[step][0]
        sign *= (-1) ** (twists // 2)  # the form's square is minus one
        if strand != start:
            joined.append(Twist(start, strand) if twists % 2 else (start, strand))
        elif len(used) > used_before:  # a loop is +N, and this makes up for the sweep's −N
            sign = -sign
    return sign, joined
