"""The families that are built in."""

from ..algebra.scope import Scope
from ..fierz.basis import FOUR_FERMIONS
from ..tensors.bars.family import BARS
from ..tensors.bars.young import YOUNG
from ..tensors.colour.family import COLOUR
from ..tensors.dirac.family import DIRAC
from ..tensors.irreps.family import PROJECTORS
from ..tensors.labels.family import LABELS
from ..tensors.orthogonal.family import EPSILON, LINES

FAMILIES = (LINES, BARS, EPSILON, PROJECTORS, DIRAC, COLOUR, YOUNG, LABELS, FOUR_FERMIONS)
DEFAULT = Scope(FAMILIES)
