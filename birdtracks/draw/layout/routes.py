"""Ways for a line between two points that the user has fixed."""

import cmath
import itertools
import math
from collections.abc import Iterable, Iterator

from ...core.errors import BirdtracksError
from ..scene.geometry import Motion, Path, arc, backwards, bow, joined, joining, straight
from ..scene.items import VertexShape


def _half_turn(start: complex, way: complex, across: float) -> Path:
    """Leaves along `way`, and comes back at a distance to its left."""
    side = math.copysign(1, across)
    return Motion(way, False, start).path(
        arc(0.5j * across, abs(across) / 2, -side * math.pi / 2, side * math.pi)
    )


def _round_about(
    start: complex, leaving: complex, stop: complex, arriving: complex
) -> Iterator[Path]:
    """Between two bars: one half turn if they face the same way, and two if back to back."""
    apart = (stop - start) / leaving
    if arriving == -leaving and abs(apart.imag) > 0.5:
        for stub in (0.4, 1.0, 1.8):
            turn = _half_turn(start + leaving * (max(apart.real, 0) + stub), leaving, apart.imag)
            yield joined(straight(start, turn[0][0]), turn, straight(turn[-1][3], stop))
    elif arriving == leaving and apart.real < 0.3:
        for gap, side in itertools.product((1.3, 2.3, 3.3, 4.3, 5.3), (1, -1)):
            height = side * (max(0, side * apart.imag) + gap)
            out = _half_turn(start + 0.4 * leaving, leaving, height)
            home = backwards(_half_turn(stop - 0.4 * leaving, -leaving, apart.imag - height))
            yield joined(
                straight(start, out[0][0]),
                out,
                straight(out[-1][3], home[0][0]),
                home,
                straight(home[-1][3], stop),
            )


def at_a_bar(
    start: complex, leaving: complex, stop: complex, arriving: complex, nodes: Iterable[VertexShape]
) -> Iterator[Path]:
    """For a line that must leave or arrive in some direction; 0 leaves that free."""
    near, far = start + 0.35 * leaving, stop - 0.35 * arriving
    if leaving and arriving:
        yield from _round_about(start, leaving, stop, arriving)
    yield joined(straight(start, near), joining(near, leaving, far, arriving), straight(far, stop))
    axis = leaving or arriving
    for node in nodes:  # past a vertex that is in the way
        along = axis * (1 if ((far - near) / axis).real > 0 else -1)
        if 0 < ((node.centre - near) / along).real < ((far - near) / along).real:
            half = node.half if axis.real else complex(node.half.imag, node.half.real)
            for side in (1, -1):
                a, b = (
                    node.centre + along * complex(k * (half.real + 0.2), side * (half.imag + 0.55))
                    for k in (-1, 1)
                )
                yield joined(
                    straight(start, near),
                    joining(near, leaving, a, along),
                    straight(a, b),
                    joining(b, along, far, arriving),
                    straight(far, stop),
                )
    for aside in (1.5j, -1.5j, 3j, -3j, 5j, -5j):  # round what is in the way
        along = axis * (1 if ((far - near) / axis).real > 0 else -1)
        middle = (near + far) / 2 + aside * axis
        yield joined(
            straight(start, near),
            joining(near, leaving, middle, along),
            joining(middle, along, far, arriving),
            straight(far, stop),
        )


def bent(start: complex, stop: complex, angle: float) -> Path:
    """A positive angle raises it, or moves an upright line to the left."""
    way = stop - start
    if abs(way) < 1e-6:
        raise BirdtracksError("a line that ends where it starts cannot be bent")
    return bow(
        start, stop, angle if way.real > 1e-6 or abs(way.real) <= 1e-6 < way.imag else -angle
    )


def exit_of(path: Path) -> complex:
    """The axis that is nearest to the way in which a leg, at the start of a path, points."""
    return 1j ** round(cmath.phase(path[0][0] - path[0][1]) / (math.pi / 2))
