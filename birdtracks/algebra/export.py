"""How a family says what its tensors are called in another system."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Protocol

from ..core.sums import Sum


class Slot(NamedTuple):
    """What stands in a slot: an index, or a vector that is joined to it."""

    text: str
    vector: bool = False


class Writer(Protocol):
    """What an export lends to the families."""

    @property
    def symbolic(self) -> bool:
        """Whether the dimension of vector lines is a symbol."""

    def name(self, role: str, name: str) -> str:
        """A spelling that the other system accepts, and that nothing else has."""

    def line_number(self, ends: Sequence[Slot]) -> int:
        """A number for the directed line between two ends, or a new one for a loop."""


Speller = Callable[[Any, Sequence[Slot], Writer], str | None]
"""From a vertex, or a line's kind, and its slots. None leaves it a plain function."""


@dataclass(frozen=True)
class Export:
    spellers: Mapping[type, Speller] = field(default_factory=dict)
    chains: Mapping[type, Callable[[Sequence[str], Sequence[Slot], Writer], str]] = field(
        default_factory=dict
    )
    """By kind of line: a product of matrices between two ends, or with no ends its trace."""
    replacements: Mapping[type, Callable[[Any], Sum]] = field(default_factory=dict)
    """What is written in a vertex's place."""


def in_slots(slots: Sequence[Slot], comma: str = ", ") -> str:
    return comma.join(slot.text for slot in slots)
