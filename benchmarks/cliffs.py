"""The cliff finder: random neighbours of the benchmarks, each against FORM on our own export.

`python -m benchmarks.cliffs FIRST COUNT` tries those seeds, and `--show SEED` prints one's program.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

import birdtracks as bt

from .compare import equal
from .measure import BIRDTRACKS, FORM, START_UP, Command, Measurement, once, side_by_side
from .variations import varied

START_UPS, FORMS = 4, 2
"""The target is so many of our start-ups, plus so many times FORM's time."""
_FORM_SECONDS = 5  # after which it is stopped; the target is then counted from that
_SHOWN = 8


class Outcome(NamedTuple):
    name: str
    ours: Measurement
    form: Measurement
    start_up: float
    values: str

    @property
    def share(self) -> float:
        """Of the target."""
        return self.ours.seconds / (START_UPS * self.start_up + FORMS * self.form.seconds)

    @property
    def row(self) -> tuple[str, ...]:
        cost = f"{self.ours.seconds:.2f} s, {self.ours.megabytes:.0f} MB"
        terms = (_terms(one.output) for one in (self.ours, self.form))
        return (
            self.name,
            cost,
            f"{self.form.seconds:.2f} s",
            f"{self.share:.2f}" + ", MISSED" * (self.share > 1),
            "{:,} and {:,}".format(*terms),
            self.values,
        )


HEAD = "calculation", "birdtracks", "FORM", "share of the target", "terms", "results"


def _terms(text: str) -> int:
    return bool(text) + sum(text.count(f" {sign}{space}") for sign in "+-" for space in " \n")


def against_the_export(name: str, source: str, folder: Path, runs: int = 1) -> Outcome:
    """A time near the target is taken again, as the median of three."""
    expression = bt.parse(source)
    (folder / "job.bt").write_text(source)
    (folder / "job.frm").write_text("Off stats;\n" + expression.export("form") + "\n")
    theirs: Command = [FORM, "-q", "job.frm"]
    form, values = once(theirs, folder, most_seconds=_FORM_SECONDS), "FORM was stopped"
    ours, start_up = side_by_side([[BIRDTRACKS, "run", "job.bt"], START_UP], folder, runs)
    if form.output:
        if not equal(ours.output, form.output, source, expression.legs):
            raise SystemExit(f"{name}: the results differ")
        values = "equal"
    outcome = Outcome(name, ours, form, start_up.seconds, values)
    return (
        against_the_export(name, source, folder, 3) if runs < 3 and outcome.share > 0.9 else outcome
    )


def neighbours(folder: Path, runs: int) -> Iterator[tuple[str, ...]]:
    yield HEAD
    for line in Path(__file__).with_name("neighbours.txt").read_text().splitlines():
        if not line.startswith("#"):
            name, source = line.split("\t")
            yield against_the_export(name, source, folder, runs).row


def worst(seeds: Sequence[int], folder: Path) -> Iterator[tuple[str, ...]]:
    outcomes = []
    for seed in seeds:
        name, variation = varied(seed)
        outcomes.append(against_the_export(f"{seed}: {name}", variation.source, folder))
        print(*outcomes[-1].row, sep=" | ", file=sys.stderr, flush=True)
    yield HEAD
    yield from (one.row for one in sorted(outcomes, key=lambda one: -one.share)[:_SHOWN])
    missed = sum(one.share > 1 for one in outcomes)
    compared = sum(one.values == "equal" for one in outcomes)
    memory = f"at most {max(one.ours.megabytes for one in outcomes):.0f} MB"
    yield f"all {len(outcomes)}", memory, "", f"{missed} missed", "", f"{compared} compared"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int, nargs="?", default=200)
    parser.add_argument("--show", action="store_true")
    options = parser.parse_args()
    if options.show:
        print(varied(options.first)[1].source)
        return
    with tempfile.TemporaryDirectory() as folder:
        for row in worst(range(options.first, options.first + options.count), Path(folder)):
            print(*row, sep=" | ")


if __name__ == "__main__":
    main()
