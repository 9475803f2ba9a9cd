"""Read lists and records as JSON, Python, NumPy, PyTorch, R, Julia, Spark and Postgres print them."""

import ast
import json
import re
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import polars as pl

# What databases, R and pandas write for a missing value.
MISSING = ["\\N", "NULL", "null", "NA", "<NA>", "N/A", "n/a", "#N/A", "NaN", "nan", "None", "character(0)"]

_QUOTED = r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'"""
_LIST_CALLS = "c|list|List|Seq|Vector|Array|WrappedArray|ArraySeq|ArrayBuffer|Set|set|frozenset|Dict|Map"
_ELEMENT_TYPES = r"ARRAY|Any|Symbol|Char|Bool|Real|U?Int\d*|Float\d+|(?:\w+\.)?String\d*|[\w.]+\{[^\[\]]*\}"
OPENING = rf"^\s*(?:[\[({{]|(?:{_LIST_CALLS})\(|[\w.]+\([\[{{]|(?:{_ELEMENT_TYPES})\[)"
"""A pattern for the start of a printed list or record."""

_WRAPPERS = [
    (rf"\b(?:np\.\w+|numpy\.\w+|Decimal)\(({_QUOTED}|[^()\[]*)\)", "${1}"),  # np.str_('a')
    (r"\b(?:tensor|array)\(([-+\d.e]+)(?:,[^()]*)?\)", "${1}"),  # tensor(0.5, device='cuda:0')
    (r"(?s)^[\w.]+\((\[.*\]|\{.*\})(?:,\s*\w+=[^\[\]]*)?\)$", "${1}"),  # array([1, 2], dtype=int32)
    (rf"(?s)^(?:{_LIST_CALLS})\((.*)\)$", "[${1}]"),  # c("a", "b")
    (rf"(?s)^(?:{_ELEMENT_TYPES})(\[.*\])$", "${1}"),  # Any["a", "b"]
    (r"""([\[(,]\s*)[ub](['"])""", "${1}${2}"),  # [b'a', b'b']
]


def without_type_names(texts: pl.Series) -> pl.Series:
    """A flat list or a number without the names of its types: `[np.str_('a')]` becomes `['a']`."""
    if not texts.str.contains(r"""[\w}][(\[]|[\[(][ub]['"]""").any():
        return texts
    for pattern, replacement in _WRAPPERS:
        texts = texts.str.replace_all(pattern, replacement)
    return texts


_TOKEN = re.compile(
    rf"""\s*+(?:[ub]?(?P<quoted>{_QUOTED})
    |(?P<name>{_ELEMENT_TYPES}|[A-Za-z][\w.]*+)?(?P<open>[\[({{])
    |(?P<close>[\])}}])
    |(?P<key>=>|->|=|:(?=[\s\[{{"'])|(?<=["']):)
    |(?P<comma>[,;])
    |(?P<word>(?:[^\s,;=:()\[\]{{}}]|:(?![\s\[{{"']))++))""",
    re.VERBOSE | re.DOTALL,
)
_WHOLE = re.compile(r"(0|-?[1-9]\d{0,17})L?")
_FRACTION = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=e[-+]))([ef][-+]?\d+)?|-?inf", re.IGNORECASE)
_WORDS = dict.fromkeys([*MISSING, "missing", "nothing"]) | {"True": True, "False": False}
_MAX_DEPTH = 16


def parse_printed(text: str) -> Any:
    """The list or dict that a text spells, or None. A word such as 007 stays text."""
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    stack, text, at = [_Brackets("")], text.strip(), 0
    while at < len(text):
        token = _TOKEN.match(text, at)
        if token is None or len(stack) > _MAX_DEPTH or (token["close"] and len(stack) == 1):
            return None
        at = token.end()
        if token["open"]:
            stack.append(_Brackets((token["name"] or "") if token["open"] == "(" else ""))
        elif token["close"]:
            value = stack.pop().value()
            stack[-1].add(value)
        elif token["key"]:
            stack[-1].take_key()
        elif token["comma"]:
            stack[-1].entries.append([])
        else:
            stack[-1].add(_unquoted(token["quoted"]) if token["quoted"] else _word(token["word"]))
    values = stack[0].value()
    return values[0] if len(stack) == 1 and isinstance(values, list) and len(values) == 1 else None


@dataclass
class _Brackets:
    """What stands inside a pair of brackets. `call` is the name before round ones."""

    call: str
    entries: list[list[Any]] = field(default_factory=lambda: [[]])
    keys: dict[int, str] = field(default_factory=dict)

    def add(self, value: Any) -> None:
        self.entries[-1].append(value)

    def take_key(self) -> None:
        self.keys[len(self.entries) - 1] = " ".join(map(str, self.entries[-1]))
        self.entries[-1] = []

    def value(self) -> Any:
        if len(self.entries) == 1 and not self.keys:  # without commas, as in NumPy, spaces part the entries
            values = dict(enumerate(self.entries[0]))
        else:
            values = {
                at: parts[0] if len(parts) == 1 else " ".join(map(str, parts))
                for at, parts in enumerate(self.entries)
                if parts
            }
        unnamed = [value for at, value in values.items() if at not in self.keys]
        if self.keys and not unnamed:
            return {self.keys[at]: value for at, value in values.items()}
        if self.call and len(unnamed) == 1:
            is_list_call = re.fullmatch(_LIST_CALLS, self.call) and not isinstance(unnamed[0], list)
            return unnamed if is_list_call else unnamed[0]  # such as np.int64(7) or array([7], dtype=int32)
        return unnamed


def _unquoted(text: str) -> str:
    if "\\" in text:
        with suppress(ValueError, SyntaxError), warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of odd escapes in the user's text
            return ast.literal_eval(text).encode(errors="replace").decode()
    return text[1:-1]


def _word(text: str) -> Any:
    if whole := _WHOLE.fullmatch(text):
        return int(whole[1])
    if _FRACTION.fullmatch(text):
        return float(re.sub(r"(?<=[\d.])[fF]", "e", text))  # Julia writes 0.5f0
    return _WORDS.get(text, text)
