"""`Texts` against TF-IDF written out plainly, and on model-written passages in several scripts."""

import math
import pickle
import unicodedata
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import seqdiv
from seqdiv import InputError, Texts


def plain_distances(texts):
    def trigrams(text):
        folded = unicodedata.normalize("NFKC", text).casefold()
        spaced = "".join(" " if unicodedata.category(c).startswith(("P", "Z", "Cc")) else c for c in folded)
        padded = f" {' '.join(spaced.split())} "
        return Counter(padded[i : i + 3] for i in range(len(padded) - 2))

    counts = [trigrams(text) for text in texts]
    holders = Counter(trigram for count in counts for trigram in count)
    rarity = {trigram: 1 + math.log((1 + len(texts)) / (1 + held)) for trigram, held in holders.items()}
    rows = np.array([[(1 + math.log(c[t])) * rarity[t] if c[t] else 0 for t in holders] for c in counts])
    rows = np.column_stack([rows, [not count for count in counts]])  # empty texts are alike
    rows = rows / np.linalg.norm(rows, axis=1, keepdims=True)
    return 1 - rows @ rows.T


def distances(texts):
    """The matrix that a method of one's own is given."""
    given_to_method = []

    def method(p, matrix, k):
        given_to_method.append(matrix.copy())
        return np.arange(k)

    seqdiv.rank(np.linspace(1, 0, len(texts)), Texts(texts), method=method)
    return given_to_method[0]


@settings(max_examples=100)
@given(
    st.lists(
        st.text("abAB ,.\n\0éß猫🙂\u0301\uff21\uff76\uff9e\u1100\u1161\u0e33\u0130", max_size=60)
        | st.text(max_size=20),
        min_size=2,
        max_size=6,
    )
)
def test_distances_are_those_of_tf_idf(texts):
    matrix = distances(texts)
    np.testing.assert_allclose(matrix, plain_distances(texts), atol=1e-5)
    assert (matrix == matrix.T).all()
    assert not matrix.diagonal().any()


def test_a_large_vocabulary_and_large_counts():
    letters = np.random.default_rng(0).integers(0x4E00, 0x4E40, size=9000)
    texts = ["".join(map(chr, letters[first : first + 5000])) + " ha" * first for first in (0, 100, 4000)]
    np.testing.assert_allclose(distances(texts), plain_distances(texts), atol=1e-5)


@pytest.mark.parametrize(
    ("text", "ending", "other"),
    [
        ("The night train to the coast leaves the old station at nine", " sharp", "Bread needs a hot oven"),
        ("Ночной поезд к морю уходит от старого вокзала в девять", " часов", "Хлебу нужна горячая печь"),
        ("开往海边的夜班火车每天晚上九点从老车站准时出发", "了", "烤面包需要很热的烤箱"),
        ("समुद्र तट की रात की रेल पुराने स्टेशन से नौ बजे चलती", " है", "रोटी को गरम तंदूर चाहिए"),
        ("รถไฟกลางคืนไปชายทะเลออกจากสถานีเก่าตอนสามทุ่ม", "ตรง", "ขนมปังต้องใช้เตาอบร้อน"),
        ("يغادر قطار الليل إلى الساحل من المحطة القديمة في التاسعة", " مساء", "الخبز يحتاج فرنا ساخنا"),
    ],
    ids=["latin", "cyrillic", "chinese", "devanagari", "thai", "arabic"],
)
def test_a_near_copy_goes_last_in_any_script(text, ending, other):
    assert seqdiv.rank([3, 2.9, 1], Texts([text, text + ending, other])).indices.tolist() == [0, 2, 1]


def test_case_punctuation_and_the_form_of_accents_do_not_matter():
    assert not distances(["Café, Straße!", "cafe\u0301  STRASSE", "«\uff43afé» straße"]).any()


def test_an_empty_text_earns_nothing():
    ranking = seqdiv.rank([4, 3, 2, 1], Texts(["trains", "", " ... ", "bread"]))
    assert ranking.indices.tolist() == [0, 3, 1, 2]
    assert ranking.gains.tolist() == [1, 1, 0, 0]


def test_any_collection_of_strings_serves_and_can_be_pickled():
    texts = ["night train", "night train", "bread \ud800"]
    for items in Texts(np.array(texts)), Texts(iter(texts)), pickle.loads(pickle.dumps(Texts(texts))):
        assert seqdiv.rank([3, 2, 1], items).indices.tolist() == [0, 2, 1]
    assert len(Texts([])) == 0


@pytest.mark.parametrize(
    ("strings", "cause"),
    [
        ("text", "a list"),
        (3, "a list"),
        ({"a", "b"}, "a list"),
        (["a", None], r"\[1\] is None"),
        ([b"a"], r"\[0\]"),
    ],
)
def test_what_is_not_text_is_named(strings, cause):
    with pytest.raises(InputError, match=cause):
        Texts(strings)
