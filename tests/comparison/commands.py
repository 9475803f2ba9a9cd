"""Run `compare` and `reproduce` in this process."""

import json
import shlex

from typer.testing import CliRunner

from seqdiv.cli.app import app


def run(line):
    return CliRunner().invoke(app, shlex.split(line), catch_exceptions=False)


def figures(line):
    result = run(f"{line} -o out.json")
    assert result.exit_code == 0, result.output
    with open("out.json") as file:
        return {(row["method"], row["metric"]): row for row in json.load(file)}, result.stdout
