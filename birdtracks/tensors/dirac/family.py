"""What spinor lines bring to the notation and the algebra."""

from ...algebra.scope import Family
from .rules import (
    antisymmetrize,
    bilinears,
    clifford,
    completeness,
    contract,
    gamma5,
    join_trace,
    orthogonality,
    square,
    take_trace,
    unfold_matrix,
)
from .syntax import SYNTAX

DIRAC = Family(
    "Dirac lines",
    SYNTAX,
    (
        orthogonality,
        gamma5,
        unfold_matrix,
        contract,
        square,
        join_trace,
        take_trace,
        clifford,
        antisymmetrize,
        completeness,
        bilinears,
    ),
)
