"""Expressions for FORM, and for Mathematica with FeynCalc's names."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ...algebra.scope import Scope
from ...algebra.vectors import Vector, dot, dot_vectors
from ...core.errors import BirdtracksError
from ...core.names import GREEK, natural_key
from ...core.sums import Sum
from ...core.typeset import Spelling
from ...core.vertex import Kind, Line, Vertex
from ...evaluate.sweep import sweepable
from ...rewrite.lines import loop
from ...rewrite.strategy import exhaust
from ...tensors.bars.rules import absorb, expand_bar
from ...tensors.colour.group import Generator
from ...tensors.colour.vertices import ThreeGluons
from ...tensors.dirac.matrices import SPINOR, Gamma, Gamma5
from ...tensors.labels.vertices import free_labels
from ...tensors.orthogonal.epsilon import Epsilon
from .printer import Slot, TextPrinter


def written_out(tensor: Sum) -> Sum:
    """With no bar, bracket, ε̃ or other vertex that is defined by simpler ones."""
    if labels := free_labels(tensor):
        raise BirdtracksError(f"this format needs a value for the label {min(labels).name}")

    def simpler(vertex: Vertex) -> Sum | None:
        if isinstance(vertex, Epsilon) and vertex.tilde:
            plain = replace(vertex, tilde=False)
            return Sum.vertex(plain).scaled(vertex.to_determinant / plain.to_determinant)
        inner = None if sweepable(vertex) else vertex.definition()
        return None if inner is None else inner.substituted(simpler)

    return exhaust(tensor.substituted(simpler), [loop, dot, absorb, expand_bar])


class _Exporter(TextPrinter):
    """Gives every name a spelling of its own that the other system accepts."""

    pins_kinds = False
    reserved: Sequence[str] = ()

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.spelling = Spelling(name=self.symbol)
        self.names: dict[tuple[str, str], str] = {}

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

    def function(self, vertex: Vertex) -> str:
        """The name of a vertex that the other system does not know."""
        text = vertex.text(["#"] * len(vertex.ports))
        return self.name("tensor", re.sub(r"[#(),; ]", "", text))


class FormPrinter(_Exporter):
    reserved = ("F", "NA")

    def __init__(self, scope: Scope) -> None:
        super().__init__(scope)
        self.lines: dict[tuple[str, ...], int] = {}
        self.traces: list[int] = []
        self.kinds: dict[str, Kind] = {}

    def symbol(self, name: str) -> str:
        if vectors := dot_vectors(name):
            return ".".join(map(self.vector, vectors))
        if root := re.fullmatch(r"sqrt\((\d+)\)", name):
            return self.name("root", f"sqr{root[1]}")
        return "i_" if name == "I" else self.name("symbol", name)

    def index(self, name: str, kind: Kind) -> str:
        self.kinds[kind.key] = kind
        return super().index(name, kind)

    def vertex(self, vertex: Vertex, slots: Sequence[Slot]) -> str:
        inside = ",".join(slot.text for slot in slots)
        if isinstance(vertex, Line):
            return self.chain(SPINOR, [], slots) if vertex.kind == SPINOR else f"d_({inside})"
        if isinstance(vertex, Vector):
            return f"{self.vector(vertex.symbol)}({inside})"
        if isinstance(vertex, Gamma | Gamma5):
            return inside or "5_"
        if isinstance(vertex, Generator) and len(slots) == 1:
            return inside
        name = "e_" if isinstance(vertex, Epsilon) else self.function(vertex)
        return f"{name}({inside})" if slots else name

    def chain(self, kind: Kind, matrices: Sequence[str], ends: Sequence[Slot]) -> str:
        if kind != SPINOR:
            return f"{self.name('tensor', 'trT')}({','.join(matrices)})"
        if ends:
            number = self.lines.setdefault(
                tuple(end.text for end in ends), len(self.lines) + len(self.traces) + 1
            )
        else:
            self.traces.append(number := len(self.lines) + len(self.traces) + 1)
        return f"g_({number},{','.join(matrices)})" if matrices else f"gi_({number})"

    def sum(self, tensor: Sum) -> str:
        """Each ε becomes FORM's e_, and the factor between them goes into the coefficient."""
        tensor = written_out(tensor)
        terms = []
        for term in tensor.terms:
            for _, vertex in term.diagram.find(Epsilon):
                term = term._replace(coefficient=term.coefficient * vertex.to_determinant)
            terms.append(term)
        return super().sum(Sum(tensor.legs, tuple(terms)))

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
        trace = "trace4" if self.scope.vector.lorentzian else "tracen"
        statements = [f"{trace},{number};" for number in self.traces]
        for root in self.declared("root"):
            statements.append(f"id {root}^2 = {root[3:].rstrip('x')};")
        return "\n".join(
            [*comments, *self.declarations(), f"Local F = {body};", *statements, "Print;", ".end"]
        )


