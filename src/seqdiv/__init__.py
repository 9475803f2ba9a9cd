"""Order results so that the part a reader sees is relevant and varied."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seqdiv.errors import InputError, InputWarning

if TYPE_CHECKING:
    from seqdiv import textbook
    from seqdiv.comparison.compare_frames import Advice, compare
    from seqdiv.core.api import rank, rank_many, warm_up
    from seqdiv.core.certify import Proof, certify
    from seqdiv.core.evaluate import Report, evaluate
    from seqdiv.core.methods import BestTau, Explore
    from seqdiv.core.ranker_model import RankerModel
    from seqdiv.core.results import Batch, Ranking
    from seqdiv.core.rules import AtLeast, AtMost, Budget, MinDistance, MinScore, Place
    from seqdiv.fitting.continuation import ContinuationModel, fit_continuation
    from seqdiv.fitting.fit_ranker import fit_ranker
    from seqdiv.items.aspects import Aspects
    from seqdiv.items.categories import Categories
    from seqdiv.items.distances import Distances
    from seqdiv.items.embeddings import Embeddings
    from seqdiv.items.mix import Mix
    from seqdiv.items.texts import Texts
    from seqdiv.records.rerank import rerank
    from seqdiv.tables.rank_table import rank_table

__all__ = [
    "Advice",
    "Aspects",
    "AtLeast",
    "AtMost",
    "Batch",
    "BestTau",
    "Budget",
    "Categories",
    "ContinuationModel",
    "Distances",
    "Embeddings",
    "Explore",
    "InputError",
    "InputWarning",
    "MinDistance",
    "MinScore",
    "Mix",
    "Place",
    "Proof",
    "RankerModel",
    "Ranking",
    "Report",
    "Texts",
    "certify",
    "compare",
    "evaluate",
    "fit_continuation",
    "fit_ranker",
    "rank",
    "rank_many",
    "rank_table",
    "rerank",
    "textbook",
    "warm_up",
]

# Names load on first use, so that `seqdiv --help` needs no NumPy and `rank` no table library.
_HOMES = {
    "Advice": "comparison.compare_frames",
    "Aspects": "items.aspects",
    "AtLeast": "core.rules",
    "AtMost": "core.rules",
    "Batch": "core.results",
    "BestTau": "core.methods",
    "Budget": "core.rules",
    "Categories": "items.categories",
    "ContinuationModel": "fitting.continuation",
    "Distances": "items.distances",
    "Embeddings": "items.embeddings",
    "Explore": "core.methods",
    "MinDistance": "core.rules",
    "MinScore": "core.rules",
    "Mix": "items.mix",
    "Place": "core.rules",
    "Proof": "core.certify",
    "RankerModel": "core.ranker_model",
    "Ranking": "core.results",
    "Report": "core.evaluate",
    "Texts": "items.texts",
    "certify": "core.certify",
    "compare": "comparison.compare_frames",
    "evaluate": "core.evaluate",
    "fit_continuation": "fitting.continuation",
    "fit_ranker": "fitting.fit_ranker",
    "rank": "core.api",
    "rank_many": "core.api",
    "rank_table": "tables.rank_table",
    "rerank": "records.rerank",
    "warm_up": "core.api",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name == "textbook":
            return import_module("seqdiv.textbook")
        if name not in _HOMES:
            raise AttributeError(f"module 'seqdiv' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"seqdiv.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return list(__all__)
