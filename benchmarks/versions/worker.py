"""Call a module's functions in another environment's Python, which keeps running between calls."""

import importlib
import json
import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path


@contextmanager
def worker(python, module):
    """Gives `ask(function, *arguments)`. The arguments and the result travel as JSON."""
    environment = dict(os.environ)
    if python != sys.executable:
        environment.pop("PYTHONPATH", None)  # it could lead to this version's source
    command = [python, "-m", __spec__.name, module]
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, cwd=Path(__file__).parents[2], env=environment, **pipes) as process:

        def ask(function, *arguments):
            print(json.dumps([function, arguments]), file=process.stdin, flush=True)
            if not (line := process.stdout.readline()):
                raise SystemExit(f"{python} stopped at {function}{arguments}.")
            return json.loads(line)

        yield ask


def serve(module):
    for line in sys.stdin:
        function, arguments = json.loads(line)
        print(json.dumps(getattr(module, function)(*arguments)), flush=True)


if __name__ == "__main__":
    serve(importlib.import_module(sys.argv[1]))
