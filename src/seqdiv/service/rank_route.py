"""`POST /v1/rank`: the arguments of `rerank` from JSON, the server's defaults and its catalogue."""

from dataclasses import replace
from typing import Any

import numpy as np
from msgspec import Struct
from msgspec.structs import asdict

from seqdiv.core import methods
from seqdiv.core.options import Options
from seqdiv.core.rules import Rule
from seqdiv.errors import InputError
from seqdiv.records.field_rules import rule_from_json
from seqdiv.records.fields import Fields, bare
from seqdiv.records.hits import FieldNames, Hits
from seqdiv.records.rerank import rerank
from seqdiv.service.loaded_items import LoadedItems, ValueOfRow
from seqdiv.service.messages import LONGEST_NAME, RankAnswer, RankedItem, RankRequest, Record
from seqdiv.service.rank_by_id import rank_by_id
from seqdiv.service.request_limits import check_vectors, check_work, require_within
from seqdiv.service.settings import Settings

_FEATURES = "embedding", "categories", "text"
_LINEAR_METHODS = "auto", "mmr", "relevance"
_SHORT_PAIRS = 10_000  # a few milliseconds at most


def short_answer(request: RankRequest, settings: Settings) -> RankAnswer | None:
    """The answer, if it takes so little work that a thread would cost more."""
    size = len(request.items)
    if size > settings.max_items or request.rules or not settings.catalogue:
        return None
    arguments = _arguments(request, settings)
    picks = min(size, arguments.get("k", size)) + len(arguments.get("seen", ()))
    is_linear = not arguments.get("rules") and arguments.get("method", "auto") in _LINEAR_METHODS
    return _by_id(request, arguments, settings) if is_linear and size * (picks + 10) <= _SHORT_PAIRS else None


def rank_answer(request: RankRequest, settings: Settings) -> RankAnswer:
    items, arguments = request.items, _arguments(request, settings)
    seen, pinned = arguments.get("seen", []), arguments.get("pinned", [])
    for name, listed in ("items", items), ("seen items", seen), ("pinned items", pinned):
        require_within(len(listed), settings.max_items, name, "Send fewer.")
    compared = min(len(seen), arguments.get("window") or len(seen))
    check_work(len(items), arguments.get("k"), compared, len(pinned))
    if answer := _by_id(request, arguments, settings):
        return answer
    check_vectors(Fields(items + [each for each in seen if type(each) is dict]), request.embedding)
    if settings.catalogue and items:
        arguments |= _joined(settings.catalogue, items, arguments)
    arguments.setdefault("use_order", False)
    page = rerank(items, **arguments)
    ids = Hits(items, FieldNames(id=arguments.get("id")), (), Options.checked()).values("id")
    return _answer(ids, page)


def _by_id(request: RankRequest, arguments: dict[str, Any], settings: Settings) -> RankAnswer | None:
    found = settings.catalogue and rank_by_id(settings.catalogue, request.items, arguments)
    return _answer(*found) if found else None


def _answer(ids: list[Any], ranked: Any) -> RankAnswer:
    indices = ranked.indices.tolist()
    chosen = map(ids.__getitem__, indices)
    items = map(RankedItem, indices, chosen, ranked.reach.tolist(), ranked.gains.tolist())
    return RankAnswer(list(items), list(ranked.broken))


def _given(message: Struct) -> dict[str, Any]:
    return {name: value for name, value in asdict(message).items() if value is not None and name != "items"}


def _arguments(request: RankRequest, settings: Settings) -> dict[str, Any]:
    """What the request says, over the server's defaults."""
    given = _given(request)
    arguments = settings.defaults | given
    if "rules" in given:
        arguments["rules"] = [_rule(described) for described in given["rules"]]
    if "method" in given:
        arguments["method"] = _method(given["method"])
        method = methods.find_method(arguments["method"])
        if "diversity" not in given and not (method.stretches or method.weighs):
            arguments.pop("diversity", None)
    if given.get("model") is False:
        del arguments["model"]
    elif "model" in given and "model" not in settings.defaults:
        raise InputError("model is true, but the server was started without --model.")
    elif "model" in given:
        arguments["model"] = settings.defaults["model"]
    return arguments


def _rule(described: Record) -> Rule:
    rule = rule_from_json(described)
    require_within(len(rule.column or ""), LONGEST_NAME, "characters in a field's name", "Shorten it.")
    return rule


def _method(given: Any) -> Any:
    if isinstance(given, str):
        return given
    kind = {"BestTau": methods.BestTau, "Explore": methods.Explore}[type(given).__name__]
    return kind(**_given(given))


def _joined(catalogue: LoadedItems, items: list[Record], arguments: dict[str, Any]) -> dict[str, Any]:
    """Arguments that read from the catalogue whatever the items do not bring themselves."""
    first, fields = Fields(items[:1]), Fields(items)
    are_described = any(arguments.get(role) or next(first.usual(role), None) for role in _FEATURES)
    rules = arguments.get("rules", [])
    lacking = [rule.column is not None and fields.named(rule.column) is None for rule in rules]
    if are_described and not any(lacking):
        return {}
    spelled = {bare(name): name for name in items[0]}
    key = arguments.get("id") or next((spelled[name] for name in catalogue.id_names if name in spelled), "id")

    def row_of(record: Record) -> int | None:
        item_id = record.get(key)
        return catalogue.row_of.get(item_id) if type(item_id) in (str, int) else None

    def field(value_of_row: ValueOfRow) -> Any:
        return lambda record: None if (row := row_of(record)) is None else value_of_row(row)

    joined: dict[str, Any] = {"id": key, "rules": list(rules)}
    for position in np.flatnonzero(lacking):
        rule = rules[position]
        joined["rules"][position] = replace(rule, **{rule._values_field: field(catalogue.rule_field(rule))})
    joined["seen"] = [each if type(each) is dict else {key: each} for each in arguments.get("seen", [])]
    if are_described:
        return joined
    rows = list(map(row_of, items))
    if None in rows and not catalogue.keeps_unknown:
        at = rows.index(None)
        raise InputError(
            f"items[{at}] has the {key} {items[at].get(key)!r:.40}, which is not in the catalogue. Leave it "
            "out, or start the server with --missing-items keep."
        )
    joined |= {role: field(value) for role, value in catalogue.fields.items() if role not in arguments}
    return joined | {"metric": arguments.get("metric", catalogue.metric)}
