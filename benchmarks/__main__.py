"""Print the tables of docs/performance.md. `python -m benchmarks form` prints just one of them."""

import argparse
import os
import platform
import random
import statistics
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from . import amplitudes as feynman
from . import cliffs as finder
from . import colour as matrices
from .compare import equal
from .measure import BIRDTRACKS, FORM, START_UP, Command, once, side_by_side
from .workbench import timings
from .workloads import AGAINST_FORM, Workload, trace

Rows = Iterator[tuple[str, ...]]
ROOT = Path(__file__).parent.parent
RATIOS = {
    "gluons-30": 0.5,
    "bars-15": 0.05,
    "crossed-trace-24": 0.5,
    "gluons-24": 2,
    "open-trace-14": 2,
    "self-energy-4-d": 3,
    "bhabha-box-4-d": 1.5,
    "four-photons": 1,
    "self-energy-5-d": 0.5,
}
START_UPS = {
    "three-photons": 2.5,
    "bhabha-box-3": 2.5,
    "gram, 120 traces of six gluons": 12,
    "irreps of three gluons in SU(N)": 20,
}
"""Targets in units of our own start-up."""
SECONDS = {"gram, 720 traces of seven gluons": 10}
CLIFFS = 200


def _verdict(value: float, target: float | None) -> str:
    return "" if target is None else f"{target:g}" + ", MISSED" * (value > target)


def _against_form(workloads: Mapping[str, Callable[[], Workload]], folder: Path, runs: int) -> Rows:
    yield "workload", "birdtracks", "FORM", "ratio", "target", "results"
    for name, make in workloads.items():
        workload = make()
        (folder / "job.bt").write_text(workload.source)
        (folder / "job.frm").write_text(workload.program)
        ours, theirs, start_up = side_by_side(
            [[BIRDTRACKS, "run", "job.bt"], [FORM, "-q", "job.frm"], START_UP], folder, runs
        )
        if not equal(ours.output, theirs.output, workload.source):
            raise SystemExit(f"{name}: the results differ")
        ratio = ours.seconds / theirs.seconds
        target = _verdict(ratio, RATIOS.get(name))
        if name in START_UPS:
            starts = ours.seconds / start_up.seconds
            target = f"{starts:.2g} start-ups; {_verdict(starts, START_UPS[name])}"
        costs = (f"{one.seconds:.2f} s, {one.megabytes:.0f} MB" for one in (ours, theirs))
        yield name, *costs, f"{ratio:.2g}", target, "equal"


def form(folder: Path, runs: int) -> Rows:
    return _against_form(AGAINST_FORM, folder, runs)


def amplitudes(folder: Path, runs: int) -> Rows:
    return _against_form(feynman.AMPLITUDES, folder, runs)


def textbook(folder: Path, runs: int) -> Rows:
    yield "calculation", "time", "memory"
    box = f"import birdtracks as bt; print(bt.decompose(bt.parse({feynman.open_box()!r})))"
    jobs: dict[str, Command] = {"a two-loop Bhabha box, decomposed": [sys.executable, "-c", box]}
    for n, (name, make) in enumerate(feynman.CALCULATIONS.items()):
        (folder / f"job{n}.bt").write_text(make())
        jobs[name] = [BIRDTRACKS, "run", f"job{n}.bt"]
    for name, job in zip(jobs, side_by_side(list(jobs.values()), folder, runs)):
        yield name, f"{job.seconds:.2f} s", f"{job.megabytes:.0f} MB"


def colour(folder: Path, runs: int) -> Rows:
    yield "calculation", "time", "target"
    seven = ",".join(f"T(a{n})" for n in range(7))
    shuffled = ",".join(f"T(a{2 * n % 7})" for n in range(7))
    for name, source, target in (
        ("in G, a loop with 7 crossed gluons", f"colour G; tr({seven},{seven})", 2),
        ("in G, two loops joined by 7", f"colour G; tr({seven})*tr({seven})", 2),
        ("the same, the rungs shuffled", f"colour G; tr({seven})*tr({shuffled})", 2),
        ("the irreps of two gluons", "irreps adjoint adjoint", 3),
    ):
        (folder / "job.bt").write_text(source)
        (job,) = side_by_side([[BIRDTRACKS, "run", "job.bt"]], folder, runs)
        yield name, f"{job.seconds:.2f} s", _verdict(job.seconds, target)
    for name, seconds, start_ups in matrices.timings(min(runs, 3)):
        verdict = _verdict(seconds, SECONDS.get(name))
        if name in START_UPS:
            verdict = f"{start_ups:.2g} start-ups; {_verdict(start_ups, START_UPS[name])}"
        yield name, f"{seconds:.2f} s", verdict


def neighbours(folder: Path, runs: int) -> Rows:
    return finder.neighbours(folder, runs)


