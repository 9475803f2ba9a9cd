"""Every example in the README, the docs and the docstrings prints what it shows, and every link holds."""

import doctest
import importlib
import re
import shutil
from pathlib import Path

import pytest

import seqdiv
from tests import optional
from tests.pages import FENCE, command_output, examples, python_outputs

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PACKAGE = ROOT / "src" / "seqdiv"
WITH_DOCTESTS = [
    ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for path in sorted(PACKAGE.rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


def pages_with(*languages):
    pages = [page for page in PAGES if examples(page.read_text("utf-8"), *languages)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def folder(tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    return tmp_path


def require_shown(block, printed):
    if not block.shows(printed):
        pytest.fail(
            f"{block.code}\nprints\n\n{printed}\nbut the page shows\n\n{block.shown or 'nothing'}",
            pytrace=False,
        )


def runnable(page, *languages):
    """The page's examples up to the first that needs something missing here, and what is missing."""
    blocks = examples(page.read_text("utf-8"), *languages)
    for number, block in enumerate(blocks):
        if reason := optional.reason_for_code(block.code):
            return blocks[:number], reason
    return blocks, None


@pages_with("python", "pycon")
def test_python_examples(page, folder):
    blocks, missing = runnable(page, "python", "pycon")
    for block, printed in zip(blocks, python_outputs(blocks, folder), strict=True):
        require_shown(block, printed)
    if missing:
        pytest.skip(missing)


@pages_with("bash")
def test_command_examples(page, folder):
    blocks, missing = runnable(page, "bash")
    for block in blocks:
        printed = command_output(block, folder)
        if block.shown is not None:
            require_shown(block, printed)
    if missing:
        pytest.skip(missing)


def test_wrong_output_is_noticed(tmp_path):
    page = (
        "```python\nprint(1, 2)\n```\n```output\n1 ...\n```\n"
        "```python\nprint(3)\n```\n```output\n4\n```\n"
        "```python\nprint(5)\n```\n"
        "```pycon\n>>> 6\n7\n```\n"
        "```bash\ntest -t 1 && printf 'wait\\r\\033[1m8\\033[0m\\n'\n```\n```terminal\n8\n```\n"
    )
    *blocks, command = examples(page, "python", "pycon", "bash")
    outputs = python_outputs(blocks, tmp_path)
    verdicts = [block.shows(printed) for block, printed in zip(blocks, outputs, strict=True)]
    assert verdicts == [True, False, False, False]
    assert command.shows(command_output(command, tmp_path))


@pytest.mark.parametrize("name", WITH_DOCTESTS)
def test_docstring_examples(name):
    module = importlib.import_module(name)
    for test in doctest.DocTestFinder().find(module):
        if missing := optional.reason_for_code("".join(example.source for example in test.examples)):
            pytest.skip(missing)
    result = doctest.testmod(module)
    assert result.attempted
    assert not result.failed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    prose = FENCE.sub("", page.read_text("utf-8"))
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
