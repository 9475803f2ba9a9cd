"""The libraries that `make test-all` installs and `make test` does not. Tests that need one are skipped."""

import os
import re
import shutil
from importlib.util import find_spec

MODULES = {
    *("pyspark", "langchain_core", "llama_index", "haystack", "pydantic", "yaml"),  # extras
    *("starlette", "uvicorn", "httpx", "msgspec", "prometheus_client"),
    *("chromadb", "duckdb", "faiss", "langchain_classic", "qdrant_client", "ir_measures", "pyndeval"),
    *("cohere", "langchain_cohere", "litellm", "psutil", "schemathesis"),
    *("sentence_transformers", "torch"),
}

# The parts of seqdiv that an example may use without naming the library behind them.
BEHIND = {
    "seqdiv.integrations.haystack": "haystack",
    "seqdiv.integrations.langchain": "langchain_core",
    "seqdiv.integrations.llamaindex": "llama_index",
    "seqdiv.integrations.spark": "pyspark",
    "seqdiv.service": "starlette",
    "seqdiv serve": "starlette",
}


def not_installed(module):
    return f"{module} is not installed; `make test-all` adds it"


def reason_for_error(error):
    """Why to skip, if a missing optional library is behind this error."""
    while error is not None:
        if isinstance(error, ModuleNotFoundError) and error.name in MODULES and not find_spec(error.name):
            return not_installed(error.name)
        error = error.__cause__
    return None


def reason_for_code(code):
    """Why this example cannot run here, if it cannot."""
    imported = set(re.findall(r"^[>.\s]*(?:import|from) (\w+)", code, re.M))
    needed = (imported & MODULES) | {module for part, module in BEHIND.items() if part in code}
    for module in sorted(needed):
        if not find_spec(module):
            return not_installed(module)
    if "pyspark" in needed and not (shutil.which("java") or os.environ.get("JAVA_HOME")):
        return "Spark needs Java"
    return None
