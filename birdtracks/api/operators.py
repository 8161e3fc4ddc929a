"""Sums as operators from their right legs to their left ones."""

import itertools
from collections.abc import Collection, Iterator, Sequence

from ..algebra.scope import Sides
from ..core.errors import BirdtracksError
from ..core.sums import Sum, multiply

Operator = tuple[Sum, Sides]


def _apart(names: Sequence[str], taken: Collection[str], others: Collection[str]) -> dict[str, str]:
    """New names for those that are taken: a2, a3, ..."""
    used, rename = {*taken, *others, *names}, {}
    for name in (name for name in names if name in taken):
        options: Iterator[str] = (
            f"{name.rstrip(chr(39))}{'_' * name[-1].isdigit()}{n}" for n in itertools.count(2)
        )
        rename[name] = next(option for option in options if option not in used)
        used.add(rename[name])
    return rename


def _renamed(side: Sequence[str], rename: dict[str, str]) -> tuple[str, ...]:
    return tuple(rename.get(name, name) for name in side)


def _check_fit(first: Sum, columns: Sequence[str], second: Sum, rows: Sequence[str]) -> None:
    if len(columns) != len(rows):
        raise BirdtracksError(
            f"{len(columns)} right legs cannot be joined to {len(rows)} left ones; with_sides sets them"
        )
    for column, row in zip(columns, rows):
        one, other = dict(first.legs)[column], dict(second.legs)[row]
        if one.mate != other:
            raise BirdtracksError(
                f"the {one} leg {column} cannot be joined to the {other} leg {row}"
            )


def compose(first: Operator, second: Operator, reserved: Collection[str]) -> Operator:
    (one, outer), (other, inner) = first, second
    _check_fit(one, outer.right, other, inner.left)
    staying = [name for name in one.names if name not in outer.right]
    rename = _apart([name for name in other.names if name not in inner.left], staying, reserved)
    joints = [f"~{n}" for n in range(len(outer.right))]
    product = multiply(
        one.renamed(dict(zip(outer.right, joints))),
        other.renamed(rename | dict(zip(inner.left, joints))),
    )
    return product, Sides(outer.left, _renamed(inner.right, rename), outer.chosen or inner.chosen)


def beside(first: Operator, second: Operator, reserved: Collection[str]) -> Operator:
    (one, upper), (other, lower) = first, second
    rename = _apart(other.names, one.names, reserved)
    sides = Sides(
        upper.left + _renamed(lower.left, rename), upper.right + _renamed(lower.right, rename), True
    )
    return multiply(one, other.renamed(rename)), sides


def traced(operator: Operator, lines: Sequence[int]) -> Operator:
    tensor, sides = operator
    if not all(
        isinstance(n, int) and 0 <= n < min(len(sides.left), len(sides.right)) for n in lines
    ) or len(set(lines)) < len(lines):
        raise BirdtracksError(
            f"lines are counted from 0, each once; there are {len(sides.left)} "
            f"left and {len(sides.right)} right legs"
        )
    rows, columns = ([side[n] for n in lines] for side in (sides.left, sides.right))
    _check_fit(tensor, columns, tensor, rows)
    left, right = (
        tuple(name for name in side if name not in rows + columns)
        for side in (sides.left, sides.right)
    )
    return tensor.renamed(dict(zip(columns, rows))), Sides(left, right, sides.chosen)


def adjoint(operator: Operator, complex_symbols: Sequence[str]) -> Operator:
    """Where both sides have as many legs, each name stays on its side."""
    tensor, (left, right, chosen) = operator[0].conjugate(complex_symbols), operator[1]
    if len(left) != len(right):
        return tensor, Sides(right, left, True)
    return tensor.renamed(dict(zip(left + right, right + left))), Sides(left, right, chosen)
