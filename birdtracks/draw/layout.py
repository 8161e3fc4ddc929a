"""Choosing a layout for one diagram. Columns always work; the others are taken when they come out clean."""

from collections.abc import Collection, Iterator
from dataclasses import replace

from ..core.errors import BirdtracksError
from ..core.limits import require
from . import planar
from .annotate import Finished, finish
from .columns import place
from .plan import Plan, in_columns
from .routing import route
from .skeleton import Skeleton
from .sketch import BARS, Request, Sketch

_LARGEST_FREE = 60  # vertices
_SPREADS = (1, 1.35, 1.8, 2.4, 3.2, 4.5, 7)


def column_pitch(strokes: Collection[str]) -> float:
    return 1.5 if "thick" in strokes else 1.25 if "curly" in strokes else 1.0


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
    if any(port.flow or port.kind.stroke == "curly" for port in ports):
        return True
    return not diagram.legs and all(len(vertex.ports) > 2 for vertex in diagram.vertices)


def _free_sketches(request: Request, pinned: bool) -> Iterator[Sketch]:
    skeleton = Skeleton(request)
    loose = len(skeleton.core) - sum(len(r.vertices) for r in skeleton.rails if r.shape != "circle")
    for attempt in range(
        1 if not loose else 5 if len(skeleton.core) <= 12 else 2 if loose <= 24 else 1
    ):
        yield route(skeleton, skeleton.relaxed(attempt, pinned))


def _cost(found: Finished) -> float:
    return found.sketch.crossing_count + 0.8 * found.numbered


def _best_of(
    sketches: Iterator[Sketch], request: Request, marked: Collection[int]
) -> Finished | None:
    best = None
    for sketch in sketches:
        if (best is None or sketch.crossing_count < _cost(best)) and sketch.is_clean():
            found = finish(sketch, request, marked)
            if found and (best is None or _cost(found) < _cost(best)):
                best = found
        if best and not _cost(best):
            break
    return best


def _in_columns(plan: Plan, request: Request, marked: Collection[int]) -> Finished:
    """Lines move apart until every label has room."""
    diagram = request.diagram
    pitch = column_pitch({diagram.port(end).kind.stroke for end in range(len(diagram.wiring))})
    for spread in _SPREADS:
        if found := finish(place(plan, request, pitch * spread), request, marked):
            return found
    raise BirdtracksError("there is no room for this diagram's labels; try a smaller font_size")


def lay_out(request: Request, marked: Collection[int] = (), wanted: str = "") -> Finished:
    """`wanted` may ask for 'columns' or 'free'."""
    diagram = request.diagram
    require("picture", len(diagram.vertices) + len(diagram.legs), "the size of a diagram to draw")
    free = wanted != "columns" and not request.rank and _suits_free_layout(request)
    free = free and (wanted == "free" or _prefers_free_layout(request))
    best = None
    if free and request.pins:
        best = _best_of(_free_sketches(request, True), request, marked)
    if free and (diagram.legs or diagram.chains) and (best is None or _cost(best)):
        fresh = _best_of(_free_sketches(request, False), request, marked)
        best = min(filter(None, (best, fresh)), key=_cost, default=None)
    if best and (diagram.legs or not best.sketch.crossing_count):
        return best
    if not free:
        best = _in_columns(in_columns(request), request, marked)
        if diagram.legs or not request.untangle or not best.sketch.crossing_count:
            return best
    embedding = None if diagram.legs else planar.embedding(diagram)
    if embedding is not None:
        request = replace(request, pins={})
        wheel = _best_of(planar.wheels(request, embedding), request, marked) if free else None
        if wheel and not wheel.sketch.crossing_count:
            return wheel
        return _in_columns(planar.planar_plan(diagram, embedding), request, marked)
    if free and not diagram.legs and not diagram.chains:
        best = best or _best_of(_free_sketches(request, False), request, marked)
    return best or _in_columns(in_columns(request), request, marked)
