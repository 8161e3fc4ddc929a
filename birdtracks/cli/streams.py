"""The standard streams: their encoding, and what becomes of a command when one fails."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from .options import BAD_INPUT


def use_utf8() -> None:
    """What is redirected must read back on any system. A terminal keeps its own encoding."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


@contextmanager
def _checked_streams() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if not isinstance(error, BrokenPipeError):  # a reader that has had enough is no news
            with suppress(OSError):
                where = error.filename or "the output"
                click.echo(f"error: cannot write {where}: {error.strerror or error}", err=True)
        # What is still buffered would fail again at the exit, and change the status.
        for stream in filter(None, (sys.stdout, sys.stderr)):
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        sys.exit(BAD_INPUT)


class Commands(click.Group):
    """Left to itself, click ends a closed pipe with the status that means a false claim."""

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with _checked_streams():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        with _checked_streams():
            return super().invoke(ctx)
