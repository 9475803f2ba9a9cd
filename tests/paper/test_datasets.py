import codecs
import random
import re

import numpy as np
import pytest

from seqdiv import InputError
from seqdiv.paper.datasets.ratings import Ratings
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import DATASETS, find_dataset
from tests.fuzzing import EFFORT
from tests.paper.samples import FILES, FLAGS, GENRES, RATINGS, lines, write

WITH_RATINGS = [name for name, dataset in DATASETS.items() if dataset.factors]
ROUNDS = 60 * EFFORT


def loaded(name, folder, changes=None, seed=0):
    return load(DATASETS[name], write(folder, FILES[name] | (changes or {})), seed)


def dense(ratings):
    matrix = np.zeros(ratings.shape)
    matrix[ratings.raters, ratings.rated] = ratings.values
    return matrix


@pytest.mark.parametrize("name", WITH_RATINGS)
def test_ratings_and_categories_are_joined_by_id(name, tmp_path):
    ratings = loaded(name, tmp_path)
    np.testing.assert_array_equal(dense(ratings), RATINGS)
    for item, flags in zip(ratings.items, FLAGS, strict=True):
        genres = np.flatnonzero(flags)
        special = {"kuairec": [str(genre) for genre in genres], "yahoo": [f"genre {genres[0]}"]}
        assert list(item.categories) == special.get(name, [GENRES[genre] for genre in genres])


@pytest.mark.parametrize("name", ["movielens", "ml-100k", "ml-latest-small"])
def test_titles_keep_their_accents_and_punctuation(name, tmp_path):
    assert loaded(name, tmp_path).items[2].title == "Café 3: the sequel, part 2"


@pytest.mark.parametrize("name", WITH_RATINGS)
def test_files_saved_on_windows_read_the_same(name, tmp_path):
    resaved = {
        file: codecs.BOM_UTF8 + re.sub(rb"\r?\n", b"\r\n", content) + b"\r\n"
        for file, content in FILES[name].items()
    }
    np.testing.assert_array_equal(dense(loaded(name, tmp_path, resaved)), RATINGS)


@pytest.mark.parametrize(
    ("name", "top_label", "features"), [("letor", 2, 46), ("mq2008", 2, 46), ("ltrc", 4, 700)]
)
def test_queries_come_from_all_the_parts(name, top_label, features, tmp_path):
    queries = loaded(name, tmp_path)
    assert (list(queries.documents), queries.top_label) == (["10", "11", "12"], top_label)
    documents = queries.documents["11"]
    assert [document.label for document in documents] == [place % (top_label + 1) for place in range(12)]
    assert documents[3].name == (None if name == "ltrc" else "D11-3")
    assert documents[3].vector.shape == (features,)


def test_only_ltrc_drops_duplicates_and_both_drop_zero_rows_and_short_queries(tmp_path):
    text = lines(
        [f"1 qid:long 2:{value} 46:0.5" for value in [*range(10), 0]]
        + [f"1 qid:short 1:{value}" for value in range(10)]
        + ["2 qid:long 1:0 2:0", "2 qid:long"]
    )
    for name, file, count in [("ltrc", "set1.test.txt", 10), ("letor", "S1.txt", 11)]:
        documents = load(DATASETS[name], write(tmp_path, {file: text})).documents
        assert {query: len(found) for query, found in documents.items()} == {"long": count}
        assert documents["long"][7].vector[[0, 1, 45]].tolist() == [0, 7, 0.5]


def test_netflix_drops_films_without_genres_before_it_counts_ratings(tmp_path):
    extra = lines([f"99,3,{film}" for film in range(6, 27)] + ["1,3,25", "1,3,26"], end="\r\n")
    changes = {
        "Netflix_Dataset_Rating.csv": FILES["netflix"]["Netflix_Dataset_Rating.csv"] + extra,
        "netflix_genres.csv": FILES["netflix"]["netflix_genres.csv"] + b"25,\n",
    }
    np.testing.assert_array_equal(dense(loaded("netflix", tmp_path, changes)), RATINGS)


def test_netflix_samples_5000_users_by_the_seed(tmp_path):
    rows = [f"{user},{film},3" for user in range(5_050) for film in range(1, 21)]
    changes = {"Netflix_Dataset_Rating.csv": lines(["User_ID,Movie_ID,Rating", *rows])}
    first, again, other = (loaded("netflix", tmp_path, changes, seed).user_ids.tolist() for seed in (0, 0, 1))
    assert len(first) == 5_000
    assert first == again != other


def test_yahoo_samples_3000_songs_and_keeps_users_with_20_ratings(tmp_path):
    changes = {
        "train_0.txt": lines(
            [f"1\t{song}\t4" for song in range(3_100)] + [f"2\t{song}\t4" for song in range(19)]
        ),
        "song-attributes.txt": lines(f"{song}\t0\t0\t5" for song in range(3_100)),
    }
    assert loaded("yahoo", tmp_path, changes).shape == (1, 3_000)


@pytest.mark.parametrize("name", DATASETS)
def test_a_missing_file_names_the_source_and_the_layout(name, tmp_path):
    dataset = DATASETS[name]
    with pytest.raises(InputError) as caught:
        load(dataset, tmp_path / "nowhere")
    assert all(part in str(caught.value) for part in ("nowhere", "https://", *dataset.layouts[0]))


