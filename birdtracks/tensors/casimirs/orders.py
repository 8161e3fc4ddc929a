"""The ways to pick some of a vertex's symmetric ports in order.

Averaging over the orders of n generators gives n! terms, but lines that end in one symmetric set of
another vertex can be exchanged for nothing. So one port stands for all of its set. If three of four
lines lead to one dF, picking two has 3 choices and not 12, with the weights 6, 3 and 3.
"""

from collections.abc import Hashable, Iterable, Iterator

from ...core.diagram import Diagram


def ordered_choices(
    diagram: Diagram, vertex: int, ports: Iterable[int], count: int
) -> Iterator[tuple[int, tuple[int, ...]]]:
    """Each with how many it stands for: lines into one symmetric set of ports are alike."""
    alike: dict[Hashable, list[int]] = {}
    for port in ports:
        other, far = diagram.neighbour(vertex, port)
        key: Hashable = port
        if other not in (-1, vertex):
            symmetry = diagram.vertices[other].symmetry
            key = (
                (other, block) if symmetry.blocks[block := symmetry.block_of[far]][1] > 0 else port
            )
        alike.setdefault(key, []).append(port)

    def extended(left: int) -> Iterator[tuple[int, tuple[int, ...]]]:
        if not left:
            yield 1, ()
            return
        for ports_left in filter(None, alike.values()):
            ways, port = len(ports_left), ports_left.pop()
            yield from [(ways * weight, (port, *rest)) for weight, rest in extended(left - 1)]
            ports_left.append(port)

    return extended(count)
