"""Seeded random expressions in the notation, so that tests reach every layer from the text down."""

import itertools
import random
import re

V, G = "vector", "adjoint"
ROW, COLUMN, QUARK, ANTIQUARK = "row", "column", "quark", "antiquark"
MATES = {ROW: COLUMN, COLUMN: ROW, QUARK: ANTIQUARK, ANTIQUARK: QUARK}

BARS = [
    ("asym({},{}; {},{})", [V] * 4),
    ("sym({},{}; {},{})", [V] * 4),
    ("asym({},{},{}; {},{},{})", [V] * 6),
    ("sym({},{},{}; {},{},{})", [V] * 6),
    ("g({},{})", [V] * 2),
]
VECTORS = [("p({})", [V]), ("q({})", [V]), ("k({})", [V])]
EPSILONS = [("epst({},{},{},{})", [V] * 4), ("eps({},{},{},{})", [V] * 4)]
GAMMAS = [("chain({},gamma({}),{})", [ROW, V, COLUMN])] * 4 + [
    ("chain({},gamma(p),{})", [ROW, COLUMN]),
    ("chain({},gamma(q),{})", [ROW, COLUMN]),
    ("chain({},{})", [ROW, COLUMN]),
]
BILINEARS = [
    ("chain({},gamma5,{})", [ROW, COLUMN]),
    ("chain({},Gamma(2; {},{}),{})", [ROW, V, V, COLUMN]),
    ("chain({},Gammabar(2; {},{}),{})", [ROW, V, V, COLUMN]),
    ("chain({},Gamma(3; {}),{})", [ROW, V, COLUMN]),
    ("chain({},Gammabar(4),{})", [ROW, COLUMN]),
]
COLOUR = [("T({},{},{})", [G, QUARK, ANTIQUARK])] * 2 + [
    ("f({},{},{})", [G] * 3),
    ("f({},{},{})", [G] * 3),
    ("dsym({},{},{})", [G] * 3),
    ("delta({},{})", [QUARK, ANTIQUARK]),
]
IRREPS = [
    ("proj(4x4,9; {},{}; {},{})", [V] * 4),
    ("proj(4x4,6; {},{}; {},{})", [V] * 4),
    ("proj(4x6,16; {},{},{}; {},{},{})", [V] * 6),
    ("clebsch(4x4,6; {},{}; {})", [V, V, "six"]),
    ("clebsch(4x6,16; {},{},{}; {})", [V, V, V, "sixteen"]),
    ("generator({}; {},{})", ["six", V, V]),
]
BLOBS = [("B({},{},{})", [V] * 3), ("A({},{})", [V] * 2), ("S({},{})", [V] * 2)]
SETUP = "vectors p, q, k; tensor B(a,b,c); tensor A(a,b) antisymmetric; tensor S(a,b) symmetric; "

# Too large for components in a quick test, so only drawn.
RARE = [
    ("clebsch(6x6,10; {},{},{},{}; {})", [V] * 4 + ["ten"]),
    ("clebsch(6x4,4b; {},{},{}; {})", [V] * 3 + ["four"]),
    ("chain({},agamma({},{},{}),{})", [ROW, V, V, V, COLUMN]),
    ("chain({},particle(p,m),{})", [ROW, COLUMN]),
    ("chain({},gamma(p - q) + m,{})", [ROW, COLUMN]),
    ("ket(t,2,3,16; {},{},{}; {},{},{},{})", [V] * 3 + [COLUMN, ROW, ROW, COLUMN]),
    ("M({},{}; {},{})", [ROW, ROW, COLUMN, COLUMN]),
    ("R({},{},{},{})", [V] * 4),
]
RARE_SETUP = SETUP + "spinor r, s, t, u; tensor M(r,s; t,u), R(a,b,c,d); "
FAMILIES = {
    "bars": BARS + VECTORS[:1],
    "epsilon": BARS + EPSILONS * 2 + VECTORS,
    "dirac": GAMMAS + BILINEARS,
    "dirac and bars": GAMMAS + BILINEARS + EPSILONS + BARS[:2],
    "colour": COLOUR,
    "irreps": IRREPS + BARS[:2],
    "blobs": BLOBS + VECTORS + BARS[:1],
    "mixed": GAMMAS[3:] + COLOUR,
}


def random_factors(chance, pool, count, most_open=4):
    return joined(chance, [chance.choice(pool) for _ in range(count)], most_open)


