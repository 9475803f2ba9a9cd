"""Time `seqdiv reproduce` as a user runs it, and draw the README's plot.

    python -m benchmarks.reproduce                   Coat, MQ2008 and every 20th user of ml-latest-small
    python -m benchmarks.reproduce --all-users       all of ml-latest-small too, which takes minutes
    python -m benchmarks.reproduce --million         only the paper's fit, on a million generated ratings
    python -m benchmarks.reproduce --plot FILE.png   only the plot

The target is the whole of Coat in about a minute, which is about what the paper's table 10 gives B4I-H alone,
and two minutes at most to fit a million ratings.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from benchmarks.data import folder
from seqdiv.comparison.report import plots
from seqdiv.comparison.request import Effort
from seqdiv.paper.datasets.readers import load
from seqdiv.paper.datasets.sources import DATASETS
from seqdiv.paper.factorisation import fit_as_in_paper
from seqdiv.paper.published import printed_figures
from seqdiv.paper.reproduction import reproduce

DATA = folder()


def time_command(*arguments: str) -> float:
    """Print and return the seconds from a new process to the last table."""
    with tempfile.TemporaryDirectory() as scratch:
        output = Path(scratch) / "results.json"
        command = [
            sys.executable,
            "-m",
            "seqdiv.cli",
            "reproduce",
            *arguments,
            "--data",
            str(DATA),
            "-o",
            str(output),
        ]
        started = time.perf_counter()
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
        seconds = time.perf_counter() - started
        records = json.loads(output.read_text())
    print(f"seqdiv reproduce {' '.join(arguments)}: {seconds:.1f} s")
    slowest: dict[str, float] = {}
    for record in records:
        if record["metric"] == "seconds":
            slowest[record["method"]] = max(record["value"], slowest.get(record["method"], 0))
    print(
        "  one run, in its slowest range:",
        ", ".join(f"{name} {value:.3f} s" for name, value in slowest.items()),
    )
    return seconds


def write_million(target: Path) -> None:
    """Ratings of 3,706 films by 6,040 users, from ml-latest-small's factors. Some films are rarely rated."""
    factors, random = np.load(DATA / "ml-latest-small" / "factors.npz"), np.random.default_rng(0)
    users, films, popularity = factors["users"], factors["items"][:3706], random.lognormal(0, 1.8, 3706)
    genres = ("|".join(map(str, np.flatnonzero(row))) for row in factors["genres"][:3706])
    (target / "movies.dat").write_text("".join(f"{i}::film::{each}\n" for i, each in enumerate(genres)))
    with (target / "ratings.dat").open("w") as file:
        for user in range(6040):
            rated = np.argsort(random.exponential(1 / popularity))[: 20 + int(random.exponential(146))]
            ratings = (films[rated] @ users[user % len(users)] + random.normal(0, 0.8, len(rated))).round()
            file.writelines(
                f"{user}::{i}::{r:.0f}::0\n" for i, r in zip(rated, ratings.clip(1, 5), strict=True)
            )


def time_million() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        write_million(Path(scratch))
        ratings = load(DATASETS["movielens"], Path(scratch))
    epochs, started = [], time.process_time()
    fitted = fit_as_in_paper(ratings, 10, 1024, 0, epochs.append)
    seconds = time.process_time() - started
    print(f"{len(ratings.values):,} ratings: {len(epochs)} epochs in {seconds:.0f} s, RMSE {fitted.rmse:.3f}")


def draw(path: Path) -> None:
    predictions = DATA / "coat" / "paper_predictions.npy"
    [comparison] = reproduce(DATASETS["coat"], DATA, Effort(curves=True), predictions, ["large"]).comparisons
    figure = plots.tradeoff(comparison, close_up=True)
    figure.set_size_inches(7, 4.6)
    figure.suptitle("Coat, 290 users, continuation 0.7 to 0.9: each method as diversity varies", fontsize=11)
    figure.savefig(path, dpi=130)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--all-users", action="store_true")
    parser.add_argument("--million", action="store_true")
    parser.add_argument("--plot", type=Path, metavar="FILE")
    arguments = parser.parse_args()
    if not DATA.is_dir():
        sys.exit(f"There is no folder {DATA}. Set SEQDIV_DATA to the folder with the research data.")
    if arguments.plot:
        draw(arguments.plot)
        return
    time_million()
    if arguments.million:
        return
    coat = time_command("coat")
    printed = printed_figures("coat")["seconds", "", "b4i-h"]
    print(f"  all of it is {coat / printed:.2f} times the paper's {printed} s for one run of B4I-H")
    time_command("mq2008")
    time_command("ml-latest-small", *([] if arguments.all_users else ["--every", "20"]))


if __name__ == "__main__":
    main()
