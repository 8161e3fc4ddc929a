"""The best of many plans for a small diagram, judged by where its lines would really run."""

import itertools
from collections.abc import Iterator

from ..request import Request
from .arrange import in_columns
from .heights import Heights
from .plan import Block, Plan

_WORK = 4_000  # blocks that may be placed on trial, for one diagram
_WORTH_A_MOVE = 0.05
_HALF_BARS_TURNED = 4


class _Search:
    def __init__(self, request: Request) -> None:
        self.request, self.work = request, 0

    def cost(self, plan: Plan) -> tuple[float, bool]:
        self.work += len(plan.order) * (1 + len(plan.order) // 12)
        return Heights(plan, self.request, 1).untidiness()

    def _orders(self, plan: Plan) -> Iterator[list[Block]]:
        for block in [
            candidate for candidate in plan.order if candidate.role in ("vertex", "track")
        ]:
            others = [other for other in plan.order if other is not block]
            place = plan.order.index(block)
            for new in sorted(plan.places(block, others, place) - {place}):
                yield [*others[:new], block, *others[new:]]

    def improve(self, plan: Plan) -> float:
        """Move one block at a time, as long as that helps."""
        best, perfect = self.cost(plan)
        while not perfect and self.work < _WORK:
            start = kept = plan.order
            crossings = plan.crossings(plan.gaps, plan.ranks)
            for order in list(self._orders(plan)):
                plan.order = order
                if self.work < _WORK and plan.crossings(plan.gaps, plan.ranks) <= crossings + 1:
                    cost, level = self.cost(plan)
                    if cost < best - _WORTH_A_MOVE:
                        best, perfect, kept = cost, level, plan.order
            plan.order = kept
            if kept is start:
                break
        return best


def best_plan(request: Request) -> Plan:
    return good_plans(request)[0][1]


def good_plans(request: Request) -> list[tuple[float, Plan]]:
    """With their costs, the least first. They differ in the way that the half bars face."""
    vertices, former, search = request.diagram.vertices, request.former, _Search(request)
    halves = [n for n, vertex in enumerate(vertices) if vertex.glyph.shape == "half bar"]
    faces = {n: former[n].flipped for n in halves if n in former}
    faces = dict.fromkeys(halves, True) if request.facing_left else faces
    plan = in_columns(request, faces)
    if halves:
        faces = {n: n in plan.flipped for n in halves}
        plan = in_columns(request, faces)
    if not vertices or len(vertices) > 14:
        return [(search.cost(plan)[0], plan)]
    free = [n for n in halves if n not in former and not request.facing_left][:_HALF_BARS_TURNED]
    turns = itertools.product((False, True), repeat=len(free))
    plans = [plan] + [
        in_columns(request, faces | {n: faces[n] != turn for n, turn in zip(free, choice)})
        for choice in turns
        if any(choice)
    ]
    if len(plans) > 4:
        plans = sorted(plans, key=search.cost)[:4]
    # Of equals the first stays, which faces the way its lines come from.
    costs = [search.improve(candidate) + _WORTH_A_MOVE * n for n, candidate in enumerate(plans)]
    return sorted(zip(costs, plans), key=lambda found: round(found[0], 6))
