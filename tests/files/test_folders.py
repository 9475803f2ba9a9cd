"""A folder of parts, Hive partitions or a pattern is one table."""

import polars as pl
import pytest

from seqdiv import InputError
from seqdiv.files.reading import read_table
from seqdiv.files.writing import output_format, write_table

FRAME = pl.DataFrame({"id": [f"i{number}" for number in range(12)], "user": ["a b"] * 6 + ["007"] * 6})


@pytest.mark.parametrize("ending", ["parquet", "csv", "jsonl", "csv.gz"])
@pytest.mark.parametrize("pattern", ["", "part-*", "**/*"])
def test_parts_in_the_order_of_their_numbers(tmp_path, ending, pattern):
    for number in range(12):
        path = tmp_path / f"part-{number}.{ending}"
        write_table(FRAME[number], path, output_format(path))
    for clutter in "_SUCCESS", ".part-0.crc":
        (tmp_path / clutter).write_text("not a table")
    (tmp_path / f"part-12.{ending}").touch()
    table = read_table(tmp_path / pattern)
    assert table.frame.equals(FRAME)
    assert table.place(11).endswith(f" of {tmp_path}/part-11.{ending}")


@pytest.mark.parametrize("pattern", ["", "*/*/*.parquet", "day=*"])
def test_hive_partitions_become_columns(tmp_path, pattern):
    for folder, rows in ("day=1/user=a%20b", FRAME[:6]), ("day=2/user=007", FRAME[6:]):
        (tmp_path / folder).mkdir(parents=True)
        rows.drop("user").write_parquet(tmp_path / folder / "0.parquet")
    frame = read_table(tmp_path / pattern).frame
    assert frame.drop("day").equals(FRAME)
    assert frame["day"].to_list() == ["1"] * 6 + ["2"] * 6


def test_what_is_passed_over_is_told(tmp_path):
    FRAME.write_csv(tmp_path / "a.csv")
    (tmp_path / "README.md").write_text("Exported on Monday")
    (tmp_path / "again").symlink_to(tmp_path)
    table = read_table(tmp_path)
    assert table.frame.equals(FRAME)
    assert "passed over 'README.md'" in table.notes[0]


def test_a_folder_that_is_not_one_table(tmp_path):
    with pytest.raises(InputError, match="no file there holds a table"):
        read_table(tmp_path / "*.csv")
    FRAME.write_csv(tmp_path / "a.csv")
    FRAME.drop("user").write_csv(tmp_path / "b.csv")
    with pytest.raises(InputError, match=r"is not one table: .*b\.csv has 'id'"):
        read_table(tmp_path)
    (tmp_path / "_delta_log").mkdir()
    with pytest.raises(InputError, match="may hold deleted rows"):
        read_table(tmp_path)
