"""Ways to run the command: in this process, in its own, and on a terminal."""

import csv
import io
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from typer.testing import CliRunner

from seqdiv.cli.app import app

EXAMPLES = Path(__file__).parents[2] / "examples"
FILMS, USERS = EXAMPLES / "films.csv", EXAMPLES / "users.csv"
COMMAND = [sys.executable, "-m", "seqdiv.cli"]


def run(*arguments, stdin=None, terminal=False):
    """With `terminal`, the command takes its standard output for one."""
    runner = CliRunner()
    with runner.isolation(), pytest.MonkeyPatch.context() as patch:
        if terminal:
            patch.setattr(type(sys.stdout), "isatty", lambda stream: stream is sys.stdout, raising=False)
        return runner.invoke(app, list(map(str, arguments)), input=stdin, catch_exceptions=False)


def rows_of(*arguments, stdin=None):
    """The CSV that a successful command prints."""
    result = run(*arguments, stdin=stdin)
    assert result.exit_code == 0, result.stderr
    return list(csv.DictReader(io.StringIO(result.stdout)))


def on_terminal(*arguments, command=COMMAND):
    """All that a successful command shows on an 80-column terminal, control codes included."""
    ours, theirs = pytest.importorskip("pty").openpty()
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "NO_COLOR": "1"}
    line = [*command, *map(str, arguments)]
    with subprocess.Popen(line, stdin=theirs, stdout=theirs, stderr=theirs, env=environment) as process:
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # how Linux says that the other end has closed
            while block := os.read(ours, 65536):
                shown += block
    os.close(ours)
    assert process.returncode == 0, shown
    return shown.decode().replace("\r\n", "\n")
