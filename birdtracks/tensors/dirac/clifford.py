"""What must be known of γ matrices in order to take their traces."""

from dataclasses import dataclass

from ...core.scalar import Scalar
from ..orthogonal.group import SPINOR, VectorKind


@dataclass(frozen=True)
class Clifford:
    """γ^a γ^b + γ^b γ^a = 2 g^ab, on the lines `kind`."""

    kind: VectorKind
    unit_trace: Scalar
    has_gamma5: bool
    """If so, there are four dimensions, and γ5 anticommutes with each γ, has the square 1, and has
    tr(γ^a γ^b γ^c γ^e γ5) = tr(1) E^abce, where E is ε up to the convention's phase. The engine then
    uses the identities of four dimensions, also in traces with no γ5. If not, it uses the Clifford
    relation alone, and takes no line that holds γ5."""

    @staticmethod
    def of(kind: VectorKind) -> "Clifford":
        return Clifford(kind, SPINOR.dimension, kind.lorentzian)
