"""Explicit momenta, spinors and polarizations, for the oracle."""

import numpy as np

METRIC, PAULI = (
    np.array([1, -1, -1, -1]),
    np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]),
)
MASS = 0.7


def on_shell(momentum, mass):
    return np.array([np.hypot(np.linalg.norm(momentum), mass), *momentum])


def spinors(p, mass, anti):
    """Both spin states, in the Dirac representation."""
    root = np.sqrt(p[0] + mass)
    halves = [
        (root * spin, np.tensordot(p[1:], PAULI, 1) @ spin / root)
        for spin in np.array([[0.6, 0.8j], [0.8j, 0.6]])
    ]
    return [np.concatenate(own[:: -1 if anti else 1]) for own in halves]


def polarizations(k, n):
    """Transverse to both."""
    first, second = np.linalg.svd(np.array([k, n]) * METRIC)[2][2:]
    first = first / np.sqrt(-(first * METRIC) @ first)
    second = second + first * ((first * METRIC) @ second)
    second = second / np.sqrt(-(second * METRIC) @ second)
    return [0.6 * first + 0.8j * second, 0.8j * first + 0.6 * second]


P, K, N = (
    on_shell([0.3, -0.2, 0.9], MASS),
    on_shell([0.5, 0.4, -0.1], 0),
    np.array([1.3, 0.2, -0.4, 0.6]),
)
Q = on_shell([-0.6, 0.1, 0.4], MASS)
VECTORS = {"p": P, "k": K, "n": N, "l": Q - P, "m": MASS}
STATES = {
    "u(p,m)": spinors(P, MASS, False),
    "v(p,m)": spinors(P, MASS, True),
    "u(l + p,m)": spinors(Q, MASS, False),
    "v(k,0)": spinors(K, 0, True),
    "e": polarizations(K, N),
}
VALUES = VECTORS | {name: states[0] for name, states in STATES.items()}
