"""Read a file of labels: TREC qrels, or any table that `read_table` takes."""

import os
import re
from dataclasses import replace
from typing import Any

from seqdiv.errors import warn
from seqdiv.files.decoding import to_utf8
from seqdiv.files.folders import is_many_files, read_parts
from seqdiv.files.formats.trec import read_fields
from seqdiv.files.reading import parse_table
from seqdiv.files.table import Table
from seqdiv.files.unpacking import read_bytes, source_name
from seqdiv.labels.label_columns import LabelColumns
from seqdiv.tables.candidates import Candidates
from seqdiv.tables.dataframes import as_table
from seqdiv.tables.schema.columns import Columns

# As ir_measures names them. With subtopics, the second field holds the subtopic.
_COLUMNS = ("query_id", "iteration", "doc_id", "relevance")
# A grade is short, which tells qrels from a headless log of user, item, rating and time.
_FIRST_LINE = re.compile(r"\s*[^\s{\[]\S*[ \t]+[^\s,;]+[ \t]+\S+[ \t]+[-+]?\d{1,3}(\.\d+)?[ \t]*(?:[\r\n]|$)")
_HEAD_BYTES = 4096


def label_table(labels: Any, names: LabelColumns, candidates: Candidates) -> Table:
    """The argument `labels` of a Python call: a data frame, or the path of a file."""
    if not isinstance(labels, str | os.PathLike):
        return as_table(labels, "labels")
    layout = candidates.layout
    table = read_label_file(labels, **Columns(layout.groups, layout.id).hints(names.expected(), "pairs"))
    for message in table.notes:
        warn(message)
    return table


def read_label_file(path: str | os.PathLike[str], **hints: Any) -> Table:
    """The arguments are those of `read_table`."""
    if is_many_files(str(path)):
        return read_parts(str(path), lambda part: read_label_file(part, **hints))
    data, source = read_bytes(path), source_name(path)
    # Dropping the zero bytes and the byte-order mark lets one pattern serve UTF-8 and UTF-16.
    head = data[:_HEAD_BYTES].replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xff\xfe").decode("latin-1")
    if not _FIRST_LINE.match(head):
        return parse_table(data, source, **hints)

    text, notes = to_utf8(data, source, hints.get("encoding"))
    expected = "TREC qrels have 4: query, subtopic or 0, document, grade"
    return replace(read_fields(re.split(r"\r\n?|\n", text.decode()), source, _COLUMNS, expected), notes=notes)
