"""Symbolic labels."""

import pytest
from oracle import assignments, same_components
from random_diagrams import LABEL_SETUP, random_labelled_product
from soundness import check_every_match

import birdtracks as bt


def test_labels_can_be_given_values():
    generic = bt.parse("labels i, j; labels a in i*j; proj(a; x,y; x,y)")
    assert generic.instantiate(i=1, j=2, a=16).value() == 16
    assert generic.instantiate(i=2, j=2, a="9a").value() == 9
    with pytest.raises(bt.BirdtracksError, match="one of the values 1, 6, 9"):
        generic.instantiate(i=1, j=3, a=16)


PARENTS = {"i": [], "j": [], "a": ["i", "j"], "b": ["i", "j"]}


@pytest.mark.parametrize(
    ("labels", "text"),
    [
        ("i", "dim(i)"),
        ("i", "sigma(i)"),
        ("i", "line(i; x,y)"),
        ("i", "chain(r,Gamma(i; x),s)"),
        ("i", "chain(r,Gammabar(i; x),s)"),
        ("i", "sum(j; dim(j)*kron(i,j; x,y)*chain(r,Gamma(j; y),s))"),
        ("ij", "kron(i,j; x,y)"),
        ("ij", "kron(j,i; x,y)"),
        ("ija", "dim(a)"),
        ("ija", "line(a; x,y)"),
        ("ija", "clebsch(a; x,y; z)"),
        ("ija", "proj(a; x,y; u,v)"),
        ("ija", "C(a; z)"),
        ("ija", "conj(C(a; z))"),
        ("ijab", "kron(a,b; x,y)"),
    ],
)
def test_every_instance_has_the_components_of_its_values(labels, text):
    generic = bt.parse(LABEL_SETUP + text)
    for values in assignments({name: PARENTS[name] for name in labels}, {}):
        assert same_components(generic, generic.instantiate(**values), **values), values


@pytest.mark.parametrize(("name", "other"), [("Gamma", "Gammabar"), ("Gammabar", "Gamma")])
def test_the_conjugate_of_a_labelled_bilinear_is_the_barred_one(name, other):
    line = bt.parse(f"labels i; chain(r,{name}(i; x),s)")
    assert line.conjugate() == bt.parse(f"labels i; chain(s,{other}(i; x),r)")


@pytest.mark.parametrize("seed", range(12))
def test_simplify_keeps_components_for_all_values(seed):
    start = bt.parse(LABEL_SETUP + random_labelled_product(1000 + seed))
    assert same_components(start, start.simplify())


def test_each_of_several_loops_is_its_own_dimension():
    check_every_match("labels i, j; sigma(i)*g(a,a)*line(i; x,x)*line(j; y,y)", "label_loop")


def test_inserting_the_irreps_of_two_labelled_lines_keeps_the_value():
    lines = bt.parse("labels i, j; labels a in i*j; line(i; x,u)*line(j; y,v)")
    inserted = lines.apply("insert_irreps")
    assert "clebsch" in str(inserted)
    assert same_components(lines.instantiate(i=1, j=1), inserted.instantiate(i=1, j=1))
