"""Neighbours of the benchmarks and of textbook calculations, made by small random changes."""

import itertools
import random
import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field

from . import amplitudes as feynman
from .amplitudes import COUPLING, Diagram, Slash

GAMMA5 = "gamma5"
COLOUR_FACTORS = (
    "tr(T(c1),T(c2))",
    "tr(T(c1),T(c2),T(c1),T(c2))",
    "f(c1,c2,c3)*f(c1,c2,c4)",
    "I*f(c1,c2,c3)*tr(T(c1),T(c2),T(c3))",
)
Item = Slash | str


def _open_trace(count: int) -> list[Diagram]:
    return [("1", [[f"a{n}" for n in range(count)]])]


def _slashed(count: int) -> list[Diagram]:
    return [("1", [[Slash(f"p{n}", "") for n in range(count)]])]


def _crossed(count: int) -> list[Diagram]:
    return [("1", [[f"a{n % (count // 2)}" for n in range(count)]])]


def _polygon(count: int, mass: str, shared: str = "", first: int = 0) -> list[Item]:
    """Each propagator has a momentum of its own. The first index may be that of another line."""
    indices = [shared or f"a{first}", *(f"a{first + n}" for n in range(1, count))]
    return [item for n, a in enumerate(indices, first) for item in (a, Slash(f"p{n}", mass))]


def _vertex(loops: int) -> list[Diagram]:
    """A crossed ladder across a vertex, closed by the two spin sums."""
    photons = range(1, loops + 1)
    line: list[Item] = [Slash("q")]
    for n in photons:
        line += [f"a{n}", Slash("q" + "".join(f"-k{k}" for k in photons[:n]))]
    line.append("mu")
    for n in photons:
        line += [Slash("p" + "".join(f"-k{k}" for k in photons[n - 1 :])), f"a{n}"]
    return [("1", [[*line, Slash("p"), "nu"]])]


STARTS: dict[str, Callable[[], list[Diagram]]] = {
    "open-trace-10": lambda: _open_trace(10),
    "open-trace-12": lambda: _open_trace(12),
    "open-trace-14": lambda: _open_trace(14),
    "slashed-10": lambda: _slashed(10),
    "slashed-12": lambda: _slashed(12),
    "crossed-trace-16": lambda: _crossed(16),
    "crossed-trace-20": lambda: _crossed(20),
    "pentagon": lambda: [("1", [_polygon(5, "+m")])],
    "hexagon": lambda: [("1", [_polygon(6, "+m")])],
    "two-traces": lambda: [("1", [_polygon(4, ""), _polygon(4, "", "a0", 4)])],
    "compton": lambda: feynman.annihilation(2),
    "three-photons": lambda: feynman.annihilation(3),
    "bhabha-box-2": lambda: feynman.box((2, 1)),
    "bhabha-box-3": lambda: feynman.box((1, 3, 2)),
    "self-energy-2": lambda: feynman.self_energy(2),
    "self-energy-3": lambda: feynman.self_energy(3),
    "photon-loop-4": lambda: feynman.photon_loop(4),
    "photon-loop-5": lambda: feynman.photon_loop(5),
    "vertex-1": lambda: _vertex(1),
    "vertex-2": lambda: _vertex(2),
}


@dataclass
class Variation:
    chance: random.Random
    diagrams: list[tuple[str, list[list[Item]]]]
    four: bool
    factors: list[str] = field(default_factory=list)
    declarations: list[str] = field(default_factory=list)
    taken: set[str] = field(default_factory=set)  # the legs that have got a tensor

    @property
    def items(self) -> list[Item]:
        return [item for line in self.diagrams[0][1] for item in line]

    @property
    def legs(self) -> list[str]:
        counts = Counter(item for item in self.items if isinstance(item, str))
        named = (name for name, count in counts.items() if count == 1)
        return [name for name in named if name not in (GAMMA5, COUPLING, *self.taken)]

    @property
    def vectors(self) -> list[str]:
        lines = (line for _, lines in self.diagrams for line in lines)
        momenta = (item.momentum for line in lines for item in line if isinstance(item, Slash))
        return sorted(set(re.findall(r"[a-z]\w*", " ".join(momenta))))

    def _replace(self, old: Item, *new: Item) -> None:
        for _, lines in self.diagrams:
            for line in lines:
                if old in line:
                    line[line.index(old) : line.index(old) + 1] = new

    def slash_a_leg(self) -> None:
        if self.legs:
            momentum = self.chance.choice([f"w{len(self.vectors)}", *self.vectors[:2]])
            self._replace(self.chance.choice(self.legs), Slash(momentum, ""))

    def add_a_mass(self) -> None:
        if slashes := [item for item in self.items if isinstance(item, Slash)]:
            old = self.chance.choice(slashes)
            self._replace(old, Slash(old.momentum, "+M"))

    def add_gamma5(self) -> None:
        self.four, old = True, self.chance.choice(self.items)
        self._replace(old, old, self.chance.choice([GAMMA5, COUPLING]))

    def add_a_tensor(self) -> None:
        if legs := self.chance.sample(self.legs, min(len(self.legs), self.chance.randint(1, 2))):
            name = f"F{len(self.factors)}"
            symmetry = self.chance.choice(["", " symmetric"]) * (len(legs) > 1)
            self.declarations.append(f"tensor {name}({','.join(legs)}){symmetry}")
            self.factors.append(f"{name}({','.join(legs)})")
            self.taken.update(legs)

    def add_colour(self) -> None:
        if not any("c1" in factor for factor in self.factors):
            self.factors.append(self.chance.choice(COLOUR_FACTORS))

    def add_a_term(self) -> None:
        lines = [list(line) for line in self.diagrams[0][1]]
        a, b = self.chance.sample(range(len(lines[0])), 2)
        lines[0][a], lines[0][b] = lines[0][b], lines[0][a]
        self.diagrams.append(("y", lines))

    def put_on_shell(self) -> None:
        squares = zip(self.vectors, itertools.chain(["m^2"], itertools.repeat("0", 2)))
        self.declarations += [f"let dot({p},{p}) = {square}" for p, square in squares]

    @property
    def source(self) -> str:
        def written(line: list[Item]) -> str:
            return ",".join(x if x == GAMMA5 else feynman.written([x]) for x in line)  # type: ignore[misc]

        terms = (
            "*".join([factor, *(f"tr({written(line)})" for line in lines), *self.factors])
            for factor, lines in self.diagrams
        )
        head = ["group SO(d)"] * (not self.four)
        head += [f"vectors {','.join(self.vectors)}"] * bool(self.vectors)
        return "\n".join([*head, *self.declarations, " +\n".join(terms)])


CHANGES = (
    Variation.slash_a_leg,
    Variation.add_a_mass,
    Variation.add_gamma5,
    Variation.add_a_tensor,
    Variation.add_colour,
    Variation.add_a_term,
    Variation.put_on_shell,
)


def varied(seed: int) -> tuple[str, Variation]:
    """With a name that says how it was made."""
    chance = random.Random(seed)
    start = chance.choice(list(STARTS))
    # The export would rename a symbol x1, which is also the name of a summed index.
    diagrams = [(f.replace("x", "z"), list(map(list, lines))) for f, lines in STARTS[start]()]
    variation = Variation(chance, diagrams, four=chance.random() < 0.5)
    changes = chance.choices(CHANGES, k=chance.randint(1, 3))
    for change in changes:
        change(variation)
    words = [start + "-d" * (not variation.four), *(c.__name__.replace("_", " ") for c in changes)]
    return ", ".join(words), variation
