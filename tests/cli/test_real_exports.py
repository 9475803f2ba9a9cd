"""Each form that a real system writes gives the result of the same lists in a plain table."""

import gzip
import json

import pytest

from tests.cli.running import rows_of, run

ITEMS = "id,genres\n11,pop\n12,pop\n13,folk\n14,jazz|pop\n"
PAGES = [["11", "13"], ["14", "12"]]
LISTS = {"7": {"11": 0.9, "12": 0.8, "13": 0.7}, "8": {"14": 0.5, "12": 0.4, "13": 0.35}}
GENRES = {"11": ["pop"], "12": ["pop"], "13": ["folk"], "14": ["jazz", "pop"]}
FIRST = LISTS["7"]


def lines(records):
    return "".join(json.dumps(record) + "\n" for record in records)


def cells(header, *spellings):
    """A CSV file with a row for each user. Each spelling makes a cell from the user's ids and scores."""
    rows = [
        [
            user,
            *(
                '"' + spell(list(scores), list(scores.values())).replace('"', '""') + '"'
                for spell in spellings
            ),
        ]
        for user, scores in LISTS.items()
    ]
    return "\n".join([header, *map(",".join, rows)]) + "\n"


def printed(before, entry, between, after):
    return lambda ids, scores: before + between.join(map(entry.format, ids, scores)) + after


def hits(scores):
    found = [{"_index": "a", "_id": id, "_score": score} for id, score in scores.items()]
    found = [hit | {"_source": {"title": "T", "genres": GENRES[hit["_id"]]}} for hit in found]
    return {
        "took": 3,
        "_shards": {"total": 1},
        "hits": {"total": {"value": 3}, "max_score": 1, "hits": found},
    }


def personalize(user, scores):
    output = {"recommendedItems": list(scores), "scores": list(scores.values())}
    return {"input": {"userId": user, "itemList": sorted(scores)}, "output": output, "error": None}


def pages(tmp_path, content, *flags, items=ITEMS, name="lists"):
    """The ids of each list's first two items."""
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    if items:
        (tmp_path / "items").write_text(items)
        flags = (*flags, "--items", tmp_path / "items")
    rows = rows_of("rank", tmp_path / name, "-k", 2, *flags)
    ids = [next(cell for cell in row.values() if cell in GENRES) for row in rows]
    return [ids[at : at + 2] for at in range(0, len(ids), 2)]


def failure(tmp_path, content, *flags):
    (tmp_path / "lists").write_text(content)
    (tmp_path / "items").write_text(ITEMS)
    result = run("rank", tmp_path / "lists", "--items", tmp_path / "items", *flags)
    assert result.exit_code == 2
    return result.stderr


