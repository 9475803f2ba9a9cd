"""Every entry point has every option, under one name and with one default."""

import inspect
from dataclasses import fields

import pytest
import typer

import seqdiv
from seqdiv.cli.app import app
from seqdiv.cli.flags import as_flag
from seqdiv.core.options import Options
from seqdiv.tables.schema.columns import Columns

COLUMNS = {field.name: field.default for field in fields(Columns)}
RULE_FLAGS = {"--at-most", "--at-least", "--place", "--min-score", "--min-distance", "--budget"}


def defaults(function):
    return {name: one.default for name, one in inspect.signature(function).parameters.items()}


def flags_of(command):
    return {name for flag in typer.main.get_command(app).commands[command].params for name in flag.opts}


OPTIONS = defaults(Options.checked) | {"pinned": (), "seen": ()}


def test_the_options_object_has_a_field_for_each_option():
    assert set(Options._fields) == set(defaults(Options.checked))


@pytest.mark.parametrize("function", [seqdiv.rank, seqdiv.rank_many, seqdiv.rank_table])
def test_functions(function):
    assert defaults(function).items() >= OPTIONS.items()


def test_tables_and_spark():
    table = defaults(seqdiv.rank_table)
    assert table.items() >= COLUMNS.items()
    spark = defaults(pytest.importorskip("seqdiv.integrations.spark", exc_type=ImportError).rank)
    differing = {name for name, _ in table.items() ^ spark.items()}
    assert differing == {"frame", "df", "embeddings", "threads", "broadcast"}


@pytest.mark.parametrize(
    ("command", "options"),
    [("rank", OPTIONS), ("compare", OPTIONS), ("evaluate", defaults(seqdiv.evaluate).keys() & OPTIONS)],
)
def test_commands(command, options):
    wanted = {as_flag(name) for name in (*COLUMNS, "items", "embeddings", *options) if name != "rules"}
    assert flags_of(command) >= wanted | (RULE_FLAGS if "rules" in options else set())
