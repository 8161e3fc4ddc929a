"""External states are on shell, in the statement that holds them."""

from collections.abc import Iterable
from dataclasses import replace

from ...algebra.momenta import Shell
from ...algebra.scope import Scope
from ...algebra.vectors import vectors_in
from ...core.errors import BirdtracksError
from ...core.sums import Sum
from ...core.typeset import TEXT
from .equations import with_kinematics


def on_shell(scope: Scope, shells: Iterable[Shell]) -> Scope:
    """With the kinematics that these still ask for."""
    for momentum, mass in shells:
        left, right, text = momentum.dot(momentum), mass**2, momentum.spelt()
        if not (excess := (left - right).substitute(scope.values)):
            continue
        if not vectors_in(Sum.scalar(excess)):
            square = TEXT.scalar(left.substitute(scope.values))
            raise BirdtracksError(
                f"an external state is on shell, so the square of {text} must be "
                f"{TEXT.scalar(right)}; but the kinematics make it {square}"
            )
        # An equation with the same left side would be replaced.
        sign = -1 if any(own == left for own, _ in scope.equations) else 1
        statement = (
            f"let dot({text},{text if sign > 0 else f'-({text})'}) = {TEXT.scalar(right * sign)}"
        )
        scope = with_kinematics(scope, left * sign, right * sign)
        scope = replace(scope, declarations=(*scope.declarations, statement))
    return scope