def test_a_data_set_is_found_in_any_letter_case_and_in_its_own_subfolder(tmp_path):
    write(tmp_path / "kuairec", FILES["kuairec"])
    assert load(find_dataset("KuaiRec"), tmp_path).shape == RATINGS.shape
    with pytest.raises(InputError, match="Choose from coat, kuairec"):
        find_dataset("cot")


@pytest.mark.parametrize(
    ("name", "file", "content", "message"),
    [
        (
            "movielens",
            "ratings.dat",
            b"1::1::5::0\n\n1::2::five::0\n1::3::5::0\n",
            r"ratings\.dat, line 3: .*five",
        ),
        ("movielens", "ratings.dat", b"1::1::50::0\n", "user 1 gives item 1 the rating 50"),
        ("movielens", "ratings.dat", b"1::1::nan::0\n", "the rating nan"),
        ("movielens", "ratings.dat", b"1::99::5::0\n", r"item 99, which .*movies\.dat does not list"),
        ("movielens", "movies.dat", b"\n", r"movies\.dat is empty"),
        ("ml-100k", "u.item", b"1|Title|||0|1\n", r"u\.item, line 1: expected five fields"),
        ("coat", "train.ascii", b"1 2 3\n1 2\n", r"train\.ascii, line 2"),
        ("coat", "train.ascii", b"1 2 3\n", "rates 3 coats, but .* describes 24"),
        ("yahoo", "train_0.txt", b"1\t1\t5\n", "No user .* 20 ratings"),
        ("letor", "S2.txt", b"0 qid:1 1:0.5\n0 qid:1 47:0.5\n", r"S2\.txt, line 2: .*1 to 46"),
        ("letor", "S2.txt", b"0 qid:1 0:0.5\n", "line 1"),
        ("letor", "S2.txt", b"3 qid:1 1:0.5\n", "label from 0 to 2"),
        ("letor", "S2.txt", b"0 qid:1 1:NULL\n", "NULL"),
        ("ltrc", "set1.test.txt", b"0 qid:1 1:inf\n", "line 1"),
        ("ltrc", "set1.test.txt", b"0 qid:1 1:1\n", "No query .* 10 documents"),
        ("ml-latest-small", "ratings.csv", b"userId,movieId,stars\n1,1,5\n", r"ratings\.csv.*rating"),
        (
            "ml-latest-small",
            "ratings.csv",
            b"userId,movieId,rating\n1,1,5\n1,x,5\n",
            r"ratings\.csv.* 3.*'x'",
        ),
        ("kuairec", "data/small_matrix.csv", b"user_id,video_id,watch_ratio\n1,1,\n", "watch_ratio"),
    ],
)
def test_a_wrong_file_is_refused_with_its_place(name, file, content, message, tmp_path):
    with pytest.raises(InputError, match=message):
        loaded(name, tmp_path, {file: content})


SPLINTERS = [
    b"",
    b"\n",
    b"\r",
    b"\t",
    b" ",
    b",",
    b":",
    b"::",
    b"|",
    b'"',
    b"#",
    b"[",
    b"-",
    b".",
    b"\0",
    b"\xff\xfe",
]
SPLINTERS += [b"nan", b"inf", b"1e999", b"1e39", b"9" * 30, b"0", b"\x85", b"\xb2"]


def damaged(content, chance):
    for _ in range(chance.randint(1, 3)):
        start = chance.randrange(min(len(content), chance.choice([40, 10_000])) + 1)
        end = start + chance.choice([0, 0, 1, 2, 9, len(content)])
        content = content[:start] + chance.choice(SPLINTERS) + content[end:]
    return content


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", DATASETS)
def test_damaged_files_give_sound_data_or_an_input_error(name, tmp_path):
    chance, refused = random.Random(name), 0
    for _ in range(ROUNDS):
        file = chance.choice(list(FILES[name]))
        try:
            data = loaded(name, tmp_path, {file: damaged(FILES[name][file], chance)})
        except InputError:
            refused += 1
            continue
        if isinstance(data, Ratings):
            assert ((data.values > 0) & (data.values <= 5)).all()
        else:
            assert all(np.isfinite(d.vector).all() for found in data.documents.values() for d in found)
    assert 0 < refused < ROUNDS


def test_the_real_files_have_their_published_sizes(data_dir):
    coat, films = (load(DATASETS[name], data_dir) for name in ("coat", "ml-latest-small"))
    assert (coat.shape, len(coat.values)) == ((290, 300), 6_960)
    assert (films.shape, len(films.values)) == ((610, 9_724), 100_836)
    assert films.items[0] == ("Toy Story (1995)", ("Adventure", "Animation", "Children", "Comedy", "Fantasy"))
    assert len(load(DATASETS["mq2008"], data_dir).documents) == 228


def test_kuairec_reads_its_real_category_file(data_dir, tmp_path):
    real = {"data/item_categories.csv": (data_dir / "kuairec" / "item_categories.csv").read_bytes()}
    assert [item.categories for item in loaded("kuairec", tmp_path, real).items[:2]] == [("27", "9"), ("9",)]
