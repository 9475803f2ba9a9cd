"""How large input may be. Each limit lies far above real use, and is there to refuse a wrong file quickly."""

MAX_LIST_LENGTH = 10_000_000
MAX_DIMENSIONS = 65_536
MAX_LINE_BYTES = 16 * 2**20
MAX_COLUMNS = 16_384
MAX_TEXT_BYTES = 8 * 2**30
MAX_SHEET_CELLS = 200_000_000
