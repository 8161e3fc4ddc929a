"""The Fierz relations as text, LaTeX, FORM and Mathematica.

The last two use the names and indices of the second appendix of arXiv:1612.00027.
"""

import re
from collections.abc import Sequence

from ...core.errors import BirdtracksError
from ...core.scalar import Scalar
from ...core.sums import Sum
from ...core.typeset import LATEX, TEXT
from ...fierz.basis import CHANNELS, ELEMENTS, SINGLETS, Element
from ...fierz.relations import NU, blocks, other_channel, relation, row, singlet_matrix
from ...tensors.dirac.matrices import BILINEAR_LEGS
from ..default import DEFAULT
from .latex import LatexPrinter
from .printer import TextPrinter

_BILINEAR_NAMES = ("1S", "4S", "6", "4A", "1A")
_INDEX_NAMES = {"s": "sigma", "t": "nu"}

Choice = Sequence[tuple[str, Element]]


def block_members(name: str) -> Sequence[Element]:
    if (plain := name.replace("−", "-")) not in blocks():
        raise BirdtracksError(f"there is no block '{name}'; the blocks are {', '.join(blocks())}")
    return blocks()[plain]


def chosen(channel: str | None, block: str | None, element: Element | None) -> Choice:
    members = block_members(block) if block else ELEMENTS
    if element and element not in members:
        raise BirdtracksError(f"the element {element} is not in the block {block}")
    return [
        (row_channel, e)
        for row_channel in ([channel] if channel else CHANNELS)
        for e in ([element] if element else members)
    ]


def symbol_name(channel: str, element: Element) -> str:
    return f"{channel * 2}{_BILINEAR_NAMES[element.i]}{_BILINEAR_NAMES[element.j]}to{element.irrep}"


def _indices(channel: str, element: Element) -> list[str]:
    numbers = [1, 2][: BILINEAR_LEGS[element.i]] + [3, 4][: BILINEAR_LEGS[element.j]]
    return [f"{_INDEX_NAMES[channel]}{number}" for number in numbers]


def _rule_terms(channel: str, source: Element, printer: TextPrinter) -> list[str]:
    other, terms = other_channel(channel), []
    for target, tensor in row(source).items():
        names = dict(zip(source.legs, _indices(channel, source))) | dict(
            zip(NU, _indices(other, target))
        )
        terms.append(f" + {symbol_name(other, target)}*({printer.sum(tensor.renamed(names))})")
    return terms


def as_form(choice: Choice) -> str:
    from .form import FormPrinter

    printer = FormPrinter(DEFAULT)
    symbols = [symbol_name(channel, element) for channel in CHANNELS for element in ELEMENTS]
    indices = [f"{name}{n}" for name in _INDEX_NAMES.values() for n in range(1, 5)]
    lines = [
        "* Fierz relations in the basis of Liu and Zerf, arXiv:1612.00027. sqr2 is the root of 2.",
        "Dimension 4;",
        f"Symbols sqr2,{','.join(symbols)};",
        f"Indices {','.join(indices)};",
    ]
    for channel, element in choice:
        lines += [
            f"L {symbol_name(channel, element)}Rule = (",
            *_rule_terms(channel, element, printer),
            ");",
        ]
    return "\n".join(lines)


def as_mathematica(choice: Choice) -> str:
    from .mathematica import MathematicaPrinter

    printer = MathematicaPrinter(DEFAULT)
    lines = [
        "(* Fierz relations in the basis of Liu and Zerf, arXiv:1612.00027, in FeynCalc's names. *)"
    ]
    for channel, element in choice:
        lines += [
            f"{symbol_name(channel, element)}Rule = (",
            *_rule_terms(channel, element, printer),
            ");",
        ]
    return "\n".join(lines)


def as_text(choice: Choice) -> str:
    printer = TextPrinter(DEFAULT)
    return "\n".join(" == ".join(map(printer.sum, relation(*item))) for item in choice)


def _broken(term: str) -> str:
    """Its bracket goes on with two terms a line, which fits a page of the article class."""
    pieces = re.split(
        " (?=[-+] )", term.replace(r"\left(", r"\Bigl(").replace(r"\right)", r"\Bigr)")
    )
    lines = [pieces[0], *(" ".join(pieces[n : n + 2]) for n in range(1, len(pieces), 2))]
    return " \\\\\n  &\\qquad ".join(lines)


def as_latex(choice: Choice) -> str:
    printer = LatexPrinter(DEFAULT)
    equations = []
    for left, right in (relation(*item) for item in choice):
        terms = [_broken(printer.sum(Sum(right.legs, (term,)))) for term in right.terms]
        lines = [f"&{printer.sum(left)}", f"&= {terms[0]}"]
        lines += [f"&\\quad {'' if term[0] == '-' else '+ '}{term}" for term in terms[1:]]
        if len(terms) == 1 and "\\\\" not in terms[0]:
            lines = [f"{lines[0]} = {terms[0]}"]
        body = " \\\\\n  ".join(lines)
        equations.append(f"\\begin{{align*}}\n{body}\n\\end{{align*}}")
    return "\n".join(equations)


def is_singlet_block(name: str) -> bool:
    return all(element in SINGLETS for element in block_members(name))


def as_matrix(name: str, style: str) -> str:
    """A block of singlets on the primed basis. As text it is a comment, so the rest reads back."""
    members = block_members(name)
    rows: list[list[Scalar]] = singlet_matrix(members, DEFAULT)
    if style == "latex":
        body = " \\\\\n".join("  " + " & ".join(map(LATEX.scalar, entries)) for entries in rows)
        return f"\\[\\begin{{pmatrix}}\n{body}\n\\end{{pmatrix}}\\]"
    head = f"# Block {name}: each primed ket of one channel (a row) in those of the other"
    lines = [" " * 8 + "".join(f"{element!s:>8}" for element in members)]
    lines += [
        f"{e!s:>8}" + "".join(f"{TEXT.scalar(v):>8}" for v in entries)
        for e, entries in zip(members, rows)
    ]
    return "\n".join([head, *(f"# {line}" for line in lines)])


WRITERS = {"text": as_text, "latex": as_latex, "form": as_form, "mathematica": as_mathematica}
