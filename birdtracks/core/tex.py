"""Users' text as TeX that prints it."""

import re
import unicodedata

from .names import GREEK

_SPECIAL = {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "–": "--",
    "—": "---",
    "’": "'",
    "‘": "`",
    "“": "``",
    "”": "''",
    "ß": r"\ss{}",
    "…": r"\dots{}",
} | {c: "\\" + c for c in "&%$#_{}"}
_MATH = {
    "×": r"\times",
    "·": r"\cdot",
    "−": "-",
    "±": r"\pm",
    "√": r"\surd",
    "²": "{}^2",
    "³": "{}^3",
    "→": r"\to",
    "≠": r"\neq",
    "⊗": r"\otimes",
    "′": "{}'",
    "≤": r"\le",
    "≥": r"\ge",
}
_MATH |= {letter: "\\" + name for letter, name in GREEK.items()} | {"ε": r"\varepsilon"}
_ACCENTS = {
    "\u0300": ("`", "grave"),
    "\u0301": ("'", "acute"),
    "\u0302": ("^", "hat"),
    "\u0303": ("~", "tilde"),
    "\u0304": ("=", "bar"),
    "\u0308": ('"', "ddot"),
}


def tex_text(text: str) -> str:
    """Any text as TeX that prints it. A character that TeX's fonts lack shows as its number."""

    def letter(match: re.Match[str]) -> str:
        base, accent = match[1], _ACCENTS.get(match[2])
        if base in _MATH:
            return f"$\\{accent[1]}{{{_MATH[base]}}}$" if accent else f"${_MATH[base]}$"
        plain = _SPECIAL.get(base, base if base.isascii() else f"[U+{ord(base):04X}]")
        return f"\\{accent[0]}{{{plain}}}" if accent else plain

    return re.sub(
        "(.)([\u0300-\u036f]?)", letter, unicodedata.normalize("NFD", text.replace("≠", "/="))
    )
