"""Facts in like wording stay, and copies go. All text here is model-written."""

import pickle
from itertools import permutations

import numpy as np
import pytest

import seqdiv
from benchmarks import like_facts
from seqdiv import InputError, Texts, textbook
from seqdiv.items import lexicon
from tests.core import definitions
from tests.search import plain_wording, plain_words

HEADING = "Tenants' guide > Part 2: Living here > House rules for all flats. "
POLICY = "Guests sign in at the desk and wear a badge while they are in the building. "
SAME, UNRELATED = [[1, 0], [1, 0]], [[1, 0], [0, 1]]


def gain(earlier, later, vectors):
    return seqdiv.rank([2, 1], Texts([earlier, later], vectors)).gains[1]


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("The tank holds 40 litres.", "The tank holds 400 litres."),
        ("The tank holds forty litres.", "The tank holds forty-five litres."),
        ("The tank holds 40 litres.", "The tank holds 40 ml."),
        ("Keep the samples at 4 degrees.", "Keep the samples at -4 degrees."),
        ("The bug was fixed in release 1.2.", "The bug was fixed in release 1.20."),
        ("The audit starts on 2024-05-06.", "The audit starts on 2024-06-05."),
        ("The audit starts on March 4.", "On April 9, the audit starts."),
        ("The choir meets on Tuesdays.", "The choir meets on Fridays."),
        ("The prize went to Ana Lind.", "The prize went to Ana Holm."),
        ("The bus runs from New Haven to Boston.", "The bus runs from Boston to New Haven."),
        ("The soup is made with leeks.", "The soup is made with lentils."),
        ("The app works offline.", "The app doesn't work offline."),
        ("It is not true that the app works offline.", "The app works offline."),
        ("You can swim here.", "You can't swim here."),
        ("Switch the pump on first.", "Switch the pump off first."),
        ("Rents rose in the old town.", "Rents fell in the old town."),
        ("Der Aufzug ist in Betrieb.", "Der Aufzug ist nicht in Betrieb."),
        ("会议在三楼举行。", "会议在五楼举行。"),
        ("公司在广州有一家工厂。", "公司在深圳有一家工厂。"),
        ("ร้านนี้รับบัตรเครดิต", "ร้านนี้ไม่รับบัตรเครดิต"),
        (HEADING + "Music stops at night.", HEADING + "Bicycles go in the shed."),
        ("Music stops at night. " + POLICY, "Bicycles go in the shed. " + POLICY),
        (POLICY + "Deadline: 3 May 2024.", POLICY + "Deadline: 9 June 2024."),
        (POLICY + "Badges cost 5 euros. " + POLICY, POLICY + "Badges cost 8 euros. " + POLICY),
    ],
)
def test_a_different_fact_keeps_its_gain_even_with_the_same_vector(earlier, later):
    assert min(gain(earlier, later, SAME), gain(later, earlier, SAME), gain(earlier, later, None)) >= 0.8


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("The hall seats 1,200 people.", "The hall seats twelve hundred people."),
        ("The fund holds $2.5 million.", "The fund holds 2,500,000 dollars."),
        ("The audit starts on 4 March.", "On March 4th, the audit starts."),
        ("Bern is the capital of Switzerland.", "The capital of Switzerland is Bern."),
        (POLICY + "Actualizado el 3 de mayo de 2023", POLICY + "Actualizado el 9 de junio de 2024"),
        ("The walk is 5 km long.", "The walk is five kilometres long."),
        ("Cycling is not allowed in the park.", "Cycling is forbidden in the park."),
        ("The colour of the door is your choice.", "The color of the door is your choice."),
        ("The pass costs 1,250.50 euros in Germany.", "Der Pass kostet in Deutschland 1.250,50 Euro."),
        (POLICY + "Last updated 3 May 2023.", POLICY + "Last updated 9 June 2024."),
        (POLICY + "Stand: 3. Mai 2023", POLICY + "Stand: 9. Juni 2024"),
        ("Page 2 of 9\n" + POLICY, "Page 3 of 11\n" + POLICY),
        ("请在前台登记并佩戴证件。更新于2023年5月3日", "请在前台登记并佩戴证件。更新于2024年6月9日"),
    ],
)
def test_a_copy_in_another_form_stays_a_copy(earlier, later):
    assert gain(earlier, later, SAME) == gain(later, earlier, SAME) == 0.01


def test_in_doubt_some_gain_is_left():
    assert gain("The Nimbus 5 Pro kettle beeps.", "The Nimbus 5 kettle beeps.", SAME) == 0.5
    assert gain("这趟车从广州开往深圳。", "这趟车从深圳开往广州。", SAME) == 0.5
    assert gain("Pique polo shirt, red", "Pique polo shirt, heather", SAME) == pytest.approx(0.1)
    assert gain(POLICY + "Front desk, 3 May 2023", POLICY + "Front desk, 9 June 2024", SAME) == pytest.approx(
        0.1
    )


@pytest.mark.parametrize(
    ("part", "whole"),
    [
        ("Badges cost 5 euros.", POLICY + "Badges cost 5 euros. Lost ones are replaced by the porter."),
        ("wear a badge while they", POLICY + "Lost ones are replaced by the porter."),
        ("访客须佩戴证件。", "请先在前台登记姓名和电话。访客须佩戴证件。离开时请把证件交还给保安。"),
    ],
)
def test_containment_is_one_way_whatever_the_vectors_say(part, whole):
    for vectors in SAME, UNRELATED, None:
        assert gain(whole, part, vectors) == 0.01
        assert gain(part, whole, vectors) > 0.7


