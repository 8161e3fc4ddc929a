"""Curves in the plane. A point is a complex number, y points up, and parallel lines are 1 apart."""

import cmath
import math
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

Curve = tuple[complex, complex, complex, complex]
"""A cubic Bézier curve."""

Path = tuple[Curve, ...]

STEP = 0.15  # between the points that stand for a path in tests of distance


class Box(NamedTuple):
    left: float
    bottom: float
    right: float
    top: float

    @staticmethod
    def about(centre: complex, half: complex) -> "Box":
        low, high = centre - half, centre + half
        return Box(low.real, low.imag, high.real, high.imag)

    @staticmethod
    def around(boxes: Iterable["Box"]) -> "Box":
        left, bottom, right, top = zip(*(list(boxes) or [Box(0, 0, 0, 0)]))
        return Box(min(left), min(bottom), max(right), max(top))

    @staticmethod
    def of(points: Any) -> "Box":
        x, y = points.real, points.imag
        return Box(float(x.min()), float(y.min()), float(x.max()), float(y.max()))

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> complex:
        return complex(self.left + self.right, self.bottom + self.top) / 2

    def moved(self, by: complex) -> "Box":
        return Box(
            self.left + by.real, self.bottom + by.imag, self.right + by.real, self.top + by.imag
        )

    def grown(self, by: float) -> "Box":
        return Box(self.left - by, self.bottom - by, self.right + by, self.top + by)

    def distances(self, points: Any) -> Any:
        across = np.maximum(np.maximum(self.left - points.real, points.real - self.right), 0)
        return np.hypot(
            across, np.maximum(np.maximum(self.bottom - points.imag, points.imag - self.top), 0)
        )

    def gap(self, other: "Box") -> float:
        across = max(self.left - other.right, other.left - self.right, 0)
        return math.hypot(across, max(self.bottom - other.top, other.bottom - self.top, 0))


def unit(vector: complex) -> complex:
    return vector / abs(vector) if abs(vector) > 1e-9 else 1


def angle_of(vector: complex) -> float:
    """Like the phase, but a half turn has the same sign however the last bit is rounded."""
    return cmath.phase(vector * cmath.rect(1, -1e-9)) + 1e-9


def straight(*points: complex) -> Path:
    pairs = zip(points, points[1:])  # noqa: RUF007
    return tuple((a, a + (b - a) / 3, b - (b - a) / 3, b) for a, b in pairs if abs(b - a) > 1e-9)


def bend(start: complex, end: complex, axis: complex = 1) -> Path:
    """An S-curve that leaves and arrives along an axis."""
    pull = axis * ((end - start) / axis).real / 2
    return ((start, start + pull, end - pull, end),)


def arc(centre: complex, radius: float, start: float, turn: float, squash: float = 1) -> Path:
    """Part of a circle, or with `squash` of an ellipse narrowed along x."""
    count = max(1, math.ceil(abs(turn) / (math.pi / 2) - 1e-9))
    handle = 4 / 3 * math.tan(turn / count / 4) * 1j
    curves = []
    for n in range(count):
        a, b = (cmath.rect(radius, start + turn * k / count) for k in (n, n + 1))
        p, q, r, s = (
            centre + complex(z.real * squash, z.imag)
            for z in (a, a + a * handle, b - b * handle, b)
        )
        curves.append((p, q, r, s))
    return tuple(curves)


def bow(start: complex, end: complex, angle: float) -> Path:
    """The circular arc that leaves its chord at an angle, to the left if that is positive."""
    if abs(angle) < 1e-6:
        return straight(start, end)
    centre = (start + end) / 2 - 1j * (end - start) / 2 / math.tan(angle)
    return arc(centre, abs(start - centre), cmath.phase(start - centre), -2 * angle)


def through(points: Sequence[complex], tangents: Sequence[complex]) -> Path:
    """The Hermite spline."""
    return tuple(
        (points[n], points[n] + tangents[n] / 3, points[n + 1] - tangents[n + 1] / 3, points[n + 1])
        for n in range(len(points) - 1)
    )


def backwards(path: Path) -> Path:
    return tuple((d, c, b, a) for a, b, c, d in reversed(path))


def shifted(path: Path, by: complex) -> Path:
    return tuple((a + by, b + by, c + by, d + by) for a, b, c, d in path)