def cliffs(folder: Path, runs: int) -> Rows:
    """Other seeds each time; the table names them."""
    first = random.randrange(1_000_000)
    return finder.worst(range(first, first + CLIFFS), folder)


def _inside(name: str, size: int, runs: int) -> float:
    command = [sys.executable, "-m", "benchmarks.in_process", name, str(size)]
    return statistics.median(float(once(command, ROOT).output) for _ in range(runs))


def scaling(folder: Path, runs: int) -> Rows:
    yield "family", "size", "time", "ten times the size", "growth", "target"
    for name, size, most in (
        ("ladder of f", 100, 100),
        ("row of bars", 100, 100),
        ("ring of epst", 100, 100),
        ("long sum", 10_000, 15),
    ):
        small, large = (_inside(name, own, min(runs, 3)) for own in (size, 10 * size))
        growth = large / small
        yield (
            name,
            f"{size:,}",
            f"{small:.2f} s",
            f"{large:.2f} s",
            f"{growth:.0f}",
            _verdict(growth, most),
        )


def pictures(folder: Path, runs: int) -> Rows:
    yield "picture", "time", "target"
    for name in ("random gluons", "ladder of f", "row of bars", "random epst"):
        seconds = _inside(f"draw {name}", 40, min(runs, 3))
        yield f"40 vertices: {name}", f"{seconds:.2f} s", _verdict(seconds, 1)
    for name in ("terms with epst", "terms with bars", "terms with traces"):
        seconds = _inside(f"draw {name}", 100, min(runs, 3))
        yield f"100 {name}", f"{seconds:.2f} s", _verdict(seconds, 5)
    seconds = _inside("draw fierz", 0, min(runs, 3))
    yield "all 92 Fierz relations", f"{seconds:.2f} s", _verdict(seconds, 15)


def commands(folder: Path, runs: int) -> Rows:
    yield "command", "time", "memory", "target"
    small: Command = [BIRDTRACKS, "simplify", "epst(a,b,c,d)*epst(a,b,e,f)"]
    ours, sympy = side_by_side([small, [sys.executable, "-c", "import sympy"]], ROOT, runs)
    found: list[Any] = [
        ("`import sympy`, for comparison", sympy, None),
        ("a small `simplify`", ours, round(1.5 * sympy.seconds, 2)),
        ("all 92 Fierz relations", *side_by_side([[BIRDTRACKS, "fierz"]], ROOT, runs), 10),
        (
            "Bhabha scattering, both routes",
            *side_by_side([[sys.executable, "-m", "benchmarks.bhabha"]], ROOT, runs),
            20,
        ),
    ]
    legs = "g(a,j)*g(b,k)*g(c,l)*epst(e,f,h,m) + g(a,m)*g(b,l)*g(c,k)*g(e,j)*g(f,h)"
    normal: Command = [BIRDTRACKS, "simplify", "--normal-form", legs]
    found.append(("a normal form on 10 legs", *side_by_side([normal], ROOT, runs), 60))
    for name, source in (
        ("an open trace of 40", trace(range(40)).source),
        ("`2^(10^10)`", "2^(10^10)"),
        ("100,000 brackets", "(" * 100_000 + "1" + ")" * 100_000),
    ):
        (folder / "job.bt").write_text(source)
        refusal = side_by_side([[BIRDTRACKS, "run", "job.bt"]], folder, runs, status=2)
        found.append((f"refusing {name}", *refusal, 5))
    wide = "*".join(f"g(a{n},b{n})" for n in range(15))
    program = [sys.executable, "-c", f"import birdtracks; birdtracks.parse('{wide}').components()"]
    found.append(("refusing components of 30 legs", *side_by_side([program], ROOT, runs, 1), 5))
    for name, own, target in found:
        yield name, f"{own.seconds:.2f} s", f"{own.megabytes:.0f} MB", _verdict(own.seconds, target)


def workbench(folder: Path, runs: int) -> Rows:
    yield "in the workbench", "time", "target"
    for name, seconds, target in timings(folder, runs):
        yield name, f"{seconds:.2f} s", _verdict(seconds, target)


def main() -> None:
    algebra = form, amplitudes, neighbours, cliffs, textbook, colour, scaling
    tables = {table.__name__: table for table in (*algebra, pictures, workbench, commands)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", metavar="|".join(tables), default=list(tables))
    parser.add_argument("--runs", type=int, default=5)
    options = parser.parse_args()
    if unknown := set(options.tables) - set(tables):
        parser.error(f"there is no table {min(unknown)}")
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        for name in options.tables:
            print()
            for n, row in enumerate(tables[name](Path(folder), options.runs)):
                print(
                    f"| {' | '.join(row)} |" + ("\n" + "| --- " * len(row) + "|") * (not n),
                    flush=True,
                )


main()
