"""A line that fans out of a vertex, and then bends on the same way, becomes one curve."""

import numpy as np

from ...scene.geometry import Curve, Path, backwards, near, sampled
from ..clearance import intrusion, outside
from ..shapes import SIDED
from ..sketch import Sketch

_MOST_LINES, _ROOM = 40, 0.45


def _rise(curve: Curve) -> float:
    return round((curve[3] - curve[0]).imag, 6)


def _merged(path: Path) -> Path | None:
    """The fan and the bend as one curve, and then the rest."""
    bend = next((n for n in range(1, min(3, len(path))) if _rise(path[n])), None)
    if bend is None or _rise(path[0]) * _rise(path[bend]) <= 0:
        return None
    start, (_, _, before, stop) = path[0][0], path[bend]
    run, rise = (stop - start).real, (stop - start).imag
    if abs(before.imag - stop.imag) > 1e-6 or (stop - before).real * run <= 0:
        return None
    curve = (start, start + complex(0.2 * run, 0.6 * rise), start + complex(0.5 * run, rise), stop)
    return (curve, *path[bend + 1 :])


def _drop(path: Path) -> Path | None:
    """A line that leaves a vertex and comes back on the same side, as one curve."""
    start, points = path[0][0], sampled(path) - path[0][0]
    if points.real.min() < -1e-6 and points.real.max() > 1e-6:
        return None
    reach = points.real[np.abs(points.real).argmax()] * 4 / 3
    middle, half = (points.imag.max() + points.imag.min()) / 2, np.ptp(points.imag) / 2
    first, last = (points[k].imag for k in (len(points) // 3, -1 - len(points) // 3))
    half *= 3.2 if first > last else -3.2
    return (
        (
            start,
            start + complex(reach, 1.6 * middle + half),
            start + complex(reach, 1.6 * middle - half),
            start,
        ),
    )


def smooth(sketch: Sketch) -> None:
    """Only where the new curve keeps clear of everything else. Outer lines make room for inner ones."""
    if len(sketch.paths) > _MOST_LINES:
        return
    diagram = sketch.diagram
    ends = [
        e
        for e, (n, _) in enumerate(diagram.owners)
        if n >= 0 and sketch.nodes[n].shape not in SIDED
    ]
    for end in sorted(ends, key=lambda end: -abs(_rise(sketch.path_from(end)[0]))):
        loops = len(set(sketch.owners(end))) == 1
        if path := (_drop if loops else _merged)(sketch.path_from(end)):
            key, owners, points = (
                min(end, diagram.wiring[end]),
                sketch.owners(end),
                sampled(path[:1]),
            )
            others = [sampled(other) for n, other in sketch.paths.items() if n != key]
            away = outside(points, (owners[0], owners[1] if loops else -1), sketch.nodes)
            crowded = near(
                away, np.concatenate([np.zeros(0, complex), *others]), _ROOM / (1 + loops)
            ).any()
            if not crowded and not intrusion(points, owners, sketch.nodes):
                sketch.paths[key] = path if key == end else backwards(path)
