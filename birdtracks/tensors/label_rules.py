"""Rules and notation for symbolic labels. Each name here also takes the concrete values."""

import itertools
from collections.abc import Callable, Iterator

from ..core.diagram import Diagram, line_of
from ..core.errors import BirdtracksError
from ..core.names import suggestion
from ..core.scalar import ONE, Scalar
from ..core.sums import Sum
from ..core.symmetry import Symmetry
from ..core.vertex import Vertex
from ..rewrite.rule import Rule, Site, Stage, becomes, rule
from . import dirac, irreps
from .family import Call, Context, Family, Syntax
from .labels import (
    GenericBilinear,
    GenericClebsch,
    Label,
    Labelled,
    LabelNumber,
    LabelSum,
    coefficient_tensor,
    kronecker,
    label_sum,
    labelled_port,
)
from .lines import Cut, cut_open, unfolding
from .opaque import Opaque


@rule(
    "label_loop", "A closed labelled line is its dimension.", "labels i; line(i; x,x)", Stage.SHRINK
)
def label_loop(diagram: Diagram) -> Iterator[Site]:
    for n, kind in enumerate(diagram.loops):
        if isinstance(kind, Labelled):
            place = len(diagram.factors) - len(diagram.loops) + n
            yield becomes([place], (ONE, [(LabelNumber(kind.symbol, "dim"), ())]))


@rule(
    "label_orthogonality",
    "The trace of a barred bilinear i with a bilinear j is 4σ δ_ij times their line.",
    "labels i, j; tr(Gammabar(i; x),Gamma(j; y))",
    Stage.SHRINK,
    GenericBilinear,
)
def label_orthogonality(diagram: Diagram) -> Iterator[Site]:
    found = dict(diagram.find(GenericBilinear))
    for chain in diagram.chains:
        if chain.closed and len(chain.vertices) == 2 and all(n in found for n in chain.vertices):
            first, second = sorted(chain.vertices, key=lambda n: not found[n].bar)
            if found[first].bar and not found[second].bar:
                ends = diagram.indices(first)[0], diagram.indices(second)[0]
                line = kronecker(found[first].label, found[second].label, *ends)
                sign = (LabelNumber(found[first].label, "sigma"), ())
                yield becomes(chain.vertices, (Scalar.of(4), [sign, line]))


@rule(
    "label_bubble",
    "A bubble between the labelled lines a and b is δ_ab times the line.",
    "labels i, j; labels a, b in i*j; clebsch(a; x,y; z)*clebsch(b; x,y; w)",
    Stage.SHRINK,
    GenericClebsch,
)
def label_bubble(diagram: Diagram) -> Iterator[Site]:
    for (n, first), (m, second) in itertools.combinations(diagram.find(GenericClebsch), 2):
        (*lines, one), (*other_lines, other) = diagram.indices(n), diagram.indices(m)
        if lines == other_lines:
            yield becomes([n, m], (ONE, [kronecker(first.label, second.label, one, other)]))


@rule(
    "sign_squared",
    "The square of σ is one.",
    "labels i; sigma(i)*sigma(i)",
    Stage.SHRINK,
    LabelNumber,
)
def sign_squared(diagram: Diagram) -> Iterator[Site]:
    for (n, first), (m, second) in itertools.combinations(diagram.find(LabelNumber), 2):
        if first == second and first.function == "sigma":
            yield becomes([n, m], (ONE, []))


@rule(
    "write_out_sum",
    "A sum over labels is written out, once no other label in it is free.",
    "labels i; sum(i; sigma(i)*chain(s1,Gamma(i; x),s2)*chain(s3,Gammabar(i; x),s4))",
    Stage.UNFOLD,
    LabelSum,
)
def write_out_sum(diagram: Diagram) -> Iterator[Site]:
    return (unfolding(diagram, n) for n, vertex in diagram.find(LabelSum) if not vertex.free)


def insertion(label: Label) -> Rule:
    """`insert_irreps` on the two labelled lines in whose product a declared label runs."""
    vertex = GenericClebsch(label)
    total = label_sum([label], Sum.of([(ONE, [(vertex, ["0", "1", 0]), (vertex, ["2", "3", 0])])]))

    def find(diagram: Diagram) -> Iterator[Site]:
        lines = (Cut.everywhere(diagram, port.kind) for port in vertex.ports[:2])
        for cuts in itertools.product(*lines):
            if cuts[0] != cuts[1]:
                removed, kept, gaps = cut_open(diagram, cuts)
                (new,) = total.at([end for ends in zip(*gaps) for end in ends])
                yield becomes(removed, (new[0], [*kept, *new[1]]))

    return Rule("insert_irreps", irreps.insert_irreps.statement, "", Stage.MANUAL, find)


