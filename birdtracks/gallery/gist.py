"""What a gallery's file says, apart from all that follows from the sizes of letters.

Those come from Matplotlib. They move lines, break equations, and can choose between two layouts.
"""

import re
from collections import Counter
from typing import Any
from xml.etree import ElementTree

# A layout brings signs, the numbers of ports, and the names of legs that it could not put in order.
_OF_A_LAYOUT = re.compile(r"[-+=−]|\\times|[0-9]")


def _of_picture(text: str, is_cover: bool) -> Any:
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError:
        return text
    if is_cover:  # the figure that fits best
        return root.tag
    formulas = (element.get("aria-label", "") for element in root.iterfind("{*}use"))
    return (
        root.findtext("{*}metadata"),
        Counter(formula for formula in formulas if not _OF_A_LAYOUT.fullmatch(formula)),
        " ".join(element.text or "" for element in root.iterfind("{*}text")).split(),
        {element.get("data-vertex") for element in root.iterfind("{*}g")},
        {element.get("fill") for element in root.iterfind("{*}rect")},
    )


def gist(name: str, text: str | None) -> Any:
    """`text` is None for a file that does not exist."""
    if name.endswith("-narrow.svg"):  # there is one only where lines break differently
        return None
    if text is None:
        return None
    if name.endswith(".svg"):
        return _of_picture(text, name.endswith("cover.svg"))
    if name.endswith(".html"):
        return re.sub(r'(?s)<source [^>]*>|name="TikZ">.*?</textarea>', "", text)
    return text
