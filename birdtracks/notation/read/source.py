"""From bytes as people save them to text."""

import codecs
import os
import re

from ...core.errors import BirdtracksError
from ...core.limits import limit, require
from ..embedded import extracted

PICTURES = (".svg", ".tikz", ".tex")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, name: str = "the input") -> str:
    """UTF-8, UTF-16 or UTF-32. Other bytes are read as Windows-1252, which suits only comments."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and data.count(0) * 4 >= len(data) > 1:  # UTF-16 without its mark
        encoding = "utf-16-le" if data[1::2].count(0) >= data[::2].count(0) else "utf-16-be"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise BirdtracksError(
                f"{name} is damaged: it is not valid {encoding.upper()}"
            ) from None
    return "".join(_legacy_line(line, n, name) for n, line in enumerate(data.splitlines(True), 1))


def _legacy_line(line: bytes, number: int, name: str) -> str:
    try:
        return line.decode()
    except UnicodeDecodeError:
        text = line.decode("cp1252", "replace")
    # A letter in a name could be a different one in each code page, so it is not guessed.
    code = re.sub(r'"[^"]*"?|“[^”]*”?|#.*', "", text)
    if unsure := re.search(r"[^\x00-\x7f\xa0×·–²³]", code):
        raise BirdtracksError(
            f"{name}, line {number}: the file is not UTF-8, so the character shown here as "
            f"'{unsure[0]}' is uncertain; save the file as UTF-8"
        )
    return text


def read(path: str | os.PathLike[str]) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(4 * limit("input") + 1)
    except OSError as error:
        raise BirdtracksError(f"cannot read {os.fspath(path)}: {error.strerror}") from None
    require(
        "input", len(data) // 4 + (len(data) > 4 * limit("input")), f"the size of {os.fspath(path)}"
    )
    return source_in(decode(data, os.fspath(path)), os.fspath(path))


def source_in(text: str, name: str) -> str:
    """The statements in a file, which may be a picture that holds them."""
    ending = os.path.splitext(name)[1].lower()
    if ending not in PICTURES:
        return text
    if (source := extracted(text, ending == ".svg")) is None and re.search(r"<svg|\\begin", text):
        raise BirdtracksError(f"{name} holds no source: it was not drawn by birdtracks")
    return text if source is None else source


def cleaned(text: str) -> str:
    require("input", len(text), "the length of the input")
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    text = text.encode(errors="replace").decode()  # a lone surrogate could not be printed
    return re.sub("\r\n?|[\u2028\u2029\x85]", "\n", text)
