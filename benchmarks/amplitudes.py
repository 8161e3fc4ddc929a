"""Numerators of Feynman diagrams, with masses and sums of momenta, for birdtracks and for FORM.

FORM is given each sum of momenta as one vector until the traces are done, as an expert would.
"""

import itertools
import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from .workloads import Workload


class Slash(NamedTuple):
    """γ(momentum) + mass."""

    momentum: str
    mass: str = "+m"


COUPLING = "v-c*gamma5"
Line = Sequence[Slash | str]
"""A string is an index, or COUPLING."""

Diagram = tuple[str, Sequence[Line]]
"""A factor of symbols, and closed lines."""


def written(line: Line) -> str:
    return ",".join(
        f"gamma({x.momentum}){x.mass}"
        if isinstance(x, Slash)
        else x
        if x == COUPLING
        else f"gamma({x})"
        for x in line
    )


def traces(
    diagrams: Sequence[Diagram], dimension: str, more: tuple[str, str] = ("", "")
) -> Workload:
    """`more` is text for the end of each program."""
    items = [x for _, lines in diagrams for line in lines for x in line]
    momenta = sorted(
        {x.momentum for x in items if isinstance(x, Slash)}, key=lambda p: (-len(p), p)
    )
    vectors = sorted(set(re.findall(r"[a-z]\w*", " ".join(momenta))))
    stand_ins = {p: f"w{n}" for n, p in enumerate(momenta) if p not in vectors}
    indices = sorted({x for x in items if isinstance(x, str)} - {COUPLING})
    symbols = set(re.findall(r"[a-z]\w*", " ".join(["d m v c", *(f for f, _ in diagrams)])))

    def matrix(number: int, x: Slash | str) -> str:
        if isinstance(x, Slash):
            mass = x.mass and f"{x.mass}*gi_({number})"
            return f"(g_({number},{stand_ins.get(x.momentum, x.momentum)}){mass})"
        return f"(v*gi_({number})-c*g5_({number}))" if x == COUPLING else f"g_({number},{x})"

    ours = (
        factor + "".join(f"*tr({written(line)})" for line in lines) for factor, lines in diagrams
    )
    theirs = (
        "*".join([factor, *(matrix(n, x) for n, line in enumerate(lines, 1) for x in line)])
        for factor, lines in diagrams
    )
    trace = "tracen" if dimension == "d" else "trace4"
    steps = [f"{trace},{n + 1}" for n in range(max(len(lines) for _, lines in diagrams))]
    steps += ["contract"] * (COUPLING in items)
    steps += [f"id {name}={momentum}" for momentum, name in stand_ins.items()]
    source = "group SO(d)\n" * (dimension == "d") + f"vectors {','.join(vectors)}\n{more[0]}"
    form = f"S {','.join(sorted(symbols))};Dimension {dimension};I {','.join(indices)};"
    form += f"V {','.join([*vectors, *stand_ins.values()])};\nL F=" + "\n+".join(theirs) + ";\n"
    form += "".join(f"{step};\n.sort\n" for step in steps)
    return Workload(source + " +\n".join(ours), form + more[1])


def emissions(start: str, order: Sequence[int]) -> list[Slash | str]:
    """A fermion gives off the photons in this order."""
    line: list[Slash | str] = [f"a{order[0]}"]
    for done, photon in enumerate(order[1:], 1):
        line += [Slash(start + "".join(f"-k{k}" for k in order[:done])), f"a{photon}"]
    return line


def annihilation(photons: int) -> list[Diagram]:
    """The spin sum for a massive pair that goes to photons. A symbol stands for each denominator."""
    orders = list(itertools.permutations(range(1, photons + 1)))
    return [
        (
            "*".join(
                "x" + "".join(map(str, sorted(order[:done])))
                for order in (left, right)
                for done in range(1, photons)
            ),
            [[Slash("q", "-m"), *emissions("p", left)[::-1], Slash("p"), *emissions("p", right)]],
        )
        for left, right in itertools.product(orders, repeat=2)
    ]


def self_energy(loops: int) -> list[Diagram]:
    """All photons are emitted first, and absorbed in the same order."""
    line: list[Slash | str] = []
    for n in range(2 * loops):
        flying = range(max(1, n + 1 - loops), min(n, loops) + 1)
        line += [Slash("p" + "".join(f"-k{k}" for k in flying)), f"a{n % loops + 1}"]
    return [("1", [line])]


def box(order: Sequence[int], coupling: bool = False) -> list[Diagram]:
    """A Bhabha ladder times the Born amplitude, whose boson may couple to γ5."""
    born = ["b", COUPLING] if coupling else ["b"]
    upper = [Slash("p1"), *emissions("p1", sorted(order)), Slash("p3"), *born]
    lower = [Slash("p2", "-m"), *emissions("-p2", order), Slash("p4", "-m"), *born]
    return [("1", [upper, lower])]


def photon_loop(legs: int) -> list[Diagram]:
    """With every photon's index open."""
    return [("1", [[Slash("p"), *emissions("p", range(1, legs + 1))]])]


def on_shell(photons: int) -> tuple[str, str]:
    squares = {"p": "m^2", "q": "m^2"} | {f"k{n + 1}": "0" for n in range(photons)}
    return (
        "".join(f"let dot({p},{p}) = {value}\n" for p, value in squares.items()),
        "".join(f"id {p}.{p}={value};\n" for p, value in squares.items()),
    )