def declared_label(context: Context, name: str) -> Label:
    if name not in context.labels:
        hint = suggestion(name, context.labels) or f"; declare it with 'labels {name}'"
        raise BirdtracksError(f"'{name}' is not a label{hint}")
    context.vector.require_lorentz("a labelled line")
    return context.labels[name]


def _head(call: Call, count: int = 1, composite: bool | None = None) -> list[Label]:
    if len(call.head) != count:
        call.expect(head=count)
    labels = [declared_label(call.context, word.text()) for word in call.head]
    if composite is not None and bool(labels[0].parents) != composite:
        runs = "the irreps of a product ('labels a in i*j')" if composite else "the bilinears"
        raise BirdtracksError(f"{call.syntax.name} needs a label that runs over {runs}")
    return labels


def _either(
    name: str,
    usage: str,
    concrete: Callable[[Call], Vertex],
    generic: Callable[[Call], Vertex | Sum],
) -> Syntax:
    def build(call: Call) -> Vertex | Sum:
        symbolic = len(call.head) == 1 and not call.head[0].text()[0].isdigit()
        return generic(call) if symbolic else concrete(call)

    return Syntax(name, usage, build, head=True)


def _bilinear(call: Call) -> Vertex:
    (label,) = _head(call, composite=False)
    call.expect(1, head=1, usage=f"{call.syntax.name}(i; x)")
    return GenericBilinear(label, call.syntax.name == "Gammabar")


def _clebsch(call: Call) -> Vertex:
    (label,) = _head(call, composite=True)
    call.expect(2, 1, head=1, usage="clebsch(a; x,y; z)")
    return GenericClebsch(label)


def _proj(call: Call) -> Sum:
    vertex = GenericClebsch(*_head(call, composite=True))
    call.expect(2, 2, head=1, usage="proj(a; x,y; u,v)")
    return Sum.of([(ONE, [(vertex, ["0", "1", 0]), (vertex, ["2", "3", 0])])])


def _line(call: Call) -> Vertex:
    (label,) = _head(call)
    call.expect(2, head=1, usage="line(i; x,y)")
    return line_of(Labelled(label))


def _kron(call: Call) -> Sum:
    first, second = _head(call, 2)
    call.expect(2, head=2)
    if bool(first.parents) != bool(second.parents):
        raise BirdtracksError("kron compares two labels that run over the same things")
    return Sum.vertex(*kronecker(first, second, "0", "1"))


def _number(call: Call) -> Vertex:
    (label,) = _head(call, composite=False if call.syntax.name == "sigma" else None)
    call.expect(head=1)
    return LabelNumber(label, call.syntax.name)


def coefficient_syntax(symbol: str) -> Syntax:
    """An opaque tensor on one labelled line; it is a different tensor for each value."""

    def build(call: Call) -> Vertex:
        words = tuple(word.text() for word in call.head)
        if words and words[0][0].isdigit():
            label = Label("a", ("i", "j")) if len(words) == 3 else Label("i")
            values = dict(zip((own.name for own in label.family), words))
            for word in words[: max(1, len(label.parents))]:
                dirac.bilinear_number(word)
            if len(words) != len(values) or words[-1] not in label.choices(values):
                raise BirdtracksError(
                    f"{','.join(words)} is neither a bilinear nor a basis element"
                )
            call.expect(label.width(values), head=len(words))
            return coefficient_tensor(symbol, words, label.width(values))
        (label,) = _head(call)
        call.expect(1, head=1)
        return Opaque(symbol, (labelled_port(label),), (1,), Symmetry(1), (label.name,))

    return Syntax(symbol, f"{symbol}(a; z)", build, head=True)


FAMILY = Family(
    "Symbolic labels",
    (
        _either("Gamma", "Gamma(2; a,b)", dirac.bilinear, _bilinear),
        _either("Gammabar", "Gammabar(2; a,b)", dirac.bilinear, _bilinear),
        _either("proj", "proj(4x6,16; a,b,c; d,e,f)", irreps.proj, _proj),
        _either("clebsch", "clebsch(4x6,16; a,b,c; x)", irreps.clebsch, _clebsch),
        _either("line", "line(4x6,16; x,y)", irreps.line, _line),
        Syntax("kron", "kron(i,j; x,y)", _kron, head=True),
        Syntax("dim", "dim(i)", _number, head=True),
        Syntax("sigma", "sigma(i)", _number, head=True),
    ),
    (label_loop, label_orthogonality, label_bubble, sign_squared, write_out_sum),
)
