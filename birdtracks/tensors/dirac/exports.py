"""Spinor lines in FORM and in FeynCalc, whose γ5 is minus ours."""

from collections.abc import Sequence

from ...algebra.export import Export, Slot, Writer, in_slots
from ..orthogonal.exports import in_d
from ..orthogonal.group import Spinor
from .matrices import Gamma, Gamma5

LINE = "\0"
"""Stands for the number of a spinor line in FORM, until the whole line is known."""


def _feyncalc_line(matrices: Sequence[str], ends: Sequence[Slot], writer: Writer) -> str:
    """An end that is no index is an external spinor."""
    if not ends:
        return f"DiracTrace[{' . '.join(matrices) or '1'}]"
    if all(end.vector for end in ends):
        return f"({' . '.join([ends[0].text, *matrices, ends[1].text])})"
    if not matrices and any(end.vector for end in ends):
        return f"DCHN[{in_slots(ends)}]"
    return f"DCHN[{' . '.join(matrices) or '1'}, {in_slots(ends)}]"


def _feyncalc_gamma(vertex: Gamma, slots: Sequence[Slot], writer: Writer) -> str:
    return f"{'GS' if slots[0].vector else 'GA'}{in_d(writer)}[{slots[0].text}]"


DIRAC_EXPORTS = {
    "form": Export(
        {
            Gamma: lambda _, slots, w: f"g_({LINE},{slots[0].text})",
            Gamma5: lambda *_: f"g_({LINE},5_)",
        }
    ),
    "mathematica": Export(
        {
            Spinor: lambda _, slots, w: _feyncalc_line([], slots, w),
            Gamma: _feyncalc_gamma,
            Gamma5: lambda v, slots, w: "GA[5]" if w.is_negated(v) else "(-GA[5])",
        },
        {Spinor: _feyncalc_line},
    ),
}
