"""The signs of the rules of irreps, where lines cross between two vertices."""

import pytest
from soundness import check_every_match


@pytest.mark.parametrize(
    ("irrep", "lines", "crossed", "others"),
    [
        ("4x4,6", "a,b", "b,a", "u,v"),
        ("4x4,9", "a,b", "b,a", "u,v"),
        ("4x6,16", "a,b,c", "a,c,b", "u,v,w"),
        ("6x6,9a", "a,b,c,e", "c,e,a,b", "u,v,w,t"),
        ("6x6,10", "a,b,c,e", "c,e,b,a", "u,v,w,t"),
    ],
)
def test_crossed_lines(irrep, lines, crossed, others):
    vertex = f"clebsch({irrep}; {lines}; x)"
    check_every_match(f"{vertex}*proj({irrep}; {crossed}; {others})", "project_twice")
    check_every_match(f"{vertex}*clebsch({irrep}; {crossed}; y)", "bubble")
    check_every_match(f"{vertex}*clebsch({irrep}; {crossed}; x)", "theta")


def test_irreps_are_inserted_between_two_black_pairs():
    check_every_match("asym(a,b; c,e)*asym(u,v; w,t)", "insert_irreps")
