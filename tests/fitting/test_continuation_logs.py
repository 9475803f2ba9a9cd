"""Reading logs, and `seqdiv fit`."""

import random
import runpy
from datetime import timedelta
from pathlib import Path

import numpy as np
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from typer.testing import CliRunner

from seqdiv import ContinuationModel, InputError, fit_continuation
from seqdiv.cli.app import app
from seqdiv.files.reading import parse_table
from seqdiv.files.table import Table
from seqdiv.fitting.continuation_logs import LOG_NAMES, find_examined
from tests.fitting.readers import CURVES, curve_error, read_lists
from tests.fuzzing import EFFORT

EXAMPLES = Path(__file__).parents[2] / "examples"
HEADER = "session,position,score,accepted\n"
SESSIONS = HEADER + "a,1,0.9,1\na,2,0.2,0\na,3,0.8,0\nb,1,0.7,1\nb,2,0.6,1\nc,1,0.1,0\nc,2,0.5,0\n"
REACHED = [(0.1, False), (0.2, False), (0.6, True), (0.7, True), (0.9, True)]
FUZZ_ROUNDS = 600 * EFFORT


def examine(content, **names):
    data = content.encode() if isinstance(content, str) else bytes(content)
    return find_examined(parse_table(data, "log.csv", expect=LOG_NAMES), **names)


def pairs(examined):
    return sorted(zip(examined.scores.tolist(), examined.continued.tolist(), strict=True))


def fit(*arguments, **options):
    return CliRunner().invoke(app, ["fit", *map(str, arguments)], **options)


def test_a_session_counts_down_to_its_exit_or_its_end():
    examined = examine(SESSIONS)
    assert (pairs(examined), examined.sessions, examined.resumed) == (REACHED, 3, 0)


def test_positions_are_numbers_and_sessions_are_text():
    log = HEADER + "1.10,10,0.1,0\n1.1,0,0.2,0\n1.10,9,0.3,1\n1.10,11,0.4,0\n"
    assert pairs(examine(log)) == [(0.1, False), (0.2, False), (0.3, True)]


def test_rows_that_were_not_reached_may_be_blank():
    assert pairs(examine(SESSIONS.replace("a,3,0.8,0", "a,3,,"))) == REACHED


def test_columns_can_be_named():
    log = SESSIONS.replace(HEADER, "visit,slot,logit,stayed\n")
    assert pairs(examine(log, session="visit", position="slot", score="logit", accepted="stayed")) == REACHED


def test_an_empty_session_name_counts_every_row():
    assert len(examine(SESSIONS, session="").scores) == 7


@pytest.mark.parametrize(
    ("yes", "no"), [("1", "0"), ("TRUE", "False"), (" yes", "No "), ("1,0", "0,00"), ("WAHR", "FALSCH")]
)
def test_outcomes_as_people_spell_them(yes, no):
    log = f"Exported log\r\n\r\nScore;Continued\r\n0,5;{yes}\r\n0,25;{no}\r\n".encode("utf-16")
    assert pairs(examine(log)) == [(0.25, False), (0.5, True)]


@pytest.mark.parametrize("dtype", [pl.Boolean, pl.Int8, pl.Float32, pl.Decimal(5, 2), pl.String])
def test_outcomes_in_typed_columns(dtype):
    frame = pl.DataFrame({"score": [2, 1], "continued": pl.Series([1, 0]).cast(dtype)})
    assert pairs(find_examined(Table(frame, "log.parquet"))) == [(1, False), (2, True)]


@pytest.mark.parametrize(
    ("log", "cause"),
    [
        (HEADER, "no rows"),
        ("score,clicked\n1,1\n", "no accepted column.*'clicked'.*accepted="),
        ("query,rank,score,accepted\nq,1,1,1\n", "'rank' but no session column.*session="),
        ("session,score,accepted\na,1,1\n", "'session' but no position column.*position="),
        (SESSIONS + "b,2,0.3,0\n", "row 9: position 2 of session 'b' is in row 6"),
        (SESSIONS + ",1,0.3,0\n", "row 9: column 'session' is empty"),
        (SESSIONS + "d,top,0.3,0\n", "row 9: column 'position' holds 'top'"),
        (SESSIONS + "d,1,high,0\n", "row 9: column 'score' holds 'high'"),
        (SESSIONS + "d,1,1e305,0\n", "row 9: the score is beyond"),
        (SESSIONS + "d,1,0.3,2\n", "row 9: column 'accepted' holds '2'"),
        (SESSIONS + "d,1,0.3,\n", "row 9: column 'accepted' is empty"),
    ],
)
def test_a_bad_log_is_named_with_the_place(log, cause):
    with pytest.raises(InputError, match=rf"log\.csv.*{cause}"):
        examine(log)


