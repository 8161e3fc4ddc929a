"""Whether a result of ours and one of FORM are equal, by their values at a random point.

Texts are read here and not by birdtracks. An open index counts as one more vector. In four dimensions
the vectors have four components, since the two programs may differ by a Gram determinant.
"""

import functools
import random
import re

import flint

PRIME = 2**61 + 21
I = int(flint.fmpz(PRIME - 1).sqrtmod(PRIME))
_TOKEN = re.compile(r"\w+\([\w,]+\)|\w+\.\w+|\w+|\S")


@functools.cache
def _numbers(name: str, count: int) -> list[int]:
    chance = random.Random(name)
    return [chance.randrange(PRIME) for _ in range(count)]


@functools.cache
def _atom(token: str, dimension: int) -> int:
    if token.isdigit():
        return int(token)
    head, *names = re.findall(r"\w+", token)
    if not names:
        return I if head in ("I", "i_") else _numbers(head, 1)[0]
    if head in ("eps", "e_"):
        volume = int(flint.fmpz_mat([_numbers(name, dimension) for name in names]).det())
        return volume * (-I if head == "eps" else 1) % PRIME
    p, q = names if len(names) == 2 else (head, names[0])
    return sum(x * y for x, y in zip(_numbers(p, dimension), _numbers(q, dimension))) % PRIME


def _value(text: str, dimension: int) -> int:
    tokens = iter(_TOKEN.findall(text))

    def bracket() -> int:
        total, product, last, power = 0, 1, 0, 1
        for token in tokens:
            if token == ")":
                break
            if token in "+-":
                total += product * last
                product, last = (1 if token == "+" else -1), 0
            elif token in "*/":
                product, power = product * last % PRIME, (1 if token == "*" else -1)
            elif token == "^":
                last = pow(last, int(next(tokens)), PRIME)
            else:
                last = bracket() if token == "(" else _atom(token, dimension)
                last, power = (last if power == 1 else pow(last, -1, PRIME)), 1
        return (total + product * last) % PRIME

    return bracket()


def equal(ours: str, form: str, four_dimensions: bool) -> bool:
    theirs = "".join(form.split()).replace("\\", "").partition("=")[2].rstrip(";")
    dimension = 4 if four_dimensions else 24
    return _value(ours, dimension) == _value(theirs, dimension)
