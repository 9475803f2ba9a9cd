"""Text, aspects, bits, mixtures and no features: each list gets what `rank` gives it alone."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import seqdiv
from seqdiv import InputError, InputWarning, rank_table
from tests.tables.test_frames import LABELS, VECTORS, assert_equals_rank, categories, shuffled_lists

_random = np.random.default_rng(2)
WORDS = ["solar", "panel", "wind", "turbine", "grid", "battery", "price", "storage"]
TEXTS = [" ".join(_random.choice(WORDS, 4)) for _ in range(30)]
ASPECTS = np.where(_random.random((30, 3)) < 0.3, -np.inf, _random.random((30, 3)))
BITS = _random.random((30, 256)) < 0.5
PACKED = np.packbits(BITS, axis=1)

ITEMS = pl.DataFrame(
    {"item": range(30), "passage": TEXTS, "genres": LABELS, "vector": VECTORS, "packed": PACKED.astype(int)}
    | {f"q{at}": pl.Series(ASPECTS[:, at]).replace(-np.inf, None) for at in range(3)}
).with_columns(
    raw=pl.Series([row.tobytes() for row in PACKED]),
    digits=pl.Series(["".join(map(str, row)) for row in BITS.astype(int)]),
)


def texts(items):
    return seqdiv.Texts([TEXTS[item] for item in items])


def bits(items):
    return seqdiv.Embeddings(PACKED[items], "hamming")


KINDS = [
    ({"text": "passage"}, texts),
    ({"aspects": "q*"}, lambda items: seqdiv.Aspects(ASPECTS[items])),
    (
        {"aspects": "q*", "aspect_weights": [3, 1, 0.5]},
        lambda items: seqdiv.Aspects(ASPECTS[items], [3, 1, 0.5]),
    ),
    (
        {"aspects": "q*", "aspects_given": True},
        lambda items: seqdiv.Aspects(ASPECTS[items].clip(0), given=True),
    ),
    *(({"embedding": column, "metric": "hamming"}, bits) for column in ("packed", "raw", "digits")),
    (
        {"categories": "genres", "text": "passage"},
        lambda items: seqdiv.Mix([(categories(items), 1), (texts(items), 1)]),
    ),
    (
        {"mix": {"embedding": 0.7, "categories": 0.3}, "metric": "euclidean"},
        lambda items: seqdiv.Mix(
            [(categories(items), 0.3), (seqdiv.Embeddings(VECTORS[items], "euclidean"), 0.7)]
        ),
    ),
    ({"categories": ""}, lambda items: None),
]


@pytest.mark.parametrize(("options", "make_items"), KINDS)
def test_each_kind_in_either_table(options, make_items):
    lists = pl.DataFrame(shuffled_lists())
    assert_equals_rank(rank_table(lists, 5, items=ITEMS, **options), make_items, 5)
    joined = lists.join(ITEMS, on="item", maintain_order="left")
    assert_equals_rank(rank_table(pd.DataFrame(joined.to_dicts()), 5, **options), make_items, 5)


def test_text_is_found_where_nothing_else_describes_the_items():
    items = ITEMS.select("item", text="passage")
    assert_equals_rank(
        rank_table(pl.DataFrame(shuffled_lists()), 5, items=items), texts, 5, objective="distinct"
    )


def test_pins_and_earlier_pages_where_lists_are_ranked_one_by_one():
    lists, options = pl.DataFrame(shuffled_lists()), {"items": ITEMS, "text": "passage"}
    page = rank_table(lists, 4, **options).reverse()
    marks = {"seen": page.filter(pl.col("rank") < 3), "pinned": page.filter(pl.col("rank") > 2)}
    alone = [
        rank_table(
            own, 5, **options, **{name: ids.filter(user=own["user"][0]) for name, ids in marks.items()}
        )
        for own in lists.partition_by("user")
    ]
    assert rank_table(lists, 5, **options, **marks).equals(pl.concat(alone))


def test_each_list_may_have_its_own_weights():
    rows = {"id": ["a", "b"], "score": 1.0, "aspects": [[1.0, 0.0], [0.0, 1.0]]}
    frame = pl.concat(
        pl.DataFrame(rows).with_columns(user=user, w1=first, w2=1 - first)
        for user, first in enumerate([0.9, 0.1])
    )
    result = rank_table(frame, 1, aspects="aspects", aspects_given=True, aspect_weights="w?")
    assert result.select("id", "gain").rows() == [("a", pytest.approx(0.9)), ("b", pytest.approx(0.9))]


def test_a_function_as_the_method():
    def worst_first(p, distances, k):
        return np.argsort(p, kind="stable")[:k]

    result = rank_table(
        pl.DataFrame(shuffled_lists()), 5, items=ITEMS, categories="genres", method=worst_first
    )
    assert_equals_rank(result, categories, 5, method=worst_first)


def test_packed_bits_without_their_metric():
    with pytest.warns(InputWarning, match="look like packed bits"):
        rank_table(pl.DataFrame(shuffled_lists()), 5, items=ITEMS, embedding="packed")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"text": "passage", "objective": "coverage"}, "needs categories or aspects alone, but .* by text"),
        ({"text": "genres"}, "takes text"),
        ({"embedding": "raw"}, 'Bytes need metric="hamming"'),
        ({"aspects": "q*", "aspect_weights": [1, 2]}, "gives 2 weights, but there are 3 aspects"),
        ({"aspects": "vector", "aspects_given": True}, r"items, row \d+: .* takes chances from 0 to 1"),
        ({"text": "passage", "aspect_weights": [1]}, "is for aspects, and there are none"),
        ({"text": "passage", "mix": {"categories": 1}}, "no weight for text"),
        ({"mix": {"genres": 1}}, "Unknown kind to mix 'genres'"),
    ],
)
def test_options_that_do_not_fit_the_features(options, message):
    with pytest.raises(InputError, match=message):
        rank_table(pl.DataFrame(shuffled_lists()), items=ITEMS, **options)
