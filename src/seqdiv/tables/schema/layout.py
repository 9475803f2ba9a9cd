"""Choose every column that ranking needs, and say which were guessed. Names alone are enough for that."""

from collections.abc import Sequence
from dataclasses import dataclass

from seqdiv.core.options import Options
from seqdiv.core.rules import MinScore
from seqdiv.errors import InputError, warn
from seqdiv.files.names import plain
from seqdiv.files.table import Table, listed, quoted
from seqdiv.spelling import option
from seqdiv.tables.cells.numbers import holds_fractions, may_hold_numbers
from seqdiv.tables.ids.keys import can_be_keys
from seqdiv.tables.schema.columns import (
    Columns,
    find_column,
    header_advice,
    need_column,
    no_column,
    only_one,
    plausible,
    several_columns,
    spelled_columns,
)
from seqdiv.tables.schema.feature_columns import Source, feature_sources, rule_sources, wording_source
from seqdiv.tables.schema.join_columns import join_columns
from seqdiv.tables.schema.usual_names import ROLES, USUAL_NAMES
from seqdiv.tables.shapes.nesting import Nesting


@dataclass(frozen=True)
class Layout:
    """The columns in use. Without `groups` the table is one list; without an `id`, nothing can be joined.

    Attributes:
        score: None if the lists have only an order: that of the column `rank`, or else of their rows.
        wording: Text that is not among the `sources`, and against which their embeddings can be checked.
        sources: Where each kind of feature is.
        rules: Where each column is that a rule names.
    """

    groups: tuple[str, ...]
    id: str | None
    score: str | None
    item_id: str | None
    sources: tuple[Source, ...]
    aspect_weights: tuple[str, ...]
    rules: dict[str, Source]
    rank: str | None = None
    wording: Source | None = None

    def describing(self) -> list[str]:
        """The lists' own columns that describe an item: its features, and what the rules go by."""
        sources = filter(None, (*self.sources, self.wording, *self.rules.values()))
        return list(dict.fromkeys(name for one in sources if not one.in_items for name in one.columns))

    def read_in(self, *, items: bool) -> list[str]:
        """The columns of the item table, or else of the lists, that are read for more than keys."""
        sources = filter(None, (*self.sources, self.wording, *self.rules.values()))
        columns = [column for source in sources if source.in_items == items for column in source.columns]
        return columns if items else [*filter(None, (self.score, self.rank)), *self.aspect_weights, *columns]


def find_layout(
    table: Table,
    names: Columns,
    options: Options,
    items: Table | None = None,
    nesting: Nesting | None = None,
    *,
    has_vectors: bool = False,
) -> Layout:
    """Find the columns of the lists and of the item table.

    Raises:
        InputError: A column is missing, or two could be meant.
    """
    if names.item_id and items is None:
        raise InputError(
            f"{option('item_id')} names a column of the item table, so it needs {option('items')}."
        )
    rules = rule_sources(table, items, options.rules)
    named = [name for name in names.given() if name != names.item_id or name == names.id]
    taken = {plain(column) for name in named for column in spelled_columns(table, name)}
    # What a rule goes by, such as a topic or an author's username, tells items of one list apart.
    taken |= {plain(source.columns[0]) for source in rules.values()} - {"id", "score"}
    free = [column for column in table.frame.columns if plain(column) not in taken]
    inner = [column for column in free if nesting is None or column in nesting.inner]
    outer = [column for column in free if nesting is None or column not in nesting.inner]

    listed_ids = nesting.id if nesting else None
    scores = [column for column in inner if column != listed_ids and _may_be_the_score(table, column)]
    score = None if names.score == "" else find_column(table, "score", names.score, among=scores)
    rank = None if score else _rank_column(table, names, options, [one for one in inner if one != listed_ids])
    outer = [column for column in outer if nesting is not None or _may_be_the_group(table, column)]
    groups = _groups(table, names, outer, nesting)
    inner = [column for column in inner if column not in (score, rank, *groups)]
    id, item_id = _ids(table, items, names, inner, groups, nesting)
    used = [*groups, id, score, item_id, *named]
    sources = feature_sources(table, items, names, options, has_vectors, used)
    are_vectors = [source.role for source in sources] + ["embedding"] * has_vectors == ["embedding"]
    wording = wording_source(table, items, names, used) if are_vectors else None
    weights = several_columns(table, "aspect_weights", names.named("aspect_weights"))
    layout = Layout(groups, id, score, item_id, sources, weights, rules, rank, wording)
    _note_guesses(layout, table, items, names, {"group": outer, "id": inner, "score": scores})
    if score is None and names.score is None:
        order = f"the order in {quoted(rank)}" if rank else "the order of their items"
        warn(
            f"{table.source} has no scores, so the lists are ranked by {order}, best first. "
            f"If a column holds scores, name it with {option('score')}."
        )
    return layout


def _may_be_the_score(table: Table, column: str) -> bool:
    """A doubtful name, such as `age_rating`, counts only over numbers."""
    role = ROLES["score"]
    if column == "_score" and len(table.frame) and not table.column(column).count():
        return False  # a search that was sorted by a field
    return role.is_usual(column) or (role.is_possible(column) and may_hold_numbers(table.column(column)))


