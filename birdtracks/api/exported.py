"""An expression as text, as a graph and as a picture."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..core.errors import BirdtracksError
from ..core.tex import tex_math
from ..notation import graphs, stored
from ..notation.write.form import FormPrinter
from ..notation.write.latex import LatexPrinter
from ..notation.write.mathematica import MathematicaPrinter
from ..notation.write.printer import TextPrinter
from .held import Held
from .picture import written
from .statements import equation_of
from .styled import Picture

if TYPE_CHECKING:
    from ..draw.typeset.page import Equation

TEXT_FORMATS = ("text", "latex", "form", "mathematica", "json", "dot")


class Exported(Held):
    def export(self, format: str) -> str:
        """As 'text', 'latex', 'form', 'mathematica', 'json' or 'dot'."""
        tensor, scope = self._named, self._scope
        if format == "text":
            return TextPrinter(scope).sum(tensor)
        if format == "latex":
            return tex_math(LatexPrinter(scope).sum(tensor))
        if format == "form":
            return FormPrinter(scope).program(tensor)
        if format == "mathematica":
            return MathematicaPrinter(scope).expression(tensor)
        if format == "json":
            return self.to_json()
        if format == "dot":
            return self.to_graphviz().source.rstrip()
        raise BirdtracksError(f"the format is one of {', '.join(TEXT_FORMATS)}, not '{format}'")

    def _data(self) -> dict[str, Any]:
        return stored.to_data(self._named, self._scope, self._sides)

    def to_json(self) -> str:
        return json.dumps(self._data())

    def to_networkx(self) -> Any:
        """A MultiGraph; the node attribute `term` tells the terms of a sum apart."""
        return graphs.to_networkx(self._data())

    def to_graphviz(self) -> Any:
        """The raw multigraph, as a `graphviz.Graph`."""
        return graphs.to_graphviz(self._data())

    def picture(self) -> Picture:
        """Its picture, to be corrected. Indices are named as they were parsed, or else as by `str`."""
        if self._task:
            return Picture([*self._task.directives.lines, f"show {self._task.body}"], self._scope)
        return Picture(
            written([self._named], self._scope, self._sides, any_length=True).split("\n"),
            self._scope,
        )

    def _entries(self) -> Sequence[Equation]:
        from ..draw.typeset.page import Equation

        if self._task:
            return [equation_of(self._task, "show ")]
        source = written([self._named], self._scope, self._sides)
        return [
            Equation(
                [self._scope.as_written(self._named)],
                sides=self._sides,
                declarations=self._scope.declarations,
                source=source,
            )
        ]
