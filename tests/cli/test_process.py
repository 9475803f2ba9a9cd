"""The command as a process: start-up, pipes, signals and a full disk."""

import os
import signal
import subprocess
import sys

import pytest

from tests.cli.running import COMMAND, FILMS, run

posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def command_after(preparation):
    return [sys.executable, "-c", f"{preparation}\nfrom seqdiv.cli.app import main\nmain()"]


@pytest.mark.parametrize("arguments", [["--help"], ["rank", "--help"]])
def test_help_loads_no_heavy_library(arguments):
    line = command_after("import atexit, sys; atexit.register(lambda: print(*sys.modules, file=sys.stderr))")
    result = subprocess.run([*line, *arguments], capture_output=True, text=True, check=True)
    assert "Usage: seqdiv" in result.stdout
    assert "typer" in result.stderr.split()
    assert not {"numpy", "polars", "pandas", "matplotlib"} & set(result.stderr.split())


def test_warm_up():
    assert run("warm-up").stdout.startswith("Ready")
    assert "Unknown method" in run("warm-up", "fastest").stderr


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(
        [*COMMAND, "rank", FILMS], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.close()
        assert process.stderr.read() == b""
    assert process.returncode == 0


@posix_only
def test_a_full_disk_leaves_the_old_file(tmp_path):
    (tmp_path / "o.csv").write_text("old")
    line = command_after("import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))")
    result = subprocess.run([*line, "rank", FILMS, "-o", tmp_path / "o.csv"], capture_output=True, text=True)
    assert result.returncode != 0
    assert result.stderr.startswith("seqdiv: error: Cannot write")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("o.csv", "old")]


@posix_only
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_during_the_write_leaves_no_file(tmp_path, number):
    line = command_after(
        "import os, signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"os.fsync = lambda _: signal.raise_signal({int(number)})"
    )
    result = subprocess.run([*line, "rank", FILMS, "-o", tmp_path / "o.csv"], capture_output=True)
    assert (result.returncode, result.stderr) == (128 + number, b"")
    assert list(tmp_path.iterdir()) == []
