"""Explicit components with fixed entries for the vectors and tensors of the random diagrams."""

import numpy as np

from birdtracks.algebra.components import components
from birdtracks.core.scalar import Scalar
from birdtracks.evaluate.network import Network
from birdtracks.tensors.labels.vertices import assignments, free_labels, instantiate


def values_for(context, d=4, N=3):
    size = context.vector.dimension.integer or d
    chance = np.random.default_rng(7)
    square = chance.integers(-4, 5, (size, size))
    arrays = {
        "B": chance.integers(-4, 5, (size,) * 3),
        "A": square - square.T,
        "S": square + square.T,
    }
    given = {name: chance.integers(-5, 6, size).tolist() for name in context.vectors}
    given |= {name: array.tolist() for name, array in arrays.items() if name in context.tensors}
    return given | {name: n for name, n in (("d", d), ("N", N)) if name not in context.values}


def vanishes(tensor, context, **sizes):
    if labels := free_labels(tensor):
        every = assignments(labels, {})[::5]
        return all(vanishes(instantiate(tensor, own), context, **sizes) for own in every)
    return not components(tensor, context, tensor.names, values_for(context, **sizes)).any()


def same_components(first, second, **sizes):
    return vanishes(first._tensor - second._tensor, first._scope, **sizes)


def invariant_is_zero(tensor):
    """For a large tensor of SO(3,1) with no vectors, in integer arrays alone."""
    return not Network({"d": Scalar.of(4)}, None).array(tensor).parts
