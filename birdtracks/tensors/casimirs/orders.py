"""The ways to pick some of a vertex's symmetric ports in order."""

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
