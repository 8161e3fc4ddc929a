"""The command as a process, with streams that are redirected, closed or full."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

import birdtracks as bt

COMMAND = [sys.executable, "-m", "birdtracks"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs a POSIX shell")


@pytest.mark.parametrize(("encoding", "form"), [("cp1253", "json"), ("cp1252", "text")])
def test_redirected_output_reads_back(encoding, form):
    done = subprocess.run(
        [*COMMAND, "simplify", "α*g(μ,ν)", "--format", form],
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": encoding},
    )
    read = bt.from_json(done.stdout) if form == "json" else bt.parse(done.stdout.decode())
    assert read == bt.parse("α*g(μ,ν)")


@posix
@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("check 1==1 >/dev/full", "cannot write the output: No space"),
        ("--help >/dev/full", "No space"),
        ("check 1==1 >&-", "cannot write the output"),
        ("check - <&-", "cannot read the standard input"),
        ("check 1== 2>/dev/full", ""),
    ],
)
def test_a_failed_stream_is_no_false_claim(line, cause):
    if "full" in line and not Path("/dev/full").exists():
        pytest.skip("there is no /dev/full")
    done = subprocess.run(
        ["sh", "-c", f'"$@" {line}', "sh", *COMMAND], capture_output=True, text=True
    )
    assert done.returncode == 2
    assert cause in done.stderr and "Traceback" not in done.stderr


@posix
def test_a_closed_pipe_ends_the_command_quietly():
    read, write = os.pipe()
    os.close(read)
    done = subprocess.run([*COMMAND, "rules"], stdout=write, stderr=subprocess.PIPE)
    os.close(write)
    assert (done.returncode, done.stderr) == (2, b"")
