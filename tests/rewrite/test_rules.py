"""Every rule keeps the explicit components."""

import random

import pytest
from oracle import same_components
from random_diagrams import FAMILIES, SETUP, random_product

import birdtracks as bt
from birdtracks.algebra.simplify import all_rules
from birdtracks.notation.default import DEFAULT

RULES = {rule.name: rule for rule in all_rules(DEFAULT)}
LABELLED = {"label_loop", "label_orthogonality", "label_bubble", "sign_squared", "write_out_sum"}


def small_enough(expression):
    return len(expression.legs) <= 5


@pytest.mark.parametrize("name", RULES)
def test_rule_is_sound_on_its_own_example(name):
    example = RULES[name].example
    start = bt.parse("group SO(3); asym(a,b,c,d; e,f,h,j)" if name == "too_many_lines" else example)
    assert start.matches(name)
    for match in start.matches(name):
        assert same_components(start, start.apply(match))


def candidates():
    """Small random diagrams, and what a few random rules make of them."""
    for seed in range(150):
        chance = random.Random(seed)
        for family in FAMILIES:
            text = random_product(seed, family, chance.randint(1, 5), 3)
            group = "group SO(d); " * (family in ("bars", "irreps", "blobs") and seed % 2)
            yield bt.parse(group + SETUP + text)
    for seed in range(6):
        chance = random.Random(seed)

        def mixed(names, chance=chance):
            return ",".join(chance.sample(names.split(), len(names.split())))

        irrep = chance.choice(["4a", "4b", "16"])
        vertex = f"clebsch(4x6,16; {mixed('a b c')}; x)"
        yield bt.parse(f"{vertex}*clebsch(4x6,{irrep}; a,{mixed('b c')}; y)")
        yield bt.parse(f"{vertex}*clebsch(4x6,16; {mixed('a b c')}; {'xy'[seed % 2]})")
        yield bt.parse(f"{vertex}*proj(4x6,{irrep}; {mixed('a b c')}; e,f,h)")
        yield bt.parse(f"group SO(2); asym({mixed('a b c')}; {mixed('a f h')})")
        word = ",".join(f"gamma({a})" for a in mixed("a b c e").split(","))
        yield bt.parse(f"tr({word}{',gamma5' * (seed % 2)})*chain(s1,gamma(a),gamma(b),s2)")
        yield bt.parse(f"asym(a,b,c,d; {mixed('a b e f')})")
        yield bt.parse(f"tr(Gammabar(2; {mixed('a b')}),Gamma(2; {mixed('c e')}))")
        yield bt.parse(f"(sym(a,b; c,e) - {seed}*g(a,b)*g(c,e))*asym({mixed('a c')}; x,y)")
        yield bt.parse(f"ket({'st'[seed % 2]},2,{seed % 2 * 4},6; {mixed('a b')}; s1,s2,s1,s4)")
        yield bt.parse(f"tr(T(a),T(b),T(c))*f({mixed('a b e')})")


@pytest.fixture(scope="module")
def diagrams():
    return [expression for expression in candidates() if small_enough(expression)]


@pytest.mark.parametrize("name", sorted(RULES.keys() - LABELLED))
def test_rule_is_sound_on_random_diagrams(name, diagrams):
    chance, checked = random.Random(name), 0
    for start in chance.sample(diagrams, len(diagrams)):
        if matches := start.matches(name):
            assert same_components(start, start.apply(chance.choice(matches))), start
            if (checked := checked + 1) == 25:
                break
    assert checked >= 2
