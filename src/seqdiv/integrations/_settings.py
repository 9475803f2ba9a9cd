"""The options that the retrieval adapters share, and their check."""

from collections.abc import Mapping, Sequence
from copy import copy
from typing import Any, TypeVar

from seqdiv.checks import choice, is_sequence
from seqdiv.core.methods import METHODS
from seqdiv.core.options import Continuation, Options
from seqdiv.core.rules import MinScore
from seqdiv.errors import InputError
from seqdiv.integrations._rules import check_rules
from seqdiv.items.embeddings import METRICS

# What other libraries' re-rankers call an option, and what to write here.
_OUR_NAMES = {
    "top_k": "k=",
    "top_n": "k=",
    "similarity_top_k": "k=",
    "fetch_k": "the retriever's own setting for how many hits to fetch, and k= for how many to keep",
    "lambda_mult": "diversity=, which runs the other way: 1 - lambda_mult",
    "lambda_threshold": "diversity=, which runs the other way: 1 - lambda_threshold",
    "mmr_threshold": "diversity=, which runs the other way: 1 - mmr_threshold",
}


class Settings:
    """The options of every adapter. Those up to `lower_is_better` are the ones of `seqdiv.rank`."""

    k: int | None = None
    objective: str | None = None
    """Unset means "distinct", or "sum" for a method such as "mmr" that cannot aim at that."""
    method: str = "auto"
    continuation: Continuation | None = None
    score_range: tuple[float, float] | None = None
    diversity: float | None = None
    lower_is_better: bool | None = None
    """Whether the hits' own scores are distances. While it is unset, rising scores are refused."""
    rules: Sequence[Any] = ()
    """Rules that name metadata keys in place of values. `Place` takes a hit's id."""
    pin_top: bool = True
    """Keep the most relevant hit in first place."""
    use_order: bool | None = None
    """Ignore any scores, and let relevance fall evenly from 1 for the first hit to 0 for the last."""
    use_text: bool = False
    """Compare the hits by their wording, so that no vectors are needed."""
    metric: str = "cosine"
    """How vectors are compared, as in `seqdiv.Embeddings`."""
    subtract_mean: bool = False
    """Compare hits without the direction that they share for matching the query."""
    seen: Sequence[Any] = ()
    """Hits that were shown before, or their ids. They count as earlier hits and are not returned."""
    sub_queries: Sequence[Any] = ()
    """Texts or vectors. With them, the hits are chosen to cover the sub-queries, not to differ."""


SomeSettings = TypeVar("SomeSettings", bound=Settings)


def with_changes(settings: SomeSettings, **changes: Any) -> SomeSettings:
    """The settings with those of the changes that are not None."""
    changes = {name: value for name, value in changes.items() if value is not None}
    if not changes:
        return settings
    changed = copy(settings)
    for name, value in changes.items():
        setattr(changed, name, value)
    check(changed)
    return changed


def rank_options(settings: Settings) -> dict[str, Any]:
    """The settings that go to `seqdiv.rank` whatever the hits are."""
    options = {name: getattr(settings, name) for name in ("k", "method", "score_range", "diversity")}
    return {**options, "continuation": settings.continuation, "objective": _objective(settings)}


def _objective(settings: Settings) -> str:
    if len(settings.sub_queries):
        return "coverage"
    method = METHODS.get(settings.method) if isinstance(settings.method, str) else None
    return settings.objective or ("sum" if method and "distinct" not in method.objectives else "distinct")


def refuse_foreign_names(options: Mapping[str, Any]) -> None:
    """Answer another library's name for an option with ours."""
    for name in options:
        if name in _OUR_NAMES:
            raise InputError(f"There is no option {name}. Use {_OUR_NAMES[name]}.")


def check_lists(options: Mapping[str, Any]) -> None:
    for name in ("rules", "seen", "sub_queries"):
        if not is_sequence(value := options.get(name, ())):
            raise InputError(f"{name} must be a list; got {value!r:.40}.")


def check(settings: Settings) -> None:
    """Refuse bad options when the pipeline is built, not at its first query."""
    check_lists(vars(settings))
    if settings.method == "dum" or (settings.objective == "coverage" and not len(settings.sub_queries)):
        raise InputError(
            'objective="coverage" and method="dum" need categories, and the adapters compare embeddings. '
            "Leave the option out, or call seqdiv.rank with Categories."
        )
    Options.checked(**rank_options(settings), lower_is_better=settings.lower_is_better, rules=settings.rules)
    check_rules(settings.rules, by_aspects=len(settings.sub_queries) > 0)
    for name in ("pin_top", "use_order", "use_text", "subtract_mean"):
        if (value := getattr(settings, name)) not in (None, True, False):
            raise InputError(f"{name} must be True or False; got {value!r:.40}.")
    choice(settings.metric, "metric", METRICS)
    if settings.use_text and (settings.metric != "cosine" or settings.subtract_mean):
        raise InputError("metric and subtract_mean are for vectors. Leave them out with use_text=True.")
    if settings.subtract_mean and settings.metric != "cosine":
        raise InputError(f"subtract_mean has no use with metric={settings.metric!r}. Leave it out.")
    if settings.use_order and any(isinstance(rule, MinScore) for rule in settings.rules):
        raise InputError("MinScore needs the scores, which use_order=True ignores. Leave one of the two out.")
