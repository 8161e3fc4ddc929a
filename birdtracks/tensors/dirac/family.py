"""What spinor lines bring to the notation and the algebra."""

from ...algebra.scope import Family
from ...algebra.vectors import dot
from .amplitudes.steps import as_amplitude
from .antisymmetrized import agamma_dual, agamma_product, agamma_vanishes
from .exports import DIRAC_EXPORTS
from .matrices import AntiGamma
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
        agamma_vanishes,
        unfold_matrix,
        agamma_product,
        contract,
        square,
        join_trace,
        take_trace,
        clifford,
        antisymmetrize,
        completeness,
        bilinears,
        agamma_dual,
    ),
    evaluate=as_amplitude,
    compact=(AntiGamma,),
    ordering=(dot, antisymmetrize),
    normal_form=in_bilinears,
    basis=bilinear_basis,
    attachments=matrices_on,
    exports=DIRAC_EXPORTS,
)
