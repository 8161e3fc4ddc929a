"""Solving polynomial equations in floating point. It only ever proposes or vetoes a witness."""

from collections.abc import Sequence
from typing import Any

import numpy as np

_STEPS = 120
_TOLERANCE = 1e-13
_SURELY_ZERO, _SURELY_NOT = 1e-10, 1e-5  # singular values, over the largest

NumericTerm = tuple[complex, Sequence[int]]
"""A coefficient, and its variables; that of number n + count is the conjugate of that of n."""


class Polynomials:
    """Equations in `count` complex variables. A point holds their real, then imaginary parts."""

    def __init__(self, equations: Sequence[Sequence[NumericTerm]], count: int) -> None:
        terms = [(n, *term) for n, equation in enumerate(equations) for term in equation]
        degree = max([1, *(len(variables) for _, _, variables in terms)])
        self.effort = 0  # about how many multiplications have been spent
        self.count, self._size = count, len(equations)
        self._rows = np.array([n for n, _, _ in terms], np.intp)
        self._coefficients = np.array([coefficient for _, coefficient, _ in terms], complex)
        padded = [[*variables, *[2 * count] * (degree - len(variables))] for *_, variables in terms]
        self._variables = np.array(padded, np.intp).reshape(len(terms), degree)

    def _factors(self, point: Any) -> Any:
        values = point[: self.count] + 1j * point[self.count :]
        return np.concatenate([values, values.conj(), [1]])[self._variables]

    def residual(self, point: Any) -> tuple[Any, float]:
        """Real and imaginary parts, and the size that counts as zero."""
        terms = self._coefficients * self._factors(point).prod(axis=1)
        parts = [np.bincount(self._rows, part, self._size) for part in (terms.real, terms.imag)]
        return np.concatenate(parts), _TOLERANCE * max(1, np.abs(terms).max(initial=0))

    def jacobian(self, point: Any) -> Any:
        factors, count = self._factors(point), self.count
        self.effort += 20 * factors.size * factors.shape[1] + self._size * count**2 // 8 + 50_000
        slopes = np.zeros((self._size, 2 * count + 1), complex)
        for place in range(factors.shape[1]):
            others = self._coefficients * np.delete(factors, place, axis=1).prod(axis=1)
            np.add.at(slopes, (self._rows, self._variables[:, place]), others)
        plain, starred = slopes[:, :count], slopes[:, count:-1]
        both = np.hstack([plain + starred, 1j * (plain - starred)])
        return np.vstack([both.real, both.imag])

    def solved(self, start: Any, free: Any) -> Any | None:
        """A solution near the start, in which only the free parts differ: Levenberg–Marquardt."""
        point, damping = start.copy(), 1e-3
        residual, zero = self.residual(point)
        for _ in range(_STEPS):
            if np.abs(residual).max(initial=0) < zero:
                return point
            matrix = self.jacobian(point)[:, free]
            normal, slope = matrix.T @ matrix, matrix.T @ residual
            size = np.linalg.norm(residual)
            while damping < 1e8:
                shift = damping * size + 1e-14 * normal.trace()
                trial = point.copy()
                trial[free] -= np.linalg.solve(normal + shift * np.eye(len(normal)), slope)
                new = self.residual(trial)
                if np.linalg.norm(new[0]) < size:
                    break
                damping *= 10
            else:
                return None
            if np.linalg.norm(new[0]) > size * (1 - 1e-6):
                return None
            point, (residual, zero), damping = trial, new, damping / 10
        return None

    def is_regular(self, point: Any, free: Any) -> bool:
        """Whether the solutions nearby are smooth, so that Newton's method was quick."""
        values = np.linalg.svd(self.jacobian(point)[:, free], compute_uv=False)
        values /= max(1, values.max(initial=0))
        return not np.any((values > _SURELY_ZERO) & (values < _SURELY_NOT))

    def movable(self, point: Any, free: Any) -> Any:
        """Which parts can change along the solutions."""
        matrix = self.jacobian(point)[:, free]
        values, vectors = np.linalg.eigh(matrix.T @ matrix)
        along = vectors[:, values < _SURELY_ZERO * max(1, values.max(initial=0))]
        movable = np.zeros_like(free)
        movable[free] = np.abs(along).max(axis=1, initial=0) > _SURELY_NOT
        return movable
