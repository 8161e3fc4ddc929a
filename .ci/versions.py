"""Run a quick part of the tests at both ends of what pyproject.toml allows.

`lowest` takes the oldest Python on this machine, with each dependency at its lower bound. `newest`
takes the newest Python and the newest dependencies. A Python for which they cannot be installed is
passed over. Further arguments go to pytest, in the place of the quick part.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]

# Between them, these use every dependency.
QUICK = """
    tests/api tests/cli tests/core tests/algebra/test_verdicts.py tests/algebra/test_modulo.py
    tests/algebra/test_parts.py tests/evaluate/test_components.py tests/evaluate/test_sweep.py
    tests/notation/test_round_trips.py tests/draw/test_back_ends.py tests/workbench/test_server.py
    tests/tensors/colour/test_identities.py tests/tensors/declared
""".split()  # noqa: SIM905

Version = tuple[int, ...]


def numbers_in(text: str) -> Version:
    return tuple(map(int, re.findall(r"\d+", text)))


def lowest_dependencies() -> list[str]:
    for requirement in PROJECT["dependencies"]:
        if not re.match(r"[\w.-]+>=", requirement):
            sys.exit(f"{requirement} needs a lower bound, written first")
    return [requirement.replace(">=", "==", 1) for requirement in PROJECT["dependencies"]]


def pythons() -> dict[Version, str]:
    """The allowed releases of CPython that are on the PATH or in pyenv."""
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    paths = [sys.executable, *map(str, pyenv.glob("versions/3.*/bin/python3"))]
    paths += filter(None, (shutil.which(f"python3.{minor}") for minor in range(30)))
    found: dict[Version, str] = {}
    for path in paths:
        answer = subprocess.run([path, "--version"], capture_output=True, text=True).stdout
        if re.fullmatch(r"Python [\d.]+\s*", answer):
            found.setdefault(numbers_in(answer), path)
    least = numbers_in(PROJECT["requires-python"])
    return {version: path for version, path in found.items() if version >= least}


def installed(python: str, folder: str, pins: list[str]) -> str | None:
    """The Python of a new environment that has the package, if wheels for that exist."""
    inner = str(Path(folder, "Scripts" if os.name == "nt" else "bin", "python"))
    install = [inner, "-m", "pip", "install", "--quiet", "--only-binary=:all:"]
    for command in (
        [python, "-m", "venv", "--clear", folder],
        [*install, "--editable", f"{ROOT}[test]", *pins],
    ):
        if (done := subprocess.run(command, capture_output=True, text=True)).returncode:
            print(*(done.stdout + done.stderr).splitlines()[-5:], sep="\n", flush=True)
            return None
    return inner


def main(end: str = "", *tests: str) -> int | str:
    if end not in ("lowest", "newest"):
        return "usage: versions.py lowest|newest [PYTEST ARGUMENTS]"
    pins = lowest_dependencies() if end == "lowest" else []
    with tempfile.TemporaryDirectory() as folder:
        for version, path in sorted(pythons().items(), reverse=end == "newest"):
            name = f"Python {'.'.join(map(str, version))}"
            if not (python := installed(path, folder, pins)):
                print(f"{end}: the dependencies cannot be installed for {name}", flush=True)
                continue
            print(f"{end}: testing on {name}, with", *pins or ["the newest releases"], flush=True)
            if end == "newest" and version[:2] <= sys.version_info[:2]:
                print(
                    "newest: this machine has no usable Python newer than its default", flush=True
                )
            pytest = [python, "-m", "pytest", "-q", *(tests or ["-n", "auto", *QUICK])]
            environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
            return subprocess.run(pytest, cwd=ROOT, env=environment).returncode
    return f"{end}: no Python on this machine can install the dependencies"


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
