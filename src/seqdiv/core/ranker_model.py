"""A ranker that was fitted to labels, and its file. engine/learned/ applies it, and fitting/ makes it."""

import os
from collections.abc import Sequence
from copy import deepcopy
from typing import Any, NamedTuple, Self

from seqdiv import _engine
from seqdiv.checks import flag, number, whole_number
from seqdiv.errors import InputError
from seqdiv.items.base import Items, NoItems
from seqdiv.items.embeddings import Embeddings
from seqdiv.items.mix import Mix
from seqdiv.items.texts import Texts
from seqdiv.model_files import ModelFormat
from seqdiv.spelling import for_python

FILE = ModelFormat("seqdiv-ranker", 1, "a fitted ranker", "seqdiv fit-ranker")

# Version 1's features, in the engine's order. tests/fitting/textbook_ranker.py defines each in NumPy.
_OF_SCORES = ("log_odds", "z", "log_rank", "is_top")
_OF_NEIGHBOURS = (
    *("mean", "mean_z", "mean_by_score_z", "mean_by_rank_z", "top_hit"),
    *("nearest", "nearest_3_z", "nearest_8_z"),
    *("centred_by_score_z", "centred_nearest_3_z", "centred_nearest_above"),
    *("log_cluster_size", "cluster_by_score_z", "cluster_score"),
)
_OF_TEXT = ("log_length", "unusual_length", "opening_mentioned")
_OF_PAIRS = ("raw", "z", "centred")

# No sum of weighted features can overflow below this.
_LARGEST_WEIGHT = 1e6


class ItemKind(NamedTuple):
    """What describes items: `distances`, such as "cosine vectors" or "categories", or text, or both."""

    distances: str | None
    dimensions: int | None = None
    text: bool = False

    @classmethod
    def of(cls, items: Items | None) -> "ItemKind":
        if items is None or isinstance(items, NoItems):
            return cls(None)
        if isinstance(items, Texts):
            return cls.of(items._vectors)._replace(text=True)
        if isinstance(items, Embeddings):
            metric, vectors, bits = items._parts[:3]
            return cls(f"{metric} vectors", bits if metric == "hamming" else vectors.shape[1])
        if isinstance(items, Mix):
            return cls("a mix of " + " and ".join(sorted(str(cls.of(part)) for part in items._parts[0])))
        return cls(type(items).__name__.lower())

    def __str__(self) -> str:
        distances = f"{self.distances} of {self.dimensions} dimensions" if self.dimensions else self.distances
        return " with ".join(filter(None, ["text" if self.text else None, distances])) or "nothing"

    @property
    def sources(self) -> dict[str, bool]:
        """As the engine is told."""
        return {"distances": self.distances is not None, "text": self.text}

    @property
    def direction_size(self) -> int:
        """Only cosine vectors have a weight for each entry."""
        return self.dimensions or 0 if self.distances == "cosine vectors" else 0

    def hit_features(self) -> list[str]:
        names = [f"score.{name}" for name in _OF_SCORES] + self._for_each_source(_OF_NEIGHBOURS)
        return names + [f"text.{name}" for name in _OF_TEXT if self.text]

    def pair_features(self) -> list[str]:
        return self._for_each_source(_OF_PAIRS)

    def _for_each_source(self, names: Sequence[str]) -> list[str]:
        return [f"{source}.{name}" for source, is_used in self.sources.items() if is_used for name in names]


