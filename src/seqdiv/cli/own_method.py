"""Load a researcher's own method from `module:function`."""

import sys
from collections.abc import Callable
from importlib import import_module
from pathlib import Path
from typing import Any

from seqdiv.errors import InputError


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
