"""A user's label as LaTeX. It is text: no character of it can be a command."""

import re

from ...core.names import name_latex

_SIGNS = {
    " ": r"\;",
    "−": "-",
    "·": r"\cdot ",
    "×": r"\times ",
    "′": "'",
    "^": r"\wedge ",
    "~": r"\sim ",
    "\\": r"\backslash ",
}
_NAME = r"[^\W\d_][^\W_]*(?:_[^\W_]+)?"


def remark_latex(text: str) -> str:
    """Names are set as in formulas, so `p1 - mu^2` has a subscript, a Greek letter and a power."""

    def piece(match: re.Match[str]) -> str:
        if match["name"]:
            return name_latex(match["name"])
        if match["power"]:
            return f"{{}}^{{{match['power']}}}"
        if match["sign"]:
            return _SIGNS.get(match["sign"], match["sign"])
        character = match[0]
        if character in "_&%$#{}":
            return rf"\{character}"
        plain = character.isprintable() and character not in '"`'
        return _SIGNS.get(
            character, character if plain else "'" if character.isprintable() else r"\;"
        )

    pattern = rf"(?P<name>{_NAME})|\^(?P<power>[0-9]+)| *(?P<sign>[-+=−]) *|."
    return re.sub(pattern, piece, text.strip(), flags=re.DOTALL)
