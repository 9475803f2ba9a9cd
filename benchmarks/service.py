"""Load `seqdiv serve` with wrk on loopback: 100 candidates from the catalogue of ml-latest-small, and k = 10.

    python -m benchmarks.service            /v1/rank against routes that only parse the body
    python -m benchmarks.service --soak     errors and memory over 100,000 requests

The target is half the throughput of parsing alone. Needs wrk, and Linux.
"""

import argparse
import json
import re
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import psutil

from benchmarks import data
from benchmarks.timing import duration, figure, heading, row

SCRIPT = """
local requests, turn = {}, 0
function init(arguments)
  for body in io.lines(arguments[1]) do
    requests[#requests + 1] = wrk.format("POST", nil, {["Content-Type"] = "application/json"}, body)
  end
end
function request()
  turn = turn + 1
  return requests[turn % #requests + 1]
end
function done(summary, latency)
  local e = summary.errors
  print("figures", summary.requests, summary.requests / summary.duration * 1e6, latency:percentile(50) / 1e6,
        latency:percentile(99) / 1e6, e.connect + e.read + e.write + e.status + e.timeout)
end
"""
CONNECTIONS, ROUNDS = 8, 11
LOADS = {
    "parsing alone": ("/parse", "plain"),
    "parsing alone, by Starlette's `request.json()`, without the limits": ("/json", "plain"),
    "`/v1/rank`": ("/v1/rank", "plain"),
    "`/v1/rank` with `seen`, `window` and a rule": ("/v1/rank", "feed"),
}


def serve():
    """The service as the command runs it, with two more routes."""
    import uvicorn
    from msgspec.json import Decoder
    from starlette.responses import JSONResponse
    from starlette.routing import Route

    from seqdiv.cli.serve import CatalogueFlags
    from seqdiv.core.options import Options
    from seqdiv.service.app import Service
    from seqdiv.service.messages import RankAnswer, RankRequest
    from seqdiv.service.request_limits import decode
    from seqdiv.service.server import uvicorn_options
    from seqdiv.service.settings import Settings

    decoder = Decoder(RankRequest)

    async def parse(body, end):
        decode(body, decoder)
        return RankAnswer([], [])

    async def parse_plainly(request):
        await request.json()
        return JSONResponse({})

    films = CatalogueFlags(str(data.folder() / "ml-latest-small" / "movies.csv"))
    settings = Settings(catalogue=films.loaded(Options.checked()))
    service = Service(settings)
    app = service.app([service.post("/parse", parse), Route("/json", parse_plainly, methods=["POST"])])
    uvicorn.run(app, **uvicorn_options(settings, "127.0.0.1", 0))


def write_bodies(folder):
    """Each of 200 users' best 100 films."""
    factors = np.load(data.folder() / "ml-latest-small" / "factors.npz")
    films, bodies = factors["movie_ids"].tolist(), {"plain": [], "feed": []}
    for scores in factors["users"][:200] @ factors["items"].T:
        best = np.argsort(-scores)[:110].tolist()
        body = {"items": [{"id": films[i], "score": round(float(scores[i]), 4)} for i in best[10:]], "k": 10}
        rules = [{"rule": "AtMost", "count": 2, "per": "genres", "window": 3}]
        bodies["plain"].append(body)
        bodies["feed"].append(body | {"seen": [films[i] for i in best[:10]], "window": 6, "rules": rules})
    for name, listed in bodies.items():
        (folder / name).write_text("\n".join(map(json.dumps, listed)))
    (folder / "load.lua").write_text(SCRIPT)


@contextmanager
def listening(*arguments):
    """Run Python with these arguments until the block ends. Yields the server's process and its URL."""
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")
        with log.open("w") as file:
            server = psutil.Popen([sys.executable, *arguments], stderr=file)
        try:
            end = time.monotonic() + 120
            while not (found := re.search(r"running on (\S+)", log.read_text())):
                if server.poll() is not None or time.monotonic() > end:
                    sys.exit(f"The server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield server, found[1]
        finally:
            server.terminate()
            server.wait()


def run_wrk(url, folder, path, bodies, seconds):
    """The requests, their rate, p50, p99 and the errors."""
    command = ["wrk", "-t1", f"-c{CONNECTIONS}", f"-d{seconds}s", "-s", "load.lua", url + path, "--", bodies]
    printed = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return list(map(float, re.search(r"figures(.*)", printed)[1].split()))


def compare(server, load):
    """The share by the server's processor time is the steadier one on a busy machine."""

    def measured(path, bodies):
        before = sum(server.cpu_times()[:2])
        count, *figures = load(path, bodies, 1)
        return [(sum(server.cpu_times()[:2]) - before) / count, *figures]

    rounds = np.array([[measured(*target) for target in LOADS.values()] for _ in range(ROUNDS)])
    shares = np.median(rounds[:, :, 1] / rounds[:, :1, 1], axis=0)
    cpu_shares = np.median(rounds[:, :1, 0] / rounds[:, :, 0], axis=0)
    title = f"One worker, {CONNECTIONS} connections; medians of {ROUNDS} turns"
    heading(
        title, "route", "requests a second", "share of parsing", "by processor time", "p50", "p99", "errors"
    )
    for number, name in enumerate(LOADS):
        _, rate, p50, p99, _ = np.median(rounds[:, number], axis=0)
        both = f"{shares[number]:.2f}", f"{cpu_shares[number]:.2f}"
        row(name, figure(rate), *both, duration(p50), duration(p99), int(rounds[:, number, -1].sum()))


def soak(server, load):
    heading("Both kinds of request to /v1/rank, in turn", "requests", "errors", "resident memory")
    requests = errors = 0
    for _ in range(100):
        for bodies in "plain", "feed":
            count, *_, failed = load("/v1/rank", bodies, 3)
            requests, errors = requests + int(count), errors + int(failed)
        row(f"{requests:,}", errors, f"{server.memory_info().rss / 1e6:.1f} MB")
        if requests >= 100_000:
            break


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--soak", action="store_true")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.serve:
        serve()
    elif not shutil.which("wrk"):
        print("Skipped: install wrk.")
    else:
        with (
            tempfile.TemporaryDirectory() as folder,
            listening("-m", __spec__.name, "--serve") as (server, url),
        ):
            write_bodies(Path(folder))
            load = partial(run_wrk, url, folder)
            soak(server, load) if arguments.soak else compare(server, load)


if __name__ == "__main__":
    main()
