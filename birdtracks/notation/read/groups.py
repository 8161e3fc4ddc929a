"""The statements `group` and `colour`."""

import itertools
from dataclasses import replace

from ...algebra.group import Group
from ...algebra.scope import Scope
from ...algebra.vectors import names_in
from ...core.notices import warn
from ...core.sums import Sum
from .later import constants_for, with_changed_kinematics
from .laws import carried_over
from .reader import Reader
from .tree import Application, Name, Node, Statement

_GROUPS = {
    "group": "the groups are SO(3,1), SO(d) and SO(n), and for colour SU(N), U(N), Sp(N), G2 and G",
    "colour": "the colour groups are SU(N), U(N), SO(N), Sp(N), G2, and G for any simple group",
}
_SIZES = "; a size is a number from 2 on, a symbol, or a formula such as 4 - 2*ep"


def _named(node: Node, keyword: str, reader: Reader) -> Group:
    name, arguments = "", tuple[Node, ...]()
    if isinstance(node, Name):
        name = node.text
    elif isinstance(node, Application) and len(node.groups) == 1:
        name, arguments = node.name, node.groups[0]
    sizes = [reader.scalar(argument, "the size of a group") for argument in arguments]
    real = all(size == size.conjugate(reader.scope.complex_symbols) for size in sizes)
    for family in reader.scope.families:
        if real and family.group and (group := family.group(keyword, name.upper(), sizes)):
            return group
    raise reader.error(_GROUPS[keyword] + _SIZES, node.offset)


def with_groups(statement: Statement, reader: Reader) -> Scope:
    scope, named = reader.scope, dict[str, Group]()
    for node in statement.parts:
        group = _named(node, statement.keyword, reader)
        if (first := named.setdefault(group.role, group)) != group:
            raise reader.error(
                f"{first} and {group} would carry the same lines; there is one {group.role} group "
                "at a time, and no product of two",
                node.offset,
            )
    if statement.words:
        raise reader.error("expected the end of the statement", statement.words[0].offset)
    groups = {**scope.groups, **named}
    for one, other in itertools.permutations(groups.values(), 2):
        tied = one.is_generic or one.dimension != other.dimension
        if tied and not one.size and any(map(one.owns, other.dimension.symbols)):
            raise reader.error(
                f"{one} and {other} would share a symbol; give one of them another",
                statement.offset,
            )
    for name in (*scope.definitions, *scope.vectors):
        if any(group.is_generic and group.owns(name) for group in named.values()):
            warn(
                f"{name} keeps the meaning that you gave it, though results use it for the group's"
            )
    constants = statement.keyword == "colour" or any(g.is_generic for g in named.values())
    changed = replace(scope, groups=groups, has_constants=scope.has_constants or constants)
    held = [law.left - law.right for law in scope.laws]
    held += [Sum.scalar(equation.left - equation.right) for equation in scope.equations]
    values = constants_for(set[str]().union(*map(names_in, held)), changed)
    if values.symbols:
        laws = (
            law._replace(left=values.tensor(law.left), right=values.tensor(law.right))
            for law in scope.laws
        )
        scope, changed = replace(scope, laws=tuple(laws)), with_changed_kinematics(changed, values)
    return carried_over(scope, changed) if groups != scope.groups or values.symbols else changed
