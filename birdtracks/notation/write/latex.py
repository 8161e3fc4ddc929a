"""Sums in LaTeX."""

from collections.abc import Sequence

from ...algebra.export import Slot
from ...core.names import name_latex, slashed
from ...core.sums import Bracket
from ...core.typeset import LATEX
from ...core.vertex import Kind, Vertex
from ...tensors.dirac.matrices import Gamma
from ...tensors.states.vertices import External
from .printer import TextPrinter


class LatexPrinter(TextPrinter):
    """Plain LaTeX that needs no package."""

    spelling = LATEX
    shows_kinds = False

    def index(self, name: str, kind: Kind) -> str:
        return name_latex(name)

    def vector(self, name: str) -> str:
        return name_latex(name)

    def vertex(self, vertex: Vertex, slots: Sequence[Slot]) -> str:
        if isinstance(vertex, Gamma) and slots[0].vector:
            return (
                slashed(slots[0].text)
                if slots[0].text[0] != "("
                else rf"\gamma \cdot {slots[0].text}"
            )
        return vertex.latex([slot.text for slot in slots])

    def state(self, vertex: External) -> str:
        return vertex.glyph.label

    def dot(self, first: str, second: str) -> str:
        return rf"({first} \cdot {second})"

    def chain(self, kind: Kind, matrices: Sequence[str], ends: Sequence[Slot]) -> str:
        before, after = (end.text if end.vector else "" for end in ends or [Slot("")] * 2)
        product = rf"\left[{' '.join(filter(None, (before, *matrices, after)))}\right]"
        indices = " ".join(end.text for end in ends if not end.vector)
        return (
            (f"{product}_{{{indices}}}" if indices else product)
            if ends
            else rf"\mathrm{{tr}}{product}"
        )

    def bracket(self, vertex: Bracket, inside: str) -> str:
        return rf"{vertex.glyph.label}\left({inside}\right)"

    def matrix_sum(self, vertex: Bracket, inside: str) -> str:
        return self.bracket(vertex, inside)

    def vector_sum(self, inside: str) -> str:
        return f"({inside})"
