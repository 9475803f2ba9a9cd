"""Behaviour that shows only in a process of its own."""

import os
import signal
import subprocess
import sys
import time

import pytest

import seqdiv

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and paths")


def run(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_ranking_loads_no_other_library():
    run("""
import sys, seqdiv
seqdiv.rank([1, 2], [[1], [2]])
assert not {"scipy", "polars", "pandas", "narwhals", "pyarrow", "typer", "rich"} & set(sys.modules)
""")


@posix
@pytest.mark.parametrize(
    "call",
    [
        "seqdiv.rank(scores, vectors)",
        "seqdiv.rank(scores, seqdiv.Embeddings(vectors, 'euclidean'), 1, seen=range(20000))",
        "seqdiv.rank(scores[:9000], seqdiv.Categories(vectors[:9000] > 0), seen=range(8000), method='dpp')",
        "seqdiv.rank(scores, vectors, 5, method='greedy')",
        "seqdiv.rank(scores[:15000], vectors[:15000], 9, method='b3i')",
        "seqdiv.rank(scores[:40000], vectors[:40000], method='matching')",
        "seqdiv.rank_many(np.ones((500, 22)), vectors[:22], method='exact')",
        "seqdiv.certify(scores[:500], vectors[:500], continuation=(0.9, 0.9), tolerance=0, time_limit=900)",
    ],
)
def test_ctrl_c_stops_long_work(call):
    seqdiv.warm_up("all")
    code = f"""
import signal, numpy as np, seqdiv
signal.signal(signal.SIGINT, signal.default_int_handler)
scores, vectors = np.ones(150_000), np.random.default_rng(0).standard_normal((150_000, 128), np.float32)
seqdiv.warm_up("all")
print("ready", flush=True)
try:
    {call}
except KeyboardInterrupt:
    print("stopped")
"""
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == "ready\n"
            time.sleep(0.5)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=10)[0] == "stopped\n"
        finally:
            process.kill()
