"""Time and peak memory of whole processes."""

import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

Command = Sequence[str | Path]
BIRDTRACKS, FORM = (Path(sys.executable).with_name(name) for name in ("birdtracks", "form"))
START_UP: Command = [BIRDTRACKS, "simplify", "g(a,a)"]

# A process inherits its parent's peak memory, so a bare interpreter stands between us and it.
_PARENT = """
import os, signal, sys, time
start = time.perf_counter()
child = os.posix_spawn(sys.argv[2], sys.argv[2:], os.environ)
signal.signal(signal.SIGALRM, lambda *_: os.kill(child, signal.SIGKILL))
signal.alarm(int(sys.argv[1]))
_, status, usage = os.wait4(child, 0)
seconds = time.perf_counter() - start
print(seconds, usage.ru_maxrss, os.waitstatus_to_exitcode(status), file=sys.stderr)
"""


class Measurement(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def once(command: Command, folder: Path, status: int = 0, most_seconds: int = 0) -> Measurement:
    """A command that is stopped for its time has no output."""
    with tempfile.TemporaryFile("w+") as output:
        done = subprocess.run(
            [sys.executable, "-S", "-c", _PARENT, str(most_seconds), *command],
            cwd=folder,
            stdout=output,
            stderr=subprocess.PIPE,
            text=True,
            check=True,
        )
        seconds, peak, code = done.stderr.splitlines()[-1].split()
        if most_seconds and float(seconds) >= most_seconds:
            return Measurement(float(seconds), 0, "")
        if int(code) != status:
            raise SystemExit(f"{command} ended with {code}:\n{done.stderr}")
        output.seek(0)
        unit = 2**20 if sys.platform == "darwin" else 2**10
        return Measurement(float(seconds), int(peak) / unit, output.read())


def side_by_side(
    commands: Sequence[Command], folder: Path, runs: int, status: int = 0
) -> list[Measurement]:
    """The commands take turns. Each gets its median time and its highest peak."""
    rounds = [[once(command, folder, status) for command in commands] for _ in range(runs)]
    return [
        Measurement(
            statistics.median(own.seconds for own in found),
            max(own.megabytes for own in found),
            found[0].output,
        )
        for found in zip(*rounds)
    ]
