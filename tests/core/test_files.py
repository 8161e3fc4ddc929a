"""A file is whole or untouched, also if the machine stops."""

import errno
import os

import pytest

from birdtracks import BirdtracksError
from birdtracks.core.files import write_atomically


def test_the_content_is_on_the_disk_before_it_takes_the_name(tmp_path, monkeypatch):
    target, seen = tmp_path / "a.bt", []
    target.write_text("old")
    monkeypatch.setattr(
        os, "fsync", lambda fd: seen.append((os.fstat(fd).st_size, target.read_text()))
    )
    write_atomically(target, "newer")
    assert (seen, target.read_text()) == ([(5, "old")], "newer")


def test_a_failed_flush_leaves_the_old_file(tmp_path, monkeypatch):
    def fail(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (target := tmp_path / "a.bt").write_text("old")
    monkeypatch.setattr(os, "fsync", fail)
    with pytest.raises(BirdtracksError, match="No space"):
        write_atomically(target, "newer")
    assert list(tmp_path.iterdir()) == [target] and target.read_text() == "old"
