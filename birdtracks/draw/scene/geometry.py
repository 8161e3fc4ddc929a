"""Curves in the plane. A point is a complex number, y points up, and parallel lines are 1 apart."""

import cmath
import math
from collections.abc import Iterable, Sequence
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


_T = np.linspace(0, 1, 13)[:, None]
_BERNSTEIN = np.hstack([(1 - _T) ** 3, 3 * _T * (1 - _T) ** 2, 3 * _T**2 * (1 - _T), _T**3])


def polyline(path: Path) -> tuple[Any, Any]:
    """Points along a path, and the length up to each."""
    fine = (np.array(path)[:, None, :] * _BERNSTEIN).sum(axis=2).reshape(-1)
    return fine, np.concatenate([[0], np.abs(np.diff(fine)).cumsum()])


def sampled(path: Path, step: float = STEP) -> Any:
    """Evenly spaced points along a path, its ends included."""
    fine, length = polyline(path)
    return np.interp(
        np.linspace(0, length[-1], max(3, round(length[-1] / step + 0.123) + 1)), length, fine
    )


def crossings(first: Any, second: Any) -> int:
    """How often two sampled paths cross, away from their ends."""
    a, b = first[1:-1] + 1e-5 * (1 + 0.6j), second[1:-1]
    mine, theirs = np.nonzero(near(a[:-1], b[:-1], 3 * STEP))
    da, db, apart = a[mine + 1] - a[mine], b[theirs + 1] - b[theirs], b[theirs] - a[mine]
    area = (da.conj() * db).imag
    along, other = (apart.conj() * db).imag * area, (apart.conj() * da).imag * area
    return int(((along >= 0) & (along < area**2) & (other >= 0) & (other < area**2)).sum())


def near(first: Any, second: Any, distance: float) -> Any:
    """For each point of one array and each of another, whether they are that close."""
    across, up = first.real[:, None] - second.real, first.imag[:, None] - second.imag
    return across * across + up * up < distance**2
