"""The data sets by name: their files, where to obtain them, and the paper's settings for each."""

from dataclasses import dataclass
from pathlib import Path

from seqdiv.errors import InputError

FACTORISATIONS = {"paper": "the paper's factorisation", "als": "alternating least squares with biases"}


@dataclass(frozen=True)
class Dataset:
    """`layouts` are the ways in which its files may lie in a folder, each in its reader's order.

    A pattern stands for all the files that match it. The data sets with ratings have the number of
    `factors`, the `batch_size` of the paper's factorisation, and the `factorisation` to use unless told.
    """

    name: str
    title: str
    source: str
    layouts: tuple[tuple[str, ...], ...]
    factors: int = 0
    batch_size: int = 1024
    factorisation: str = "paper"

    def locate(self, folder: Path) -> list[Path]:
        """Its files, in `folder` or in a folder there that bears the data set's name."""
        for place in (folder, folder / self.name):
            for layout in self.layouts:
                found = [sorted(place.glob(pattern)) for pattern in layout]
                if all(found):
                    return [path for paths in found for path in paths]
        missing = [pattern for pattern in self.layouts[0] if not any(folder.glob(pattern))]
        expected = "; or ".join(", ".join(layout) for layout in self.layouts)
        raise InputError(
            f"{folder} has no {' and no '.join(missing)}. Obtain {self.title} from {self.source} and "
            f"unpack it so that the folder holds: {expected}."
        )


_GROUPLENS = "https://grouplens.org/datasets/movielens/"
_LETOR = (
    "https://www.microsoft.com/en-us/research/project/letor-learning-rank-information-retrieval/letor-4-0/"
)
_LETOR_LAYOUTS = (("S[1-5].txt",), ("Fold1/train.txt", "Fold1/vali.txt", "Fold1/test.txt"))
_WEBSCOPE = "Yahoo Webscope (https://webscope.sandbox.yahoo.com/)"

DATASETS = {
    dataset.name: dataset
    for dataset in (
        Dataset(
            "coat",
            "Coat",
            "https://www.cs.cornell.edu/~schnabts/mnar/",
            (("train.ascii", "user_item_features/item_features.ascii"),),
            factors=1,
            batch_size=16,
        ),
        Dataset(
            "kuairec",
            "KuaiRec",
            "https://kuairec.com/",
            (
                ("data/small_matrix.csv", "data/item_categories.csv"),
                ("small_matrix.csv", "item_categories.csv"),
            ),
            factors=10,
            batch_size=4096,
        ),
        Dataset(
            "netflix",
            "Netflix",
            "https://www.kaggle.com/datasets/rishitjavia/netflix-movie-rating-dataset (ratings) and "
            "https://github.com/tommasocarraro/netflix-prize-with-genres (genres)",
            (("Netflix_Dataset_Rating.csv", "netflix_genres.csv"),),
            factors=5,
        ),
        Dataset(
            "movielens", "MovieLens-1M", f"{_GROUPLENS}1m/", (("ratings.dat", "movies.dat"),), factors=10
        ),
        Dataset(
            "yahoo",
            "Yahoo R2",
            _WEBSCOPE,
            (("train_0.txt", "song-attributes.txt"),),
            factors=5,
            batch_size=2048,
        ),
        Dataset("letor", "LETOR MQ2007", _LETOR, _LETOR_LAYOUTS),
        Dataset("ltrc", "Yahoo LTRC", _WEBSCOPE, (("set1.test.txt",),)),
        Dataset(
            "ml-100k",
            "MovieLens-100K",
            f"{_GROUPLENS}100k/",
            (("u.data", "u.item"),),
            factors=10,
            factorisation="als",
        ),
        Dataset(
            "ml-latest-small",
            "MovieLens (CSV edition)",
            f"{_GROUPLENS}latest/",
            (("ratings.csv", "movies.csv"),),
            factors=10,
            factorisation="als",
        ),
        Dataset("mq2008", "LETOR MQ2008", _LETOR, _LETOR_LAYOUTS),
    )
}


def find_dataset(name: str) -> Dataset:
    if name.lower() not in DATASETS:
        raise InputError(
            f"There is no data set named {name!r}. Choose from {', '.join(DATASETS)}, "
            "or run `seqdiv compare` on a file of your own."
        )
    return DATASETS[name.lower()]
