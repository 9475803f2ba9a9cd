"""Every example in the README, the docs and the docstrings runs, and every link between pages holds."""

import doctest
import importlib
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import seqdiv

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = r"^```(\w*)\n(.*?)^```$"


def blocks(page, *languages):
    return [
        code
        for language, code in re.findall(FENCE, page.read_text("utf-8"), re.M | re.S)
        if language in languages
    ]


def pages_with(*languages):
    pages = [page for page in PAGES if blocks(page, *languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def run(tmp_path):
    """Runs a command in a folder that holds the examples, with this environment's programs on the path."""
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "SPARK_LOCAL_IP": "127.0.0.1"}

    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    return run


@pages_with("python", "pycon")
def test_python_examples(page, run, tmp_path):
    if page.name == "spark.md" and not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        pytest.skip("Spark needs Java")
    lines = ["import doctest"]
    for code in blocks(page, "python", "pycon"):
        if code.startswith(">>>"):
            lines.append(f"_test = doctest.DocTestParser().get_doctest({code!r}, globals(), '', '', 0)")
            lines.append("assert not doctest.DocTestRunner().run(_test, clear_globs=False).failed")
            code = "globals().update(_test.globs)"
        lines.append(code)
    (tmp_path / "page.py").write_text("\n".join(lines), "utf-8")
    run(sys.executable, "page.py")


@pages_with("bash")
def test_command_examples(page, run):
    run("bash", "-euo", "pipefail", "-c", "\n".join(blocks(page, "bash")))


@pytest.mark.parametrize("name", ["core.rank", "core.evaluate", "core.certify"])
def test_docstring_examples(name):
    result = doctest.testmod(importlib.import_module(f"seqdiv.{name}"))
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = re.sub(FENCE, "", page.read_text("utf-8"), flags=re.M | re.S)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.is_file(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings], anchor
    assert page.name == "README.md" or f"docs/{page.name}" in PAGES[0].read_text("utf-8")


def test_the_api_page_names_everything_public():
    page = (ROOT / "docs" / "api.md").read_text("utf-8")
    for name in seqdiv.__all__:
        assert f"`{getattr(seqdiv, name).__name__}" in page
