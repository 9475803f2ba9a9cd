"""Order results so that the part a reader sees is relevant and varied."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from seqdiv.errors import InputError

if TYPE_CHECKING:
    from seqdiv.core.certify import Proof, certify
    from seqdiv.core.evaluate import Report, evaluate
    from seqdiv.core.rank import Batch, Ranking, rank, rank_many
    from seqdiv.core.warm_up import warm_up
    from seqdiv.fitting.model import ContinuationModel, fit_continuation
    from seqdiv.items.categories import Categories
    from seqdiv.items.distances import Distances
    from seqdiv.items.embeddings import Embeddings
    from seqdiv.methods.best_tau import BestTau
    from seqdiv.methods.explore import Explore
    from seqdiv.tables.rank_table import rank_table

__all__ = [
    "Batch",
    "BestTau",
    "Categories",
    "ContinuationModel",
    "Distances",
    "Embeddings",
    "Explore",
    "InputError",
    "Proof",
    "Ranking",
    "Report",
    "certify",
    "evaluate",
    "fit_continuation",
    "rank",
    "rank_many",
    "rank_table",
    "warm_up",
]

# Names load on first use, so that `seqdiv --help` needs no Numba and `rank` no table library.
_HOMES = {
    "Batch": "core.rank",
    "BestTau": "methods.best_tau",
    "Categories": "items.categories",
    "ContinuationModel": "fitting.model",
    "Distances": "items.distances",
    "Embeddings": "items.embeddings",
    "Explore": "methods.explore",
    "Proof": "core.certify",
    "Ranking": "core.rank",
    "Report": "core.evaluate",
    "certify": "core.certify",
    "evaluate": "core.evaluate",
    "fit_continuation": "fitting.model",
    "rank": "core.rank",
    "rank_many": "core.rank",
    "rank_table": "tables.rank_table",
    "warm_up": "core.warm_up",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'seqdiv' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"seqdiv.{_HOMES[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return list(__all__)
