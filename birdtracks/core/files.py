"""Writing a file so that it is either whole or untouched."""

import os
from pathlib import Path

from .errors import BirdtracksError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    target = Path(os.path.realpath(path))
    data = content.encode() if isinstance(content, str) else content
    partial = target.parent / f".birdtracks-{os.urandom(6).hex()}.part"
    try:
        try:
            if target.exists() and not target.is_file():  # a pipe or device must not be replaced
                target.write_bytes(data)
                return
            with partial.open("wb") as stream:
                stream.write(data)
                # Else a crash of the machine could leave the new name on an empty file.
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                partial.chmod(target.stat().st_mode)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise BirdtracksError(f"cannot write {os.fspath(path)}: {error.strerror}") from None