def _rank_column(table: Table, names: Columns, options: Options, free: list[str]) -> str | None:
    """For a table without scores, the column with each row's place, or None for the order of the rows.

    Raises:
        InputError: The options need scores, or a column with an unknown name may hold them.
    """
    ranks = [
        column
        for column in plausible(free, ROLES["rank"])
        if may_hold_numbers(table.column(column)) and not holds_fractions(table.column(column))
    ]
    ranks = list(filter(ROLES["rank"].is_sure, ranks)) or ranks
    if names.score is None and len(ranks) != 1 and not table.is_ordered:
        keys = [column for role in ("id", "group") for column in plausible(free, ROLES[role])]
        doubts = ranks or [one for one in free if one not in keys and holds_fractions(table.column(one))]
        if doubts or header_advice(table) or table.frame.is_empty():
            error = no_column(table, "score", USUAL_NAMES["score"])
            raise InputError(f"{error} To go by the order of the rows, give {option('score', '')}.")
    needs_scores = options.score_range or any(isinstance(rule, MinScore) for rule in options.rules)
    if needs_scores or not isinstance(options.continuation, tuple | None):
        raise InputError(
            f"{table.source} has no scores, which a least score, {option('score_range')} and a given or "
            f"fitted continuation need. Name their column with {option('score')}."
        )
    return ranks[0] if len(ranks) == 1 else None


def _may_be_the_group(table: Table, column: str) -> bool:
    """A doubtful name, such as `question` or `email`, does not count where each row has its own."""
    role = ROLES["group"]
    if role.is_usual(column) or not role.is_possible(column):
        return role.is_usual(column)
    return len(table.frame) < 2 or plain(column).endswith("id") or not _is_unique(table, [column])


def _groups(table: Table, names: Columns, outer: list[str], nesting: Nesting | None) -> tuple[str, ...]:
    if names.group is not None:
        renamed = nesting.outer if nesting else {}
        return several_columns(table, "group", [renamed.get(name, name) for name in names.named("group")])
    column = find_column(table, "group", among=outer)
    if column is None and nesting is not None:
        if not outer and nesting.owners is None:  # Spark has no row numbers to part the lists by
            raise no_column(table, "group", USUAL_NAMES["group"])
        filled = [column for column in outer if table.frame.is_empty() or table.column(column).count()]
        is_one_list = nesting.owners is not None and len(filled) > 1 and not nesting.owners.any()
        column = "list" if "list" in filled else None if is_one_list else only_one(table, "group", filled)
    return (column,) if column else ()


def _ids(
    table: Table,
    items: Table | None,
    names: Columns,
    free: list[str],
    groups: Sequence[str],
    nesting: Nesting | None,
) -> tuple[str | None, str | None]:
    if nesting is not None and not names.id:
        is_beside_scores = len(nesting.inner) == 2 and len(free) == 1 and not table.derived
        if column := nesting.id or (free[0] if is_beside_scores else None):
            return _ids(table, items, Columns(id=column, item_id=names.item_id), free, groups, None)
    if items is not None:
        return join_columns(table, items, names, free, groups)
    found = plausible(free, ROLES["id"])
    if names.id or (names.id is None and any(map(ROLES["id"].is_sure, found))):
        return need_column(table, "id", names.id, among=free), None
    # Nothing depends on an id yet, so a doubtful one is taken only if it cannot get in the way.
    fitting = [column for column in found if names.id is None and _is_unique(table, [*groups, column])]
    return (fitting[0] if len(fitting) == 1 else None), None


def _is_unique(table: Table, columns: Sequence[str]) -> bool:
    cells = [table.column(column).alias(str(number)) for number, column in enumerate(columns)]
    if not all(map(can_be_keys, cells)) or cells[-1].has_nulls():
        return False
    return not cells[0].to_frame().hstack(cells[1:]).is_duplicated().any()


def _note_guesses(
    layout: Layout, table: Table, items: Table | None, names: Columns, searched: dict[str, list[str]]
) -> None:
    """One note names all the columns, if any had a doubtful name or was chosen over another."""
    chosen = {"group": layout.groups}
    chosen |= {role: (column,) for role, column in (("id", layout.id), ("score", layout.score)) if column}
    chosen |= {source.role: source.columns for source in layout.sources}
    guessed = [
        role
        for role, columns in chosen.items()
        if columns
        and getattr(names, role) is None
        and (not ROLES[role].is_sure(columns[0]) or len(plausible(searched.get(role, []), ROLES[role])) > 1)
    ]
    if items is not None and layout.item_id and plain(layout.item_id) != plain(layout.id or ""):
        chosen["item_id"] = (layout.item_id,)
        if not names.item_id and plausible(items.frame.columns, ROLES["id"]) != [layout.item_id]:
            guessed.append("item_id")
    if guessed:
        used = ", ".join(
            f"{role.replace('_', ' ')} {listed(columns)}" for role, columns in chosen.items() if columns
        )
        one_list = f" ({option('group', '')} for one list)" if "group" in guessed else ""
        remedy = " or ".join(option(role) + one_list * (role == "group") for role in guessed)
        warn(f"{table.source}: using {used}. If that is wrong, give {remedy}.")
