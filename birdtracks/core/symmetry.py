"""The symmetry of a vertex. Every sign from reordering legs is computed here.

The symmetry is kept in two parts, so that a large group is never listed: blocks of ports that may be
permuted freely, and a few moves of whole blocks. The Riemann tensor has the antisymmetric blocks (0, 1)
and (2, 3), and one move that exchanges them. The order (3, 2, 0, 1) is that move and one swap within a
block, so its sign is −1. The order (0, 2, 1, 3) breaks the blocks up, and has no sign.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

Order = tuple[int, ...]


def parity(items: Sequence[Any]) -> int:
    """The sign of the permutation that sorts distinct items."""
    order = sorted(range(len(items)), key=items.__getitem__)
    sign = 1
    for start in range(len(order)):
        while order[start] != start:
            other = order[start]
            order[start], order[other] = order[other], other
            sign = -sign
    return sign


@dataclass(frozen=True)
class Symmetry:
    """The reorderings of `size` ports that change a vertex by a sign at most.

    Each of the `sets` is (ports, sign): wholly symmetric (+1) or antisymmetric (-1) in those ports.
    Each of the `generators` is (order, sign): V(x[order[0]], x[order[1]], ...) = sign V(x). It must
    carry sets onto sets, keeping their order.
    """

    size: int
    sets: tuple[tuple[Order, int], ...] = ()
    generators: tuple[tuple[Order, int], ...] = ()

    @cached_property
    def blocks(self) -> tuple[tuple[Order, int], ...]:
        """The sets, and each remaining port as a set of its own."""
        covered = {port for ports, _ in self.sets for port in ports}
        singles = (((port,), 1) for port in range(self.size) if port not in covered)
        return tuple(sorted((*(item for item in self.sets if item[0]), *singles)))

    @cached_property
    def block_of(self) -> Order:
        owner = {port: n for n, (ports, _) in enumerate(self.blocks) for port in ports}
        return tuple(owner[port] for port in range(self.size))

    @cached_property
    def moves(self) -> dict[Order, int]:
        """The group of the generators, as signed reorderings of the blocks."""
        steps = [
            (tuple(self.block_of[order[ports[0]]] for ports, _ in self.blocks), sign)
            for order, sign in self.generators
        ]
        found = {tuple(range(len(self.blocks))): 1}
        pending = list(found)
        for move in pending:
            for step, sign in steps:
                new = tuple(move[block] for block in step)
                if new not in found:
                    found[new] = found[move] * sign
                    pending.append(new)
        return found

    @cached_property
    def block_classes(self) -> Order:
        """For each block, the first block that a move can put in its place."""
        return tuple(min(move[n] for move in self.moves) for n in range(len(self.blocks)))

    def sign(self, order: Sequence[int]) -> int | None:
        """s with V(x[order[0]], x[order[1]], ...) = s V(x), or None if there is none."""
        move = tuple(self.block_of[order[ports[0]]] for ports, _ in self.blocks)
        sign = self.moves.get(move)
        if sign is None:
            return None
        for (ports, block_sign), source in zip(self.blocks, move):
            if len(ports) > 1:
                taken = [order[port] for port in ports]
                if any(self.block_of[port] != source for port in taken):
                    return None
                if block_sign < 0:
                    sign *= parity(taken)
        return sign