class MathematicaPrinter(_Exporter):
    """FeynCalc's γ5 is minus ours; its ε is the same."""

    reserved = ("C", "D", "E", "I", "K", "N", "O", "Pi", "Gamma", "Lambda")

    @property
    def _in_d(self) -> str:
        return "D" * (self.scope.vector.dimension.integer is None)

    def symbol(self, name: str) -> str:
        if vectors := dot_vectors(name):
            return f"SP{self._in_d}[{', '.join(map(self.vector, vectors))}]"
        if call := re.fullmatch(r"(sqrt|conj)\((.*)\)", name):
            return f"Sqrt[{call[2]}]" if call[1] == "sqrt" else f"Conjugate[{self.symbol(call[2])}]"
        return {"I": "I", "d": "D", "N": "SUNN"}.get(name) or self.name("symbol", name)

    def vertex(self, vertex: Vertex, slots: Sequence[Slot]) -> str:
        inside = ", ".join(slot.text for slot in slots)
        if isinstance(vertex, Line):
            if vertex.kind == SPINOR:
                return self.chain(SPINOR, ["1"], slots)
            heads = {"vector": f"MT{self._in_d}", "fundamental": "SDF", "adjoint": "SD"}
            return f"{heads.get(vertex.kind.name) or self.function(vertex)}[{inside}]"
        if isinstance(vertex, Vector):
            return f"FV{self._in_d}[{self.vector(vertex.symbol)}, {inside}]"
        if isinstance(vertex, Gamma):
            return f"{'GS' if slots[0].vector else 'GA'}{self._in_d}[{inside}]"
        if isinstance(vertex, Gamma5):
            return "(-GA[5])"
        if isinstance(vertex, Generator):
            return f"{'SUNT' if len(slots) == 1 else 'SUNTF'}[{inside}]"
        if isinstance(vertex, ThreeGluons):
            return f"{'SUND' if vertex.sign > 0 else 'SUNF'}[{inside}]"
        if isinstance(vertex, Epsilon) and vertex.kind.lorentzian:
            order = sorted(range(len(slots)), key=lambda n: slots[n].vector)
            indices, vectors = (
                ", ".join(s.text for s in slots if s.vector == wanted) for wanted in (False, True)
            )
            text = f"LC[{indices}]" + f"[{vectors}]" * bool(vectors)
            return text if vertex.symmetry.sign(order) == 1 else f"(-{text})"
        return f"{self.function(vertex)}[{inside}]"

    def chain(self, kind: Kind, matrices: Sequence[str], ends: Sequence[Slot]) -> str:
        product = " . ".join(matrices)
        if ends:
            return f"DCHN[{product}, {ends[0].text}, {ends[1].text}]"
        return f"{'DiracTrace' if kind == SPINOR else 'SUNTrace'}[{product}]"

    def sum(self, tensor: Sum) -> str:
        return super().sum(written_out(tensor))
