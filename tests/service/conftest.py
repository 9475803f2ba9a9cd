import os

import pytest

# Read when the clients are imported: no telemetry, no downloads, and no proxy between them and loopback.
os.environ |= {
    "LITELLM_LOCAL_MODEL_COST_MAP": "True",
    "LITELLM_LOCAL_ANTHROPIC_BETA_HEADERS": "True",
    "LITELLM_LOCAL_AUTOROUTER_PRESETS": "True",
    "LITELLM_LOCAL_BLOG_POSTS": "True",
    "LITELLM_LOCAL_POLICY_TEMPLATES": "True",
    "LITELLM_TELEMETRY": "False",
    "LANGSMITH_TRACING": "false",
    "LANGCHAIN_TRACING_V2": "false",
    "NO_PROXY": ",".join(filter(None, ["127.0.0.1", os.environ.get("NO_PROXY")])),
}


@pytest.fixture(scope="package")
def upstream():
    from tests.service.serving import models

    with models() as server:
        yield server


@pytest.fixture(scope="package")
def server(upstream, tmp_path_factory):
    """With a key, a catalogue and both models."""
    from tests.service.serving import running

    folder = tmp_path_factory.mktemp("server")
    (folder / "items.csv").write_text("id,genres,author\n1,a|b,x\n2,a,x\n3,c,y\n")
    flags = ["--items", "items.csv", "--reranker", upstream.url, "--embedder", upstream.url]
    flags += ["--reranker-batch", "3", "--embedder-batch", "2", "--embedder-model", "bag", "--max-body", "2"]
    keys = {"SEQDIV_API_KEY": "client-key", "SEQDIV_RERANKER_KEY": "reranker-key"}
    with running(folder, *flags, **keys) as started:
        yield started
