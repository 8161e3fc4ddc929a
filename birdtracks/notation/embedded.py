"""A picture's own source, as comment lines in TikZ or metadata in SVG, so that it opens again."""

import re
from collections.abc import Iterator

_TITLE = "% The source of this picture; 'birdtracks run' opens this file."
_WIDTH = 160
# Written as %XX: what TeX, XML or a change of encoding could take for something else.
_UNSAFE = r"[^ -~]|[%\\]|\^(?=\^)| $"


def embedded(source: str) -> Iterator[str]:
    """A line starts with "%|", and goes on after "%+"."""
    yield _TITLE
    for line in source.split("\n"):
        plain = re.sub(_UNSAFE, lambda m: "%" + m[0].encode(errors="replace").hex("%"), line)
        pieces = re.findall(rf".{{1,{_WIDTH}}}[^ ](?=.|$)|.+", plain) or [""]
        yield from (f"%{'+' if n else '|'} {piece}" for n, piece in enumerate(pieces))


def extracted(picture: str, is_xml: bool) -> str | None:
    from html import unescape
    from urllib.parse import unquote

    lines = re.findall(r"^[ \t]*%([|+]) ?(.*?)\r?$", picture, re.MULTILINE)
    text = "".join(("\n" if mark == "|" else "") + piece for mark, piece in lines)[1:]
    return unquote(unescape(text) if is_xml else text) if lines else None
