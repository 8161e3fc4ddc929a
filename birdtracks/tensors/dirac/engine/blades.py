"""A word with no chord, multiplied out letter by letter in antisymmetrized products, or *blades*.

A blade times γ(p) + m is m times itself, plus the blade with p wedged on, plus its contractions:

    γ^[a γ^b] (γ(p) + m) = m γ^[a γ^b] + γ^[a γ^b γ^p] + (b·p) γ^a − (a·p) γ^b.

That is what an open line comes to. A trace keeps the empty blade, and with γ5 those of rank 4. There
are only so many blades as sets of vectors, so the cost of a long word in few momenta grows slowly.
"""

from collections.abc import Iterator

from .space import Blade, Poly, Space, gathered, wedged


def _times_letter(
    blades: dict[Blade, Poly],
    letter: int,
    parts: list[tuple[int, Poly]],
    ranks: range,
    space: Space,
) -> Iterator[tuple[Blade, Poly]]:
    """`parts` is the letter's vector, in what the blades are made of. Only `ranks` are wanted."""
    mass = space.mass(letter)
    for blade, value in blades.items():
        rank = len(blade)
        if mass and rank in ranks:
            yield blade, value * mass
        for n, entry in enumerate(blade) if rank - 1 in ranks else ():
            if dot := space.dot(entry, letter):
                yield blade[:n] + blade[n + 1 :], value * (dot if (rank - n) % 2 else -dot)
        for entry, share in parts if rank + 1 in ranks else ():
            sign, longer = wedged(blade, entry)
            if sign:
                yield longer, value * (share * sign)


def multiplied_out(
    letters: tuple[int, ...], lowest: int, highest: int, most: int, space: Space
) -> dict[Blade, Poly]:
    """The blades of points with ranks from `lowest` to `highest`. On the way, those of a rank above
    `most` are zero. They are made of the letters' vectors or of the points, whichever are fewer."""
    vectors = [space.alphabet.with_mass_times(letter, 0) for letter in letters]
    in_points = len(space.alphabet.points_in(letters)) <= len(set(vectors))
    blades: dict[Blade, Poly] = {(): space.one}
    for done, (letter, vector) in enumerate(zip(letters, vectors), 1):
        left = len(letters) - done
        parts = space.vector(letter) if in_points else [(vector, space.one)]
        ranks = range(max(0, lowest - left), min(most, highest + left) + 1)
        blades = gathered(_times_letter(blades, letter, parts, ranks, space))
        space.check(sum(map(len, blades.values())))
    if in_points:
        return blades
    return gathered(
        (points, value * share)
        for blade, value in blades.items()
        for points, share in space.wedge(blade).items()
    )
