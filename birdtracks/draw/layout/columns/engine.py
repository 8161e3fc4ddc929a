"""Proposals in columns."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from ..request import Request
from ..sketch import Proposal
from .coordinates import place
from .polish import good_plans

_WORTH_MOVING, _NEARLY_AS_GOOD = 4, 1.5


def columns(request: Request) -> Iterator[Proposal]:
    """Vertices keep their former places, unless lines would have to go far out of their way."""
    plans = good_plans(request)
    if 0 < len(request.former) < len(request.diagram.vertices):
        fresh = good_plans(forgetful := replace(request, former={}))
        if fresh[0][0] + _WORTH_MOVING < plans[0][0]:
            plans, request = fresh, forgetful
    for cost, plan in plans:
        if cost < plans[0][0] + _NEARLY_AS_GOOD:
            yield partial(place, plan, request)
