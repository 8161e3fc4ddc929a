"""An order of a graph's vertices that keeps few lines open."""

import heapq
from collections.abc import Mapping, Sequence

Graph = Sequence[Mapping[int, int]]
"""For each vertex, the number of strands to each other vertex; -1 stands for the outside."""

_ALL_STARTS_UP_TO = 64
_GROWTH = 2.5  # the number of states grows about so much with each open strand
_COST_OF_A_BEAM_SLOT = 150  # in states, for each vertex
_WIDEST_BEAM = 2_000


def narrow_order(graph: Graph) -> list[int]:
    """The best greedy order; where that promises much work, a beam search tries to beat it."""
    first = _greedy(graph, 0)
    if first[0] < 50 * len(graph) ** 2:
        return first[1]
    if len(graph) > _ALL_STARTS_UP_TO:
        second = _greedy(graph, first[1][-1])
        return min(first, second, _greedy(graph, second[1][-1]))[1]
    best = min(_greedy(graph, start) for start in range(len(graph)))
    width = min(_WIDEST_BEAM, int(best[0] / (_COST_OF_A_BEAM_SLOT * len(graph)) ** 1.5))
    return min(best, _beam(graph, width))[1] if width > 4 else best[1]


def _cost(strands: int) -> float:
    return _GROWTH ** min(strands, 500)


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
    degrees = [sum(near.values()) for near in graph]
    near = [[(1 << n, 2 * count) for n, count in own.items() if n >= 0] for own in graph]
    reach = [sum(bit for bit, _ in own) for own in near]
    everything = (1 << len(graph)) - 1
    beam: list[tuple[float, int, int, int, tuple[int, ...]]] = [(0.0, 0, 0, 0, ())]
    for _ in graph:
        best: dict[int, tuple[float, int, int, int, tuple[int, ...]]] = {}
        for cost, strands, done, border, order in beam:
            candidates = border & ~done or everything & ~done
            while candidates:
                bit = candidates & -candidates
                candidates ^= bit
                vertex = bit.bit_length() - 1
                now = strands + degrees[vertex] - sum([c for b, c in near[vertex] if done & b])
                total, after = cost + _cost(now), done | bit
                if after not in best or total < best[after][0]:
                    best[after] = (total, now, after, border | reach[vertex], (*order, vertex))
        beam = heapq.nsmallest(width, best.values(), key=lambda s: s[0] + 2 * _cost(s[1]))
    return beam[0][0], list(beam[0][4])
