"""What spinor lines bring to the notation and the algebra."""

from ...algebra.scope import Family
from ...algebra.vectors import dot
from .exports import DIRAC_EXPORTS
from .normal_form import bilinear_basis, in_bilinears, matrices_on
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
    ordering=(dot, antisymmetrize),
    normal_form=in_bilinears,
    basis=bilinear_basis,
    attachments=matrices_on,
    exports=DIRAC_EXPORTS,
)
