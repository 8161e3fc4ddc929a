"""Colour in FORM, where its vertices are plain tensors, and in FeynCalc."""

from collections.abc import Sequence

from ...algebra.export import Export, Slot, Writer, in_slots
from ...core.vertex import Kind
from .group import Adjoint, Fundamental, Generator
from .vertices import ThreeGluons


def _form_delta(kind: Kind, slots: Sequence[Slot], writer: Writer) -> str:
    return f"d_({in_slots(slots, ',')})"


def _form_trace(matrices: Sequence[str], ends: Sequence[Slot], writer: Writer) -> str:
    return f"{writer.name('tensor', 'trT')}({','.join(matrices)})"


def _feyncalc_generator(vertex: Generator, slots: Sequence[Slot], writer: Writer) -> str:
    return f"{'SUNT' if len(slots) == 1 else 'SUNTF'}[{in_slots(slots)}]"


COLOUR_EXPORTS = {
    "form": Export(
        {
            Fundamental: _form_delta,
            Adjoint: _form_delta,
            Generator: lambda _, slots, w: slots[0].text if len(slots) == 1 else None,
        },
        {Fundamental: _form_trace},
    ),
    "mathematica": Export(
        {
            Fundamental: lambda _, slots, w: f"SDF[{in_slots(slots)}]",
            Adjoint: lambda _, slots, w: f"SD[{in_slots(slots)}]",
            Generator: _feyncalc_generator,
            ThreeGluons: lambda v, slots, w: f"SUN{'D' if v.sign > 0 else 'F'}[{in_slots(slots)}]",
        },
        {Fundamental: lambda matrices, ends, w: f"SUNTrace[{' . '.join(matrices)}]"},
    ),
}
