"""The files that the user has opened. No other is read or written."""

import codecs
import difflib
import hashlib
import re
from importlib.resources import files as package_files
from pathlib import Path
from typing import Any

from ..core.errors import BirdtracksError
from ..core.files import write_atomically
from ..notation.read.source import PICTURES, cleaned, decode, read

_ENCODINGS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)


def encoded_like(text: str, old: bytes) -> bytes:
    """In the encoding of the old bytes, whose lines stay just as they were if they have not changed."""
    mark, encoding = next(
        (known for known in _ENCODINGS if old.startswith(known[0])), (b"", "utf-8")
    )
    if not mark and b"\0" in old:
        encoding = "utf-16-le" if old[1::2].count(0) >= old[::2].count(0) else "utf-16-be"
    try:
        raw = old[len(mark) :].decode(
            encoding, "surrogateescape" if encoding == "utf-8" else "strict"
        )
    except UnicodeError:
        raw = ""
    lines = re.findall(r"[^\r\n]*(?:\r\n?|\n)|[^\r\n]+", raw)
    try:
        read_as = [cleaned(decode(line.encode("utf-8", "surrogateescape"))) for line in lines]
    except BirdtracksError:
        read_as = lines
    ending = max(("\n", "\r\n"), key=lambda newline: raw.count(newline) * len(newline))
    new = re.findall(r"[^\n]*\n|[^\n]+", text)
    result = [line.replace("\n", ending) for line in new]
    for a, b, count in difflib.SequenceMatcher(
        None, read_as, new, autojunk=False
    ).get_matching_blocks():
        result[b : b + count] = lines[a : a + count]
    return mark + "".join(result).encode(
        encoding, "surrogateescape" if encoding == "utf-8" else "replace"
    )


def _version(data: bytes | None) -> str:
    return "" if data is None else hashlib.sha256(data).hexdigest()


def examples() -> list[dict[str, str]]:
    paths = sorted((package_files(__package__) / "examples").iterdir(), key=lambda path: path.name)
    return [
        {"name": path.name.partition("-")[2], "text": path.read_text("utf-8")} for path in paths
    ]


class Files:
    """With no file given, the .bt files of the working folder may be chosen."""

    def __init__(self, given: str | None) -> None:
        path = Path(given).absolute() if given else None
        self.folder = path.parent if path else Path.cwd()
        self.opened: dict[str, Path] = {}
        self.offers_folder = path is None
        self.first: dict[str, str] | None = None
        if path and path.suffix.lower() in PICTURES:
            self.first = {"name": f"{path.stem}.bt", "text": cleaned(read(path))}
        elif path:
            if not self.folder.is_dir():
                raise BirdtracksError(f"cannot edit {given}: its folder does not exist")
            self.opened[path.name], self.first = path, {"name": path.name}
            self.load(path.name)

    def names(self) -> list[str]:
        offered = (
            p
            for p in self.folder.glob("*.bt")
            if self.offers_folder and p.is_file() and not p.is_symlink()
        )
        return sorted({*self.opened, *(path.name for path in offered)})

    def _path(self, name: str) -> Path:
        if name not in self.opened and name not in self.names():
            raise BirdtracksError(f"{name} is not one of the files that were opened")
        return self.opened.setdefault(name, self.folder / name)

    def _bytes(self, name: str) -> bytes | None:
        try:
            return self._path(name).read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise BirdtracksError(f"cannot read {name}: {error.strerror}") from None

    def load(self, name: str) -> dict[str, Any]:
        data = self._bytes(name)
        text = cleaned(decode(data or b"", name))
        return {"name": name, "key": str(self._path(name)), "text": text, "version": _version(data)}

    def save(self, name: str, text: str, version: str) -> dict[str, Any]:
        """Only over the version that the page has seen; else the answer is what is on the disk."""
        old = self._bytes(name)
        if old is not None and _version(old) != version:
            return self.load(name) | {"conflict": True}
        data = encoded_like(text, old or b"")
        write_atomically(self._path(name), data)
        return {"version": _version(data)}

    def create(self, name: str, text: str) -> dict[str, Any]:
        name = name if name.endswith(".bt") else f"{name}.bt"
        if not re.fullmatch(r"\w[\w .,+()-]{0,100}", name):
            raise BirdtracksError("A file's name has letters, digits and spaces, and no folder.")
        if (path := self.folder / name).exists() or path.is_symlink():
            raise BirdtracksError(f"There is already a file {name}. Choose another name.")
        write_atomically(path, text)
        self.opened[name] = path
        return self.load(name)
