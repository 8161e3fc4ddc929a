"""The standard streams, and how a command ends when a stream fails or it crashes."""

import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import click

from .options import BAD_INPUT, CRASH, INTERRUPTED

_LONGEST_CAUSE = 200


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


def _crash_message(error: BaseException) -> str:
    if os.environ.get("BIRDTRACKS_TRACEBACK"):
        import traceback

        return "".join(traceback.format_exception(error)).rstrip()
    if isinstance(error, MemoryError | RecursionError):
        return (
            "error: this is too large for the memory or the stack; "
            "lower the limits to be told sooner"
        )
    cause = ": ".join([type(error).__name__, *str(error).splitlines()[:1]])[:_LONGEST_CAUSE]
    return (
        f"internal error: {cause}\n"
        "This is a fault of birdtracks, and no verdict. Set BIRDTRACKS_TRACEBACK=1 to see where."
    )


@contextmanager
def without_false_verdicts() -> Iterator[None]:
    """Python ends a crash with the status that means a false claim, and click a closed pipe or
    Ctrl-C."""
    try:
        with _checked_streams():
            yield
    except (SystemExit, click.UsageError, click.exceptions.Exit):
        raise
    except BaseException as error:
        interrupted = isinstance(error, KeyboardInterrupt)
        with suppress(Exception):  # the status matters more than the message
            click.echo("interrupted" if interrupted else _crash_message(error), err=True)
        sys.exit(INTERRUPTED if interrupted else CRASH)


class Commands(click.Group):
    """It sees each failure before click does."""

    def make_context(self, *arguments: Any, **options: Any) -> click.Context:
        with without_false_verdicts():
            return super().make_context(*arguments, **options)

    def invoke(self, ctx: click.Context) -> Any:
        with without_false_verdicts():
            return super().invoke(ctx)
