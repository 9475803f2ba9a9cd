"""What the operator chose when starting the service. Keys are not here: they stay in the environment."""

import os
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

from seqdiv.errors import InputError
from seqdiv.spelling import option

if TYPE_CHECKING:  # the command's help reads the defaults here, and must not wait for NumPy
    from seqdiv.service.loaded_items import LoadedItems

CLIENT_KEY = "SEQDIV_API_KEY"


def key_in(variable: str) -> str:
    """The key in an environment variable, or nothing."""
    key = os.environ.get(variable, "").strip()
    if not (key.isascii() and key.isprintable()):
        raise InputError(f"{variable} holds a character that a header cannot carry. Use printable ASCII.")
    return key


@dataclass(frozen=True)
class Upstream:
    """A model's server. `role` is "reranker" or "embedder", and `batch` the most texts in one call."""

    role: str
    url: str
    model: str | None
    batch: int

    def __post_init__(self) -> None:
        try:
            parts = urlsplit(self.url)
            is_url = parts.scheme in ("http", "https") and bool(parts.hostname) and parts.port != 0
        except ValueError:
            is_url = False
        if not is_url:
            raise InputError(f"{option(self.role)} takes a URL, such as http://127.0.0.1:8001/v1.")
        key_in(self.key_variable)

    @property
    def key_variable(self) -> str:
        return f"SEQDIV_{self.role.upper()}_KEY"

    @property
    def endpoint(self) -> str:
        """The URL with the route added, unless it ends in one."""
        parts = urlsplit(self.url)
        path, route = parts.path.rstrip("/"), "/rerank" if self.role == "reranker" else "/embeddings"
        is_base = not path or path.rpartition("/")[2] in ("v1", "v2")
        return parts._replace(path=path + route).geturl() if is_base else self.url


@dataclass(frozen=True)
class Settings:
    """`defaults` are arguments of `rerank`. Times are in seconds, and `max_body` is in megabytes."""

    defaults: dict[str, Any] = field(default_factory=dict)
    catalogue: "LoadedItems | None" = None
    reranker: Upstream | None = None
    embedder: Upstream | None = None
    timeout: float = 30.0
    upstream_timeout: float = 20.0
    max_body: int = 64
    max_items: int = 10_000
    log_requests: bool = True
