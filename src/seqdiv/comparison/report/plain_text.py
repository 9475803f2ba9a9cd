"""A study as plain text of a given width. Lines break between words, never within one."""

import textwrap
from collections.abc import Iterator
from itertools import zip_longest

from rich.cells import cell_len

from seqdiv.comparison.report import advice_tables, research_tables, verdict
from seqdiv.comparison.report.python_call import Recipe
from seqdiv.comparison.report.wording import Table, printable
from seqdiv.comparison.study import Study

_GAP = 2


def advice_text(study: Study, recipe: Recipe, width: int) -> Iterator[str]:
    """Paragraphs and tables. The lines to copy are never wrapped."""
    found = study.recommendation
    assert found is not None
    for text in (verdict.headline(found), *verdict.reasons(found)):
        yield _filled(printable(text), width)
    for warning in study.other_warnings:
        yield _filled(f"Check the input: {printable(warning)}", width)
    for table in filter(None, (advice_tables.before_and_after(found), advice_tables.broken_rules(found))):
        yield _drawn(table, table.title, width)
        yield _filled(table.caption, width)
    if not found.problem:
        lines = filter(None, (recipe.command, recipe.call))
        for heading, text in zip(("To rank this way:", "Or in Python:"), lines, strict=False):
            yield f"{heading}\n{textwrap.indent(text, '  ')}"


def research_text(study: Study, width: int) -> Iterator[str]:
    if (found := study.recommendation) and found.labelled and not found.problem:
        tried = advice_tables.settings_tried(found)
        yield _drawn(tried, tried.title, width)
        yield _filled(tried.caption, width)
    if found:
        yield _filled("Below, every method is judged by the paper's model of a reader, not by labels.", width)
    yield _drawn(research_tables.statistics_table(study), study.title, width)
    for comparison in study.comparisons:
        yield _drawn(
            research_tables.results_table(comparison, study.printed),
            research_tables.heading(comparison),
            width,
        )
        yield _filled(research_tables.verdict(comparison), width)
    yield _filled(research_tables.results_table(study.comparisons[0], study.printed).caption, width)
    yield _drawn(research_tables.times_table(study), "Run times in seconds", width)
    for table in study.further_tables:
        yield _drawn(table, table.title, width)
        yield _filled(table.caption, width)
    yield _filled(" ".join(study.notes), width)


def _wrapped(text: str, width: int) -> list[str]:
    return textwrap.wrap(text, max(width, 1), break_long_words=False, break_on_hyphens=False) or [""]


def _filled(text: str, width: int) -> str:
    return "\n".join(_wrapped(text, width))


def _drawn(table: Table, title: str, width: int) -> str:
    """Names and headings wrap first. Columns that still do not fit go on in a table below."""
    rows = []
    for row in table.rows:
        rows.append([cell.text for cell in row])
        if any(cell.note for cell in row):
            rows.append([f"  {cell.note}" if cell is row[0] else cell.note for cell in row])
    columns = list(zip(table.header, *rows, strict=True))
    widths = [max(map(cell_len, column)) for column in columns]
    if sum(widths) + _GAP * (len(widths) - 1) > width:
        widths[1:] = [max(map(cell_len, [*column[0].split(), *column[1:]])) for column in columns[1:]]
        longest_word = max(cell_len(word) + _GAP for text in columns[0] for word in text.split())
        room = width - sum(widths[1:]) - _GAP * (len(widths) - 1)
        widths[0] = min(widths[0], max(room, longest_word, width // 3))

    parts = [[0]]
    for number in range(1, len(columns)):
        if len(parts[-1]) > 1 and sum(widths[n] + _GAP for n in parts[-1]) + widths[number] > width:
            parts.append([0])
        parts[-1].append(number)
    drawn = []
    for part in parts:
        sizes = [widths[number] for number in part]
        head, *body = (_lines([row[number] for number in part], sizes) for row in (table.header, *rows))
        drawn.append("\n".join([head, "-" * (sum(sizes) + _GAP * (len(sizes) - 1)), *body]))
    return _filled(printable(title), width) + "\n" + "\n\n".join(drawn)


def _lines(cells: list[str], widths: list[int]) -> str:
    """One row: its name to the left, and its figures to the right."""
    lines = []
    for texts in zip_longest(*map(_wrapped, cells, widths), fillvalue=""):
        pads = [" " * (size - cell_len(text)) for text, size in zip(texts, widths, strict=True)]
        figures = [pad + text for pad, text in zip(pads[1:], texts[1:], strict=True)]
        lines.append((" " * _GAP).join([texts[0] + pads[0], *figures]).rstrip())
    return "\n".join(lines)
