"""Where a curly line is crossed, or two lines between matrices cross, one passes under the other."""

from ..scene.geometry import STEP, unit
from .sketch import Sketch

_KEPT = 0.45  # of a line, at each end and between two gaps


def underpasses(sketch: Sketch) -> dict[int, list[tuple[float, float]]]:
    """The gaps of each line, as fractions of its length."""
    diagram = sketch.diagram
    on_lines = {n for chain in diagram.chains for n in chain.vertices}
    curly = {end for end in sketch.paths if diagram.port(end).kind.stroke == "curly"}
    chords = {
        e for e in sketch.paths if not diagram.port(e).flow and on_lines >= {*sketch.owners(e)}
    }
    spans: dict[int, list[tuple[float, float]]] = {}
    for lines, places, _ in sketch.crossings if curly or chords else ():
        if curly.isdisjoint(lines) and not chords.issuperset(lines):
            continue
        points = [sketch.points[end] for end in lines]
        ways = [unit(line[k + 1] - line[k - 1]) for line, k in zip(points, places)]
        room = [STEP * min(k, len(line) - 1 - k) for line, k in zip(points, places)]
        under = max((0, 1), key=lambda n: (lines[n] in curly, room[n] > 1, lines[n] not in spans))
        angle = ways[0] / ways[1]
        across = 0.42 if lines[1 - under] in curly else 0.2
        half = (across + 0.1 * abs(angle.real)) / max(abs(angle.imag), 0.5)
        middle = STEP * places[under]
        spans.setdefault(lines[under], []).append((middle - half, middle + half))
    return {end: _merged(gaps, STEP * (len(sketch.points[end]) - 1)) for end, gaps in spans.items()}


def _merged(spans: list[tuple[float, float]], length: float) -> list[tuple[float, float]]:
    merged: list[tuple[float, float]] = []
    for start, stop in sorted(spans):
        if merged and start - merged[-1][1] < 0.6 * _KEPT:
            start = merged.pop()[0]
        merged.append((max(start, _KEPT), min(stop, length - _KEPT)))
    return [(start / length, stop / length) for start, stop in merged if start < stop]
