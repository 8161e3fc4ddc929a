"""`simplify` and `derive`: the rules, then the shortest of a few equal forms."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ..core.errors import BirdtracksError, LimitError, UndecidedError
from ..core.limits import limit, limits
from ..core.names import suggestion
from ..core.sums import Sum
from ..rewrite.derivation import Step, Trail
from ..rewrite.rule import Rule, Site
from ..rewrite.strategy import LARGE, ODD_SYMMETRY, exhaust, record, step
from ..tensors.bars.fewer import with_fewer_bars
from ..tensors.colour.group import Generator
from ..tensors.colour.rules import generator_product
from ..tensors.labels.vertices import free_labels
from .decide import is_zero
from .normal_form import normal_form
from .reduce import SWEEP, automatic_rules, expanded, opened, reduced, with_values
from .scope import Scope

_MOST_TERMS_TO_COMPARE = 300
_TERMS_FOR_A_COMPARISON = 4_000
_TERMS_FOR_A_ZERO_TEST = 30_000
_MOST_TERMS_IN_A_STEP = 200


def _size(tensor: Sum) -> int:
    return sum(2 + len(diagram.vertices) for _, diagram in tensor.terms)


def _within(terms: int, work: Callable[[], Sum | bool]) -> Sum | bool | None:
    """The result of work that is optional, unless it is long."""
    budget = limits(terms=min(terms, limit("terms")), states=min(20 * terms, limit("states")))
    with suppress(LimitError, UndecidedError), budget:
        return work()
    return None


def _generators_joined(tensor: Sum, scope: Scope) -> Sum:
    """A commutator or anticommutator is shorter in f or dsym."""
    if len(tensor.terms) < 2 or not any(isinstance(v, Generator) for v in tensor.all_vertices):
        return tensor
    return reduced(exhaust(tensor, [generator_product]), scope)


def _finish(start: Sum, scope: Scope) -> Iterator[Step]:
    """The result of the rules, and then each better form of it."""
    plain = reduced(start, scope)
    yield Step("simplify", plain)
    best = with_values(plain, scope)
    yield Step("kinematics" if scope.kinematics else "dimension", best)
    if not best.terms or (
        best.value is not None and not any("dot(" in s for s in plain.all_symbols)
    ):
        return
    if len(plain.terms) <= _MOST_TERMS_TO_COMPARE and not free_labels(plain):
        forms: dict[str, Callable[[], Sum]] = {
            "fewer_bars": lambda: with_values(with_fewer_bars(plain, scope), scope),
            "generator_product": lambda: with_values(_generators_joined(plain, scope), scope),
            "expand": lambda: with_values(expanded(plain, scope), scope),
            "normal_form": lambda: normal_form(plain, scope, thorough=False),
        }
        for name, form in forms.items():
            other = _within(_TERMS_FOR_A_COMPARISON, form)
            if not isinstance(other, Sum):
                if name == "expand":
                    break  # the normal form starts from it
                continue
            if scope.own_rules:
                other = with_values(reduced(other, scope), scope)
            if _size(other) < _size(best):
                yield Step(name, best := other)
    shorter = min(start, plain, key=_size)
    if best.terms and _within(_TERMS_FOR_A_ZERO_TEST, lambda: is_zero(shorter, scope)):
        yield Step("vanishes", Sum(start.legs))


def simplify(tensor: Sum, scope: Scope) -> Sum:
    *_, last = _finish(tensor, scope)
    return last.result


def derive(tensor: Sum, scope: Scope) -> Trail:
    """The steps that end in what `simplify` gives."""
    closing = list(_finish(tensor, scope))
    steps = []
    if (flat := opened(tensor)) is not tensor:
        steps.append(Step("distribute", flat))
    if all(len(diagram.vertices) < LARGE for _, diagram in flat.terms):
        steps += record(flat, automatic_rules(scope, by_hand=True), _MOST_TERMS_IN_A_STEP)
    for more in closing:
        last = steps[-1].result if steps else tensor
        if more.result != last.collected():
            steps.append(more)
        elif len(more.result.terms) < len(last.terms):
            steps.append(Step("collect", more.result))
    return Trail(tensor, tuple(steps))


class Place(NamedTuple):
    """Where a rule matches in a sum."""

    rule: str
    term: int
    site: Site


def all_rules(scope: Scope) -> Sequence[Rule]:
    return (*scope.rules, SWEEP, ODD_SYMMETRY)


def rules_called(name: str, scope: Scope) -> Sequence[Rule]:
    every = all_rules(scope)
    if found := [rule for rule in every if rule.name == name]:
        return [rule for rule in found if rule.patterns] or found  # a user's rule hides ours
    hint = suggestion(name, (rule.name for rule in every)) or "; 'birdtracks rules' lists them"
    raise BirdtracksError(f"no rule is called '{name}'{hint}")


def places(tensor: Sum, name: str, scope: Scope) -> list[Place]:
    rules = rules_called(name, scope)
    return [
        Place(name, n, site)
        for n, (_, diagram) in enumerate(tensor.terms)
        for rule in rules
        for site in rule.find(diagram)
    ]


def _apply(tensor: Sum, name: str, scope: Scope, at: int | None = None) -> Step:
    """One rule at its match number `at`, from 1; or else at the first match in every term."""
    found = places(tensor, name, scope)
    if not found:
        raise BirdtracksError(f"the rule '{name}' does not match here")
    if at is not None and not 1 <= at <= len(found):
        raise BirdtracksError(
            f"the rule '{name}' has {len(found)} matches here, so none is number {at}"
        )
    chosen = reversed(found) if at is None else [found[at - 1]]
    return step(tensor, name, {place.term: place.site for place in chosen})


def continued(trail: Trail, name: str, scope: Scope, at: int | None = None) -> Trail:
    """The trail with one more rule applied, or one of the operations on whole sums."""
    tensor = trail.result
    if name == "simplify":
        steps = derive(tensor, scope).steps
    elif name == "expand":
        steps = (Step(name, with_values(expanded(tensor, scope), scope)),)
    elif name == "normal_form":
        steps = (Step(name, normal_form(tensor, scope)),)
    else:
        steps = (_apply(tensor, name, scope, at),)
    return Trail(trail.start, trail.steps + steps)
