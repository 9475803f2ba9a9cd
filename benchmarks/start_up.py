"""From a new process to the first result, and whether the compiled hot loops use vector instructions."""

import os
import re
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.timing import duration, figure, heading, interleaved, row

SCRIPTS = {
    "trivial": "import numba\n@numba.njit(cache=True)\ndef one(): return 1\none()",
    "ours": "import seqdiv\nseqdiv.rank([3, 2, 1], [[1, 0], [1, 1], [0, 1]], 2)",
}

# Packed instructions of x86 with AVX, as `auto`'s machine code must have them.
LOOPS = {
    "dot products": r"vfmadd\w+ps\s.*%[yz]mm",
    "adding rows of distances": r"vaddpd\s.*%[yz]mm",
    "nearest distances": r"vminpd\s.*%[yz]mm",
    "pricing moves": r"vcmp\w+pd\s.*%[yz]mm",
}
ASSEMBLY = "\nfrom seqdiv.methods.auto import AUTO\nprint(*AUTO.kernel.inspect_asm().values())"


def run(folder, name, code, cache):
    script = Path(folder, f"{name}.py")
    if not script.exists():
        script.write_text(code)
    # Bytecode is cached as in any installation.
    caches = {
        "NUMBA_CACHE_DIR": f"{folder}/{cache}",
        "PYTHONPYCACHEPREFIX": f"{folder}/bytecode",
        "PYTHONDONTWRITEBYTECODE": "",
    }
    return subprocess.check_output([sys.executable, script], env=os.environ | caches, text=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        times = interleaved(
            {name: partial(run, folder, name, code, "warm") for name, code in SCRIPTS.items()}, 8
        )
        first = interleaved({"first": partial(run, folder, "ours", "", "cold")}, 0, 1, warm=False)["first"]
        assembly = run(folder, "assembly", SCRIPTS["ours"] + ASSEMBLY, "inspected")
    heading("Start-up", "Numba and one trivial kernel", "first result", "ratio", "first run ever, seconds")
    ratio = figure(times["ours"] / times["trivial"])
    row(duration(times["trivial"]), duration(times["ours"]), ratio, figure(first))
    heading("Vector instructions in `auto` (x86 with AVX)", *LOOPS)
    row(*(len(re.findall(pattern, assembly)) or "none" for pattern in LOOPS.values()))


if __name__ == "__main__":
    main()
