"""Turn the text of an option into the value that the library takes."""

import csv
import re
import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

import seqdiv
from seqdiv.errors import InputError


def parse_pair(text: str | None, flag: str) -> tuple[float, float] | None:
    """Two numbers such as `1,5`, or None for an option that is not set."""
    if text is None:
        return None
    try:
        low, high = (float(part) for part in text.strip("()[] ").split(","))
    except ValueError:
        raise InputError(
            f"{flag} {text!r} is not two numbers with a comma between, such as 0.2,0.8."
        ) from None
    return low, high


def parse_continuation(text: str) -> Any:
    """A model loaded from a file, a pair, or a name for the library to check."""
    if text.isalpha():
        return text
    if text.lower().endswith(".json") or Path(text).is_file():
        return seqdiv.ContinuationModel.load(text)
    return parse_pair(text, "--continuation")


def parse_weights(text: str | None) -> list[float] | str | None:
    """Numbers such as `2,1,1`, or else the names of columns."""
    try:
        return None if text is None else [float(part) for part in text.split(",")]
    except ValueError:
        return text


def parse_mix(text: str | None) -> dict[str, float] | None:
    """Weights such as `embedding=0.7,categories=0.3`."""
    if text is None:
        return None
    try:
        return {kind.strip(): float(weight) for kind, weight in (part.split("=") for part in text.split(","))}
    except ValueError:
        raise InputError(f"--mix {text!r} is not of the form embedding=0.7,categories=0.3.") from None


def parse_separators(texts: list[str] | None) -> str | dict[str, str] | None:
    """Separators such as `/` for all columns, and `artists=,` for one."""
    pairs = [re.fullmatch(r"(?s)(?:([^=]+)=(?=.))?(.*)", text) for text in texts or []]
    found = {match[1] or "": match[2] for match in pairs if match}
    return found[""] if list(found) == [""] else found or None


def parse_ids(texts: list[str] | None) -> list[str]:
    """The ids of a repeatable flag. Each text is a row of CSV, so quotes keep a comma inside an id."""
    rows = [
        next(csv.reader([text.replace("\n", ",").replace("\r", "")], skipinitialspace=True))
        for text in texts or []
    ]
    return [cell.strip() for row in rows for cell in row if cell.strip()]


def parse_method(name: str, best_tau: dict[str, Any], explore: dict[str, Any]) -> Any:
    """A method's name, or the object with its settings. A setting for another method is an error."""
    settings = {}
    for owner, values in {"best-tau": best_tau, "explore": explore}.items():
        given = {setting: value for setting, value in values.items() if value is not None}
        if name == owner:
            settings = given
        elif given:
            flag = next(iter(given)).replace("_", "-")
            raise InputError(f"--{flag} is a setting of --method {owner}, not of {name}.")
    if ":" in name:
        return load_method(name)
    if name == "best-tau":
        if "tau" not in settings:
            raise InputError("--method best-tau needs --tau, the number of opening items to search for.")
        return seqdiv.BestTau(**settings)
    return seqdiv.Explore(**settings) if name == "explore" else name


def load_method(text: str) -> Callable[..., Any]:
    """The function that `text` names. The current folder is searched after the installed packages."""
    module_name, _, function_name = text.partition(":")
    parts = [*module_name.split("."), *function_name.split(".")]
    if module_name.endswith(".py") or not all(part.isidentifier() for part in parts):
        raise InputError(
            f"--method {text!r} is not module:function. For rerank in ./mine.py, write mine:rerank."
        )
    if (here := str(Path.cwd())) not in sys.path:
        sys.path.append(here)
    try:
        module = import_module(module_name)
    except Exception as error:  # importing runs the user's code, which can fail in any way
        raise InputError(
            f"--method {text}: {module_name} cannot be imported ({type(error).__name__}: {error})."
        ) from None
    function: Any = module
    for name in function_name.split("."):
        function = getattr(function, name, None)
    if not callable(function):
        place = getattr(module, "__file__", None) or module_name
        raise InputError(f"--method {text}: {place} has no function {function_name}.")
    return function
