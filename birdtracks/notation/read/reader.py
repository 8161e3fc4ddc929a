"""From the syntax tree to sums of diagrams: what each name and call stands for."""

import itertools
from collections.abc import Collection, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from ...algebra.scope import Call, Scope, Sides, Syntax
from ...algebra.vectors import Vector, scalar_product
from ...core.diagram import Index
from ...core.errors import BirdtracksError
from ...core.notices import warn
from ...core.scalar import ONE, I, Scalar
from ...core.sums import Product, Sum
from ...core.vertex import Kind, Port, Vertex
from ...tensors.labels.family import declared_label
from ...tensors.labels.vertices import label_sum
from ...tensors.orthogonal.group import SPINOR
from ...tensors.own.family import matrix_slots
from ..boxed import boxed
from ..legs import COLUMN_LEG, ROW_LEG, VECTOR_LEG
from .arithmetic import Arithmetic
from .hints import GREEK_CALLS, unknown_call, unknown_name
from .joining import KindFound, unit_matrix
from .tree import (
    Application,
    Listed,
    Name,
    Node,
    Number,
    Times,
    Word,
    factors_of,
)
from .value import EITHER, LEFT, RIGHT, Slot, Value, sides_of

BUILT_IN = ("sqrt", "dot", "chain", "tr", "sum", "conj")


