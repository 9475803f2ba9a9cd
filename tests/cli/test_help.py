import re
import sys

import pytest
import typer

from seqdiv.cli import app as application
from tests.cli.running import FILMS, run

COMMANDS = list(typer.main.get_command(application.app).commands)


def test_the_help_of_rank_opens_with_three_examples_and_five_options():
    opening = run("rank", "--help").stdout.partition("\nColumns")[0]
    assert len(re.findall(r"^ +seqdiv rank ", opening, re.MULTILINE)) == 3
    flags = re.findall(r"^  (-[-\w]+)", opening, re.MULTILINE)
    assert sorted(flags) == ["--at-most", "--diversity", "--items", "-k", "-o"]
    assert "Default: 0.5." in opening


@pytest.mark.parametrize("command", COMMANDS)
def test_no_help_shows_types_or_braces(command):
    assert not re.search(r"<\w+>|\{[A-Z]+\}|\[required\]", run(command, "--help").stdout)


def test_summaries_are_whole_and_warm_up_is_hidden():
    summaries = run("--help").stdout.partition("Commands:")[2]
    assert "rank" in summaries
    assert "..." not in summaries
    assert "warm-up" not in summaries
    assert run("warm-up").stdout == "Ready.\n"


@pytest.mark.parametrize("command", ["rank", "evaluate"])
def test_format_table_shows_in_a_pipe_what_a_terminal_shows(command, tmp_path):
    piped = run(command, FILMS, "-k", 3, "--format", "table").stdout
    shown = run(command, FILMS, "-k", 3, terminal=True).stdout
    assert re.findall(r"\d\.\d+", piped) == re.findall(r"\d\.\d+", shown) != []
    assert "\x1b" not in piped
    assert run(command, FILMS, "--format", "table", "-o", tmp_path / "out.csv").exit_code == 2


def test_on_windows_patterns_arrive_unexpanded_and_without_single_quotes(monkeypatch):
    calls = []
    monkeypatch.setattr(application, "app", lambda *arguments, **more: calls.append((*arguments, more)))
    monkeypatch.setattr(application.signal, "signal", lambda *_: None)
    monkeypatch.setattr(sys, "argv", ["seqdiv", "rank", "out/*.csv", "--categories", "'genre_*'", "''"])
    monkeypatch.setattr(sys, "platform", "win32")
    application.main()
    [(arguments, settings)] = calls
    assert arguments == ["rank", "out/*.csv", "--categories", "genre_*", ""]
    assert settings["windows_expand_args"] is False
