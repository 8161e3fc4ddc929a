"""A crash never ends with the status of a verdict."""

import pytest

from birdtracks.cli import commands


def raising(error):
    def fail(*arguments, **options):
        raise error

    return fail


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (TypeError("first line\nsecond line"), 70, "internal error: TypeError: first line\n"),
        (ValueError("x" * 10_000), 70, "ValueError"),
        (AssertionError(), 70, "AssertionError"),
        (EOFError(), 70, "EOFError"),
        (ImportError("No module named 'numpy'"), 70, "numpy"),
        (MemoryError(), 70, "too large for the memory"),
        (RecursionError(), 70, "too large for the memory or the stack"),
        (KeyboardInterrupt(), 130, "interrupted"),
    ],
)
def test_a_crash_in_a_claim_is_short_and_has_a_status_of_its_own(
    cli, monkeypatch, error, status, message
):
    monkeypatch.delenv("BIRDTRACKS_TRACEBACK", raising=False)
    monkeypatch.setattr("birdtracks.cli.tasks.perform", raising(error))
    result = cli("check", "1 == 1")
    assert (result.status, result.out) == (status, "")
    assert message in result.err and "Traceback" not in result.err and len(result.err) < 400


@pytest.mark.parametrize("name", sorted(commands.cli.commands))
def test_every_command_is_covered(cli, monkeypatch, name):
    command = commands.cli.commands[name]
    monkeypatch.setattr(command, "params", [])
    monkeypatch.setattr(command, "callback", raising(KeyError("lost")))
    assert cli(name).status == 70


def test_so_is_the_start(cli, monkeypatch):
    monkeypatch.setattr(commands, "use_utf8", raising(LookupError()))
    assert cli("--version").status == 70


def test_the_traceback_can_be_asked_for(cli, monkeypatch):
    monkeypatch.setenv("BIRDTRACKS_TRACEBACK", "1")
    monkeypatch.setattr("birdtracks.cli.tasks.perform", raising(TypeError("why")))
    status, _, err = cli("check", "1 == 1")
    assert status == 70 and "Traceback" in err and "in reported" in err