class Reader(Arithmetic):
    """Reads expressions in one scope. Names in `indices` are indices even if they name vectors,
    and the definitions in `boxes` stay closed."""

    def __init__(
        self,
        scope: Scope,
        source: str = "",
        filename: str = "",
        indices: Collection[str] = (),
        boxes: Collection[str] = (),
    ) -> None:
        super().__init__(scope, source, filename)
        self.indices, self.boxes = indices, boxes
        self.products: list[list[Product]] = []  # of what `tensors` read last, with the index names
        self._matrices: set[Node] = set()  # names of tensors that stand in a line of their kind
        self._in_lines: dict[str, tuple[Product, dict[str, Slot], int]] = {}
        self._warned: set[str] = set()
        self._built: dict[object, tuple[Vertex | Sum, Sequence[Port], list[tuple[str, bool]]]] = {}

    def tensors(
        self, nodes: Sequence[Node], what: str = "the two sides"
    ) -> tuple[list[Sum], Sides]:
        """Whole expressions with the same open legs, and where those legs belong."""

        while True:
            with suppress(KindFound):
                values = [self.finished(node) for node in nodes]
                legs = self.same_legs(values, nodes, what)
                break
        self.products = [value.products for value in values]
        return [Value(v.products, legs).to_sum() for v in values], Value([], legs).sides()

    def _is_vector(self, name: str) -> bool:
        if name in self.indices:
            return False
        if definition := self.scope.definitions.get(name):
            return definition.parameters is None and VECTOR_LEG in definition.value.names
        return name in self.scope.vectors

    def _definition(self, name: str, offset: int) -> Value:
        _, tensor, sides = self.scope.definitions[name]
        for kind in tensor.all_kinds:
            if self.scope.kinds.get(kind.name, kind) != kind:
                raise BirdtracksError(
                    f"{name} was defined for another group, with {kind.description} lines"
                )
        if name in self.boxes:
            _, tensor, sides = boxed(name, self.scope.definitions[name])
        return Value.of(tensor, offset, sides)

    def _name(self, node: Name) -> Value:
        name, scope = node.text, self.scope
        if name in self.indices:
            raise BirdtracksError(
                f"{name} is an index of this definition, so it can stand only in a slot"
            )
        if name in scope.definitions:
            if parameters := scope.definitions[name].parameters:
                raise BirdtracksError(
                    f"{name} is written with its indices: {name}({','.join(parameters)})"
                )
            return self._definition(name, node.offset)
        if name in scope.vectors:
            vertex = Vector(name, scope.vector)
            return Value(
                [(ONE, [(vertex, [VECTOR_LEG])])], {VECTOR_LEG: Slot(vertex.ports[0], node.offset)}
            )
        if node in self._matrices or (name in scope.syntax and scope.syntax[name].bare):
            return self._application(Application(node.offset, name, ((),)))
        if name in scope.tensors:
            usage = scope.tensors[name].usage
            self._warn(node, f"{name} is a plain symbol here; the tensor is written {usage}")
        if cause := unknown_name(name):
            raise BirdtracksError(cause)
        if (constant := scope.constant(name)) is not None:
            return Value.scalar(constant)
        return Value.scalar(I if name == "I" else Scalar.symbol(name))

    def _warn(self, node: Name, cause: str) -> None:
        if node.text not in self._warned:
            self._warned.add(node.text)
            warn(cause, self.place(node.offset))

    def _check_index(self, node: Node, port: Port) -> None:
        """A tensor with one leg looks like a vector, but cannot stand in a slot as one does."""
        tensors = self.scope.tensors
        if isinstance(node, Name) and node.text in tensors and node.text not in self.indices:
            name, syntax = node.text, tensors[node.text]
            if [kind for kind, _ in syntax.slots] == [port.kind.name]:
                self._warn(
                    node,
                    f"{name} is an index here, not the tensor {syntax.usage}; to join that, "
                    f"write an index x in this slot and multiply by {name}(x)",
                )

    def _matrix_kind(self, node: Node) -> str:
        """The kind of line of which a bare name is a declared matrix."""
        syntax = self.scope.syntax.get(node.text) if isinstance(node, Name) else None
        if syntax and len(syntax.slots) == 2 and matrix_slots(syntax.slots):
            return syntax.slots[0][0]
        return ""

    @cached_property
    def _has_matrices(self) -> bool:
        return any(matrix_slots(syntax.slots) for syntax in self.scope.syntax.values())

    def find_matrices(self, nodes: Sequence[Node], ends: Sequence[Node] | None = None) -> None:
        """Mark the declared matrices among factors of their own kind. In a line, which has `ends`,
        they need no others."""
        if not self._has_matrices:
            return
        factors = [factor for node in nodes for factor in factors_of(node, self.parsed)]
        named = {factor: kind for factor in factors if (kind := self._matrix_kind(factor))}
        if not named:
            return
        values = [self.value(factor) for factor in factors if factor not in named]
        kinds = [value.legs[ROW_LEG].port.kind.name for value in values if value.is_matrix]
        if ends is not None:
            declared = (self.scope.index_kinds.get(e.text) for e in ends if isinstance(e, Name))
            kinds += [*filter(None, declared), *named.values()]
        self._matrices.update(factor for factor, kind in named.items() if kinds[:1] == [kind])

    def vector(self, node: Node) -> Value:
        value = self.value(node)
        if list(value.legs) != [VECTOR_LEG]:
            if isinstance(node, Number | Word):
                raise self.error("an index is a name, such as a or mu1, not a number", node.offset)
            symbols = [name for c, _ in value.products for name in c.symbols]
            name = node.text if isinstance(node, Name) else ", ".join(dict.fromkeys(symbols)) or "p"
            cause = (
                f"expected an index or a vector here; declare vectors first, with 'vectors {name}'"
            )
            raise self.error(cause, node.offset)
        return value.sealed()

    def _application(self, node: Application) -> Value:
        scope, name = self.scope, node.name
        arguments = [argument for group in node.groups for argument in group]
        if self._is_vector(name):
            if len(arguments) != 1:
                raise BirdtracksError(f"wrong number of legs: the vector {name} takes one index")
            vector = self._name(Name(node.offset, name))
            return self._filled(
                vector, [VECTOR_LEG], arguments, [Slot(vector.legs[VECTOR_LEG].port, 0, EITHER)]
            )
        if (
            name in scope.definitions
            and (parameters := scope.definitions[name].parameters) is not None
        ):
            if len(arguments) != len(parameters):
                raise BirdtracksError(
                    f"wrong number of legs: {name} takes {len(parameters)}, not {len(arguments)}"
                )
            value = self._definition(name, node.offset)
            return self._filled(value, parameters, arguments, [value.legs[p] for p in parameters])
        name = name if name in scope.syntax else GREEK_CALLS.get(name, name)
        if name in scope.syntax:
            return self._tensor(scope.syntax[name], node)
        if name not in BUILT_IN:
            raise BirdtracksError(unknown_call(name, len(arguments), scope, BUILT_IN))
        if name == "sum":
            return self._sum(node)
        if len(node.groups) > 1:
            raise BirdtracksError(f"the arguments of {name} are parted by commas, not semicolons")
        if name in ("chain", "tr"):
            return self._line(node, arguments, closed=name == "tr")
        if len(arguments) != 1 + (name == "dot"):
            raise BirdtracksError(
                f"{name} takes {'two vectors' if name == 'dot' else 'one argument'}"
            )
        if name == "sqrt":
            return Value.scalar(self._root(arguments[0]))
        if name == "dot":
            return self._dot(*map(self.vector, arguments))
        if (inner := self.value(arguments[0])).is_matrix:
            barred = inner.to_sum().conjugate(scope.complex_symbols)
            turned = barred.renamed({ROW_LEG: COLUMN_LEG, COLUMN_LEG: ROW_LEG})
            return Value.of(turned, node.offset, inner.sides())
        self.require_named_legs(inner)
        return Value.of(inner.to_sum().conjugate(scope.complex_symbols), node.offset, inner.sides())

    def _dot(self, first: Value, second: Value) -> Value:
        left, right = (_combination(value) for value in (first, second))
        if left is None or right is None:
            index = object()
            (a, one), (b, other) = (v.as_product({VECTOR_LEG: index}) for v in (first, second))
            return Value([(a * b, [*one, *other])])
        return Value.scalar(
            Scalar.total(
                a * b * Scalar.symbol(scalar_product(p, q)) for a, p in left for b, q in right
            )
        )

    def _sum(self, node: Application) -> Value:
        if len(node.groups) != 2 or not node.groups[0] or len(node.groups[1]) != 1:
            raise BirdtracksError("a sum over labels is written sum(i,j; EXPRESSION)")
        labels = [declared_label(self.scope, _Word(self, own).text()) for own in node.groups[0]]
        if len(set(labels)) < len(labels):
            raise BirdtracksError("a label is summed twice here")
        body = self.finished(node.groups[1][0])
        return Value(list(label_sum(labels, body.to_sum()).products()), body.legs)

    def _matrix(self, node: Node, text: str | None) -> Value:
        """An amplitude has the same few propagators many times, so each is read once."""
        if text is None or self._has_matrices:
            return self.value(node)
        if text not in self._in_lines:
            value = self.value(node)
            if not value.is_matrix or value.summed or any(s.flexible for s in value.legs.values()):
                return value
            self._in_lines[text] = value.as_product(), value.legs, node.offset
        (coefficient, factors), legs, offset = self._in_lines[text]
        tag, shift = object(), node.offset - offset
        factors = [(v, [i if i in legs else (tag, i) for i in own]) for v, own in factors]
        moved = {name: Slot(slot[0], slot[1] + shift, *slot[2:]) for name, slot in legs.items()}
        return Value([(coefficient, factors)] if coefficient else [], moved)

    def _line(self, node: Application, arguments: Sequence[Node], closed: bool) -> Value:
        if not closed and (
            len(arguments) < 2 or not all(isinstance(arguments[n], Name) for n in (0, -1))
        ):
            raise BirdtracksError("a chain starts and ends with a spinor index: chain(s1,M,...,s2)")
        inside = arguments if closed else arguments[1:-1]
        self.find_matrices(inside, () if closed else (arguments[0], arguments[-1]))
        texts = node.texts if closed else node.texts[1:-1]
        values = list(itertools.starmap(self._matrix, itertools.zip_longest(inside, texts)))
        for value, argument in zip(values, inside):
            if value.plain and "g5" in value.plain.symbols:
                raise self.error("'g5' would be a scalar; did you mean 'gamma5'?", argument.offset)
            if VECTOR_LEG in value.legs:
                raise self.error("a slashed vector is written gamma(p)", argument.offset)
        if not any(value.is_matrix for value in values):
            values.append(unit_matrix(SPINOR, node.offset))
        product = self.times(values)
        ends = [
            product.legs[ROW_LEG]._replace(side=LEFT),
            product.legs[COLUMN_LEG]._replace(side=RIGHT),
        ]
        if not closed:
            return self._filled(product, [ROW_LEG, COLUMN_LEG], [arguments[0], arguments[-1]], ends)
        joint = object()
        legs = {
            n: slot._replace(side="")
            for n, slot in product.legs.items()
            if n not in (ROW_LEG, COLUMN_LEG)
        }
        term = product.as_product({ROW_LEG: joint, COLUMN_LEG: joint})
        return Value([term] * bool(term[0]), legs, product.summed)

    def _tensor(self, syntax: Syntax, node: Application) -> Value:
        head, groups = (node.groups[0], node.groups[1:]) if syntax.head else ((), node.groups)
        arguments = [argument for group in groups for argument in group]
        known = self._kind(node, arguments) if syntax.any_kind else self.scope.vector
        shape = tuple(map(len, groups))
        key = syntax.name, shape, known
        if syntax.head or key not in self._built:
            words = [_Word(self, own) for own in head]
            made = syntax.build(Call(syntax, self.scope, words, shape, known or self.scope.vector))
            own = made.ports if isinstance(made, Vertex) else [leg.port for leg in made.legs]
            self._built[key] = made, own, sides_of(made, shape, len(own))
        built, ports, sides = self._built[key]
        flexible = None if known else node
        if isinstance(built, Vertex) and len(arguments) == len(ports):
            # The usual case, distinct indices, needs none of the checks of a product.
            legs = {
                own.text: Slot(port, own.offset, side, firm, flexible, node)
                for own, port, (side, firm) in zip(arguments, ports, sides)
                if isinstance(own, Name) and not self._is_vector(own.text)
            }
            if len(legs) == len(ports) and self.scope.tensors.keys().isdisjoint(legs):
                return Value([(ONE, [(built, list(legs))])], legs)
        slots = [
            Slot(port, node.offset, side, firm, flexible, node)
            for port, (side, firm) in zip(ports, sides)
        ]
        names = [f"#{n}" for n in range(len(ports))]
        products: list[Product] = (
            [(ONE, [(built, names)])] if isinstance(built, Vertex) else built.at(names)
        )
        value = Value(products, dict(zip(names, slots)))
        if len(arguments) == len(ports) - 2:
            arguments += [Name(node.offset, ROW_LEG), Name(node.offset, COLUMN_LEG)]
        elif len(arguments) != len(ports):
            raise BirdtracksError(f"wrong number of legs: {syntax.name} is written {syntax.usage}")
        return self._filled(value, names, arguments, slots)

    def _kind(self, node: Node, arguments: Sequence[Node]) -> Kind | None:
        for argument in arguments:
            if isinstance(argument, Name) and argument.text in self.scope.index_kinds:
                return (
                    self.kinds.get(node) or self.scope.kinds[self.scope.index_kinds[argument.text]]
                )
        return self.kinds.get(node)

    def _filled(
        self, value: Value, legs: Sequence[str], arguments: Sequence[Node], slots: Sequence[Slot]
    ) -> Value:
        """The value with some of its legs given an index, or a vector."""
        rename: dict[str, Index] = {}
        parts = []
        for leg, argument, slot in zip(legs, arguments, slots):
            takes_vector = slot.port.kind == self.scope.vector
            if isinstance(argument, Name) and not (takes_vector and self._is_vector(argument.text)):
                self._check_index(argument, slot.port)
                rename[leg] = argument.text
                parts.append(Value([_ONE], {argument.text: slot._replace(offset=argument.offset)}))
            elif takes_vector:
                rename[leg] = object()
                vector = self.vector(argument).as_product({VECTOR_LEG: rename[leg]})
                parts.append(Value([vector]))
            else:
                raise self.error(
                    f"expected the name of a {slot.port.kind.description} index", argument.offset
                )
        others = {name: slot for name, slot in value.legs.items() if name not in rename}
        body = Value([value.as_product(rename)], others, value.summed)
        return self.times([parts[0], body, *parts[1:]] if parts else [body])


