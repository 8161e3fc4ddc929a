"""Spinor lines in FORM and in FeynCalc, whose γ5 is minus ours."""

from collections.abc import Sequence

from ...algebra.export import Export, Slot, Writer, in_slots
from ..orthogonal.exports import in_d
from ..orthogonal.group import Spinor
from .matrices import Gamma, Gamma5


def _form_line(matrices: Sequence[str], ends: Sequence[Slot], writer: Writer) -> str:
    number = writer.line_number(ends)
    return f"g_({number},{','.join(matrices)})" if matrices else f"gi_({number})"


def _feyncalc_line(matrices: Sequence[str], ends: Sequence[Slot], writer: Writer) -> str:
    product = " . ".join(matrices) or "1"
    return f"DCHN[{product}, {in_slots(ends)}]" if ends else f"DiracTrace[{product}]"


def _feyncalc_gamma(vertex: Gamma, slots: Sequence[Slot], writer: Writer) -> str:
    return f"{'GS' if slots[0].vector else 'GA'}{in_d(writer)}[{slots[0].text}]"


DIRAC_EXPORTS = {
    "form": Export(
        {
            Spinor: lambda _, slots, w: _form_line([], slots, w),
            Gamma: lambda _, slots, w: slots[0].text,
            Gamma5: lambda *_: "5_",
        },
        {Spinor: _form_line},
    ),
    "mathematica": Export(
        {
            Spinor: lambda _, slots, w: _feyncalc_line([], slots, w),
            Gamma: _feyncalc_gamma,
            Gamma5: lambda *_: "(-GA[5])",
        },
        {Spinor: _feyncalc_line},
    ),
}
