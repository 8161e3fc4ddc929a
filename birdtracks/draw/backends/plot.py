"""Matplotlib: onto an Axes, and through it to PDF and PNG."""

import io
from typing import Any

import numpy as np

from ..scene import fonts
from .paint import Painting, Shape

_MOST_PIXELS, _LONGEST_SIDE = 60e6, 60_000


def on_axes(painting: Painting, axes: Any) -> None:
    """Data coordinates are the picture's points. Lines are as thick as the Axes' present size asks."""
    from matplotlib.patches import PathPatch
    from matplotlib.path import Path

    axes.set(xlim=(0, painting.width), ylim=(0, painting.height), aspect="equal")
    axes.set_axis_off()
    window = axes.get_position(original=True).transformed(axes.figure.transFigure)
    zoom = (
        min(window.width / painting.width, window.height / painting.height) * 72 / axes.figure.dpi
    )
    if painting.background:
        axes.fill(
            [0, painting.width, painting.width, 0],
            [0, 0, painting.height, painting.height],
            color=painting.background,
            linewidth=0,
        )
    for mark in painting.marks:
        options: dict[str, Any]
        if isinstance(mark, Shape):
            points = np.array(
                [
                    mark.path[0][0],
                    *(z for curve in mark.path for z in curve[1:]),
                    *[0] * mark.closed,
                ]
            )
            codes = [
                Path.MOVETO,
                *[Path.CURVE4] * (3 * len(mark.path)),
                *[Path.CLOSEPOLY] * mark.closed,
            ]
            options = {
                "facecolor": mark.fill or "none",
                "edgecolor": mark.stroke or "none",
                "linewidth": mark.width * zoom,
            }
            if mark.dash:
                options["linestyle"] = (0, tuple(length / mark.width for length in mark.dash))
        else:
            points, codes = fonts.outline(mark.text.text, mark.text.math)
            points = points * mark.text.size + mark.text.at
            options = {"facecolor": mark.colour, "linewidth": 0}
        if len(points):
            path = Path(np.column_stack([points.real, points.imag]), codes)
            axes.add_artist(
                PathPatch(
                    path, joinstyle="round", capstyle="butt", snap=False, clip_on=False, **options
                )
            )


def as_bytes(painting: Painting, kind: str, dpi: float) -> bytes:
    """A PNG that would be huge gets fewer dots an inch."""
    import matplotlib.style
    from matplotlib.figure import Figure

    width, height = painting.width / 72, painting.height / 72
    dpi = min(dpi, (_MOST_PIXELS / (width * height)) ** 0.5, _LONGEST_SIDE / max(width, height))
    metadata = (
        {"CreationDate": None, "Creator": "birdtracks", "Producer": None}
        if kind == "pdf"
        else {"Software": None}
    )
    with fonts.default_settings(), matplotlib.style.context("default"):
        figure = Figure(figsize=(width, height))
        on_axes(painting, figure.add_axes((0, 0, 1, 1)))
        buffer = io.BytesIO()
        figure.savefig(
            buffer,
            format=kind,
            dpi=max(dpi, 1 / min(width, height)),
            metadata=metadata,
            transparent=not painting.background,
            facecolor=painting.background or "none",
        )
    return buffer.getvalue()
