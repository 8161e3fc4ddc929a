"""Expressions for FORM, and for Mathematica with FeynCalc's names."""

import re
from collections.abc import Sequence

from ...algebra.export import Slot, in_slots
from ...algebra.reduce import expansion_rules
from ...algebra.scope import Scope
from ...algebra.vectors import dot, vectors_of
from ...core.names import GREEK, natural_key
from ...core.sums import Sum, definition_of
from ...core.symbols import Conjugate, Root
from ...core.typeset import Spelling
from ...core.vertex import Kind, Line, Vertex
from ...evaluate.sweep import sweepable
from ...rewrite.lines import loop
from ...rewrite.strategy import exhaust
from ...tensors.orthogonal.exports import in_d
from ...tensors.orthogonal.group import vector_kind
from .printer import TextPrinter


class _Exporter(TextPrinter):
    """Gives every name a spelling of its own that the other system accepts."""

    pins_kinds = False
    format: str
    reserved: Sequence[str] = ()

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.spelling = Spelling(name=self.symbol)
        self.names: dict[tuple[str, str], str] = {}
        self.lines: dict[tuple[str, ...], int] = {}
        self.traces: list[int] = []
        exports = [f.exports[self.format] for f in scope.families if self.format in f.exports]
        self._spellers = {key: own for export in exports for key, own in export.spellers.items()}
        self._chains = {key: own for export in exports for key, own in export.chains.items()}
        self._replacements = {
            key: own for export in exports for key, own in export.replacements.items()
        }

    @property
    def symbolic(self) -> bool:
        return self.scope.vector.group.size is None

    def line_number(self, ends: Sequence[Slot]) -> int:
        number = len(self.lines) + len(self.traces) + 1
        if ends:
            return self.lines.setdefault(tuple(end.text for end in ends), number)
        self.traces.append(number)
        return number

    def name(self, role: str, name: str) -> str:
        if (role, name) not in self.names:
            spelt = "".join(GREEK.get(c, "p" if c == "'" else c) for c in name)
            spelt = re.sub("[^A-Za-z0-9]", "", spelt)
            spelt = spelt if spelt[:1].isalpha() else f"x{spelt}"
            while spelt in self.reserved or spelt in self.names.values():
                spelt += "x"
            self.names[role, name] = spelt
        return self.names[role, name]

    def declared(self, role: str) -> list[str]:
        return sorted((new for (own, _), new in self.names.items() if own == role), key=natural_key)

    def symbol(self, name: str) -> str:
        raise NotImplementedError

    def vector(self, name: str) -> str:
        return self.name("vector", name)

    def index(self, name: str, kind: Kind) -> str:
        return self.name(kind.key, name)

    def function(self, name: str, slots: Sequence[Slot]) -> str:
        """A vertex that the other system does not know."""
        raise NotImplementedError

    def vertex(self, vertex: Vertex, slots: Sequence[Slot]) -> str:
        spelt = vertex.kind if isinstance(vertex, Line) else vertex
        speller = self._spellers.get(type(spelt))
        if speller and (text := speller(spelt, slots, self)) is not None:
            return text
        name = re.sub(r"[#(),; ]", "", vertex.text(["#"] * len(vertex.ports)))
        return self.function(self.name("tensor", name), slots)

    def chain(self, kind: Kind, matrices: Sequence[str], ends: Sequence[Slot]) -> str:
        return self._chains[type(kind)](matrices, ends, self)

    def sum(self, tensor: Sum) -> str:
        """With no bar, bracket or other vertex that is defined by simpler ones."""
        self.scope.require_concrete(tensor, "this format needs")

        def simpler(vertex: Vertex) -> Sum | None:
            if replacement := self._replacements.get(type(vertex)):
                return replacement(vertex)
            inner = None if sweepable(vertex) else definition_of(vertex)
            return None if inner is None else inner.substituted(simpler)

        rules = [loop, dot, *expansion_rules(self.scope)]
        return super().sum(exhaust(tensor.substituted(simpler), rules))


class FormPrinter(_Exporter):
    format = "form"
    reserved = ("F", "NA")

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.kinds: dict[str, Kind] = {}

    def symbol(self, name: str) -> str:
        if vectors := vectors_of(name):
            return ".".join(map(self.vector, vectors))
        if isinstance(name, Root):
            return self.name("root", f"sqr{name.parts[0]}")
        return "i_" if name == "I" else self.name("symbol", name)

    def index(self, name: str, kind: Kind) -> str:
        self.kinds[kind.key] = kind
        return super().index(name, kind)

    def function(self, name: str, slots: Sequence[Slot]) -> str:
        return f"{name}({in_slots(slots, ',')})" if slots else name

    def declarations(self) -> list[str]:
        sizes = {}
        for key, kind in self.kinds.items():
            assert kind.dimension is not None
            size = kind.dimension
            simple = size.integer is not None or size.top.keys() == {(1, ((size.symbols[0], 1),))}
            sizes[key] = (
                self.spelling.scalar(size) if simple else self.name("symbol", f"dim{kind.name}")
            )
        dimension = self.spelling.scalar(self.scope.vector.dimension)
        groups = [("Symbols", self.declared("symbol") + self.declared("root"))]
        found = [f"{word} {','.join(names)};" for word, names in groups if names]
        found.append(f"Dimension {dimension};")
        indices = [f"{name}={sizes[key]}" for key in self.kinds for name in self.declared(key)]
        groups = [
            ("Vectors", self.declared("vector")),
            ("Indices", indices),
            ("CTensors", self.declared("tensor")),
        ]
        return found + [f"{word} {','.join(names)};" for word, names in groups if names]

    def program(self, tensor: Sum) -> str:
        body = self.sum(tensor)
        comments = [
            f"* Spinor line {n} has the row {row} and the column {column}."
            for (row, column), n in self.lines.items()
        ]
        trace = "trace4" if vector_kind(self.scope).lorentzian else "tracen"
        statements = [f"{trace},{number};" for number in self.traces]
        for root in self.declared("root"):
            statements.append(f"id {root}^2 = {root[3:].rstrip('x')};")
        return "\n".join(
            [*comments, *self.declarations(), f"Local F = {body};", *statements, "Print;", ".end"]
        )


class MathematicaPrinter(_Exporter):
    format = "mathematica"
    reserved = ("C", "D", "E", "I", "K", "N", "O", "Pi", "Gamma", "Lambda")

    def symbol(self, name: str) -> str:
        if vectors := vectors_of(name):
            return f"SP{in_d(self)}[{', '.join(map(self.vector, vectors))}]"
        if isinstance(name, Root):
            return f"Sqrt[{name.parts[0]}]"
        if isinstance(name, Conjugate):
            return f"Conjugate[{self.symbol(name.parts[0])}]"
        return {"I": "I", "d": "D", "N": "SUNN"}.get(name) or self.name("symbol", name)

    def function(self, name: str, slots: Sequence[Slot]) -> str:
        return f"{name}[{in_slots(slots)}]"
