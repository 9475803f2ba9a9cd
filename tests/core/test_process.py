"""Behaviour that shows only in a process of its own."""

import os
import signal
import subprocess
import sys
import time

import pytest

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and paths")


def run(code):
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_ranking_loads_no_other_library():
    run("""
import sys, seqdiv
seqdiv.rank([1, 2], [[1], [2]])
assert not {"scipy", "polars", "pandas", "narwhals", "pyarrow", "typer", "rich"} & set(sys.modules)
""")


def test_the_environment_can_narrow_the_vector_code(monkeypatch):
    def chosen(setting):
        monkeypatch.setenv("SEQDIV_SIMD", setting)
        return run("from seqdiv import _engine; print(_engine.vector_code, end='')")

    assert chosen("portable") == "portable"
    assert chosen("avx2") == chosen("").replace("avx512", "avx2")


def test_loading_the_engine_leaves_tiny_numbers_alone():
    """A library built with fast-math would make the whole process flush them to zero."""
    assert run("import seqdiv; seqdiv.rank([1], [[1]]); print(float('1e-320') * 2)") == "2e-320\n"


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
        "seqdiv.rank(scores, vectors, rules=[seqdiv.AtMost(1, per=np.arange(150_000) % 3, window=3)])",
        "seqdiv.certify(scores[:500], vectors[:500], continuation=(0.9, 0.9), tolerance=0, time_limit=900)",
    ],
)
def test_ctrl_c_stops_long_work(call):
    code = f"""
import signal, numpy as np, seqdiv
signal.signal(signal.SIGINT, signal.default_int_handler)
scores, vectors = np.ones(150_000), np.random.default_rng(0).standard_normal((150_000, 128), np.float32)
seqdiv.rank([1], [[1]])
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


@pytest.mark.parametrize("size", [20, 3000])
def test_a_daemon_thread_that_is_ranking_lets_the_program_end(size):
    code = f"""
import threading, time, numpy as np, seqdiv
vectors = np.random.default_rng(0).standard_normal(({size}, 64), np.float32)
def rank():
    while True:
        seqdiv.rank(vectors[:, 0].copy(), vectors, 10)
        seqdiv.evaluate([0, 1], vectors[:, 0], vectors)
rank_once = seqdiv.rank(vectors[:, 0], vectors, 10)
for _ in range(3):
    threading.Thread(target=rank, daemon=True).start()
time.sleep(0.1)
print("ended")
"""
    assert run(code) == "ended\n"
