"""Reading and printing: round trips, text as people type it, and messages for near misses."""

import codecs
import json
import pickle
import random
import re

import networkx
import pytest
from samples import RANDOM, WRITTEN

import birdtracks as bt


@pytest.mark.parametrize("text", WRITTEN + RANDOM, ids=range(len(WRITTEN + RANDOM)))
def test_round_trips(text):
    start = bt.parse(text)
    for own in (start, start.simplify()):
        copies = [
            own.context.parse(str(own)),
            eval(repr(own), {"birdtracks": bt}),
            bt.from_json(own.to_json()),
            bt.from_networkx(networkx.convert_node_labels_to_integers(own.to_networkx())),
            pickle.loads(pickle.dumps(own)),
        ]
        assert all(copy == own for copy in copies)
        assert all(copy.legs == own.legs for copy in copies if own.terms)
        assert bt.from_json(own.to_json()).to_json() == own.to_json()


STORED_VERSION_1 = """{"format": "birdtracks", "version": 1, "declarations": ["vectors p"],
"sides": {"left": ["s1"], "right": ["s2"], "chosen": false},
"legs": [{"name": "s1", "kind": "spinor", "arrow": "row"},
         {"name": "s2", "kind": "spinor", "arrow": "column"}],
"terms": [{"coefficient": "m/2", "loops": [],
  "vertices": [{"type": "gamma", "notation": "gamma(i0)"}, {"type": "vector", "notation": "p(i0)"}],
  "lines": [{"ends": ["s1", [0, 1]]}, {"ends": ["s2", [0, 2]]}, {"ends": [[0, 0], [1, 0]]}]}]}"""


def test_stored_version_1_opens():
    assert bt.from_json(STORED_VERSION_1) == bt.parse("vectors p; m/2*chain(s1,gamma(p),s2)")
    with pytest.raises(bt.BirdtracksError, match="format version 2"):
        bt.from_json(STORED_VERSION_1.replace('"version": 1', '"version": 2'))


def test_the_multigraph_keeps_parallel_lines_and_loops():
    graph = bt.parse("epst(a,b,c,d)*epst(a,b,e,f)*g(x,x)").to_networkx()
    assert isinstance(graph, networkx.MultiGraph)
    assert graph.number_of_edges((0, 0), (0, 1)) == 2
    assert networkx.number_of_selfloops(graph) == 1


@pytest.mark.parametrize(
    ("typed", "plain"),
    [
        ("tr(γ5,γ(μ),γ(ν))−2×ε(μ,ν,a,a)", "tr(gamma5,gamma(μ),gamma(ν)) - 2*eps(μ,ν,a,a)"),
        ("x**2·y²⋅z⁻¹", "x^2*y^2/z"),
        ("g(µ,p₁)", "g(μ,p1)"),
        ("\ufeff\tg(a,\u00a0b)\u200b *\r\n  2 # × ε\r\n", "2*g(a,b)"),
        ("ε̃(a,b,c,d)*√2", "sqrt(2)*epst(a,b,c,d)"),
        ("proj(4×4,9; a,b; c,d)", "proj(4x4,9; a,b; c,d)"),
        ("g(a,\n b)\n", "g(a,b)"),
        ("g(d,f)*g(g,m)*d", "d*g(f,d)*g(m,g)"),
        ("g(a,b)*(g(a,a))", "g(a,b)*g(c,c)"),
        ("let X(a,b) = g(a,c)*g(c,b); X(c,e)*g(c,h)", "g(e,h)"),
        ("g(a,b) + 0", "g(a,b)"),
        ("g(a,b)^2", "g(c,c)"),
    ],
)
def test_spellings(typed, plain):
    assert bt.parse(typed) == bt.parse(plain)


def test_greek_is_typeset_as_greek():
    assert bt.parse("alpha*g(mu1,ν)").export("latex") == r"{\alpha}\,g^{{\mu}_{1} {\nu}}"