IDS = {
    "Kaggle": printed("", "{}", " ", ""),
    "commas": printed("", "{}", ",", ""),
    "data.table": printed("", "{}", "|", ""),
    "Python": printed("[", "'{}'", ", ", "]"),
    "tuple": printed("(", "{}", ", ", ")"),
    "NumPy": printed("[ ", "{}", "\n ", "]"),
    "NumPy's scalars": printed("[", "np.int64({})", ", ", "]"),
    "NumPy's repr": printed("array([", "'{}'", ", ", "], dtype='<U2')"),
    "PyTorch": printed("tensor([", "{}", ", ", "], device='cuda:0')"),
    "R": printed("c(", "{}L", ", ", ")"),
    "Julia": printed("Int32[", "{}", ", ", "]"),
    "Scala": printed("WrappedArray(", "{}", ", ", ")"),
    "Postgres": printed("{", "{}", ",", "}"),
}
SCORES = {
    "spaces": printed("", "{1}", " ", ""),
    "NumPy": printed("[", "np.float32({1})", ", ", "]"),
    "Julia": printed("Float32[", "{1}f0", ", ", "]"),
    "Postgres": printed("{", "{1}", ",", "}"),
}
PAIRS = {
    "Python": printed("[", "(np.int64({}), np.float64({}))", ", ", "]"),
    "dict": printed("{", "{}: {}", ", ", "}"),
    "PySpark": printed("[", "Row(item={}, rating={})", ", ", "]"),
    "Spark": printed("[", "{{{}, {}}}", ", ", "]"),
    "DuckDB": printed("[", "{{'item': {}, 'score': {}}}", ", ", "]"),
    "Mahout": printed("[", "{}:{}", ",", "]"),
    "colons": printed("", "{}:{}", " ", ""),
    "Postgres": printed("{", '"({},{})"', ",", "}"),
    "R": printed("c(", '"{}" = {}', ", ", ")"),
    "Julia": printed("Dict(", "{} => {}", ", ", ")"),
}
FORMS = {
    **{f"ids, {name}": cells("customer_id,prediction", spell) for name, spell in IDS.items()},
    **{f"scores, {name}": cells("user,items,scores", IDS["Kaggle"], one) for name, one in SCORES.items()},
    **{f"pairs, {name}": cells("user,recommendations", spell) for name, spell in PAIRS.items()},
    "ids under any names": cells("ncodpers,hotel_cluster", IDS["Kaggle"]),
    "two names like ids": cells("display_id,ad_id", IDS["Kaggle"]),
    "rows": "user,id\n7,11\n8,14\n7,12\n7,13\n8,12\n8,13\n",
    "ranks": "user,id,position,price\n7,13,3,1.5\n7,11,1,2.5\n7,12,2,1\n8,13,2,1\n8,12,1,1\n8,14,0,1\n",
    "a column for each rank": "User,Item 1,Item 2,Item 3,Item 4\n7,11,12,13.0,\n8,14,12,13.0,\n",
    "ranks and their scores": "user,rec1,score1,rec2,score2\n7,13,.1,11,.9\n8,14,.5,12,.4\n",
    "a matrix": "user,11,12,13,14\n7,0.9,0.8,0.7,\n8,,0.4,0.35,0.5\n",
    "a matrix from R": '"","X11","X12","X13","X14"\n"7",0.9,0.8,0.7,NA\n"8",NA,0.4,0.35,0.5\n',
    "a run": json.dumps(LISTS, indent=2),
    "a run of texts": json.dumps({user: {id: str(one[id]) for id in one} for user, one in LISTS.items()}),
    "a run with a name": json.dumps({"tag": "bm25", "run": LISTS}),
    "a map of ids": json.dumps({user: list(scores) for user, scores in LISTS.items()}),
    "a map of pairs": json.dumps({user: list(scores.items()) for user, scores in LISTS.items()}),
    "a map of records": json.dumps({user: hits(scores)["hits"]["hits"] for user, scores in LISTS.items()}),
    "a map of answers": json.dumps({user: hits(scores) for user, scores in LISTS.items()}),
    "a map in each line": lines({"user": user, "scores": scores} for user, scores in LISTS.items()),
    "Personalize": lines(
        [*map(personalize, LISTS, LISTS.values()), {"input": {"userId": "9"}, "output": None, "error": "no"}]
    ),
    "an answer in each line": lines(map(hits, LISTS.values())),
    "msearch": json.dumps({"took": 1, "responses": list(map(hits, LISTS.values()))}),
    "a batch of searches": json.dumps(
        {"result": [hits(scores)["hits"]["hits"] for scores in LISTS.values()]}
    ),
    "Chroma": json.dumps(
        {"ids": list(map(list, LISTS.values())), "distances": [[0.1, 0.2, 0.3]] * 2, "embeddings": None}
    ),
    "pandas' split": json.dumps(
        {
            "columns": ["user", "id", "score"],
            "data": [[user, *pair] for user, scores in LISTS.items() for pair in scores.items()],
        }
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_lists_of_any_shape(form, tmp_path):
    assert pages(tmp_path, FORMS[form]) == PAGES


@pytest.mark.parametrize("form", ["ids, Kaggle", "a matrix", "a run", "Personalize"])
def test_saved_again_on_windows(form, tmp_path):
    assert pages(tmp_path, gzip.compress(FORMS[form].replace("\n", "\r\n").encode("utf-16"))) == PAGES


DOCUMENTS = [{"id": id, "score": score, "genres": GENRES[id]} for id, score in FIRST.items()]
ANSWERS = {
    "Elasticsearch": hits(FIRST) | {"aggregations": {"by": {"buckets": [{"key": "pop", "doc_count": 2}]}}},
    "sorted by a field": {"hits": {"hits": [hit | {"_score": None} for hit in hits(FIRST)["hits"]["hits"]]}},
    "one genre or several": {
        "hits": {
            "hits": [
                {"_id": id, "_score": FIRST[id], "_source": {"genres": genres}}
                for id, genres in (("11", "pop"), ("12", ["pop"]), ("13", "folk"))
            ]
        }
    },
    "Solr": {"responseHeader": {"params": {"q": "x"}}, "response": {"maxScore": 1.0, "docs": DOCUMENTS}},
    "Solr without scores": {
        "response": {"docs": [{"id": id, "cat": GENRES[id], "price": 1.5} for id in FIRST]}
    },
    "beside its query": {"query": "x", "max_score": 1, "response": {"docs": DOCUMENTS}},
    "Qdrant": {
        "result": {
            "points": [{"id": id, "score": FIRST[id], "payload": {"tags": GENRES[id]}} for id in FIRST]
        },
        "status": "ok",
    },
    "Weaviate": {
        "data": {
            "Get": {
                "Song": [
                    {"genres": GENRES[id], "_additional": {"id": id, "score": FIRST[id]}} for id in FIRST
                ]
            }
        }
    },
    "SQL": {
        "schema": [{"name": name} for name in DOCUMENTS[0]],
        "datarows": [list(one.values()) for one in DOCUMENTS],
    },
    "a map from ids": {one["id"]: {"score": one["score"], "genres": one["genres"]} for one in DOCUMENTS},
}


@pytest.mark.parametrize("answer", ANSWERS)
def test_a_search_engine_s_answer(answer, tmp_path):
    assert pages(tmp_path, json.dumps(ANSWERS[answer]), items=None) == PAGES[:1]


@pytest.mark.parametrize(
    "items",
    [
        json.dumps(GENRES),
        json.dumps({id: {"title": "T", "genres": genres} for id, genres in GENRES.items()}),
        lines({"_id": id, "_source": {"genres": genres}} for id, genres in GENRES.items()),
        "id,metadata\n" + "".join(f"{id},\"{{'tags': {genres}}}\"\n" for id, genres in GENRES.items()),
        "item_id:token\tclass:token_seq\n" + "".join(f"{id}\t{' '.join(GENRES[id])}\n" for id in GENRES),
    ],
)
def test_an_item_table_of_any_shape(items, tmp_path):
    assert pages(tmp_path, FORMS["rows"], items=items) == PAGES


@pytest.mark.parametrize("form", [name for name in FORMS if name.startswith(("ids,", "a m", "a r", "Pers"))])
def test_an_earlier_page_of_any_shape(form, tmp_path):
    (tmp_path / "seen").write_text(FORMS[form].replace('""', "user", form == "a matrix from R"))
    every = "user,id\n" + "".join(f"{user},{id}\n" for user in LISTS for id in GENRES)
    assert pages(tmp_path, every, "--seen-file", tmp_path / "seen") == [["14", "11"]]


def test_an_earlier_page_without_a_header_or_its_leading_zeros(tmp_path):
    (tmp_path / "seen").write_text("7\t12\t5\t880000000\t\n")
    content = "user,id,score,genres\n007,012,2,a\n007,013,1,b\n"
    result = run("rank", "-", "--seen-file", tmp_path / "seen", stdin=content)
    assert [line.split(",")[1] for line in result.stdout.split()] == ["id", "013"]
    assert "no header row" in result.stderr
    assert "'12' is '012'" in result.stderr


def test_dotted_names_reach_nested_fields(tmp_path):
    content = lines(
        {"doc": {"key": id, "by": {"name": by}, "kinds": GENRES[id]}, "fit": {"bm25": FIRST[id]}}
        for id, by in zip(FIRST, "aba", strict=True)
    )
    flags = "--id", "doc.key", "--score", "fit.bm25", "--categories", "doc.kinds"
    assert pages(tmp_path, content, *flags, items=None) == PAGES[:1]
    assert pages(tmp_path, content, *flags, "--at-most", "doc.by.name=1", items=None) == [["12", "13"]]


def test_ranking_by_order_is_noted_unless_it_was_asked_for(tmp_path):
    content = "id,genres\n1,a\n2,b\n"
    assert "no scores" in run("rank", "-", stdin=content).stderr
    for flags in [], ["--lower-is-better"]:
        result = run("rank", "-", "--score", "", *flags, stdin=content)
        assert (result.stderr, result.stdout.split()[1][:3]) == ("", "1,a")
    assert "has no scores, which a least score" in failure(tmp_path, FORMS["rows"], "--min-score", 1)


def test_fractions_under_an_unknown_name_may_be_the_scores(tmp_path):
    content = "user,id,bm25\n7,11,0.1\n7,13,0.9\n"
    assert "--score ''" in failure(tmp_path, content)
    assert pages(tmp_path, content, "--score", "") == [["11", "13"]]
    assert pages(tmp_path, content, "--score", "bm25") == [["13", "11"]]


def test_a_wide_table_that_could_hold_ids_or_scores(tmp_path):
    content, items = "user,1,2\n7,2,1\n", "id,genres\n1,a\n2,b\n"
    (tmp_path / "items").write_text(items)
    flags = "rank", "-", "--items", tmp_path / "items"
    assert "--wide scores or --wide ids" in run(*flags, stdin=content).stderr
    for wide, ids in ("scores", ["1", "2"]), ("ids", ["2", "1"]):
        assert [row["id"] for row in rows_of(*flags, "--wide", wide, stdin=content)] == ids


@pytest.mark.parametrize("empty", ["", "NA", "nan", "\\N"])
def test_an_empty_score_names_the_flag_that_drops_its_row(empty, tmp_path):
    content = f"id,score\n11,3\n12,{empty}\n13,1\n"
    assert "row 3" in (message := failure(tmp_path, content))
    assert "--drop-unscored" in message
    assert pages(tmp_path, content, "--drop-unscored", "-k", 3) == [["11", "13"]]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("user,item,score,Model\n7,11,2,a\n7,12,1,a\n7,11,2,b\n7,13,1,b\n", "--group user,Model"),
        ("user,item,score,time\n7,11,2,1\n7,12,1,2\n7,11,2,3\n", "Keep one of the two"),
        ('user,recs\n7,"[11 12 ... 14]"\n', "row 2: the list in 'recs' was cut short"),
        ('user,items,scores\n7,11 12,"[0.5]"\n', "differ in length"),
        ("user,prediction\n7,11 12\n8,11 99\n", "row 3, item 2: item '99' is not in"),
        ('{"q": {"11": 1, "99": 2}}', "query 'q', id '99'"),
        ('{"hits": {"total": 0, "hits": []}}', "has no records"),
    ],
)
def test_what_cannot_be_read_says_why(content, message, tmp_path):
    assert message in failure(tmp_path, content)


