"""Users' text as TeX that prints it, with no package."""

import re
import unicodedata
from collections.abc import Callable

from .errors import BirdtracksError
from .names import GREEK, MATH_ACCENTS

Otherwise = Callable[[str], str | None]


def _commands(pairs: str) -> dict[str, str]:
    return {pair[0]: f"\\{pair[1:]}" for pair in pairs.split()}


_TEXT = {
    character: command + "{}"
    for character, command in _commands(
        r"\textbackslash ~textasciitilde ^textasciicircum <textless >textgreater |textbar ßss …dots "
        "ŁL łl ØO øo ÆAE æae ŒOE œoe ıi ȷj §S ¶P †dag ‡ddag £pounds ¡textexclamdown "
        "¿textquestiondown •textbullet ©copyright"
    ).items()
}
_TEXT |= {character: "\\" + character for character in "&%$#_{}"}
_TEXT |= {'"': r"\texttt{\char34}", "–": "{--}", "—": "{---}", "“": "{``}", "”": "{''}"}
_TEXT |= {"’": "'", "‘": "`", "„": ",,", "\xa0": "~", "\xad": r"\-", "‐": "-", "‑": "-"}
_MATH = {letter: "\\" + name for letter, name in GREEK.items()} | _commands(
    "εvarepsilon ϵepsilon φvarphi ϕphi ϑvartheta ϱvarrho ϖvarpi ςvarsigma ×times ·cdot ⋅cdot ±pm "
    "∓mp ÷div √surd ∗ast ⋆star ∘circ ⊗otimes ⊕oplus ⊖ominus ⊙odot ∧wedge ∨vee ∩cap ∪cup ≤le ≥ge "
    "≪ll ≫gg ≈approx ≡equiv ∼sim ≃simeq ≅cong ∝propto ∈in ∋ni ⊂subset ⊃supset ⊆subseteq "
    "⊇supseteq ⊥perp ⟂perp ∥parallel ∣mid →to ←leftarrow ↔leftrightarrow ↑uparrow ↓downarrow "
    "⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ↦mapsto ⟨langle ⟩rangle ∞infty ∂partial ∇nabla ∑sum "
    "∏prod ∫int ∮oint ∀forall ∃exists ∅emptyset ¬neg ħhbar ℏhbar ℓell ℜRe ℑIm ℵaleph ⋯cdots"
)
_MATH |= {"−": "-", "′": "{}'", "″": "{}''", "°": r"{}^\circ", "⁄": "/", "ο": "o"}
_MATH |= {old: rf"\mathrm{{{new}}}" for old, new in zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX")}
_ABOVE = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c", "`'^~=u.\"rHv")
)
_BELOW = dict(zip("\u0323\u0327\u0331", "dcb"))
_STROKE = "\u0338"
_SCRIPTS = {"<sub>": "_", "<super>": "^"}
_LETTER = "(?s)(.)([\u0300-\u036f\u20d7]*)"


def _lacking(letter: str) -> BirdtracksError:
    letter = unicodedata.normalize("NFC", letter)
    codes = " ".join(f"U+{ord(character):04X}" for character in letter)
    shown = f"'{letter}' ({codes})" if letter.isprintable() else codes
    return BirdtracksError(
        f"pdflatex cannot set {shown} without a package; spell it otherwise, or draw to SVG"
    )


def _in_math(base: str, marks: str) -> str:
    tag, *codes = unicodedata.decomposition(base).split() or [""]
    if base in _MATH or (base.isascii() and (base.isalnum() or base in "=<>|+-()")):
        text = _MATH.get(base, base)
    elif tag in _SCRIPTS:
        inner = "".join(_in_math(chr(int(code, 16)), "") for code in codes)
        text = f"{{}}{_SCRIPTS[tag]}{{{inner}}}"
    else:
        raise _lacking(base + marks)
    for mark in marks:
        if mark != _STROKE and mark not in MATH_ACCENTS:
            raise _lacking(base + marks)
        text = rf"\not {text}" if mark == _STROKE else rf"\{MATH_ACCENTS[mark]}{{{text}}}"
    return text


def _letter(found: re.Match[str]) -> str:
    base, marks = found[1], found[2]
    tag = unicodedata.decomposition(base).partition(" ")[0]
    if base in _MATH or tag in _SCRIPTS or _STROKE in marks or "\u20d7" in marks:
        return f"${_in_math(base, marks)}$"
    if base not in _TEXT and not (base.isascii() and (base.isprintable() or base.isspace())):
        if tag in ("<compat>", "<fraction>", "<noBreak>"):  # such as a ligature, or the micro sign
            return tex_text(unicodedata.normalize("NFKC", base) + marks)
        raise _lacking(found[0])
    above = [mark for mark in marks if mark not in _BELOW]
    if len(above) > 1 or not all(mark in _ABOVE for mark in above):
        raise _lacking(found[0])
    text = "\\" + base if above and base in "ij" else _TEXT.get(base, base)
    for mark in sorted(marks, key=_BELOW.__contains__):
        text = f"\\{(_ABOVE | _BELOW)[mark]}{{{text}}}"
    return text


def tex_text(text: str, otherwise: Otherwise | None = None) -> str:
    """A letter that TeX's own fonts lack is refused, unless `otherwise` has TeX for it."""

    def letter(found: re.Match[str]) -> str:
        try:
            return _letter(found)
        except BirdtracksError:
            if otherwise and (replacement := otherwise(unicodedata.normalize("NFC", found[0]))):
                return replacement
            raise

    # TeX would join these pairs of characters into one.
    pieces = re.split(r"(?<=-)(?=-)|(?<=[`!?‘])(?=[`‘])|(?<=['’])(?=['’])", text)
    return "{}".join(
        re.sub(_LETTER, letter, unicodedata.normalize("NFD", piece)) for piece in pieces
    )


def tex_math(latex: str, otherwise: Otherwise | None = None) -> str:
    """A formula whose names may hold any letter."""
    return re.sub(
        r"(?:[^\x00-\x7f]|[A-Za-z](?=[\u0300-\u036f]))+",
        lambda found: rf"\mbox{{{tex_text(found[0], otherwise)}}}",
        latex,
    )