def four_gluons() -> str:
    """|M|² for gg → gg in d dimensions, with colour, kinematics and physical polarizations."""
    momenta = {"1": "k1", "2": "k2", "3": "k3", "4": "-k1-k2-k3"}

    def on(momentum: str, index: str) -> str:
        return "(" + re.sub(r"k\d", rf"\g<0>({index})", momentum) + ")"

    def vertex(*legs: tuple[str, str]) -> str:
        turns = (legs[n:] + legs[:n] for n in range(3))
        terms = (f"g({a},{b})*({on(p, c)}-{on(q, c)})" for (a, p), (b, q), (c, _) in turns)
        return f"({'+'.join(terms)})"

    terms = []
    for (i, j, k, n), pole in zip(map(list, ("1234", "1342", "1423")), ("s", "t", "(-s-t)")):
        a, b, c, e = ((f"a{x}", momenta[x]) for x in (i, j, k, n))
        exchange = (
            vertex(a, b, ("x", f"-({a[1]})-({b[1]})"))
            + "*"
            + vertex(("x", f"{a[1]}+({b[1]})"), c, e)
        )
        contact = f"g(a{i},a{k})*g(a{j},a{n})-g(a{i},a{n})*g(a{j},a{k})"
        terms.append(f"f(A{i},A{j},X)*f(X,A{k},A{n})*({exchange}/{pole}+{contact})")
    sums = [
        f"(-g(a{x},b{x})+({on(p, f'a{x}')}*{n}(b{x})+{on(p, f'b{x}')}*{n}(a{x}))/dot({p},{n}))"
        for (x, p), n in zip(momenta.items(), ("k2", "k1", "k1", "k1"))
    ]
    return (
        "group SO(d); vectors k1,k2,k3\n"
        "let dot(k1,k1)=0; let dot(k2,k2)=0; let dot(k3,k3)=0\n"
        "let dot(k1,k2)=s/2; let dot(k1,k3)=t/2; let dot(k2,k3)=-(s+t)/2\n"
        f"let M(a1,a2,a3,a4,A1,A2,A3,A4) = {'+'.join(terms)}\n"
        f"M(a1,a2,a3,a4,A1,A2,A3,A4)*conj(M(b1,b2,b3,b4,A1,A2,A3,A4))*{'*'.join(sums)}"
    )


def open_box() -> str:
    """A crossed two-loop Bhabha box, with its four spinor legs open."""
    upper, lower = emissions("p1", (1, 2, 3)), emissions("-p2", (1, 3, 2))
    return f"vectors p1,p2,k1,k2,k3; chain(s2,{written(upper)},s1)*chain(s3,{written(lower)},s4)"


def vertex_correction(loops: int) -> str:
    """A crossed ladder across a vertex, as an open quark line."""
    photons = range(1, loops + 1)
    line: list[Slash | str] = []
    for n in photons:
        line += [f"a{n}", Slash("q" + "".join(f"-k{k}" for k in photons[:n]))]
    line.append("mu")
    for n in photons:
        line += [Slash("p" + "".join(f"-k{k}" for k in photons[n - 1 :])), f"a{n}"]
    colour = "*".join(f"T(A{n % loops},i{n},i{n + 1})" for n in range(2 * loops))
    vectors = ",".join(f"k{k}" for k in photons)
    return f"group SO(d); vectors p,q,{vectors}; {colour}*chain(r,{written(line)},s)"


def squared_by_conjugation() -> str:
    """Three photons, from the amplitude with its denominators."""
    terms = (
        f"chain(r,{written(emissions('p', order)[::-1])},s)"
        + "".join(
            f"/(dot({x.momentum},{x.momentum})-m^2)"
            for x in emissions("p", order)
            if isinstance(x, Slash)
        )
        for order in itertools.permutations((1, 2, 3))
    )
    return (
        f"vectors p,q,k1,k2,k3\n{on_shell(3)[0]}let A(r,s,a1,a2,a3) = {'+'.join(terms)}\n"
        "chain(t,gamma(q)-m,r)*A(r,s,a1,a2,a3)*chain(s,gamma(p)+m,u)*conj(A(t,u,a1,a2,a3))"
    )


def reversed_trace() -> str:
    """The claim that a massive loop has the same value in both directions."""
    ((_, (line,)),) = self_energy(4)
    sides = (f"tr({written(way)})" for way in (line, line[::-1]))
    return f"group SO(d); vectors p,k1,k2,k3,k4; {' == '.join(sides)}"


AMPLITUDES: dict[str, Callable[[], Workload]] = {
    "three-photons": lambda: traces(annihilation(3), "4"),
    "bhabha-box-3": lambda: traces(box((1, 3, 2)), "4"),
    "self-energy-4-d": lambda: traces(self_energy(4), "d"),
    "bhabha-box-4-d": lambda: traces(box((2, 4, 1, 3)), "d"),
    "four-photons": lambda: traces(annihilation(4), "4"),
    "self-energy-5-d": lambda: traces(self_energy(5), "d"),
    "chiral-box-3": lambda: traces(box((1, 3, 2), coupling=True), "4"),
    "photon-loop-5": lambda: traces(photon_loop(5), "d"),
    "on-shell-3-d": lambda: traces(annihilation(3), "d", on_shell(3)),
}

CALCULATIONS: dict[str, Callable[[], str]] = {
    "a three-loop quark vertex in d, open, with colour": lambda: vertex_correction(3),
    "three photons, from `conj` and denominators": squared_by_conjugation,
    "gg → gg in d, with colour and physical polarizations": four_gluons,
    "a claim on a four-loop trace": reversed_trace,
    "the trace of two `agamma` of rank 6": lambda: (
        "group SO(d); tr(agamma(a,b,c,e,h,j),agamma(k,l,m,n,p,q))"
    ),
}
