"""Whether a result of ours and one of FORM are equal, by their values at a random point.

Texts are read here and not by birdtracks. An open index counts as one more vector, and a tensor F0,
F1, ... as a product of equal vectors, one for each slot. In four dimensions the vectors have four
components, since the two programs may differ by a Gram determinant.
"""

import functools
import random
import re
from typing import NamedTuple

import flint

PRIME = 2**61 + 21
I = int(flint.fmpz(PRIME - 1).sqrtmod(PRIME))
_TOKEN = re.compile(r"\w+\([\w,?]+\)|\w+\.\w+|\^-?\d+|\w+|\S")
_TENSOR = re.compile(r"x?(F\d+)")
_SUMMED = re.compile(r"[xa]\d+|mu|nu|N\d+_")


class Setting(NamedTuple):
    dimension: int
    legs: tuple[str, ...]
    shells: tuple[tuple[str, str], ...]  # vectors, with their squares


@functools.cache
def _numbers(name: str, count: int) -> list[int]:
    chance = random.Random(name)
    return [chance.randrange(PRIME) for _ in range(count)]


@functools.cache
def _vector(name: str, setting: Setting) -> list[int]:
    """On its shell, the last entry is a square root, which half of all tries have."""
    while True:
        *entries, last = _numbers(name, setting.dimension)
        if (square := dict(setting.shells).get(name.rstrip("'"))) is None:
            return [*entries, last]
        rest = (_value(square, setting) - sum(entry**2 for entry in entries)) % PRIME
        if pow(rest, PRIME // 2, PRIME) == 1:
            return [*entries, int(flint.fmpz(rest).sqrtmod(PRIME))]
        name += "'"


def _dot(p: str, q: str, setting: Setting) -> int:
    return sum(x * y for x, y in zip(_vector(p, setting), _vector(q, setting))) % PRIME


@functools.cache
def _atom(token: str, setting: Setting) -> int:
    if token.isdigit():
        return int(token)
    head, *names = re.findall(r"\w+", token)
    if not names:
        return I if head in ("I", "i_") else _numbers(head, 1)[0]
    if head in ("eps", "e_"):
        volume = int(flint.fmpz_mat([_vector(name, setting) for name in names]).det())
        return volume * (-I if head == "eps" else 1) % PRIME
    p, q = names if len(names) == 2 else (head, names[0])
    return _dot(p, q, setting)


@functools.cache
def _joined(tokens: tuple[str, ...], setting: Setting) -> int:
    """The tensors and the ε of one product, which may share summed indices."""
    value, waiting, epsilons = 1, dict[str, str](), []
    for token in tokens:
        head, *names = re.findall(r"\w+", token)
        if not (tensor := _TENSOR.match(head)):
            epsilons.append((head, names))
        for name in names if tensor else ():
            if tensor and _SUMMED.fullmatch(name) and name not in (*setting.legs, *waiting):
                waiting[name] = tensor[1]
            elif tensor:
                value *= _dot(tensor[1], waiting.pop(name, name), setting)
    for head, names in epsilons:
        value *= _atom(f"{head}({','.join(waiting.get(name, name) for name in names)})", setting)
    return value


def _value(text: str, setting: Setting) -> int:
    tokens = iter(_TOKEN.findall(text))

    def bracket() -> int:
        total, product, last, power, joined = 0, 1, 0, 1, list[str]()
        for token in tokens:
            if token == ")":
                break
            if token in "+-":
                total += product * last * _joined(tuple(joined), setting)
                product, last, joined = (1 if token == "+" else -1), 0, []
            elif token in "*/":
                product, power = product * last % PRIME, (1 if token == "*" else -1)
            elif token[0] == "^":
                joined += joined[-1:] * (int(token[1:]) - 1) * (last == 1)
                last = pow(last, int(token[1:]), PRIME)
            elif token.startswith(("F", "xF", "eps(", "e_(")):
                joined, last = [*joined, token], 1
            else:
                last = bracket() if token == "(" else _atom(token, setting)
                last, power = (last if power == 1 else pow(last, -1, PRIME)), 1
        return (total + product * last * _joined(tuple(joined), setting)) % PRIME

    return bracket()


def equal(ours: str, form: str, source: str, legs: tuple[str, ...] = ()) -> bool:
    """`source` is our program, for its dimension and its shells."""
    theirs = "".join(form.split()).replace("\\", "").partition("=")[2].rstrip(";")
    shells = re.findall(r"let dot\((\w+),\1\) = (\S+)", source)
    setting = Setting(24 if "SO(d)" in source else 4, legs, tuple(shells))
    return _value(ours, setting) == _value(theirs, setting)
