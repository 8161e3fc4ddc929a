"""An order of a graph's vertices that keeps few lines open.

The states of a sweep grow exponentially with the strands that are open, so an order costs the sum
of 2.5^strands over its steps. The best is as hard to find as the graph's cutwidth. A greedy choice
serves most graphs, and a beam search those whose sweep will be long.

A ladder that is taken rung by rung never has more than three lines open. Taken one side first, it
has all its rungs open at once.
"""

import heapq
from collections.abc import Mapping, Sequence

Graph = Sequence[Mapping[int, int]]
"""For each vertex, the number of strands to each other vertex; -1 stands for the outside."""

_ALL_STARTS_UP_TO = 64
_GROWTH = 2.5  # the number of states grows about so much with each open strand
_MOST_STRANDS = 500  # keeps the cost a finite float
_NARROWEST_BEAM, _WIDEST_BEAM = 12, 5_000


def narrow_order(graph: Graph) -> list[int]:
    """The best greedy order; where that promises much work, a beam search tries to beat it."""
    first = _greedy(graph, 0)
    if first[0] < 50 * len(graph) ** 2:
        return first[1]
    if len(graph) > _ALL_STARTS_UP_TO:
        second = _greedy(graph, first[1][-1])
        return min(first, second, _greedy(graph, second[1][-1]))[1]
    # The search may take a small share of the time that the sweep itself is likely to need.
    width = min(_WIDEST_BEAM, int(first[0] ** 0.25))
    if width < _NARROWEST_BEAM:
        return min(_greedy(graph, start) for start in range(len(graph)))[1]
    return min(first, _beam(graph, max(width, 4 * len(graph))))[1]


def _cost(strands: int) -> float:
    return _GROWTH ** min(strands, _MOST_STRANDS)


def _greedy(graph: Graph, start: int) -> tuple[float, list[int]]:
    """Always take the neighbour that opens the fewest strands; of equals, the longest waiting."""
    change = [sum(near.values()) for near in graph]
    waiting_since: dict[int, int] = {}
    queue = [(False, change[start], 0, start)] + [(True, c, 0, n) for n, c in enumerate(change)]
    heapq.heapify(queue)
    order: dict[int, None] = {}
    cost, strands = 0.0, 0
    while len(order) < len(graph):
        vertex = heapq.heappop(queue)[3]
        if vertex in order:
            continue
        order[vertex] = None
        strands += change[vertex]
        cost += _cost(strands)
        for other, count in graph[vertex].items():
            if other >= 0 and other not in order:
                change[other] -= 2 * count
                since = waiting_since.setdefault(other, len(order))
                heapq.heappush(queue, (False, change[other], since, other))
    return cost, list(order)


def _beam(graph: Graph, width: int) -> tuple[float, list[int]]:
    """Keep the cheapest sets of vertices of each size. A set is one row, and one 64-bit mask."""
    import numpy as np

    size = len(graph)
    joined = np.array([[near.get(n, 0) for n in range(size)] for near in graph], np.int32)
    bits = np.uint64(1) << np.arange(size, dtype=np.uint64)
    degrees = np.array([[sum(near.values()) for near in graph]], np.int32)
    change, done = degrees, np.zeros((1, size), bool)
    cost, strands, masks = np.zeros(1), np.zeros(1, np.int32), np.zeros(1, np.uint64)
    orders = np.zeros((1, 0), np.intp)
    for _ in graph:
        border = ~done & (change < degrees)
        row, vertex = np.nonzero(np.where(border.any(axis=1, keepdims=True), border, ~done))
        now = strands[row] + change[row, vertex]
        step = _GROWTH ** np.minimum(now, _MOST_STRANDS)
        total, after = cost[row] + step, masks[row] | bits[vertex]
        ranked = np.argsort(total + 2 * step, kind="stable")[: 4 * width]
        kept = ranked[np.sort(np.unique(after[ranked], return_index=True)[1])[:width]]
        row, vertex = row[kept], vertex[kept]
        cost, strands, masks = total[kept], now[kept], after[kept]
        change, done = change[row] - 2 * joined[vertex], masks[:, None] & bits != 0
        orders = np.column_stack([orders[row], vertex])
    return float(cost[0]), orders[0].tolist()