_ONE: Any = (ONE, [])


def _combination(vector: Value) -> list[tuple[Scalar, str]] | None:
    """A vector as multiples of declared ones, if it is that."""
    found = []
    for coefficient, diagram in vector.to_sum().distributed().terms:
        if len(diagram.factors) != 1 or not isinstance(diagram.vertices[0], Vector):
            return None
        found.append((coefficient, diagram.vertices[0].symbol))
    return found


@dataclass(frozen=True)
class _Word:
    reader: Reader
    node: Node

    def text(self) -> str:
        match self.node:
            case Name(text=text) | Number(text=text) | Word(text=text):
                return text
            case Times(sign=1, factors=(Number(text=first), Number(text=second)), divisors=()):
                return f"{first}x{second}"  # typed with a multiplication sign
            case Times(sign=1, factors=factors, divisors=()) if all(
                type(f) is Name for f in factors
            ):
                return "*".join(_Word(self.reader, factor).text() for factor in factors)
        raise self.reader.error("expected a plain label here", self.node.offset)

    def nested(self) -> Any:
        if isinstance(self.node, Listed):
            return [_Word(self.reader, item).nested() for item in self.node.items]
        return self.scalar().integer

    def scalar(self) -> Scalar:
        return self.reader.scalar(self.node, "this argument")

    def vector(self) -> Sum:
        return self.reader.vector(self.node).to_sum()