def test_the_command_recovers_the_curve_from_a_shuffled_session_log(tmp_path):
    curve = CURVES["s-shaped"]
    scores, accepted, reached = read_lists(curve, 20_000, np.random.default_rng(0))
    session, position = np.indices(scores.shape).reshape(2, -1)
    log = pl.DataFrame(
        {"session": session, "position": position, "score": scores.ravel(), "accepted": accepted.ravel()}
    )
    log.sample(fraction=1, shuffle=True, seed=0).write_parquet(tmp_path / "log.parquet")
    result = fit(tmp_path / "log.parquet", "-o", tmp_path / "model.json")
    assert f"{reached.sum():,} examined items in 20,000 sessions" in result.stdout
    model = ContinuationModel.load(tmp_path / "model.json")
    assert model == fit_continuation(scores[reached], accepted[reached])
    assert curve_error(model, curve) < 0.015


def test_readers_who_skip_items_are_reported():
    result = fit("-", input=SESSIONS + "c,3,0.5,1\nc,4,0.5,1\n")
    assert result.exit_code == 0
    assert "5 examined items" in result.stdout
    assert "1 of 3 sessions accept an item below" in result.stderr
    assert "nothing was saved" in result.stderr


@pytest.mark.parametrize(
    ("log", "output", "cause"),
    [
        (SESSIONS, "log.csv", "is an input"),
        (SESSIONS, "absent/model.json", "no folder"),
        ("score,continued\n1,1\n2,1\n", "model.json", "went on at every item"),
    ],
)
def test_a_failed_command_changes_no_file(tmp_path, log, output, cause):
    files = {"log.csv": log, "model.json": "old"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    result = fit(tmp_path / "log.csv", "-o", tmp_path / output)
    assert result.exit_code == 2
    assert cause in result.stderr
    assert {path.name: path.read_text() for path in tmp_path.iterdir()} == files


def test_the_example_log_is_what_its_script_prints(capsys):
    runpy.run_path(str(EXAMPLES / "simulate_sessions.py"))
    assert capsys.readouterr().out == (EXAMPLES / "sessions.csv").read_text()


def fits_soundly(read):
    """Whether the log was accepted. If so, its curve must be usable."""
    try:
        examined = read()
        model = fit_continuation(examined.scores, examined.continued)
    except InputError:
        return False
    assert 0 < model.probabilities[0] <= model.probabilities[-1] < 1
    return True


def test_fuzzed_bytes_give_a_model_or_an_input_error():
    rng = random.Random(0)
    pieces = [
        b"",
        b"1",
        b"-",
        b",",
        b";",
        b"\n",
        b"\r",
        b"\t",
        b'"',
        b"e308",
        b"nan",
        b"\xff",
        b"\0",
        b"score",
    ]
    accepted = 0
    for _ in range(FUZZ_ROUNDS):
        content = bytearray(SESSIONS.encode())
        for _ in range(rng.randint(1, 3)):
            start = rng.randrange(len(content))
            content[start : start + rng.randint(0, 3)] = rng.choice(pieces)
        accepted += fits_soundly(lambda content=content: examine(content))
    assert 0 < accepted < FUZZ_ROUNDS


KINDS = [
    st.booleans(),
    st.integers(-1, 2),
    st.floats(),
    st.text("01,.-e", max_size=3),
    st.binary(max_size=1),
    st.dates(),
    st.builds(timedelta, st.integers(0, 9)),
    st.lists(st.integers(0, 1), max_size=2),
    st.fixed_dictionaries({"x": st.booleans()}),
]


@pytest.mark.parametrize("column", HEADER.strip().split(","))
@given(cells=st.one_of([st.lists(kind | st.none(), min_size=3, max_size=3) for kind in KINDS]))
def test_fuzzed_column_types_give_a_model_or_an_input_error(column, cells):
    log = {"session": [1, 1, 2], "position": [1, 2, 1], "score": [3, 2, 1], "accepted": [1, 0, 0]}
    fits_soundly(lambda: find_examined(Table(pl.DataFrame(log | {column: cells}), "log.parquet")))
