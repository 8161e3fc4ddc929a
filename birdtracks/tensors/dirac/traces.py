"""Traces of words of γ matrices. A letter is a point; an index that occurs twice is summed."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from ...core.limits import require
from ...core.progress import report
from ..orthogonal.monomials import (
    FIRST_VECTOR,
    Pair,
    Tensor,
    add,
    contract,
    monomial,
    pruned,
    relabelled,
    signed_permutations,
)

Word = tuple[int, ...]
_SHORTER_FROM = 7  # letters behind ε from which a second reduction beats plain pairings


class Trace(NamedTuple):
    """tr(γ5 word) or tr(word)."""

    word: Word
    axial: bool = False


def contractions(between: Sequence[Any], dimension: Any) -> list[tuple[Any, tuple[Any, ...]]]:
    """γ^a (between) γ_a, as pairs of a factor and a word."""
    word = tuple(between)
    if not word:
        return [(dimension, ())]
    if dimension == 4 and len(word) % 2:
        return [(-2, word[::-1])]
    if dimension == 4:
        return [(2, (word[-1], *word[:-1])), (2, (*word[-2::-1], word[-1]))]
    moved = [(2 * (-1) ** n, (*word[:n], *word[n + 1 :], word[n])) for n in range(len(word) - 1)]
    return [*moved, ((dimension - 2) * (-1) ** len(word), word)]


def trace_product(traces: Sequence[Trace], dimension: Any) -> Tensor:
    """The product of traces. In four dimensions, two that share an index become one."""
    if any(len(word) % 2 for word, _ in traces):
        return {}
    for n, first in enumerate(traces if dimension == 4 else ()):
        for m, second in enumerate(traces[:n]):
            if shared := [a for a in first.word if a < FIRST_VECTOR and a in second.word]:
                rest = [trace for k, trace in enumerate(traces) if k not in (n, m)]
                total: Tensor = {}
                for factor, joined in _joined(first, second, shared[0]):
                    for key, value in trace_product([*rest, joined], dimension).items():
                        add(total, key, value * factor)
                return pruned(total)
    if len(traces) == 2 and dimension != 4:
        return _glued(traces[0].word, traces[1].word, dimension)
    product: Tensor = {((), ()): 1}
    for n, one in enumerate(traces):
        product = (
            contract(product, trace(one, dimension), dimension) if n else trace(one, dimension)
        )
    return product


def _glued(first: Word, second: Word, dimension: Any) -> Tensor:
    """Each term of one trace joins up letters of the other, and the equal words merge."""
    shared = {letter for letter in first if letter < FIRST_VECTOR and letter in second}
    words: dict[Word, Tensor] = {}
    for (_, pairs), value in trace(Trace(first), dimension).items():
        rename = {
            a if a in shared else b: b if a in shared else a for a, b in pairs if shared & {a, b}
        }
        word = _standard(tuple([rename.get(letter, letter) for letter in second]), False)[1]
        rest = tuple([pair for pair in pairs if shared.isdisjoint(pair)])
        add(words.setdefault(word, {}), ((), rest), value)
    return _traces(words, False, dimension)


def _joined(first: Trace, second: Trace, index: int) -> Iterator[tuple[int, Trace]]:
    """tr(γ^a S) tr(γ_a R) = 2 tr((S + S reversed) R)."""
    sign, rests = 2, []
    for word, axial in (first, second):
        place = word.index(index)
        sign *= (-1) ** (place * axial)
        rests.append(word[place + 1 :] + word[:place])
    axial = first.axial != second.axial
    # tr(γ5 γ^a S) = tr(γ^a S γ5), and each γ5 passes odd words on its way to the front.
    yield sign * (-1) ** first.axial, Trace(rests[0] + rests[1], axial)
    yield sign, Trace(rests[0][::-1] + rests[1], axial)


def trace(start: Trace, dimension: Any) -> Tensor:
    if len(start.word) % 2:
        return {}
    single = sum(start.word.count(a) == 1 for a in start.word)
    require("terms", _least_terms(single, start.axial), "the number of terms of a trace")
    return _traces({start.word: {((), ()): 1}}, start.axial, dimension)


def _traces(words: dict[Word, Tensor], axial: bool, dimension: Any) -> Tensor:
    """Pairs of equal letters go first, nearest first; equal words merge after each round."""
    total: Tensor = {}
    length = max(map(len, words), default=0)
    while words:
        shorter: dict[Word, Tensor] = {}
        size = 0
        for word, factors in words.items():
            report("tracing", length - len(word), length)
            if not (factors := pruned(factors)):
                continue
            if len(set(word)) == len(word):
                _finish(word, axial, factors, total)
                continue
            for factor, pair, new in _reductions(word, axial, dimension):
                sign, new = _standard(new, axial)
                target = shorter.setdefault(new, {})
                size -= len(target)
                for key, value in factors.items():
                    add(
                        target,
                        monomial((), (*key[1], pair))[1] if pair else key,
                        value * factor * sign,
                    )
                size += len(target)
            weight = 1 + len(word) ** 2 // 100  # long words carry long polynomials
            require("terms", size * weight + len(total), "the size of a trace")
        words = shorter
    return pruned(total)


def _least_terms(letters: int, axial: bool) -> int:
    return 4 ** max(0, letters // 2 - 1) if axial else math.prod(range(letters - 1, 0, -2))


def _reductions(word: Word, axial: bool, dimension: Any) -> Iterator[tuple[Any, Pair | None, Word]]:
    """Take one pair of equal letters out: a summed index if there is one, else a vector."""
    size, last, nearest = len(word), dict[int, int](), []
    for place, letter in enumerate(word * 2):
        if letter in last and place - last[letter] < size:
            nearest.append((letter >= FIRST_VECTOR, place - last[letter], last[letter] % size))
        last[letter] = place
    is_vector, gap, place = min(nearest)
    sign = (-1) ** (place * axial)
    word = word[place:] + word[:place]
    letter, between, rest = word[0], word[1:gap], word[gap + 1 :]
    if not is_vector:
        for factor, inner in contractions(between, dimension):
            yield factor * sign, None, inner + rest
        return
    for n, other in enumerate(between):
        yield (
            2 * (-1) ** n * sign,
            (letter, other),
            (*between[:n], *between[n + 1 :], letter, *rest),
        )
    yield (-1) ** len(between) * sign, (letter, letter), between + rest


def _standard(word: Word, axial: bool) -> tuple[int, Word]:
    """The least rotation or reflection, with summed indices renamed, and its sign."""
    size = len(word)
    if not size:
        return 1, word
    codes, first = list(word), dict[int, int]()
    for place, letter in enumerate(word):
        if letter < FIRST_VECTOR and (other := first.setdefault(letter, place)) != place:
            codes[other], codes[place] = other - place, place - other - size
    mirrored = [code if code >= 0 else -size - code for code in reversed(codes)]
    lowest = min(min(codes), min(mirrored))
    best, turn = min(
        (own[n:] + own[:n], n) for own in (codes, mirrored) for n in range(size) if own[n] == lowest
    )
    named = [c if c >= 0 else -1 - min(n, (n - c) % size) for n, c in enumerate(best)]
    return (-1) ** (turn * axial), tuple(named)


def _finish(word: Word, axial: bool, factors: Tensor, total: Tensor) -> None:
    require(
        "terms", _least_terms(len(word), axial) * len(factors), "the number of terms of a trace"
    )
    if axial:
        own = relabelled(_axial_pattern(len(word)), dict(enumerate(word)))
    elif list(word) == sorted(word):
        own = {((), pairs): 4 * sign for sign, pairs in _pairings(word)}
    else:
        own = {monomial((), pairs)[1]: 4 * sign for sign, pairs in _pairings(word)}
    for (_, more), factor in factors.items():
        for key, value in own.items():
            add(total, (key[0], tuple(sorted(key[1] + more))) if more else key, factor * value)


def _pairings(word: Word) -> list[tuple[int, tuple[Pair, ...]]]:
    known: dict[Word, list[tuple[int, tuple[Pair, ...]]]] = {(): [(1, ())]}

    def expand(rest: Word) -> list[tuple[int, tuple[Pair, ...]]]:
        if rest not in known:
            known[rest] = [
                (sign if n % 2 else -sign, head + pairs)
                for n in range(1, len(rest))
                for head in [((rest[0], rest[n]),)]
                for sign, pairs in expand(rest[1:n] + rest[n + 1 :])
            ]
        return known[rest]

    return expand(word)


@lru_cache(maxsize=16)
def _axial_pattern(size: int) -> Tensor:
    """tr(γ5 γ0 γ1 ...), by γaγbγc = g_ab γc − g_ac γb + g_bc γa + E(a,b,c,s) γ5 γs."""
    total: Tensor = {}

    def add_axial(sign: int, pairs: Sequence[Pair], word: Word) -> None:
        for (eps, more), value in relabelled(
            _axial_pattern(len(word)), dict(enumerate(word))
        ).items():
            add(total, monomial(eps, (*pairs, *more))[1], value * sign)

    def add_plain(sign: int, eps: Word, pairs: Sequence[Pair], word: Word) -> None:
        for own_sign, more in _pairings(word):
            order, key = monomial(eps, (*pairs, *more))
            add(total, key, 4 * sign * own_sign * order)

    def add_behind(eps: Word, pairs: tuple[Pair, ...], word: Word) -> None:
        """E(eps, s) tr(γs word)."""
        if len(word) < _SHORTER_FROM:
            for n, letter in enumerate(word):
                add_plain((-1) ** n, (*eps, letter), pairs, word[:n] + word[n + 1 :])
            return
        (d, e), rest = word[:2], word[2:]
        add_plain(1, (*eps, d), pairs, (e, *rest))
        add_plain(-1, (*eps, e), pairs, (d, *rest))
        add_behind(eps, (*pairs, (d, e)), rest)
        for (x, y, z), sign in signed_permutations(3):
            add_axial(-sign, (*pairs, (eps[x], d), (eps[y], e)), (eps[z], *rest))

    if size >= 4:
        rest = tuple(range(3, size))
        for sign, pair, letter in ((1, (0, 1), 2), (-1, (0, 2), 1), (1, (1, 2), 0)):
            add_axial(sign, [pair], (letter, *rest))
        add_behind((0, 1, 2), (), rest)
    return pruned(total)
