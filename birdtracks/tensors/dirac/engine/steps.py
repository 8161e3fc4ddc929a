"""When a sum is evaluated as an amplitude, and the steps of doing so."""

import itertools
import math
from collections.abc import Callable, Iterator

from ....algebra.relations.relation import Unknown
from ....algebra.scope import Scope
from ....algebra.vectors import Vector
from ....core.diagram import Diagram
from ....core.progress import report
from ....core.scalar import ONE
from ....core.sums import Bracket, Sum, definition_of
from ....core.vertex import Vertex
from ....rewrite.derivation import Step
from ....rewrite.lines import loop, unfolding
from ....rewrite.rule import Rule, Site, Stage, becomes
from ....rewrite.strategy import exhaust
from ...orthogonal.group import SPINOR
from ..matrices import AntiGamma, Bilinear, DiracMatrix, Gamma, State
from .brackets import contracted, is_plain
from .words import MOST_CHORDS, Alphabet, Letter, chord_count, dot_of, vector_sum, whole_matrix

_LOOPS_FROM, _LINES_FROM, _VECTORS_FROM = 128, 600, 64  # the work at which the rules get slow
_LONG_LINES_FROM = 200  # terms, from which even lines with no summed index are shorter this way
_BRACKETS_FROM = 24  # terms from the brackets of metrics and vectors in one product
_ALL_AT_ONCE = 3_000  # terms


def _inside(vertex: Vertex) -> Sum | None:
    """The definition of a vertex that is no letter, if it holds letters or vectors."""
    if isinstance(vertex, AntiGamma):
        return vertex.definition() if vertex.count <= 3 else None
    unfolds = type(vertex) in (Bracket, Bilinear, State) or _holds_lines(vertex)
    return (
        definition_of(vertex)
        if unfolds and not (vector_sum(vertex) or whole_matrix(vertex))
        else None
    )


def _holds_lines(vertex: Vertex) -> bool:
    return not isinstance(vertex, Bracket) and any(port.kind == SPINOR for port in vertex.ports)


def _count(tensor: Sum, kept: Callable[[Vertex], bool] = lambda _: False) -> tuple[int, int]:
    """The terms once all but letters is multiplied out, and the most γ matrices in one."""
    known: dict[Vertex, tuple[int, int]] = {}
    terms = most = 0
    for _, diagram in tensor.terms:
        for vertex in diagram.vertices:
            if vertex not in known:
                inner = None if kept(vertex) else _inside(vertex)
                letter = isinstance(vertex, Gamma) or isinstance(whole_matrix(vertex), Letter)
                known[vertex] = (1, int(letter)) if inner is None else _count(inner, kept)
        terms += math.prod([known[vertex][0] for vertex in diagram.vertices])
        most = max(most, sum([known[vertex][1] for vertex in diagram.vertices]))
    return terms, most


def _in_letters(tensor: Sum, kept: Callable[[Vertex], bool] = lambda _: False) -> Sum:
    def inside(vertex: Vertex) -> Sum | None:
        inner = None if kept(vertex) else _inside(vertex)
        return None if inner is None else _in_letters(inner, kept)

    return tensor.substituted(inside)


def _unfoldings(diagram: Diagram) -> Iterator[Site]:
    return (unfolding(diagram, n) for n, v in enumerate(diagram.vertices) if _inside(v) is not None)


def _dots(diagram: Diagram) -> Iterator[Site]:
    sums = {
        n: vector for n, vertex in enumerate(diagram.vertices) if (vector := vector_sum(vertex))
    }
    pairs = [
        (n, other) for n in sums if n < (other := diagram.neighbour(n, 0)[0]) and other in sums
    ]
    if pairs:
        dots = (dot_of(sums[n], sums[other]) for n, other in pairs)
        yield becomes(itertools.chain(*pairs), (math.prod(dots, start=ONE), []))


_STEP_BY_STEP = (
    loop,
    Rule("dot", "", "", Stage.SHRINK, _dots),
    Rule("distribute", "", "", Stage.UNFOLD, _unfoldings),
)


def _has_open_lines(tensor: Sum) -> bool:
    ports = [
        *(leg.port for leg in tensor.legs),
        *(p for v in tensor.all_vertices if isinstance(v, Unknown) for p in v.ports),
    ]
    return any(port.kind == SPINOR for port in ports)


def _is_worthwhile(tensor: Sum, gammas: int, scope: Scope) -> bool:
    """The rules explain more, and keep a short line as the product that it is."""
    size = tensor.distributed_size << sum(isinstance(v, State) for v in tensor.all_vertices)
    if not gammas:
        return size >= _VECTORS_FROM * len(tensor.terms)
    work = size << max(0, gammas - 4)
    if not _has_open_lines(tensor):
        slashed = sum(isinstance(vertex, Vector) for vertex in tensor.all_vertices)
        return work >= _LOOPS_FROM and (size > len(tensor.terms) or slashed > 1)
    patterns = (rule.sides[0] for rule in scope.own_rules if rule.stage is Stage.USER)
    if any(isinstance(vertex, DiracMatrix) for left in patterns for vertex in left.all_vertices):
        return False
    return work >= _LINES_FROM and size >= 8 * len(tensor.terms)


def as_amplitude(tensor: Sum, scope: Scope, values: bool) -> Iterator[Step]:
    if not any(isinstance(vertex, Vector | State) for vertex in tensor.all_vertices):
        return
    terms, gammas = _count(tensor)
    if not _is_worthwhile(tensor, gammas, scope):
        return
    if (outer := _count(tensor, is_plain)[0]) <= _ALL_AT_ONCE and terms >= _BRACKETS_FROM * outer:
        tensor = contracted(_in_letters(tensor, is_plain), scope, values)
        yield Step("contract_brackets", tensor)
        terms = _count(tensor)[0]
    flat = _in_letters(tensor) if terms <= _ALL_AT_ONCE else exhaust(tensor, _STEP_BY_STEP)
    alphabet, readings, others = Alphabet(), [], []
    for done, term in enumerate(flat.terms):
        report("reading lines", done, len(flat.terms))
        reading = alphabet.read(term.diagram)
        if all(chord_count(group) <= MOST_CHORDS for group in reading.groups):
            readings.append((term.coefficient, reading))
        else:
            others.append(term)
    groups = [group for _, reading in readings for group in reading.groups]
    plain_lines = _has_open_lines(tensor) and not any(map(chord_count, groups))
    if not readings or (plain_lines and tensor.distributed_size < _LONG_LINES_FROM):
        return
    from .calculation import Calculation  # NumPy loads only for an amplitude

    if len(flat.terms) > len(tensor.terms):
        yield Step("distribute", flat)
    evaluated = Calculation(readings, alphabet, scope, values).terms(tensor.legs)
    yield Step("dirac_algebra" if groups else "dot", Sum(tensor.legs, (*evaluated, *others)))
