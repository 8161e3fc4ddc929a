"""From a command's text to its tasks, and to their printed results."""

import os
from collections.abc import Iterable, Sequence

from ..api.running import Outcome, perform
from ..core.errors import BirdtracksError
from ..notation.read.script import Script, Task
from .console import Console
from .options import BAD_INPUT, FALSE_CLAIM, text_of


def check_target(output: str | None) -> None:
    """Before the work, not after it."""
    if output is not None:
        from ..draw.output import format_of

        format_of(output)
        if not os.path.isdir(os.path.dirname(output) or "."):
            raise BirdtracksError(f"cannot write {output}: its folder does not exist")


def tasks_in(text: str) -> list[Task]:
    if text.strip().endswith(".bt") and os.path.isfile(text):
        raise BirdtracksError(
            f"this command takes statements; for a file, use 'birdtracks run {text}', or - with < {text}"
        )
    return list(Script(text_of(text)))


def last_expression(tasks: Sequence[Task]) -> Task:
    found = [task for task in tasks if task.parts and not task.relations]
    if not found:
        hint = "; 'birdtracks check' decides claims" * any(task.relations for task in tasks)
        raise BirdtracksError(f"there is no expression in the text{hint}")
    return found[-1]


def reported(
    console: Console, tasks: Iterable[Task], quiet: bool = False
) -> tuple[list[Outcome], int]:
    """Do the tasks, and print each result as it comes; if `quiet`, only failures, on standard error."""
    outcomes, status = [], 0
    for task in tasks:
        outcomes.append(outcome := perform(task))
        status = max(status, BAD_INPUT if outcome.undecided else FALSE_CLAIM * outcome.is_false)
        if (task.parts or task.answer) and (not quiet or outcome.is_false):
            console.echo(str(outcome), error=quiet)
        if outcome.undecided:
            console.echo(f"error: {outcome.undecided}", error=True)
    return outcomes, status