def test_two_excerpts_are_copies_where_the_list_holds_their_source():
    source = POLICY + "Badges are made by Ana Lind in Room Nine West and signed by the porter. " + HEADING
    excerpts = [source.replace("Ana Lind in ", ""), source.replace(" in Room Nine West", "")]
    assert gain(*excerpts, SAME) > 0.9
    assert seqdiv.rank([3, 2, 1], Texts([*excerpts, source], [[1]] * 3), method="relevance").gains[1] == 0.01


def test_only_the_same_words_gain_nothing():
    assert gain(POLICY, POLICY.upper() + "!", UNRELATED) == 0
    assert (gain("Untitled", "Untitled", SAME), gain("Untitled", "Untitled", UNRELATED)) == (0, 1)


def test_an_item_needs_only_one_of_a_text_and_a_vector():
    texts = [POLICY, "", "", "Bread needs an oven.", "wear a badge while they", ""]
    vectors = [[1, 0], [0, 1], [0, 2], [0, 0], [0, 0], [0, 0]]
    ranking = seqdiv.rank([6, 5, 4, 3, 2, 1], Texts(texts, vectors), method="relevance")
    assert ranking.gains.tolist() == [1, 1, 0, 1, 0.01, 0]


def test_other_objectives_and_rules_see_the_vectors():
    rng = np.random.default_rng(0)
    scores, vectors = rng.random(30), rng.normal(size=(30, 4))
    for items in vectors, seqdiv.Embeddings(vectors, "euclidean"):
        texts = pickle.loads(pickle.dumps(Texts(["one text for all"] * 30, items)))
        options = {"k": 6, "objective": "sum", "rules": [seqdiv.MinDistance(0.3)]}
        assert seqdiv.rank(scores, texts, **options).value == seqdiv.rank(scores, items, **options).value


def test_each_text_needs_a_vector():
    with pytest.raises(InputError, match="2 rows but there are 3 texts"):
        Texts(["a", "b", "c"], SAME)


def test_a_copy_names_the_first_original_in_the_order():
    texts = Texts([POLICY + "Badges cost 5 euros.", "Badges cost 5 euros.", "Badges cost 8 euros.", "", ""])
    assert texts._originals(np.arange(5)).tolist() == [0, 0, 2, 3, 4]
    assert texts._originals(np.arange(5)[::-1]).tolist() == [0, 1, 2, 3, 4]


def test_each_word_of_the_lexicon_is_listed_once_and_in_the_form_that_is_read():
    words = [word for word, _, _ in lexicon.entries()]
    assert len(set(words)) == len(words)
    assert [word for word in words if plain_words.read(word).spellings != [word]] == []


def edited(rng, texts):
    """One of the texts, with up to two stretches cut, or replaced by a stretch of another."""
    text = texts[rng.integers(len(texts))]
    for _ in range(rng.integers(3)):
        at, other = rng.integers(len(text) + 1), texts[rng.integers(len(texts))]
        text = (
            text[:at] + other[rng.integers(len(other)) :][: rng.integers(20)] + text[at + rng.integers(20) :]
        )
    return text


def drawn(rng, texts, count):
    """Items with related vectors, and their overlaps by the plain twin. The first is the top hit."""
    texts = [edited(rng, texts) + " ok" for _ in range(count)]
    vectors = rng.normal(size=(count, 3)) + np.array([2, 0, 0])
    return Texts(texts, vectors), plain_wording.overlaps(
        texts, textbook.overlaps(definitions.cosine(vectors), 0)
    )


@pytest.mark.parametrize("half", like_facts.HALVES)
def test_the_engine_follows_the_plain_twin(half):
    rng = np.random.default_rng(0)
    for case in (case for case in like_facts.read_cases() if case.half == half):
        texts = case.texts[:-5]
        for earlier, later in [
            *permutations(texts[:3], 2),
            *((edited(rng, texts), edited(rng, texts)) for _ in range(8)),
        ]:
            pair, vectors = [earlier + " ok", later + " ok"], [[1, 0], [1, rng.uniform(0.2, 0.4)]]
            overlaps = plain_wording.overlaps(pair, textbook.overlaps(definitions.cosine(vectors), 0))
            assert gain(*pair, vectors) == pytest.approx(1 - overlaps[1, 0], abs=1e-4), pair


@pytest.mark.parametrize("seed", range(12))
def test_searches_are_right_although_effects_are_one_way(seed):
    rng = np.random.default_rng(seed)
    items, overlaps = drawn(rng, [POLICY, POLICY + "Badges cost 5 euros.", "Badges cost 5 euros."], 6)
    p, options = np.sort(rng.uniform(0.2, 0.9, 6))[::-1], {"continuation": "given"}
    best = definitions.optimum("distinct", p, overlaps, 4, pinned=[0])
    assert seqdiv.rank(p, items, 4, method="exact", **options).value == pytest.approx(best, rel=1e-4)
    ranking = seqdiv.rank(p, items, 4, **options)
    assert ranking.indices.tolist() == textbook.greedy(p / (1 - p), overlaps, 4, textbook.distinct_gains)
    assert seqdiv.certify(p, items, 4, tolerance=0, **options).upper_bound == pytest.approx(best, rel=1e-3)


def test_long_texts_that_repeat_themselves_are_compared():
    assert gain("ha ho " * 50_000 + "5 km", "ho " + "ha ho " * 50_000 + "6 km", SAME) > 0.8


def test_with_real_models_the_needed_facts_stay():
    pytest.importorskip("sentence_transformers")
    cases = [case for case in like_facts.read_cases() if case.half == "confirming"]
    like_facts.with_models(cases, ["MiniLM", "e5"])
    for embedder in "MiniLM", "e5":
        kept, repeats = like_facts.tally(cases, like_facts.RANKERS["`Texts` with vectors"], embedder)
        assert kept >= 0.95
        assert 2 * repeats <= like_facts.tally(cases, like_facts.RANKERS["score order"], embedder)[1]
