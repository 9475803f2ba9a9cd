"""The time to build seqdiv, and from a new process to its first result, beside pyversity. Needs Linux."""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from functools import partial
from importlib.metadata import version
from pathlib import Path

from benchmarks.timing import duration, figure, heading, interleaved, row

SCRIPT = """
import numpy as np, {library}
rng = np.random.default_rng(0)
scores, vectors = rng.random(100), rng.standard_normal((100, 384), np.float32)
{call}
print(open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""
CALLS = {
    "seqdiv": "seqdiv.rank(scores, vectors, 10)",
    "pyversity": "pyversity.diversify(vectors, scores, 10)",
}


def pip(python, *arguments):
    subprocess.run([python, "-I", "-m", "pip", "--quiet", *arguments], check=True)


def build_wheel(python, folder):
    start = time.perf_counter()
    pip(python, "wheel", "--no-deps", "--wheel-dir", folder, Path(__file__).parents[1])
    heading("Building the wheel, with fetching the build tools", "cores", "time")
    row(os.cpu_count(), duration(time.perf_counter() - start))
    return next(folder.glob("*.whl"))


def first_result(python, library):
    """Runs a process that can save nothing for the next one. Returns its peak memory in megabytes."""
    script = SCRIPT.format(library=library, call=CALLS[library])
    return int(subprocess.check_output([python, "-I", "-B", "-c", script])) * 1024 / 1e6


def compare(title, python):
    calls = {library: partial(first_result, python, library) for library in CALLS}
    times = interleaved(calls, 8)
    memory = (f"{call():.0f} MB" for call in calls.values())
    row(title, *map(duration, times.values()), figure(times["seqdiv"] / times["pyversity"], 3), *memory)


def freeze(package):
    for cache in list(package.rglob("__pycache__")):
        shutil.rmtree(cache)
    for path in [*package.rglob("*"), package]:
        path.chmod(0o555)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wheel", type=Path, help="install this wheel instead of building one")
    settings = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder, python = Path(name), Path(name, "bin", "python")
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        wheel = settings.wheel or build_wheel(python, folder)
        pip(python, "install", "--no-deps", wheel, *(f"{p}=={version(p)}" for p in ("numpy", "pyversity")))
        columns = ("seqdiv", "pyversity", "ratio", "seqdiv's memory", "pyversity's memory")
        heading("A new process ranks 100 vectors", "installation", *columns)
        compare("as pip makes it", python)
        for library in CALLS:
            freeze(next(folder.glob(f"lib/*/site-packages/{library}")))
        compare("read-only, without bytecode", python)


if __name__ == "__main__":
    main()
