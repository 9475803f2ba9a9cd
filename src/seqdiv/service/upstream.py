"""Call the re-ranker and the embedder that the operator named. Any failure is a 502 or a 504."""

import asyncio
import time
from collections import Counter
from collections.abc import Awaitable, Iterable, Sequence
from typing import Any, TypeVar

import httpx
import msgspec
import numpy as np
from msgspec import Struct
from numpy.typing import NDArray
from starlette.exceptions import HTTPException

from seqdiv.checks import Floats, vector_rows
from seqdiv.service.monitoring import Metrics
from seqdiv.service.settings import Upstream, key_in

_CALLS_AT_ONCE = 4  # for one request

Result = TypeVar("Result")


class _Entry(Struct):
    index: int
    relevance_score: float | None = None
    embedding: list[float] | None = None


class _Answer(Struct):
    """Re-rankers answer with `results`; embedders, and Voyage's re-ranker, with `data`."""

    results: list[_Entry] = []
    data: list[_Entry] = []
    usage: Any = None
    meta: Any = None


async def all_or_first_error(calls: Iterable[Awaitable[Result]]) -> list[Result]:
    """Run the calls at once. The first that fails cancels the others."""
    tasks = [asyncio.ensure_future(call) for call in calls]
    try:
        return await asyncio.gather(*tasks)
    finally:
        for task in tasks:
            task.cancel()


class UpstreamClient:
    """Only the operator's key goes upstream, and nothing of an upstream's error text comes back."""

    def __init__(self, upstream: Upstream, timeout: float, metrics: Metrics) -> None:
        self._upstream, self._timeout, self._metrics = upstream, timeout, metrics
        key = key_in(upstream.key_variable)
        self._http = httpx.AsyncClient(
            headers={"Content-Type": "application/json"}
            | ({"Authorization": f"Bearer {key}"} if key else {}),
            timeout=None,  # httpx would time each read, which an answer that trickles in never exceeds
            # Servers close idle connections after a few seconds, and a call on one just then would fail.
            limits=httpx.Limits(max_connections=100, keepalive_expiry=1),
            trust_env=httpx.URL(upstream.url).host not in ("127.0.0.1", "localhost", "::1"),  # for proxies
        )

    async def close(self) -> None:
        await self._http.aclose()

    async def scores(
        self, query: str, texts: Sequence[str], model: str | None, usage: Counter[str]
    ) -> Floats:
        bodies = [{"query": query, "documents": batch, "top_n": len(batch)} for batch in self._batches(texts)]
        entries = await self._entries(bodies, "documents", model, usage)
        scores = [entry.relevance_score for entry in entries]
        if None in scores:
            raise self._failure(502, "gave no relevance_score for some document")
        return np.array(scores, np.float64)

    async def vectors(
        self, texts: Sequence[str], model: str | None, usage: Counter[str]
    ) -> NDArray[np.float32]:
        entries = await self._entries(
            [{"input": batch} for batch in self._batches(texts)], "input", model, usage
        )
        rows = [entry.embedding or [] for entry in entries]
        if len(set(map(len, rows))) != 1 or not rows[0]:
            raise self._failure(502, "did not give vectors of one length")
        with np.errstate(over="ignore"):
            vectors = vector_rows(rows)
        if not np.isfinite(vectors).all():
            raise self._failure(502, "gave vectors that are not finite")
        return vectors

    def _batches(self, texts: Sequence[str]) -> list[Sequence[str]]:
        size = self._upstream.batch
        return [texts[first : first + size] for first in range(0, len(texts), size)]

    async def _entries(
        self, bodies: list[dict[str, Any]], texts_field: str, model: str | None, usage: Counter[str]
    ) -> list[_Entry]:
        """An entry for each text, in the order of the texts."""
        model, turns = self._upstream.model or model, asyncio.Semaphore(_CALLS_AT_ONCE)

        async def entries_of(body: dict[str, Any]) -> list[_Entry]:
            async with turns:
                answer = await self._call(body | {"model": model} if model else body)
            entries = sorted(answer.results or answer.data, key=lambda entry: entry.index)
            if [entry.index for entry in entries] != list(range(len(body[texts_field]))):
                raise self._failure(502, "did not answer for each text exactly once")
            usage["total_tokens"] += _count(answer.usage, "total_tokens")
            usage["search_units"] += _count(answer.meta, "billed_units", "search_units")
            return entries

        return [entry for entries in await all_or_first_error(map(entries_of, bodies)) for entry in entries]

    async def _call(self, body: dict[str, Any]) -> _Answer:
        started = time.perf_counter()
        try:
            async with asyncio.timeout(self._timeout):
                response = await self._http.post(self._upstream.endpoint, content=msgspec.json.encode(body))
        except TimeoutError:
            raise self._failure(504, f"did not answer within the limit of {self._timeout:g} s") from None
        except httpx.HTTPError as error:
            raise self._failure(502, f"could not be reached ({type(error).__name__})") from None
        self._metrics.upstream_seconds.labels(self._upstream.role).observe(time.perf_counter() - started)
        if not response.is_success:
            raise self._failure(502, f"answered with the status {response.status_code}{self._hint(response)}")
        try:
            return msgspec.json.decode(response.content, type=_Answer)
        except (msgspec.DecodeError, ValueError, RecursionError):
            raise self._failure(502, "gave an answer that is not of its protocol") from None

    def _hint(self, response: httpx.Response) -> str:
        flag = f"--{self._upstream.role}"
        if response.status_code in (401, 403):
            return f"; check {self._upstream.key_variable}"
        return (
            f"; check {flag}, {flag}-model and {flag}-batch"
            if response.status_code in range(400, 423)
            else ""
        )

    def _failure(self, status: int, what: str) -> HTTPException:
        self._metrics.upstream_failures.labels(self._upstream.role).inc()
        return HTTPException(status, f"The upstream {self._upstream.role} {what}.")


def _count(reported: Any, *keys: str) -> int:
    """A figure of the upstream's bill, or 0 if it reports none."""
    for key in keys:
        reported = reported.get(key) if isinstance(reported, dict) else None
    return int(reported) if isinstance(reported, int | float) else 0
