"""No framework may report on a test run. Haystack reads its switch on import."""

import os

import pytest

os.environ["HAYSTACK_TELEMETRY_ENABLED"] = "False"
os.environ["LANGSMITH_TRACING_V2"] = "false"
os.environ["ANONYMIZED_TELEMETRY"] = "False"  # Chroma's


@pytest.fixture(params=["langchain", "llamaindex", "haystack"])
def adapter(request):
    from tests.integrations.adapters import ADAPTERS

    return ADAPTERS[request.param]
