"""The options that the retrieval adapters share: their check, and their form in a saved pipeline."""

from collections.abc import Mapping, Sequence, Set
from copy import copy, deepcopy
from typing import Any, TypeVar

import numpy as np
from pydantic import BaseModel, ConfigDict, field_serializer
from pydantic.json_schema import SkipJsonSchema

from seqdiv.checks import choice, is_sequence
from seqdiv.core.methods import TOPIC_OBJECTIVES
from seqdiv.core.options import Continuation, Options
from seqdiv.core.ranker_model import RankerModel, checked_model
from seqdiv.core.rules import AtLeast, AtMost, Budget, MinDistance, MinScore, Rule
from seqdiv.errors import InputError
from seqdiv.fitting.continuation import ContinuationModel
from seqdiv.integrations._fusion import for_aspects
from seqdiv.items.embeddings import METRICS
from seqdiv.records.field_rules import rule_from_json, rule_to_json

BROKEN_KEY = "broken_rules"
"""Where a returned hit's metadata lists the rules that its page breaks."""

_LISTS = "rules", "seen", "sub_queries"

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
    """The options of every adapter. Those up to `rules` are the ones of `seqdiv.rerank`."""

    k: int | None = None
    objective: str | None = None
    """Unset means "distinct", unless the method or a window brings another."""
    method: str = "auto"
    continuation: Continuation | None = None
    score_range: tuple[float, float] | None = None
    diversity: float | None = None
    window: int | None = None
    model: SkipJsonSchema[RankerModel] | None = None
    seed: int = 0
    lower_is_better: bool | None = None
    """Whether the hits' own scores are distances. While it is unset, rising scores are refused."""
    rules: Sequence[Any] = ()
    """Rules with a metadata key, a path, an attribute or a function in place of values."""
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
    seen: Sequence[Any] | Set[Any] = ()
    """Hits that were shown before, or their ids, oldest first. They are not returned."""
    sub_queries: Sequence[Any] = ()
    """Texts or vectors. With them, the hits are chosen to cover the sub-queries, not to differ."""


NAMES = tuple(Settings.__annotations__)


class SettingsModel(BaseModel, Settings):
    """The options as a pydantic model, which LangChain's and LlamaIndex's components are.

    It checks its options when it is made, and takes back whatever it dumps.
    """

    model_config = ConfigDict(arbitrary_types_allowed=True)

    def __init__(self, **options: Any) -> None:
        refuse_foreign_names(options)
        options = restored(options)
        _check_lists(options)
        checked_model(options.get("model"))  # before pydantic, whose message would not name the remedy
        super().__init__(**options)
        check(self)

    @field_serializer("continuation", "model", "rules", "sub_queries", check_fields=False)
    def _as_plain(self, value: Any) -> Any:
        return plain(value)


def arguments_of(settings: Settings) -> dict[str, Any]:
    """Each option's value, by name."""
    return {name: getattr(settings, name) for name in NAMES}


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


def refuse_foreign_names(options: Mapping[str, Any]) -> None:
    """Answer another library's name for an option with ours."""
    for name in options:
        if name in _OUR_NAMES:
            raise InputError(f"There is no option {name}. Use {_OUR_NAMES[name]}.")


def check(settings: Settings) -> None:
    """Refuse bad options when the pipeline is built, not at its first query."""
    arguments = arguments_of(settings)
    _check_lists(arguments)
    by_aspects = len(settings.sub_queries) > 0
    if settings.method == "dum" or (settings.objective in TOPIC_OBJECTIVES and not by_aspects):
        raise InputError(
            'The objectives "coverage" and "shares" and the method "dum" need categories, and the adapters '
            "compare embeddings. Leave the option out, or call seqdiv.rerank with categories=."
        )
    if by_aspects and settings.model is not None:
        raise InputError(
            "A model ranks hits for one query, and sub_queries replaces that ranking. Leave one of them out."
        )
    options = Options.among(for_aspects(arguments) if by_aspects else arguments)
    _check_rules(options.rules, by_aspects)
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


def _check_lists(options: Mapping[str, Any]) -> None:
    for name in _LISTS:
        if not is_sequence(value := options.get(name, ())):
            raise InputError(f"{name} must be a list; got {value!r:.40}.")


def _check_rules(rules: Sequence[Rule], by_aspects: bool) -> None:
    """Refuse rules that cannot fit every query's hits."""
    for position, rule in enumerate(rules):
        if isinstance(rule, AtMost | AtLeast | Budget) and rule.field is None:
            raise InputError(
                f"rules[{position}] holds values, but each query has other hits. Name the metadata key "
                'that holds them, as in AtMost(2, per="source"), or give a function of a hit.'
            )
        if isinstance(rule, MinDistance) and by_aspects:
            raise InputError(
                f"rules[{position}] is MinDistance, but with sub-queries the hits are not compared with "
                "each other. Apply it in a step of its own."
            )


def plain(value: Any) -> Any:
    """`value` in lists, dicts, numbers and text. What has no such form, such as a function, is left."""
    if isinstance(value, ContinuationModel):
        return {"scores": list(value.scores), "probabilities": list(value.probabilities)}
    if isinstance(value, RankerModel):
        return deepcopy(value._saved)
    if isinstance(value, Rule):
        return rule_to_json(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [plain(each) for each in value] if isinstance(value, list | tuple | set | frozenset) else value


def restored(options: Mapping[str, Any]) -> dict[str, Any]:
    """The options, with what `plain` made of fitted models and of rules turned back."""
    options = {name: () if value is None and name in _LISTS else value for name, value in options.items()}
    if isinstance(curve := options.get("continuation"), dict):
        options["continuation"] = ContinuationModel(curve.get("scores", ()), curve.get("probabilities", ()))
    if isinstance(options.get("model"), dict):
        options["model"] = RankerModel(options["model"])
    if isinstance(options.get("rules"), Rule):
        options["rules"] = [options["rules"]]
    if isinstance(rules := options.get("rules"), list | tuple):
        options["rules"] = tuple(rule_from_json(each) if isinstance(each, dict) else each for each in rules)
    for name in ("continuation", "score_range", "seen", "sub_queries"):
        if isinstance(options.get(name), list | np.ndarray):
            options[name] = tuple(options[name])
    return options
