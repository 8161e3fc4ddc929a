"""TikZ that needs only the tikz package and pdflatex."""

import re
import unicodedata

from ...core.names import GREEK
from .paint import Lettering, Painting, Shape, is_straight, number

_LARGEST = 16_000  # points; TeX holds no greater length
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


def snippet(painting: Painting) -> str:
    scale = min(1, _LARGEST / max(painting.width, painting.height, 1))
    colours: dict[str, str] = {}

    def colour(code: str) -> str:
        return colours.setdefault(code, f"birdtracks{len(colours)}")

    corner = (
        f"(0,0) rectangle ({number(painting.width * scale)},{number(painting.height * scale)});"
    )
    body = [rf"\useasboundingbox {corner}"]
    if painting.background and painting.background != "#ffffff":
        body.append(rf"\fill[{colour(painting.background)}] {corner}")
    for mark in painting.marks:
        if isinstance(mark, Lettering):
            body.append(_lettering(mark, colour(mark.colour), scale))
            continue
        options = (
            [f"draw={colour(mark.stroke)}", f"line width={number(mark.width * scale)}pt"]
            if mark.stroke
            else []
        )
        options += [f"fill={colour(mark.fill)}"] if mark.fill else []
        if mark.dash:
            options.append(
                "dash pattern=on {}pt off {}pt".format(*(number(d * scale, 3) for d in mark.dash))
            )
        body.append(rf"\path[{', '.join(options)}] {_path(mark, scale)};")
    definitions = [
        rf"\definecolor{{{name}}}{{HTML}}{{{code[1:].upper()}}}" for code, name in colours.items()
    ]
    opening = (
        r"\begin{tikzpicture}[x=1pt, y=1pt, line join=round, "
        r"baseline=(current bounding box.center)]"
    )
    return "\n".join([opening, *definitions, *body, "\\end{tikzpicture}\n"])


def document(painting: Painting) -> str:
    """One page that is just as large as the picture."""
    return (
        "\\documentclass{article}\n\\usepackage{tikz}\n\\newsavebox{\\birdtracksbox}\n\\begin{document}\n"
        f"\\begin{{lrbox}}{{\\birdtracksbox}}%\n{snippet(painting).rstrip()}%\n\\end{{lrbox}}\n"
        "\\pdfpagewidth=\\wd\\birdtracksbox\n"
        "\\pdfpageheight=\\dimexpr\\ht\\birdtracksbox+\\dp\\birdtracksbox\\relax\n"
        "\\hoffset=-1in \\voffset=-1in\n\\shipout\\box\\birdtracksbox\n\\end{document}\n"
    )


def _point(point: complex, scale: float) -> str:
    return f"({number(point.real * scale)},{number(point.imag * scale)})"


def _path(shape: Shape, scale: float) -> str:
    steps = [_point(shape.path[0][0], scale)]
    for curve in shape.path:
        _, b, c, d = (_point(point, scale) for point in curve)
        steps.append(f"-- {d}" if is_straight(curve) else f".. controls {b} and {c} .. {d}")
    rows = (" ".join(steps[n : n + 4]) for n in range(0, len(steps), 4))
    return "\n  ".join(rows) + " -- cycle" * shape.closed


def _lettering(mark: Lettering, colour: str, scale: float) -> str:
    """TeX's own fonts are set at a standard size and scaled, and centred where the text was planned."""
    text = mark.text
    if text.math:
        plain = re.sub(r"[^\x00-\x7f]+", lambda match: rf"\mbox{{{tex_text(match[0])}}}", text.text)
        content = f"$\\displaystyle {plain}$" if text.role == "operator" else f"${plain}$"
    else:
        content = tex_text(text.text)
    anchor, at = (
        ("base west", text.at)
        if text.role in ("caption", "title")
        else ("base", complex(text.box.centre.real, text.at.imag))
    )
    if text.role == "operator":
        anchor, at = "center", text.box.centre
    options = (
        f"anchor={anchor}, inner sep=0, text={colour}, scale={number(text.size * scale / 10, 3)}"
    )
    return (
        rf"\node[{options}, font=\fontsize{{10}}{{12}}\selectfont] "
        rf"at {_point(at, scale)} {{{content}}};"
    )
