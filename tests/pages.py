"""The manual's examples: finding them on a page, running them, and comparing what they print.

A `pycon` block is a doctest. `python` and `bash` blocks run, and an `output` block further down holds what
the last of them prints. A `terminal` block holds what commands show on a terminal instead. In all of these,
`...` stands for anything. Blocks in other languages, such as `sh` and `text`, are not run.
"""

import doctest
import os
import re
import subprocess
import sys
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
LENIENCY = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
END_OF_BLOCK = "<end of block>"
COLUMNS = 100


@dataclass
class Example:
    language: str
    code: str
    shown: str | None = None
    on_terminal: bool = False

    def shows(self, printed):
        return doctest.OutputChecker().check_output(self.shown or "", printed, LENIENCY)


def examples(text, *languages):
    found = []
    for language, code in FENCE.findall(text):
        if language in ("output", "terminal"):
            assert found[-1].language in ("python", "bash"), f"no example prints this:\n{code}"
            assert found[-1].shown is None, f"a second output for one example:\n{code}"
            found[-1].shown, found[-1].on_terminal = code, language == "terminal"
        else:
            found.append(Example(language, code))
    return [example for example in found if example.language in languages]


def python_outputs(blocks, folder):
    """What each block prints when all run as one script. A doctest prints only its failures."""
    lines = ["import doctest"]
    for block in blocks:
        if block.language == "pycon":
            lines.append(f"_test = doctest.DocTestParser().get_doctest({block.code!r}, globals(), '', '', 0)")
            lines.append(f"doctest.DocTestRunner(optionflags={LENIENCY}).run(_test, clear_globs=False)")
            lines.append("globals().update(_test.globs)")
        else:
            lines.append(block.code)
        lines.append(f"print(end={END_OF_BLOCK!r}, flush=True)")
    (folder / "page.py").write_text("\n".join(lines), "utf-8")
    return piped([sys.executable, "page.py"], folder).split(END_OF_BLOCK)[:-1]


def command_output(block, folder):
    run = on_terminal if block.on_terminal else piped
    return run(["bash", "-euo", "pipefail", "-c", block.code], folder)


def environment():
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    screen = {"COLUMNS": str(COLUMNS), "LINES": "50", "TERM": "xterm", "PYTHONUTF8": "1"}
    return os.environ | screen | {"PATH": path, "SPARK_LOCAL_IP": "127.0.0.1"}


def piped(command, folder):
    done = subprocess.run(command, cwd=folder, env=environment(), capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def on_terminal(command, folder):
    """The text that stays on the screen, without its colours."""
    screen, terminal = os.openpty()
    written = b""
    with subprocess.Popen(
        command, cwd=folder, env=environment(), stdout=terminal, stderr=terminal
    ) as process:
        os.close(terminal)
        with suppress(OSError):  # how Linux reports that the other end has closed
            while chunk := os.read(screen, 65536):
                written += chunk
    os.close(screen)
    lines = []
    for number, piece in enumerate(written.decode().split("\x1b[1A")):  # up a line, to redraw or erase it
        if number:
            del lines[-2:]
        lines += piece.split("\r\n")
    text = "\n".join(re.sub(r"\x1b\[[0-9;?]*[a-zA-Z]", "", line.rpartition("\r")[2]) for line in lines)
    assert process.returncode == 0, text
    return text
