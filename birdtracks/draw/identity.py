"""The names by which a picture and a `Match` know vertices and lines. All numbers start at 1."""

from collections.abc import Collection

from ..core.diagram import Diagram, Index


def term_id(number: int) -> str:
    return f"t{number + 1}"


def vertex_id(term: str, number: int) -> str:
    return f"{term}-v{number + 1}"


def line_ids(term: str, diagram: Diagram) -> dict[Index, str]:
    """By the indices of `Diagram.factors`. A line between two legs has both their names."""
    ends = [end for end, other in enumerate(diagram.wiring) if end < other]
    ends += range(len(diagram.wiring), len(diagram.wiring) + len(diagram.loops))
    ids: dict[Index, str] = {end: f"{term}-l{n}" for n, end in enumerate(ends, 1)}
    return ids | {
        leg.name: ids[min(end, diagram.wiring[end])] for end, leg in enumerate(diagram.legs)
    }


def covered_lines(diagram: Diagram, factors: Collection[int]) -> list[Index]:
    """Those that run between some of a diagram's factors, or are among them."""
    count = len(diagram.vertices)
    indices = [index for n in sorted(factors) if n < count for index in diagram.indices(n)]
    inner = dict.fromkeys(index for index in indices if indices.count(index) > 1)
    return [*inner, *(diagram.indices(n)[0] for n in sorted(factors) if n >= count)]


def covered(term: int, diagram: Diagram, factors: Collection[int]) -> tuple[tuple[str, ...], ...]:
    """The names of the vertices among some factors, and of the lines that they cover."""
    name, lines = term_id(term), line_ids(term_id(term), diagram)
    vertices = (vertex_id(name, n) for n in sorted(factors) if n < len(diagram.vertices))
    return tuple(vertices), tuple(lines[index] for index in covered_lines(diagram, factors))
