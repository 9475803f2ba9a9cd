"""Damaged files give a result or an `InputError`, and nothing else."""

import csv
import io
import json
import random
from contextlib import suppress

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from seqdiv import InputError
from seqdiv.core.options import Options
from seqdiv.files.reading import parse_table, read_vectors
from seqdiv.files.writing import write_table
from seqdiv.tables.build_lists import find_candidates
from seqdiv.tables.rank_rows import added_columns, frame_to_write, rank_candidates
from seqdiv.tables.schema.columns import Columns
from tests.files.test_reading import SAVED
from tests.fuzzing import EFFORT

ROUNDS = 25 * EFFORT

pytestmark = pytest.mark.filterwarnings("ignore::seqdiv.InputWarning")

SAMPLES = {
    **{way: SAVED[way] for way in ("title rows", "tabs", "UTF-16", "cp1252", "gzip", "Parquet", "xlsx")},
    "decimal commas": "user;id;score;tags\nu;a;1.234,5;['x', 'y']\nu;b;-2,5;[]\nv;a;3;x, y\n",
    "vectors": 'id,score,vector\na,1,"[0.5, 1e-3]"\nb,2,0 1\n',
    "lines": '{"qid": 1, "id": 1.5, "score": 1, "tags": ["x"], "m": {"a": [1]}}\n'
    '{"qid": 1, "id": 2, "score": 2.5}\n',
    "array": '[{"id": "a", "score": 1, "vector": [1, 2.5]}, {"id": "b", "score": 2, "vector": [0, 1]}]',
    "lists": '{"user": 1, "hits": [{"id": "a", "score": 1, "tags": [{"name": "x"}]}]}\n'
    '{"user": 2, "hits": []}\n',
    "arrays": 'user,ids,scores,tags\nu,"[1, 2]","[0.5, 1]","[[\'x\'], [\'y\']]"\n',
    "run": "1 Q0 a 1 2.5 r\n1 Q0 b 2 1 r\n",
}
PIECES = [
    *(bytes([byte]) for byte in b"\"',;|\t\n\r []{}:\\\0-.e%\xff\xe9"),
    *b"null NaN -Infinity 1e999 true [] {} \\ud800 \xef\xbb\xbf id score rank ^.*$ *".split(),
    b"9" * 40,
]


def damaged(data, chance):
    data = bytearray(data)
    for _ in range(chance.randint(1, 4)):
        at = chance.randrange(len(data) + 1)
        start = chance.randrange(len(data) + 1)
        match chance.randrange(4):
            case 0:
                data[at:at] = chance.choice(PIECES)
            case 1:
                data[at : at + chance.randint(1, 8)] = chance.choice([b"", *PIECES])
            case 2:
                data[at : at + 1] = chance.randbytes(1)
            case 3:
                data[at:at] = data[start : start + 20]
    return bytes(data)


def rank_whole_file(data, folder):
    """Take a file all the way to output. If it is ranked, no row may be lost."""
    with suppress(InputError):
        table = parse_table(data, "f", **Columns().hints())
        vectors = np.ones((len(table.frame), 1)) if "docno" in table.frame.columns else None
        candidates = find_candidates(table, Columns(), Options.checked(), vectors=vectors)
        ranked = rank_candidates(candidates, Options.checked())
        frame = frame_to_write(candidates, ranked, added_columns(ranked))
        assert len(frame) == len(candidates.table.frame)
        write_table(frame, folder / "out", "csv", escape_formulas=True)
        write_table(frame, folder / "out", "jsonl")


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files(name, tmp_path):
    sample = SAMPLES[name].encode() if isinstance(SAMPLES[name], str) else SAMPLES[name]
    rank_whole_file(sample, tmp_path)
    assert (tmp_path / "out").exists()
    chance = random.Random(name)
    for _ in range(ROUNDS):
        rank_whole_file(damaged(sample, chance), tmp_path)


def test_json_values_of_any_type_in_any_role(tmp_path):
    values = [
        None,
        True,
        0,
        2**70,
        1.5,
        1e308,
        -1e308,
        "",
        "a",
        "1",
        [],
        [1],
        [None],
        ["a", 1],
        [[1]],
        {},
        {"a": 1},
        [{}],
    ]
    chance = random.Random(0)
    for _ in range(4 * ROUNDS):
        feature = chance.choice(["tags", "vector"])
        records = [{"user": 1, "id": number, "score": number, feature: [1, 2], "x": 0} for number in range(2)]
        key, value = chance.choice(list(records[0])), chance.choice(values)
        records[0][key], records[1][key] = (
            value,
            chance.choice([value, records[1][key], chance.choice(values)]),
        )
        rank_whole_file(json.dumps(records).encode(), tmp_path)
    assert (tmp_path / "out").exists()


@pytest.mark.filterwarnings("ignore:Reading `.npy`", "ignore:invalid escape")
def test_damaged_vectors(tmp_path):
    buffer = io.BytesIO()
    np.save(buffer, np.eye(3))
    table = parse_table(SAVED["clean"].encode(), "f")
    chance, usable = random.Random(0), 0
    for _ in range(4 * ROUNDS):
        (tmp_path / "v.npy").write_bytes(damaged(buffer.getvalue(), chance))
        with suppress(InputError):
            usable += (
                len(
                    find_candidates(
                        table, Columns(), Options.checked(), vectors=read_vectors(tmp_path / "v.npy")
                    ).rows
                )
                == 3
            )
    assert 0 < usable < 4 * ROUNDS


CELLS = st.text("ab1é \"',;|\t\n\r\\#", max_size=6)


@given(st.lists(st.tuples(CELLS, CELLS), max_size=5), st.sampled_from(",;\t|"), st.sampled_from([0, 1]))
def test_what_the_csv_module_writes_is_read_back(rows, separator, quoting):
    text = io.StringIO()
    numbered = [(str(number), *row) for number, row in enumerate(rows)]
    csv.writer(text, delimiter=separator, quoting=quoting).writerows([("id", "title", "tags"), *numbered])
    expected = [tuple(cell.strip() or None for cell in row) for row in numbered]
    frame = parse_table(text.getvalue().encode(), "f", expect=["id"]).frame
    assert frame.schema == dict.fromkeys(["id", "title", "tags"], pl.String)
    assert frame.rows() == expected
