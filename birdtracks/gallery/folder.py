"""Keeping a gallery's folder up to date, without touching files that are someone else's."""

from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ..core.errors import BirdtracksError
from ..core.files import write_atomically
from .gist import gist

_MANIFEST = ".gallery-files"


def _written_before(root: Path) -> set[str]:
    try:
        names = (root / _MANIFEST).read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return set()
    return {
        name
        for name in names
        if name and "\0" not in name and root.resolve() in (root / name).resolve().parents
    }


def _read(path: Path) -> str | None:
    try:
        return path.read_bytes().decode(errors="replace").replace("\r\n", "\n")
    except OSError:
        return None


def _changed(root: Path, files: Mapping[str, str]) -> list[str]:
    changed = {name for name, text in files.items() if _read(root / name) != text}
    return sorted(changed | (_written_before(root) - files.keys()))


def stale(folder: str, files: Mapping[str, str]) -> list[str]:
    """The files that say something else, or are missing or left over."""
    root = Path(folder)
    return [
        name
        for name in _changed(root, files)
        if gist(name, _read(root / name)) != gist(name, files.get(name))
    ]


def write(folder: str, files: Mapping[str, str]) -> None:
    root = Path(folder)
    before = _written_before(root)
    try:
        changed = _changed(root, files)
        if foreign := [name for name in changed if name not in before and (root / name).exists()]:
            raise BirdtracksError(
                f"{root / foreign[0]} is not from an earlier gallery; move it, or choose another folder"
            )
        root.mkdir(parents=True, exist_ok=True)
        # Listed before they are written, so that an interrupted build can be run again.
        _list(root, before | files.keys())
        for name in changed:
            path = root / name
            if name in files:
                path.parent.mkdir(parents=True, exist_ok=True)
                write_atomically(path, files[name])
                continue
            path.unlink(missing_ok=True)
            with suppress(OSError):
                path.parent.rmdir()
        _list(root, set(files))
    except OSError as error:
        raise BirdtracksError(f"cannot write {error.filename}: {error.strerror}") from None


def _list(root: Path, names: set[str]) -> None:
    write_atomically(root / _MANIFEST, "".join(f"{name}\n" for name in sorted(names)))
