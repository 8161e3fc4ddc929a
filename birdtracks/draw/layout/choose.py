"""Choosing a layout for one diagram. Columns always work; the others must come out clean."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from ...core.errors import BirdtracksError
from ...core.limits import require
from . import planar
from .annotate import Finished, finish
from .columns.coordinates import place
from .columns.plan import Plan
from .columns.polish import best_plan
from .free.relaxing import Relaxing
from .free.routing import route
from .sketch import BARS, Request, Sketch

_LARGEST_FREE = 60  # vertices
_WORTH_MOVING = 4
_DETOUR = 0.04  # the cost of one unit of it, in crossings
_POINTS_COMPARED = 8_000
_SPREADS = (1, 1.35, 1.8, 2.4, 3.2, 4.5, 7)


def _suits_free_layout(request: Request) -> bool:
    diagram, frame = request.diagram, request.frame
    level = {
        n
        for chain in diagram.chains
        if {chain.row, chain.column} <= {*frame.left, *frame.right}
        and (chain.row in frame.left) != (chain.column in frame.left)
        and frame.height(str(chain.row)) == frame.height(str(chain.column))
        for n in chain.vertices
    }
    for n, vertex in enumerate(diagram.vertices):
        if vertex.glyph.shape in BARS or (
            vertex.glyph.shape == "bracket" and (n not in level or len(vertex.ports) > 2)
        ):
            return False
    return 0 < len(diagram.vertices) <= _LARGEST_FREE


def _prefers_free_layout(request: Request) -> bool:
    """Spines, loops and gluons do; vectors, blobs and irreps look better on level lines."""
    diagram = request.diagram
    ports = [port for vertex in diagram.vertices for port in vertex.ports]
    if request.frame.top or any(port.flow or port.kind.stroke == "curly" for port in ports):
        return True
    return not diagram.legs and all(len(vertex.ports) > 2 for vertex in diagram.vertices)


def _free_sketches(request: Request, pinned: bool, spread: float = 1) -> Iterator[Sketch]:
    skeleton = Relaxing(request, spread)
    loose = len(skeleton.core) - sum(len(r.vertices) for r in skeleton.rails if r.shape != "circle")
    attempts = 1 if not loose else 5 if len(skeleton.core) <= 12 else 2 if loose <= 24 else 1
    for attempt in range(min(attempts, 3 if request.hurried else 5)):
        yield route(skeleton, skeleton.relaxed(attempt, pinned))


def _cost(found: Finished) -> float:
    sketch = found.sketch
    # A blob is rarely read in its own order, and a lopsided picture is too high a price for that.
    blobs = sum(node.shape == "blob" for node in sketch.nodes.values())
    lopsided = bool(blobs) and not sketch.is_symmetric
    return sketch.tangle + 0.8 * found.numbered + 0.5 * sketch.is_cramped + lopsided


def _best_of(
    sketches: Iterator[Sketch], request: Request, marked: Collection[int]
) -> Finished | None:
    """Of those that are clean, the one with the fewest crossings and then the least detours."""
    best, least = None, math.inf
    for sketch in sketches:
        detours = min(0.7, _DETOUR * sketch.detours) / (1 + 2 * sketch.is_symmetric)
        if sketch.tangle + detours < least and sketch.is_clean(request.frame):
            found = finish(sketch, request, marked)
            if found and (cost := _cost(found) + detours) < least - 0.02:
                best, least = found, cost
        if best and request.hurried:
            break
        if least < 0.05 or (least < 0.1 and not request.diagram.chains):
            break
    return best


def _relaxed(request: Request, marked: Collection[int]) -> Finished | None:
    """A small diagram whose labels or lines find no room is tried again with longer lines."""
    spreads = (1, 1.4, 1.9) if len(request.diagram.vertices) <= 10 else (1,)
    found: list[Finished] = []
    for spread in spreads:
        found += filter(None, [_best_of(_free_sketches(request, False, spread), request, marked)])
        if found and (request.hurried or not (found[-1].numbered or found[-1].sketch.is_cramped)):
            break
    return min(found, key=_cost, default=None)


def _in_columns(plan: Plan, request: Request, marked: Collection[int]) -> Finished:
    """Lines move apart until they cross plainly and every label has room."""

    def is_small(sketch: Sketch) -> bool:
        return sum(map(len, sketch.points.values())) < _POINTS_COMPARED

    for spread in _SPREADS:
        sketch = place(plan, request, spread)
        if spread < _SPREADS[3] and is_small(sketch) and sketch.grazes(0.19):
            continue
        if found := finish(sketch, request, marked):
            return found
    raise BirdtracksError("there is no room for this diagram's labels; try a smaller font_size")


def _in_tidy_columns(request: Request, marked: Collection[int]) -> Finished:
    """Vertices keep their old places, unless lines would have to go far out of their way."""
    cost, plan = best_plan(request)
    if 0 < len(request.pins) < len(request.diagram.vertices):
        fresh_cost, fresh = best_plan(unpinned := replace(request, pins={}))
        if fresh_cost + _WORTH_MOVING < cost:
            return _in_columns(fresh, unpinned, marked)
    return _in_columns(plan, request, marked)


def lay_out(request: Request, marked: Collection[int] = (), wanted: str = "") -> Finished:
    """`wanted` may ask for 'columns' or 'free'."""
    diagram = request.diagram
    require("picture", len(diagram.vertices) + len(diagram.legs), "the size of a diagram to draw")
    free = wanted != "columns" and not request.rank and _suits_free_layout(request)
    free = free and (wanted == "free" or _prefers_free_layout(request))
    best = None
    if free and len(request.pins) > (not diagram.legs):
        best = _best_of(_free_sketches(request, True), request, marked)
    if free and (diagram.legs or diagram.chains) and (best is None or _cost(best) > 0.5):
        fresh = _relaxed(request, marked)
        best = min(filter(None, (best, fresh)), key=_cost, default=None)
    if best and (diagram.legs or not best.sketch.crossing_count):
        return best
    if not free:
        best = _in_tidy_columns(request, marked)
        if diagram.legs or not request.untangle or not best.sketch.crossing_count:
            return best
    embedding = None if diagram.legs else planar.embedding(diagram)
    if embedding is not None:
        request = replace(request, pins={})
        wheel = _best_of(planar.wheels(request, embedding), request, marked) if free else None
        if wheel and not wheel.sketch.crossing_count:
            return wheel
        relaxed = _relaxed(request, marked) if free and not diagram.chains else None
        if relaxed and not relaxed.sketch.crossing_count:
            return relaxed
        return _in_columns(planar.planar_plan(diagram, embedding), request, marked)
    if free and not diagram.legs and not diagram.chains:
        best = best or _relaxed(request, marked)
    return best or _in_tidy_columns(request, marked)