def joined(chance, chosen, most_open):
    """Factors whose open legs are a1, a2, ... and whose summed indices are n1, n2, ..."""
    free = [
        (n, port, kind) for n, (_, kinds) in enumerate(chosen) for port, kind in enumerate(kinds)
    ]
    chance.shuffle(free)
    names = [[None] * len(kinds) for _, kinds in chosen]
    wanted_open, legs, lines = chance.randint(0, most_open), 0, 0
    while free:
        n, port, kind = free.pop()
        mates = [slot for slot in free if slot[2] == MATES.get(kind, kind)]
        others = [slot for slot in mates if slot[0] != n]
        if legs < wanted_open or not mates:
            legs += 1
            names[n][port] = f"a{legs}"
            continue
        mate = (others if others and chance.random() < 0.95 else mates)[0]
        free.remove(mate)
        lines += 1
        names[n][port] = names[mate[0]][mate[1]] = f"n{lines}"
    return [template.format(*own) for (template, _), own in zip(chosen, names)]


def random_product(seed, family, count, most_open=4):
    return "*".join(random_factors(random.Random(seed), FAMILIES[family], count, most_open))


def disguised(text, seed):
    """The same product, with its factors shuffled and its summed indices renamed."""
    chance = random.Random(seed)
    factors = text.split("*")
    chance.shuffle(factors)
    old = sorted(set(re.findall(r"\bn\d+\b", text)))
    new = dict(
        zip(old, chance.sample([f"{letter}{n}" for letter in "bnz" for n in range(40)], len(old)))
    )
    return re.sub(r"\bn\d+\b", lambda match: new[match[0]], "*".join(factors))


LABEL_SETUP = "labels i, j; labels a, b in i*j; tensor C(a; z); "
LABELLED = [
    ("chain({},Gamma(i; {}),{})", [ROW, "i", COLUMN]),
    ("chain({},Gammabar(j; {}),{})", [ROW, "j", COLUMN]),
    ("tr(Gammabar(i; {}),Gamma(j; {}))", ["i", "j"]),
    ("tr(Gamma(i; {}),Gammabar(j; {}))", ["i", "j"]),
    ("tr(Gammabar(j; {}),Gamma(j; {}))", ["j", "j"]),
    ("tr(Gamma(i; {}),Gamma(i; {}))", ["i", "i"]),
    ("clebsch(a; {},{}; {})", ["i", "j", "a"]),
    ("clebsch(a; u,v; {})*clebsch(b; u,v; {})", ["a", "b"]),
    ("clebsch(a; w,t; {})*clebsch(a; w,t; {})", ["a", "a"]),
    ("kron(j,i; {},{})", ["j", "i"]),
    ("C(a; {})", ["a"]),
    ("line(i; x,x)", []),
    ("line(a; y,y)", []),
    ("dim(j)*dim(j)", []),
    ("sigma(i)", []),
    ("sigma(j)", []),
    ("sigma(i)*sigma(i)", []),
]


def random_labelled_product(seed):
    """A product with free labels; or, one time in three, a sum over labels."""
    chance = random.Random(seed)
    if seed % 3 == 0:
        numbers = "*".join(chance.sample(["dim(i)", "sigma(i)", "dim(j)", "sigma(j)"], 2))
        first, second = (chance.choice(["Gamma", "Gammabar"]) for _ in range(2))
        body = chance.choice(
            [
                f"chain(s1,{first}(i; x),s2)*chain(s3,{second}(i; x),s4)",
                f"chain(s1,{first}(i; x),{second}(j; y),s2)*kron(i,j; x,y)",
                f"chain(s1,{first}(i; x),{second}(j; y),s2)*clebsch(a; x,y; z)*C(a; z)",
                "dim(a)*sigma(i)",
            ]
        )
        return f"sum(i,j,a; {numbers}*{body})"
    pool = chance.sample(LABELLED, 3)
    return "*".join(joined(chance, pool[: chance.randint(2, 3)], 2))


def random_colour_graph(seed, size, gluons=0, quarks=0, kinds=("T", "T", "f")):
    """With so many vertices, open gluons and open quark lines."""
    chance, size = random.Random(seed), size + (size + gluons) % 2
    for attempt in itertools.count():
        names = ["T"] * quarks + [chance.choice(kinds) for _ in range(size - quarks)]
        count = names.count("T")
        slots = [n for n, name in enumerate(names) for _ in range(1 if name == "T" else 3)]
        chance.shuffle(slots)
        inner = slots[gluons:]
        pairs = list(zip(inner[::2], inner[1::2]))
        simple = all(a != b for a, b in pairs) and len({*map(frozenset, pairs)}) == len(pairs)
        if len(slots) >= gluons and len(inner) % 2 == 0 and (simple or attempt > 200):
            break
    indices = [[] for _ in names]
    for k, n in enumerate(slots):
        indices[n].append(f"a{k}" if k < gluons else f"x{(k - gluons) // 2}")
    columns = chance.sample(range(count), count)
    rows = iter(range(count))
    for name, own in zip(names, indices):
        if name == "T":
            row = next(rows)
            own += [
                f"i{row}" if row < quarks else f"y{row}",
                f"{'j' if columns[row] < quarks else 'y'}{columns[row]}",
            ]
    return "*".join(f"{name}({','.join(own)})" for name, own in zip(names, indices))
