"""The compiled engine. It trusts its input, which `seqdiv.core` checks. Arrays are borrowed, not copied."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from seqdiv.checks import Floats, Ints

_Flags: TypeAlias = NDArray[np.bool_]
_Pair: TypeAlias = tuple[float, float]

vector_code: str
"""The vector loops in use: portable, neon, avx2 or avx512."""

class Items:
    """Each item's point in a space."""

    unusual: int
    """Cosine: how many vectors are zero, extreme or not finite."""
    rounding: float
    cost: float
    """About the multiplications in one distance."""
    point_count: int
    kernel_rank: int
    def __len__(self) -> int: ...
    def distance_matrix(self, members: Ints, out: Floats, /) -> None: ...
    def with_topics(self, starts: Ints, labels: Ints, chances: Floats, weights: Floats, /) -> Items:
        """The same items, with each one's chances of serving topics as the rows of a sparse matrix."""

def cosine(vectors: NDArray[np.float32], diameter: float, /) -> Items: ...
def euclidean(vectors: NDArray[np.float32], unit: float, diameter: float, /) -> Items: ...
def hamming(rows: NDArray[np.uint8], bits: int, /) -> Items: ...

class Lexicon: ...

def lexicon(
    codes: NDArray[np.uint32], starts: Ints, table: NDArray[np.uint32], kinds: Ints, senses: Ints, /
) -> Lexicon: ...
def texts(
    codes: NDArray[np.uint32],
    starts: Ints,
    table: NDArray[np.uint32],
    lexicon: Lexicon,
    vectors: Items | None,
    /,
) -> Items: ...
def special_characters(
    codes: NDArray[np.uint32], table: NDArray[np.uint32], /
) -> tuple[list[int], list[int], list[int]]: ...
def find_originals(items: Items, order: Ints, originals: Ints, /) -> None: ...
def jaccard(starts: Ints, labels: Ints, label_count: int, points: Ints, /) -> Items: ...
def table(distances: Floats, diameter: float, /) -> Items: ...
def mixed(parts: Sequence[Items], weights: Sequence[float], /) -> Items: ...
def bare(count: int, /) -> Items: ...
def copy_rows(rows: list[Any], out: NDArray[np.float32], /) -> bool:
    """Whether `rows` was a list of lists of plain numbers of usual size, of the shape of `out`."""

most_hits: int
"""How many of a list's best-scored hits a fitted ranker judges."""

class RankerModel: ...

def ranker_model(
    distances: bool,
    text: bool,
    relevance: tuple[float, list[float]],
    overlap: tuple[float, list[float]],
    direction: list[float],
) -> RankerModel:
    """Each regression is its share, and its weights with the intercept last."""

class ListFeatures:
    @property
    def rows(self) -> list[int]:
        """The rows that have features, by falling score. A hit is a place among these."""
    def write_hits(self, out: NDArray[np.float32]) -> None: ...
    def write_pairs(self, firsts: Ints, seconds: Ints, out: Floats) -> None: ...

def list_features(batch: Batch, distances: bool, text: bool) -> ListFeatures:
    """The features of the batch's first list."""

class Request:
    """See engine/lists/request.h."""

    k: int
    memory: int
    diversity: float
    seed: int
    optimises: bool
    stochastic: bool
    sort_by_p: bool
    def set_method(self, name: str, /) -> None: ...
    def set_model(self, model: RankerModel) -> None: ...
    def set_objective(self, name: str, /) -> None: ...
    def set_scale(self, p: _Pair, scores: _Pair | None) -> None: ...
    def set_best_tau(self, tau: int, shortlist: int) -> None: ...
    def set_explore(self, list_size: int, patience: float, alpha: float, joins_lists: bool) -> None: ...

class Batch:
    """Some lists of flat arrays. `offsets` names their rows, and `given` holds p for those rows alone."""

    def __init__(
        self,
        items: Items,
        scores: NDArray[Any],
        offsets: Ints,
        members: Ints | None,
        roles: Ints | None,
        given: Floats | None,
    ) -> None: ...

class Rule:
    @staticmethod
    def at_most(
        count: int,
        window: int,
        firm: bool,
        sets: Ints,
        starts: Ints,
        labels: Ints,
        label_count: int,
        wants_exempt: bool,
        /,
    ) -> Rule:
        """A window of 0 is the whole page."""
    @staticmethod
    def at_least(count: int, first: int, flags: _Flags, /) -> Rule: ...
    @staticmethod
    def place(at: int, flags: _Flags, /) -> Rule: ...
    @staticmethod
    def min_score(score: float, /) -> Rule: ...
    @staticmethod
    def min_distance(distance: float, /) -> Rule: ...
    @staticmethod
    def budget(limit: float, costs: Floats, /) -> Rule: ...

class Signal:
    def cancel(self) -> None:
        """Make the calls that hold this signal raise soon."""

class Inspection:
    invalid: int | None
    """The first row that is NaN or plus infinity."""
    lone: int | None
    """The first row whose score squeezes the rest of its list."""
    stand_ins: list[tuple[int, float]]
    """The lists with stand-ins for a mask, each with the highest of them."""
    rising: int
    """How many lists have five or more scores that rise and never fall."""

def inspect(scores: NDArray[Any], offsets: Ints, /) -> Inspection: ...
def probabilities(request: Request, batch: Batch, out: Floats, /) -> None: ...
def rank(
    request: Request, batch: Batch, rules: Sequence[Rule], by_row: bool, signal: Signal, outputs: Any, /
) -> tuple[int, int] | None:
    """Fill `outputs`, a `core.dispatch.Outputs`. Returns the row and rule, if a pin contradicts a rule."""

def rank_plain(
    request: Request,
    scores: Any,
    items: Any,
    rules: Sequence[Rule],
    indices: Ints,
    reach: Floats,
    gains: Floats,
    members: Ints | None,
    seen: Ints | None,
    /,
) -> tuple[float, int, list[int]] | None:
    """Check and rank one list of `Items` or float32 vectors.

    Returns its value, the result's length and the broken rules; or None if anything is unusual.
    """

def certify(
    request: Request,
    batch: Batch,
    rules: Sequence[Rule],
    rows: Sequence[int],
    slack: float,
    seconds: float,
    signal: Signal,
    /,
) -> tuple[float, list[int]]:
    """A bound on every order of one list, and the opening of one that beats `rows`, if one was found."""

def evaluate(
    request: Request,
    batch: Batch,
    objectives: Sequence[str],
    orders: tuple[Ints, Ints],
    history: tuple[Ints, Ints],
    signal: Signal,
    out: Floats,
    /,
) -> None:
    """A row for each list: path, expected length, DCG and serendipity, then each objective's value."""
