"""Behaviour that shows only in a process of its own."""

import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest

import seqdiv

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and paths")


def run(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_ranking_loads_no_other_library_and_changes_no_numba_setting():
    run("""
import sys, seqdiv
assert "numba" not in sys.modules
from numba import config
before = dict(vars(config))
seqdiv.rank([1, 2], [[1], [2]])
assert before == dict(vars(config))
assert not {"polars", "pandas", "narwhals", "pyarrow", "typer", "rich", "matplotlib"} & set(sys.modules)
""")


def test_after_warming_up_nothing_compiles():
    seqdiv.warm_up()
    code = """
import seqdiv
from seqdiv.compiling import on_compile
with on_compile(lambda: print("compiling")):
    seqdiv.rank([1, 2], seqdiv.Embeddings([[1], [2]], "euclidean"), objective="novelty", pinned=[0])
    seqdiv.rank_many([[1, 2]], seqdiv.Categories([{"a"}, {"b"}]), continuation=lambda scores: scores / 2)
    seqdiv.evaluate([0], [1], [[1]])
"""
    assert run(code) == ""


@posix
def test_no_folder_is_writable(tmp_path):
    """Root ignores permissions, so files stand where the cache folders would have to be made."""
    package = shutil.copytree(
        Path(seqdiv.__file__).parent, tmp_path / "seqdiv", ignore=shutil.ignore_patterns("__pycache__")
    )
    for folder in [package, *filter(Path.is_dir, package.rglob("*"))]:
        (folder / "__pycache__").touch()
    (tmp_path / "home").touch()
    code = "import seqdiv as s; print(s.__file__, s.rank([3, 2, 1], [[1], [1], [-1]], method='mmr').indices)"
    home = str(tmp_path / "home")
    output = run(code, PYTHONPATH=str(tmp_path), HOME=home, XDG_CACHE_HOME=home, NUMBA_CACHE_DIR="")
    assert output == f"{package / '__init__.py'} [0 2 1]\n"
    assert not list(tmp_path.rglob("*.nbi"))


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