def test_two_rankings_without_a_shared_item_get_a_note():
    content = "user,id,rank,run,tags\n7,1,1,a,x\n7,2,2,a,x\n7,3,1,b,x\n7,4,2,b,y\n"
    assert "--group user,run" in run("rank", "-", stdin=content).stderr


def test_several_names_in_a_cell(tmp_path):
    def content(mark):
        return f'id,score,genres,artists\n11,9,pop,Ann\n12,8,rap,"Ann{mark}Bo"\n13,7,folk,Cy\n'

    rule = "--at-most", "artists=1"
    assert pages(tmp_path, content(";"), *rule, items=None) == [["11", "13"]]
    assert "--label-separator artists=," in run("rank", "-", *rule, stdin=content(", ")).stderr
    for separator in "artists=,", ",":
        assert pages(tmp_path, content(", "), *rule, "--label-separator", separator, items=None) == PAGES[:1]


@pytest.mark.parametrize(
    "cell",
    [
        "[np.str_('Action'), np.str_('Sci Fi')]",
        "array(['Action', 'Sci Fi'], dtype=object)",
        "['Action' 'Sci Fi']",
        "[b'Action', b'Sci Fi']",
        "frozenset({'Action', 'Sci Fi'})",
        'c("Action", "Sci Fi")',
        'SubString{String}["Action", "Sci Fi"]',
        'Set(["Action", "Sci Fi"])',
        "WrappedArray(Action, Sci Fi)",
        "[Row(id=1, name='Action'), Row(id=2, name='Sci Fi')]",
        '{Action,"Sci Fi"}',
        "ARRAY['Action', 'Sci Fi']",
    ],
)
def test_printed_lists_of_categories(cell):
    content = 'id,score,genres\n1,np.float32(2.0),"' + cell.replace('"', '""') + '"\n2,1,Drama|Sci Fi\n'
    assert float(rows_of("rank", "-", stdin=content)[1]["gain"]) == pytest.approx(2 / 3)


@pytest.mark.parametrize(
    "cell",
    ["[np.float32(0.6), np.float32(0.8)]", "tensor([0.6, 0.8])", "Float32[6.0f-1, 0.8f0]", "c(0.6, 0.8)"],
)
def test_printed_vectors(cell):
    content = f'id,score,vector\n1,2,"{cell}"\n2,1,"[1, 0]"\n'
    assert float(rows_of("rank", "-", stdin=content)[1]["gain"]) == pytest.approx(0.4)


def test_items_without_a_category_are_counted():
    content = "id,score,genres\na,3,pop\nb,2,\nc,1,NULL\n"
    assert "2 of 3 items have no category" in run("rank", "-", stdin=content).stderr
    assert run("rank", "-", "--objective", "coverage", stdin=content).stderr == ""


@pytest.mark.parametrize("name", ["Track Name", "Werk"])
def test_the_terminal_names_items_that_have_no_id(name):
    content = f"{name},score,Genres\nAlpha,3,pop\nBeta,2,folk\n"
    assert "Alpha" in run("rank", "-", "--format", "table", stdin=content).stdout
