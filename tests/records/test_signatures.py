"""`rerank` and the adapters have every option of `Options`, under its name and with its default."""

import inspect

import pytest

from seqdiv.core.options import Options
from seqdiv.records.rerank import rerank


def defaults(function):
    return {name: one.default for name, one in inspect.signature(function).parameters.items()}


OPTIONS = defaults(Options.checked) | {"seen": ()}


def test_rerank():
    assert defaults(rerank).items() >= (OPTIONS | {"pinned": ()}).items()


@pytest.mark.parametrize(
    ("module", "name"),
    [("langchain", "SeqdivCompressor"), ("llamaindex", "SeqdivPostprocessor"), ("haystack", "SeqdivRanker")],
)
def test_adapters(module, name, monkeypatch):
    monkeypatch.setenv("HAYSTACK_TELEMETRY_ENABLED", "False")
    kind = getattr(pytest.importorskip(f"seqdiv.integrations.{module}", exc_type=ImportError), name)
    if module == "haystack":
        declared, saved = defaults(kind.__init__), kind().to_dict()["init_parameters"]
    else:
        declared, saved = (
            {name: field.default for name, field in kind.model_fields.items()},
            kind().model_dump(),
        )
    assert declared.items() >= OPTIONS.items()
    assert saved.keys() >= OPTIONS.keys()
