"""How large input may be. Each limit lies far above real use, and is there to refuse a wrong file quickly."""

from seqdiv.errors import InputError

MAX_LIST_LENGTH = 10_000_000
MAX_DIMENSIONS = 65_536
MAX_LINE_BYTES = 16 * 2**20
MAX_COLUMNS = 16_384
MAX_TEXT_BYTES = 8 * 2**30
MAX_CELLS = 500_000_000

# A small file can stand for a huge table. These bound what a file may cost for its size.
MAX_EMPTY_CELLS = 20_000_000
MAX_REPEATS = 100
MAX_PACKING = 400  # a table of mostly zeros packs to about a 200th; one repeated byte to a 1,000th


def check_size(size: int, source: str) -> None:
    """Refuse more bytes than the limit."""
    if size > MAX_TEXT_BYTES:
        raise InputError(
            f"{source} is larger than the limit of {MAX_TEXT_BYTES // 2**30} GiB. "
            "Split it by group, or use a Parquet file."
        )


def check_packing(packed: int, unpacked: int, source: str, *, harmless: int = 20 * 2**20) -> None:
    """Refuse compressed data that swells far more than a real table does, and past a `harmless` size."""
    if unpacked > max(harmless, MAX_PACKING * packed):
        raise InputError(
            f"{source} unpacks to more than the limit of {MAX_PACKING} times its size. Check it for blank "
            "or repeated rows; if it is right, save it without compression."
        )


def check_columns(count: int, source: str) -> None:
    """Refuse more columns than the limit."""
    if count > MAX_COLUMNS:
        raise InputError(
            f"{source} has {count:,} columns; the limit is {MAX_COLUMNS:,}. "
            "It needs a row for each item, with the same columns in each and any vector in a single one."
        )


def cells_fit(rows: int, columns: int, filled: int) -> bool:
    """Whether a table is within the limits, if at most `filled` of its cells hold something."""
    return rows * columns <= min(MAX_CELLS, filled + MAX_EMPTY_CELLS)


def check_cells(rows: int, columns: int, filled: int, source: str) -> None:
    """Refuse a table unless `cells_fit`. Call it before the table is built."""
    if cells_fit(rows, columns, filled):
        return
    shape = f"{source} spans {rows:,} rows by {columns:,} columns"
    if rows * columns > filled + MAX_EMPTY_CELLS:
        raise InputError(
            f"{shape}, mostly empty; the limit is {MAX_EMPTY_CELLS:,} empty cells. "
            "Delete blank rows, unused columns and stray cells far from the table."
        )
    raise InputError(f"{shape}; the limit is {MAX_CELLS:,} cells in all. Split it by group.")


def check_repeats(rows: int, repeated: int, source: str) -> None:
    """Refuse to take lists apart into `rows` if far more cells are `repeated` beside their items."""
    if repeated > MAX_EMPTY_CELLS + MAX_REPEATS * rows:
        raise InputError(
            f"{source} would repeat {repeated:,} cells beside the {rows:,} items of its lists; the limit "
            f"is {MAX_REPEATS} for each item. Delete the columns that are not needed."
        )
