"""The metric and ε in FORM and in FeynCalc."""

from collections.abc import Sequence
from dataclasses import replace

from ...algebra.export import Export, Slot, Writer, in_slots
from ...algebra.vectors import Vector
from ...core.sums import Sum
from .epsilon import Epsilon, as_plain_epsilon
from .group import VectorKind


def _as_determinant(vertex: Epsilon) -> Sum:
    """The vertex that is left stands for FORM's e_."""
    return Sum.vertex(replace(vertex, tilde=False)).scaled(vertex.to_determinant)


def _levi_civita(vertex: Epsilon, slots: Sequence[Slot], writer: Writer) -> str | None:
    if not vertex.kind.lorentzian:
        return None
    order = sorted(range(len(slots)), key=lambda n: slots[n].vector)
    indices, vectors = (in_slots([s for s in slots if s.vector == v]) for v in (False, True))
    text = f"LC[{indices}][{vectors}]" if vectors else f"LC[{indices}]"
    return text if vertex.symmetry.sign(order) == 1 else f"(-{text})"


def in_d(writer: Writer) -> str:
    """FeynCalc's ending for a symbolic dimension."""
    return "D" if writer.symbolic else ""


def _feyncalc_vector(vertex: Vector, slots: Sequence[Slot], writer: Writer) -> str:
    return f"FV{in_d(writer)}[{writer.name('vector', vertex.symbol)}, {slots[0].text}]"


ORTHOGONAL_EXPORTS = {
    "form": Export(
        {
            VectorKind: lambda _, slots, w: f"d_({in_slots(slots, ',')})",
            Vector: lambda v, slots, w: f"{w.name('vector', v.symbol)}({slots[0].text})",
            Epsilon: lambda _, slots, w: f"e_({in_slots(slots, ',')})",
        },
        replacements={Epsilon: _as_determinant},
    ),
    "mathematica": Export(
        {
            VectorKind: lambda _, slots, w: f"MT{in_d(w)}[{in_slots(slots)}]",
            Vector: _feyncalc_vector,
            Epsilon: _levi_civita,
        },
        replacements={Epsilon: as_plain_epsilon},
    ),
}
