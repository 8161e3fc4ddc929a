"""Standard output, and the progress shown on a terminal's standard error."""

import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import click

from ..core.errors import BirdtracksError
from ..core.progress import listening

_QUIET_SECONDS, _TICK = 2.0, 0.2


class Console:
    """A thread shows the last report, so that the clock also runs during one long library call."""

    def __init__(self) -> None:
        self._latest: tuple[str, int, int | None] = ("working", 0, None)
        self._bar: Any = None
        self._lock = threading.Lock()

    def echo(self, text: str, error: bool = False) -> None:
        if sys.stdout is None and not error:
            raise BirdtracksError("cannot write the output: it is closed")
        with self._lock:
            if self._bar is not None:
                self._bar.clear()
            click.echo(text, err=error)

    def warn(self, text: str) -> None:
        self.echo(f"warning: {text}", error=True)

    def _note(self, activity: str, done: int, total: int | None) -> None:
        self._latest = activity, done, total

    def _show(self, stop: threading.Event) -> None:
        started = time.monotonic()
        if stop.wait(_QUIET_SECONDS):
            return
        import shutil

        from tqdm import tqdm

        # A terminal may report no size, and tqdm would then cut the line to nothing.
        columns, rows = shutil.get_terminal_size()
        self._bar = tqdm(
            bar_format="{desc}", leave=False, file=sys.stderr, ncols=columns, nrows=max(rows, 2)
        )
        while not stop.is_set():
            activity, done, total = self._latest
            count = f" {done:,} of {total:,}" if total else f" {done:,}" * bool(done)
            with self._lock:
                self._bar.set_description_str(
                    f"{activity}{count} [{time.monotonic() - started:.0f} s]"
                )
            stop.wait(_TICK)
        self._bar.close()

    @contextmanager
    def showing_progress(self) -> Iterator[None]:
        if sys.stderr is None or not sys.stderr.isatty():
            yield
            return
        stop = threading.Event()
        thread = threading.Thread(target=self._show, args=(stop,), daemon=True)
        thread.start()
        try:
            with listening(self._note):
                yield
        finally:
            stop.set()
            thread.join()