CLEAN = '# Précis\nvectors p\n@caption "Café"\ng(a,a) == 4\np(a)*p(a) * 2'


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + CLEAN.encode(),
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-32"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("Précis", "Заметка").replace("é", "e").encode("cp1251"),
        CLEAN.replace("Précis", "表の説明").replace("é", "e").encode("shift_jis"),
        CLEAN.replace("\n", "\r\n").encode() + b"\r\n",
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(" * ", "\t*\u00a0").encode(),
        CLEAN.replace(" * ", "\u00a0×\u00a0").encode("cp1252"),
    ],
    ids=range(12),
)
def test_files_as_people_save_them(cli, tmp_path, data):
    (tmp_path / "a.bt").write_bytes(data)
    assert cli("run", tmp_path / "a.bt") == (0, "true: g(a,a) == 4\n2*dot(p,p)\n", "")
    assert cli("simplify", "-", stdin=data).out == "2*dot(p,p)\n"


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("g(a,b)*g(a,c)*g(a,e)", 17, "used three times"),
        ("g(a,b) + g(a,c)", 10, "different open legs: (a, b) and (a, c)"),
        ("eps(a,b,c)", 1, "wrong number of legs"),
        ("asym(a,b; c)", 1, "wrong number of legs"),
        ("2*epts(a,b,c,d)", 3, "did you mean 'eps"),
        ("group SO(d); eps(a,b,c,d)", 14, "eps does not exist in SO(d)"),
        ("g(a,b) g(b,c)", 8, "is a '*' missing"),
        ("2g(a,b)", 1, "'*' missing"),
        ("2 x", 3, "'*' missing"),
        ("g(a,a) = 4", 8, "A == B"),
        ("g[a,b]", 2, "write g(...)"),
        ("d_(a,b)", 1, "written g(a,b)"),
        ("e_(a,b,c,d)", 1, "written I*eps(a,b,c,d)"),
        ("p(a)", 1, "'vectors p'"),
        ("dot(p,q)", 5, "'vectors p'"),
        ("vectors p; tr(gamma(p+k))", 23, "'vectors k'"),
        ("vectors p, q; p.q", 16, "dot(p,q)"),
        ("vector p", 1, "did you mean 'vectors'"),
        ("gamma(a)", 1, "chain(s1,...,s2) or tr(...)"),
        ("chain(s1,s2)*chain(s1,s3)", 20, "a row joins a column"),
        ("T(a,i,j)*g(a,b)", 12, "joins a SU(N) adjoint line to a SO(3,1) vector line"),
        ("1/(2 - 2)", 3, "division by zero"),
        ("(g(a,b)", 1, "never closed"),
        ("proj(4x4,7; a,b; c,d)", 1, "holds 1, 6, 9"),
        ("young([[2,1]]; a,b; c,d)", 1, "not standard"),
        ("tr(Gamma(4),Gamma())", 13, "a bilinear is 0, 1, 2, 3 or 4"),
        ("group SO(1)", 7, "the groups are"),
        ("__import__('os')", 12, "unexpected character"),
    ],
)
def test_errors_name_the_place_and_the_cause(cli, text, column, cause):
    status, out, err = cli("simplify", f"# first line\n{text}")
    message, excerpt, caret = err.splitlines()
    assert (status, out) == (2, "")
    assert message.startswith(f"error: line 2, column {column}: ")
    assert cause in message
    assert (excerpt, caret) == (f"  {text}", " " * (column + 1) + "^")


TOKEN = re.compile(r"\w+|==|!=|->|\s+|.")
STATEMENTS = [
    *WRITTEN,
    *RANDOM[::6],
    '@caption "x"; @legs a,b | c,d; @notes 1, x; derive asym(a,b; c,d) == sym(a,b; c,d)',
    "apply expand_bar at 1, simplify to asym(a,b; a,d); normal_form g(a,b)^2/sqrt(2)",
    "group SU(3), SO(3); tensor A(a,b) antisymmetric; let X(a) = A(a,b)*eps(b,c,c); X(e) != 0",
    "vectors p, q; let q = 2*p; let dot(p,q) = 1/x; let x = 3; dot(p,p)^-1",
]
WORDS = sorted({word for text in STATEMENTS for word in TOKEN.findall(text)} | set("\n\0\"'[]@√²"))


def mutated(chance, words, pool):
    words = list(words)
    for _ in range(chance.randint(1, 3)):
        place = chance.randrange(len(words) + 1)
        alike = [own for own in pool if own.isalnum() == "".join(words[place:][:1]).isalnum()]
        words[place : place + chance.choice([0, 1, 1, 1, 3])] = chance.choices(
            chance.choice([alike, alike, words or pool]), k=chance.choice([0, 1, 1, 1])
        )
    return "".join(words)


@pytest.mark.parametrize("seed", range(4))
def test_fuzzed_text_gives_a_result_or_our_error(seed):
    chance, read = random.Random(seed), 0
    for _ in range(500):
        text = mutated(chance, TOKEN.findall(chance.choice(STATEMENTS)), WORDS)
        try:
            with bt.limits(terms=2000, components=10**5):
                read += bool(str(bt.run(text)))
        except bt.BirdtracksError as error:
            assert error.line, text
    assert read > 10


def damaged(chance, data):
    if isinstance(data, dict | list) and data and chance.random() < 0.85:
        key = chance.choice(list(data) if isinstance(data, dict) else range(len(data)))
        if chance.random() < 0.1:
            del data[key]
        else:
            data[key] = damaged(chance, data[key])
        return data
    if isinstance(data, str) and chance.random() < 0.7:
        return mutated(chance, TOKEN.findall(data), WORDS)
    return chance.choice([None, True, -1, 0, 1, 2, 1.5, "", "a", [], {}, [[]], [0, 0], [data] * 2])


@pytest.mark.parametrize("seed", range(4))
def test_fuzzed_json_gives_a_result_or_our_error(seed):
    chance, read = random.Random(seed), 0
    documents = [bt.parse(text).to_json() for text in WRITTEN]
    for _ in range(500):
        text = json.dumps(damaged(chance, json.loads(chance.choice(documents))))
        try:
            found = bt.from_json(text[: None if chance.random() < 0.95 else len(text) // 2])
        except bt.BirdtracksError:
            continue
        assert bt.from_json(found.to_json()) == found
        read += bool(str(found))
    assert read > 10
