"""Files as other programs export them."""

import json
import uuid

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from tests.cli.running import rows_of, run

ITEMS = "id,genres\na,x\nb,x\nc,y\nold,x\n"


@pytest.fixture(autouse=True)
def write(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "items.csv").write_text(ITEMS)
    return lambda name, text: (tmp_path / name).write_text(text)


def cells(column, *arguments, stdin=None):
    return [row[column] for row in rows_of("rank", *arguments, stdin=stdin)]


def test_one_line_names_the_columns_if_any_was_guessed():
    result = run("rank", "-", stdin="id,topic,score,tags\n1,sport,0.9,x\n2,sport,0.8,y\n")
    [line] = result.stderr.splitlines()
    assert "group 'topic', id 'id', score 'score', categories 'tags'" in line
    assert "--group '' for one list" in line


@pytest.mark.parametrize("users", [[1], [1, 2]])
def test_what_als_writes(users):
    recommendations = [
        {"movieId": id, "rating": rating} for id, rating in zip("abc", [5, 4.9, 4.8], strict=True)
    ]
    lines = "".join(json.dumps({"userId": user, "recommendations": recommendations}) + "\n" for user in users)
    rows = rows_of("rank", "-", "--items", "items.csv", "-k", 2, stdin=lines)
    assert [(row["userId"], row["movieId"]) for row in rows] == [
        (str(user), id) for user in users for id in "ac"
    ]


def test_files_without_a_header_are_told_the_flags_that_read_them(write):
    write("ratings.dat", "1::a::5::0\n1::c::3::0\n")
    write("movies.dat", "a::Alpha, The (1990)::Drama|War\nc::Gamma (1991)::Comedy|Drama|War\n")
    arguments = ["ratings.dat", "--items", "movies.dat"]
    for flag, names in ("--columns", "user,id,score,time"), ("--item-columns", "id,title,genres"):
        assert f"in order with {flag}." in run("rank", *arguments).stderr
        arguments += [flag, names]
    assert cells("gain", *arguments, "--objective", "coverage") == ["2.0", "1.0"]


def test_a_repeated_flag_names_several_columns():
    text = "user,day,id,score,genre,brand\nu,1,a,3,x,p\nu,1,b,2,x,q\nu,2,a,1,y,q\n"
    flags = "--group user --group day --categories genre --categories brand --objective coverage"
    assert cells("gain", "-", *flags.split(), stdin=text) == ["2.0", "1.0", "2.0"]


def test_the_old_flags_for_embeddings():
    text = "id,score,v\na,3,1 0\nb,2.9,1 0\nc,2.8,0 1\n"
    for flag in "--embedding", "--embedding-column":
        assert cells("id", "-", flag, "v", "-k", 2, stdin=text) == ["a", "c"]


def test_uuids_come_back_as_they_went_in(write):
    ids = [uuid.UUID(int=171), uuid.UUID(int=2)]
    table = pa.table({"id": pa.array([id.bytes for id in ids], pa.uuid()), "score": [2, 1]})
    pq.write_table(table, "in.parquet", store_schema=False)
    write("items.csv", f"id,genres\n{str(ids[0]).upper()},x\n{ids[1]},y\n")
    assert cells("id", "in.parquet", "--items", "items.csv") == list(map(str, ids))
    run("rank", "in.parquet", "--items", "items.csv", "-o", "out.parquet")
    assert pq.read_table("out.parquet")["id"].to_pylist() == ids


@pytest.mark.parametrize("lists", ["[{'id': u, 'score': 1}] recs", "[u] id, [1] score"])
def test_uuids_in_a_list_for_each_user(lists):
    id = str(uuid.UUID(int=171))
    query = f"select 'ann' as user, {lists} from (select '{id}'::uuid u)"
    pytest.importorskip("duckdb").sql(query).write_parquet("in.parquet")
    assert cells("id", "in.parquet", "--categories", "") == [id]


def test_types_that_polars_lacks_pass_through_as_text(capfd):
    duckdb = pytest.importorskip("duckdb")
    duckdb.sql("select 1 id, 1 score, 'x' tags, interval '1 day 90 seconds' runtime").write_parquet(
        "in.parquet"
    )
    assert cells("runtime", "in.parquet") == ["P0M1DT90S"]
    pq.write_table(
        pa.table({"score": [1], "tags": ["x"], "big": pa.array([7], pa.decimal256(50))}), "in.parquet"
    )
    assert cells("big", "in.parquet") == ["7"]
    assert "panicked" not in capfd.readouterr().err


@pytest.mark.parametrize("flags", [[], ["--escape-formulas"], ["--format", "jsonl"]])
def test_a_column_named_like_a_pattern(flags):
    result = run("rank", "-", "--score", "^s$", *flags, stdin="id,^s$,tags,^.*$\na,1,x,p\nb,2,y,q\n")
    assert "^.*$" in result.stdout
    assert result.stdout.index("q") < result.stdout.index("p")


def test_a_line_break_in_a_cell_comes_back_as_it_went_in():
    assert (
        b'"one\r\ntwo"'
        in run("rank", "-", stdin=b'id,score,tags,text\r\na,1,x,"one\r\ntwo"\r\n').stdout_bytes
    )


@pytest.mark.parametrize("name", ["position", "pos", "display_position"])
def test_evaluate_measures_the_order_of_a_position_column(name):
    shuffled = f"id,{name},score,genres\nc,3,0.1,z\na,1,0.9,x\nb,2,0.8,y\n"
    in_order = "id,score,genres\na,0.9,x\nb,0.8,y\nc,0.1,z\n"
    assert rows_of("evaluate", "-", stdin=shuffled) == rows_of("evaluate", "-", stdin=in_order)
    assert rows_of("evaluate", "-", "--rank", "", stdin=shuffled) != rows_of("evaluate", "-", stdin=in_order)


@pytest.mark.parametrize("mask", ["-1e9", "-3.4028235e38", "-1.7976931348623157e308"])
def test_a_stand_in_mask_is_a_mask_with_a_note(mask):
    text = "id,score,genres\na,0.95,x\nb,0.94,x\nc,0.93,y\nd,0.02,z\ne,0.01,w\nmasked,{},x\n"
    assert cells("id", "-", "-k", 3, stdin=text.format(mask)) == ["a", "c", "b"]
    [line] = run("rank", "-", stdin=text.format(mask)).stderr.splitlines()
    assert line.startswith("seqdiv: the score in standard input, row 7,")
    assert run("rank", "-", stdin=text.format("-inf")).stderr == ""


@pytest.mark.parametrize("command", ["rank", "evaluate"])
def test_a_lone_score_gets_one_note(command):
    text = (
        "id,score,genres\n" + "".join(f"{number},0.{90 - number},x\n" for number in range(9)) + "z,-999,y\n"
    )
    [line] = run(command, "-", stdin=text).stderr.splitlines()
    assert "row 11" in line
    assert "score_range" in line.replace("-", "_")
    assert run(command, "-", "--score-range", "0,1", stdin=text).stderr == ""


def test_a_log_of_satisfied_readers():
    result = run("fit", "-", stdin="score,continued\n" + "0.1,1\n0.9,0\n" * 30)
    assert result.exit_code == 2
    assert all(words in result.stderr for words in ["satisfied", "does not fit", "--objective distinct"])
    assert "negate" not in result.stderr
