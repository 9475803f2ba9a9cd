"""The lists of requirements, the smoke test, and the build backend's choice of a compiler."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import seqdiv
from seqdiv.core.rules import Rule
from seqdiv.items.base import Items
from tests import optional, smoke
from tools.requirements import EXTRAS, SETTINGS, requirements

BACKEND = Path(__file__).parents[1] / "tools" / "backend.py"
OLD_COMPILERS = {
    "no C++20": "echo 'unrecognized command line option -std=c++20' >&2; exit 1",
    "an early version": '{real} -U__GNUC__ -D__GNUC__=10 -U__clang_major__ -D__clang_major__=12 "$@"',
    "no compiler at all": "echo 'g++ 9.4.0'",
}


def test_the_dev_extra_has_every_other_extra_and_the_tools():
    itself, *tools = SETTINGS["project"]["optional-dependencies"]["dev"]
    assert set(re.fullmatch(r"seqdiv\[(.*)\]", itself)[1].split(",")) == set(EXTRAS)
    assert set(tools) == {tool.partition(";")[0] for tool in requirements("test-all", "lint")}


def test_the_smoke_test_passes_and_has_every_kind_of_item_and_rule():
    smoke.check_items_and_rules()
    smoke.check_calls()
    public = (getattr(seqdiv, name) for name in seqdiv.__all__)
    kinds = {kind for kind in public if isinstance(kind, type) and issubclass(kind, Items | Rule)}
    assert kinds <= {*map(type, smoke.ITEMS), *(type(rule) for rule, _ in smoke.RULES)}


def test_only_a_missing_optional_library_excuses_a_test(monkeypatch):
    monkeypatch.setattr(optional, "MODULES", {"absent_library", "numpy"})
    wrapped = ImportError("It comes with an extra.")
    wrapped.__cause__ = ModuleNotFoundError(name="absent_library")
    assert "make test-all" in optional.reason_for_error(wrapped)
    assert "make test-all" in optional.reason_for_code(">>> from absent_library.part import name")
    assert optional.reason_for_error(ModuleNotFoundError(name="a_typo")) is None
    assert optional.reason_for_code("import a_typo\nimport numpy") is None


@pytest.fixture
def compilers(tmp_path):
    """Returns whether the backend asks for Zig where these scripts are the only compilers."""
    pytest.importorskip("scikit_build_core")
    real = shutil.which("g++")
    if sys.platform != "linux" or not real:
        pytest.skip("needs Linux with g++")

    def asks_for_zig(scripts, cxx=""):
        for name, script in scripts.items():
            (tmp_path / name).write_text("#!/bin/sh\n" + script.format(real=f"PATH={os.defpath} {real}"))
            (tmp_path / name).chmod(0o755)
        environment = os.environ | {"PATH": str(tmp_path), "CXX": cxx}
        return b"ziglang" in subprocess.check_output([sys.executable, BACKEND], env=environment)

    return asks_for_zig


@pytest.mark.parametrize("old", OLD_COMPILERS.values(), ids=OLD_COMPILERS)
def test_an_old_compiler_counts_as_none(compilers, old):
    assert compilers({"c++": old, "g++": old}, cxx="g++")


def test_a_new_compiler_is_found_behind_an_old_one(compilers):
    new = '{real} -U__GNUC__ -D__GNUC__=11 "$@"'
    assert not compilers({"c++": OLD_COMPILERS["an early version"], "g++": new})
