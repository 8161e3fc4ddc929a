"""The check that a picture reads back as its equation, and that nothing in it overlaps."""

from dataclasses import replace

from readback import Reader, faults

import birdtracks as bt
from birdtracks.algebra.decide import is_zero
from birdtracks.api.running import Outcome, perform
from birdtracks.core.sums import Bracket
from birdtracks.draw.backends import paint
from birdtracks.draw.typeset.page import frame_of, page
from birdtracks.draw.typeset.stand_ins import pictured
from birdtracks.notation.read.script import Script

STYLE = bt.Style()


def equation_of(text):
    *_, task = Script(text)
    return (perform(task) if task.command in ("derive", "apply") else Outcome(task)).entries()[
        -1
    ], task.scope


def check_picture(equation, context, style=STYLE):
    equation = replace(equation, hints=replace(equation.hints, plain_gluons=False))
    scene, frame = page([equation], style), frame_of(equation, style)
    assert faults(scene) == []
    legs = max(part.legs for part in equation.parts)
    read = Reader(equation.parts, context).sides(
        scene, (frame.left, frame.right, frame.top, frame.bottom), legs
    )
    assert len(read) == len(equation.parts)
    for seen, drawn in zip(read, equation.parts):
        difference = (seen - wholly_pictured(drawn)).distributed().collected()
        assert not difference.terms or (has_brackets(difference) and is_zero(difference, context))
    painting = paint.paint(scene, style)
    for mark in painting.marks:
        if isinstance(mark, paint.Shape):
            corners = [point for curve in mark.path for point in (curve[0], curve[3])]
        else:
            corners = [complex(*mark.text.box[:2]), complex(*mark.text.box[2:])]
        assert all(
            1 < z.real < painting.width - 1 and 1 < z.imag < painting.height - 1 for z in corners
        )
    return scene


def has_brackets(tensor):
    """Sums over labels and nested definitions have no canonical order of ports."""
    return any(vertex.glyph.shape in ("bracket", "definition") for vertex in tensor.all_vertices)


def wholly_pictured(tensor):
    """With the stand-ins inside brackets too."""
    return pictured(tensor).substituted(
        lambda vertex: wholly_pictured(vertex.inner) if type(vertex) is Bracket else None
    )


def leaves_of(text, kind, style=STYLE):
    scene = page([equation_of(text)[0]], style)
    return [leaf for leaf in scene.leaves() if isinstance(leaf, kind)]
