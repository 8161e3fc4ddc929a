"""An expression as text, as a graph and as a picture."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ..core.errors import BirdtracksError
from ..core.tex import tex_math
from ..notation import graphs, stored
from ..notation.write.latex import LatexPrinter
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
        r"""As 'text', 'latex', 'form', 'mathematica', 'json' or 'dot'.

        >>> import birdtracks as bt
        >>> print(bt.parse("g(mu,nu)/2").export("latex"))
        \frac{1}{2}\,g^{{\mu} {\nu}}
        """
        tensor, scope = self._named, self._scope
        if format == "text":
            return TextPrinter(scope).sum(tensor)
        if format == "latex":
            return tex_math(LatexPrinter(scope).sum(tensor))
        if format == "form":
            from ..notation.write.form import FormPrinter

            return FormPrinter(scope).program(tensor)
        if format == "mathematica":
            from ..notation.write.mathematica import MathematicaPrinter

            return MathematicaPrinter(scope).expression(tensor)
        if format == "json":
            return self.to_json()
        if format == "dot":
            return self.to_graphviz().source.rstrip()
        raise BirdtracksError(f"the format is one of {', '.join(TEXT_FORMATS)}, not '{format}'")

    def _data(self) -> dict[str, Any]:
        return stored.to_data(self._named, self._scope, self._sides, self._assumed)

    def to_json(self) -> str:
        """The stored format, which `from_json` reads in this release and in all later ones.

        >>> import birdtracks as bt
        >>> bt.g("a", "b").to_json()[:38]
        '{"format": "birdtracks", "version": 1,'
        """
        return json.dumps(self._data())

    def to_networkx(self) -> Any:
        """A MultiGraph; the node attribute `term` tells the terms of a sum apart.

        >>> import birdtracks as bt
        >>> bt.f("a", "b", "c").to_networkx().number_of_edges()
        3
        """
        return graphs.to_networkx(self._data())

    def to_graphviz(self) -> Any:
        """The raw multigraph, as a `graphviz.Graph`.

        >>> import birdtracks as bt
        >>> bt.f("a", "b", "c").to_graphviz().source.count("--")
        3
        """
        return graphs.to_graphviz(self._data())

    def picture(self) -> Picture:
        """Its picture, to be corrected. Indices are named as they were parsed, or else as by `str`.

        >>> import birdtracks as bt
        >>> print(bt.parse("f(a,b,x)*f(x,c,e)").picture().colour("x", "red"))
        @colour x "red"
        show f(a,b,x)*f(x,c,e)
        """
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
