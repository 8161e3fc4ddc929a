"""Lines that hold only γ and γ5, as words."""

from collections.abc import Iterator, Sequence

from ...core.diagram import Chain, Diagram, Factor, Index
from ..orthogonal.group import VectorKind
from .matrices import DiracMatrix, Gamma, Gamma5, Matrix, strung


class Run:
    """A chain of γ and γ5 alone."""

    def __init__(self, diagram: Diagram, chain: Chain, kind: VectorKind) -> None:
        self.diagram, self.chain, self.kind = diagram, chain, kind
        self.matrices: list[Matrix] = [matrix_at(diagram, n) for n in chain.vertices]
        self.gammas = [n for n in chain.vertices if isinstance(diagram.vertices[n], Gamma)]
        self.axial = len(self.matrices) - len(self.gammas)

    @property
    def sign(self) -> int:
        """From moving every γ5 to the right end."""
        behind, sign = len(self.gammas), 1
        for vertex, _ in self.matrices:
            behind -= isinstance(vertex, Gamma)
            sign *= -1 if isinstance(vertex, Gamma5) and behind % 2 else 1
        return sign

    def with_word(self, word: Sequence[Index]) -> list[Factor]:
        """The chain with these γ indices, and γ5 behind them if it has an odd number."""
        matrices: list[Matrix] = [(Gamma(self.kind), [index]) for index in word]
        matrices += [(Gamma5(self.kind), [])] * (self.axial % 2)
        return strung(self.chain.row, matrices, self.chain.column)

    @property
    def word(self) -> list[Index]:
        return [self.diagram.indices(n)[0] for n in self.gammas]

    def nearest_twins(self, letters: Sequence[object]) -> list[tuple[int, int]]:
        """Places of equal letters, nearest first. In a trace the second may be a lap further on."""
        last, found = dict[object, int](), []
        for place, letter in enumerate(list(letters) * (1 + self.chain.closed)):
            if letter is not None and letter in last:
                first = last[letter]
                if first < len(letters) > place - first:
                    found.append((first, place))
            last[letter] = place
        return sorted(found, key=lambda twins: twins[1] - twins[0])

    def around(self, first: int, second: int) -> tuple[int, list[Index], list[Index], list[Index]]:
        """A sign, and the indices before, between and after two places."""
        word = self.word
        if second < len(word):
            return self.sign, word[:first], word[first + 1 : second], word[second + 1 :]
        word = word[first:] + word[:first]
        sign = self.sign * (-1) ** (first * self.axial)
        return sign, [], word[1 : second - first], word[second - first + 1 :]


def matrix_at(diagram: Diagram, vertex: int) -> Matrix:
    return diagram.vertices[vertex], diagram.indices(vertex)[:-2]


def runs(diagram: Diagram) -> Iterator[Run]:
    for chain in diagram.chains:
        matrices = [diagram.vertices[n] for n in chain.vertices]
        if all(isinstance(matrix, Gamma | Gamma5) for matrix in matrices):
            assert isinstance(matrices[0], DiracMatrix)
            yield Run(diagram, chain, matrices[0].kind)
