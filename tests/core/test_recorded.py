"""Calls give what version 0.1.0 gave, but for one tie that best-tau now breaks by the greedy order.

To record them again, with the version to follow in the environment OLD:

python -m benchmarks.versions.results OLD/bin/python --calls 400 --longest 20 --record FILE
"""

import json
from pathlib import Path

import numpy as np

from benchmarks.versions import calls
from benchmarks.versions.results import DIFFERENT, SAME, TIE, judge, values

RECORDED = [json.loads(line) for line in Path(__file__).with_name("recorded.jsonl").read_text().splitlines()]


def test_recorded_calls():
    verdicts, shares = [], []
    for seed, longest, recorded in RECORDED:
        call = calls.draw(seed, longest)
        answer = call.answer()
        verdicts.append(judge(call, answer, recorded))
        assert verdicts[-1] != DIFFERENT, f"seed {seed}: {call}\n{answer}\n{recorded}"
        if call.method == "auto" and call.options["diversity"] is None and sum(values(call, recorded)):
            shares.append(sum(values(call, answer)) / sum(values(call, recorded)))
    assert verdicts.count(TIE) < len(RECORDED) / 50
    assert np.mean(shares) > 0.998


def test_a_tie_is_told_from_a_difference():
    vectors = np.array([[1, 0], [0.3, 0.7], [0.3, -0.7 - 1e-9], [0.3, 0.7], [1, 0.1]])
    call = calls.Call(
        "rank", "mmr", "array", np.array([1, 0.5, 0.5, 0.5, 0]), vectors, {"k": 2, "method": "mmr"}
    )
    ours = call.answer()
    verdicts = {second: judge(call, ours, ours | {"orders": [[0, second]]}) for second in (1, 2, 3, 4)}
    assert {verdicts[1], verdicts[2]} == {SAME, TIE}
    assert verdicts[3] == verdicts[4] == DIFFERENT  # a copy must not overtake its original
    assert judge(call, ours, ours | {"figures": [1, *ours["figures"][1:]]}) == DIFFERENT
    assert judge(call, ours, {"refused": "no"}) == DIFFERENT
