"""Make the same random calls here and in another environment, and tell rounding ties from differences."""

import argparse
import json
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np

from benchmarks.timing import heading, row
from benchmarks.versions import calls
from benchmarks.versions.worker import worker

VERDICTS = SAME, TIE, SEARCH, DIFFERENT = "same", "rounding tie", "another search result", "different"
JIGGLES = 40


def close(ours, theirs):
    """Single precision leaves distances uncertain by about a millionth."""
    ours, theirs = np.array(ours, float), np.array(theirs, float)
    return ours.shape == theirs.shape and np.allclose(ours, theirs, rtol=1e-4, atol=1e-7, equal_nan=True)


def values(call, answer):
    return answer["figures"] if call.function == "rank_many" else answer["figures"][:1]


def chosen_after_a_jiggle(call, ours, theirs):
    """Whether we make their choice too, in each list, once the input moves as much as by rounding."""
    openings = {}
    for number, (own, other) in enumerate(zip(ours, theirs, strict=True)):
        if own != other:
            openings[number] = other[: np.argmax(np.not_equal(own, other)) + 1]
    for seed in range(JIGGLES):
        orders = call.jiggled(seed).answer()["orders"]
        openings = {i: opening for i, opening in openings.items() if orders[i][: len(opening)] != opening}
        if not openings:
            return True
    return False


def judge(call, ours, theirs):
    if "refused" in ours or "refused" in theirs:
        return SAME if ours.keys() == theirs.keys() else DIFFERENT
    if np.shape(ours["orders"]) != np.shape(theirs["orders"]):
        return DIFFERENT
    if call.function == "certify":
        (value, bound), (other_value, other_bound) = ours["figures"], theirs["figures"]
        slack = 1.001 + call.options["tolerance"]
        if not (other_value * (1 - 1e-6) <= bound <= value * slack and value * (1 - 1e-6) <= other_bound):
            return DIFFERENT
        return SAME if ours["orders"] == theirs["orders"] else SEARCH
    if ours["orders"] == theirs["orders"]:
        return SAME if close(ours["figures"], theirs["figures"]) else DIFFERENT
    if call.method == "auto":
        return SEARCH
    if call.method == "exact" and close(values(call, ours), values(call, theirs)):
        return TIE
    if call.method not in calls.RANDOM and chosen_after_a_jiggle(call, ours["orders"], theirs["orders"]):
        return TIE
    return DIFFERENT


def compare(python, seeds, longest):
    counts, shares = defaultdict(Counter), []
    with worker(python, calls.__name__) as ask:
        for seed in seeds:
            call = calls.draw(seed, longest)
            ours, theirs = call.answer(), ask("answer", seed, longest)
            verdict = judge(call, ours, theirs)
            counts[call.method][verdict] += 1
            if verdict == DIFFERENT:
                print(f"seed {seed}: {call}\n  here:  {ours!s:.300}\n  there: {theirs!s:.300}")
            elif call.method == "auto" and "refused" not in ours and call.options["diversity"] is None:
                pairs = zip(values(call, ours), values(call, theirs), strict=True)
                shares += [(own / other, seed) for own, other in pairs if other > 0]
    heading(f"{len(seeds):,} random calls", "method", *VERDICTS)
    for method, count in sorted(counts.items()):
        row(method, *(count[verdict] for verdict in VERDICTS))
    if shares:
        heading("`auto`'s value, as a share of the other version's", "mean", "lowest", "at seed")
        row(f"{np.mean(shares, axis=0)[0]:.3%}", f"{min(shares)[0]:.1%}", min(shares)[1])
    return sum(count[DIFFERENT] for count in counts.values())


def record(python, seeds, longest, path):
    with worker(python, calls.__name__) as ask:
        entries = [[seed, longest, ask("answer", seed, longest)] for seed in seeds]
    path.write_text("".join(json.dumps(entry, separators=(",", ":")) + "\n" for entry in entries))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", help="the Python of an environment with the other version")
    parser.add_argument("--calls", type=int, default=10_000)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--longest", type=int, default=calls.SIZES[-1], help="the most items in a list")
    parser.add_argument("--record", type=Path, help="only write the other version's answers to this file")
    settings = parser.parse_args()
    job = settings.python, range(settings.first, settings.first + settings.calls), settings.longest
    if settings.record:
        record(*job, settings.record)
    elif differences := compare(*job):
        raise SystemExit(f"{differences} calls differ.")


if __name__ == "__main__":
    main()