class RankerModel:
    """What `fit_ranker` learned, to pass as `model=`. Printing it gives the fit's report.

    Args:
        saved: The content of a model's file, as `json.load` gives it.
    """

    __slots__ = ("_compiled", "_kind", "_saved")

    def __init__(self, saved: dict[str, Any]) -> None:
        FILE.parse(saved, "The saved model", self._read)

    @property
    def gains(self) -> dict[str, dict[str, tuple[float, float]]]:
        """By rival and measure, the gain on held-out lists and half the width of its 95% interval.

        The rivals are "score order" and "default". It is empty if the labelled lists were too few to test.
        """
        gains = self._saved["report"]["gains"]
        return {rival: {name: tuple(pair) for name, pair in each.items()} for rival, each in gains.items()}

    @property
    def is_proven(self) -> bool:
        """Whether the held-out lists show a gain beyond luck over both score order and the default."""
        return bool(self._saved["report"]["is_proven"])

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model as JSON, whole or not at all."""
        FILE.save(path, self._saved)

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> Self:
        """Read a model that `save` or `seqdiv fit-ranker` wrote."""
        return FILE.load(path, cls.__new__(cls)._read)

    def _require(self, items: Items) -> None:
        """Items may have more than the model reads, such as text beside their vectors."""
        own, given = self._kind, ItemKind.of(items)
        lacks_distances = own.distances is not None and own[:2] != given[:2]
        if len(items) and (lacks_distances or (own.text and not given.text)):
            hint = for_python(", as in seqdiv.Texts(strings, vectors)") if own.text and own.dimensions else ""
            raise InputError(
                f"The model was fitted on {own}, but these items are described by {given}. "
                f"Describe the items as they were for the fit{hint}, or fit a model on these."
            )

    def _read(self, saved: dict[str, Any]) -> Self:
        kind = _item_kind(_section(saved, "items"))
        relevance = _regression(saved, "relevance", kind.hit_features())
        has_overlap = saved.get("overlap", ...) is not None
        overlap = _regression(saved, "overlap", kind.pair_features()) if has_overlap else (0.0, [])
        direction = saved.get("direction")
        if not isinstance(direction, list) or len(direction) != kind.direction_size:
            raise InputError(f"direction must be a list of {kind.direction_size} numbers.")
        direction = [_weight(value, f"direction[{i}]") for i, value in enumerate(direction)]
        _check_report(_section(saved, "report"))
        self._kind, self._saved = kind, deepcopy(saved)
        self._compiled = _engine.ranker_model(
            **kind.sources, relevance=relevance, overlap=overlap, direction=direction
        )
        return self

    def __eq__(self, other: object) -> bool:
        return isinstance(other, RankerModel) and self._saved == other._saved

    def __hash__(self) -> int:
        return hash(self._saved["relevance"]["weights"]["intercept"])

    def __reduce__(self) -> tuple[type[Self], tuple[dict[str, Any]]]:
        return type(self), (self._saved,)

    def __repr__(self) -> str:
        return f"<RankerModel for {self._kind}>"

    def __str__(self) -> str:
        return str(self._saved["report"]["summary"]) or repr(self)


def checked_model(model: Any) -> RankerModel | None:
    """What a caller passed as `model`."""
    if model is None or isinstance(model, RankerModel):
        return model
    if isinstance(model, str | os.PathLike):
        raise InputError(
            f"model must be a RankerModel; for a file, pass seqdiv.RankerModel.load({model!r:.80})."
        )
    hint = " A model of the continuation is passed as continuation=." if callable(model) else ""
    raise InputError(f"model must come from seqdiv.fit_ranker; got {type(model).__name__}.{hint}")


def _section(saved: dict[str, Any], name: str) -> dict[str, Any]:
    section = saved.get(name)
    if not isinstance(section, dict):
        raise InputError(f"{name} is missing, or is not an object.")
    return section


def _item_kind(saved: dict[str, Any]) -> ItemKind:
    distances, dimensions, text = (saved.get(name) for name in ItemKind._fields)
    if not isinstance(distances, str | None) or not (flag(text, "items.text") or distances):
        raise InputError("items must name the distances, or have text.")
    return ItemKind(distances, dimensions and whole_number(dimensions, "items.dimensions", 1), bool(text))


def _regression(saved: dict[str, Any], name: str, features: list[str]) -> tuple[float, list[float]]:
    """Its share, and its weights with the intercept last."""
    section, names = _section(saved, name), [*features, "intercept"]
    weights = _section(section, "weights")
    if odd := sorted(weights.keys() ^ set(names), key=str):
        raise InputError(
            f"{name} {'lacks the' if odd[0] in names else 'has an unknown'} weight {odd[0]!r:.40}."
        )
    share = number(section.get("share"), f"{name}.share", 0, 1)
    return share, [_weight(weights[feature], f"{name}.{feature}") for feature in names]


def _weight(value: Any, name: str) -> float:
    return number(value, name, -_LARGEST_WEIGHT, _LARGEST_WEIGHT)


def _check_report(report: dict[str, Any]) -> None:
    flag(report.get("is_proven"), "report.is_proven")
    gains = _section(report, "gains")
    pairs = [pair for rival in gains for pair in _section(gains, rival).values()]
    if not isinstance(report.get("summary"), str) or any(type(x) is not list or len(x) != 2 for x in pairs):
        raise InputError("report must have a summary, and a mean and a margin for each gain.")