class Motion(NamedTuple):
    """A reflection in the x axis if `flip`, then a turn, then a shift."""

    turn: complex = 1
    flip: bool = False
    shift: complex = 0

    def direction(self, vector: complex) -> complex:
        return self.turn * (vector.conjugate() if self.flip else vector)

    def point(self, point: complex) -> complex:
        return self.direction(point) + self.shift

    def path(self, path: Path) -> Path:
        move = self.point
        return tuple((move(a), move(b), move(c), move(d)) for a, b, c, d in path)


def joining(start: complex, leaving: complex, stop: complex, arriving: complex) -> Path:
    """A curve that leaves and arrives in given directions; one of length 0 leaves it free."""
    way = stop - start

    def pull(direction: complex) -> complex:
        if not direction:
            return way / 3
        return direction * abs(way) * (0.47 - 0.14 * (direction / unit(way)).real)

    return ((start, start + pull(leaving), stop - pull(arriving), stop),)


def is_straight(curve: Sequence[complex]) -> bool:
    a, b, c, d = curve
    way = unit(d - a)
    return abs(((b - a) / way).imag) + abs(((c - a) / way).imag) < 1e-6 < abs(d - a)


def joined(*paths: Path) -> Path:
    """One after another, with each run of straight pieces in one direction as one."""
    merged: list[Curve] = []
    for curve in (curve for path in paths for curve in path):
        if merged and is_straight(curve) and is_straight(merged[-1]):
            a, b, c = merged[-1][0], curve[0], curve[3]
            if abs(unit(b - a) - unit(c - b)) < 1e-6:
                merged[-1:] = straight(a, c)
                continue
        merged.append(curve)
    return tuple(merged)


def _head(curve: Curve, t: float) -> Curve:
    a, b, c, d = curve
    ab, bc, cd = a + (b - a) * t, b + (c - b) * t, c + (d - c) * t
    abc, bcd = ab + (bc - ab) * t, bc + (cd - bc) * t
    return a, ab, abc, abc + (bcd - abc) * t


def located(path: Path, fraction: float) -> tuple[int, float]:
    """The curve, and its parameter, at a fraction of a path's length."""
    length = polyline(path)[1]
    times = (np.arange(len(path))[:, None] + _T.T).reshape(-1)
    time = float(np.interp(fraction * length[-1], length, times))
    number = min(int(time), len(path) - 1)
    return number, time - number


def stretch_of(path: Path, start: float, stop: float) -> Path:
    """The part between two fractions of its length."""

    def up_to(whole: Path, fraction: float) -> Path:
        number, t = located(whole, fraction)
        return (
            whole if fraction >= 1 else (*whole[:number], *[_head(whole[number], t)] * (t > 1e-6))
        )

    return backwards(up_to(backwards(up_to(path, stop)), 1 - start / stop))


_T = np.linspace(0, 1, 13)[:, None]
_BERNSTEIN = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])


@lru_cache(maxsize=4096)
def polyline(path: Path) -> tuple[Any, Any]:
    """Points along a path, and the length up to each."""
    fine = (np.array(path)[:, None, :] * _BERNSTEIN).sum(axis=2).reshape(-1)
    return fine, np.concatenate([[0], np.abs(np.diff(fine)).cumsum()])


@lru_cache(maxsize=4096)
def sampled(path: Path, step: float = STEP) -> Any:
    """Evenly spaced points along a path, its ends included."""
    fine, length = polyline(path)
    return np.interp(
        np.linspace(0, length[-1], max(3, round(length[-1] / step + 0.123) + 1)), length, fine
    )


def crossings(first: Any, second: Any) -> list[tuple[int, int]]:
    """Where two sampled paths cross, away from their ends: the number of a point on each."""
    a, b = first[1:-1] + 1e-5 * (1 + 0.6j), second[1:-1]
    mine, theirs = np.nonzero(near(a[:-1], b[:-1], 3 * STEP))
    if not len(mine):
        return []
    da, db, apart = a[mine + 1] - a[mine], b[theirs + 1] - b[theirs], b[theirs] - a[mine]
    area = (da.conj() * db).imag
    along, other = (apart.conj() * db).imag * area, (apart.conj() * da).imag * area
    met = (along >= 0) & (along < area**2) & (other >= 0) & (other < area**2)
    mine, theirs = mine + (2 * along > area**2), theirs + (2 * other > area**2)
    return list(zip((mine[met] + 1).tolist(), (theirs[met] + 1).tolist()))


def near(first: Any, second: Any, distance: float) -> Any:
    """For each point of one array and each of another, whether they are that close."""
    across, up = first.real[:, None] - second.real, first.imag[:, None] - second.imag
    return across * across + up * up < distance**2
