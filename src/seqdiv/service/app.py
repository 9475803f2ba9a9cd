"""The routes, and what they share: the key, the body, the deadline, and errors as JSON."""

import asyncio
import contextvars
import hmac
import time
import warnings
from collections.abc import AsyncIterator, Awaitable, Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from typing import Any, TypeVar

import msgspec
from prometheus_client import CONTENT_TYPE_LATEST
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from seqdiv.core.threads import deadline
from seqdiv.errors import InputError, InputWarning, recorded_warnings
from seqdiv.service.messages import Failure, RankAnswer, RankRequest, RerankAnswer, RerankRequest
from seqdiv.service.monitoring import Metrics, Monitored, log
from seqdiv.service.openapi import RERANK_PATHS, description
from seqdiv.service.rank_route import rank_answer, short_answer
from seqdiv.service.request_limits import check_work, decode, require_within
from seqdiv.service.rerank_route import rerank_answer, scored_documents
from seqdiv.service.settings import CLIENT_KEY, Settings, key_in
from seqdiv.service.upstream import UpstreamClient

_THREADS = 32
_MOST_RUNNING = 512  # requests in one worker
_SMALL_BODY = 2**16  # bytes that are decoded sooner than they are handed to a thread
_RANK_REQUEST, _RERANK_REQUEST = msgspec.json.Decoder(RankRequest), msgspec.json.Decoder(RerankRequest)

Result = TypeVar("Result")
Handler = Callable[[bytes, float], Awaitable[RankAnswer | RerankAnswer]]
"""Takes the body, and the `time.monotonic` by which it must be done."""


class Service:
    """One worker's service. All but the shortest work runs in threads, so no request holds up another."""

    def __init__(self, settings: Settings) -> None:
        self._settings, self._metrics, self._key = settings, Metrics(), key_in(CLIENT_KEY).encode()
        self._threads, self._running = ThreadPoolExecutor(_THREADS, "request"), 0
        if settings.catalogue:
            settings.catalogue.prepare()
        self._reranker, self._embedder = (
            UpstreamClient(upstream, settings.upstream_timeout, self._metrics) if upstream else None
            for upstream in (settings.reranker, settings.embedder)
        )

    def app(self, more_routes: Sequence[Route] = ()) -> ASGIApp:
        # A warning may quote a document, so it goes into its request's answer and never into the log.
        warnings.simplefilter("ignore", InputWarning)
        openapi = description(needs_key=bool(self._key))
        routes = [
            self.post("/v1/rank", self._rank),
            *more_routes,
            *(self.post(path, self._rerank) for path in RERANK_PATHS),
            Route("/health", _constant({"status": "ok"})),
            Route("/openapi.json", _constant(openapi)),
            Route("/metrics", self._scrape),
        ]
        app = Starlette(routes=routes, exception_handlers={HTTPException: _failure}, lifespan=self._lifespan)
        return Monitored(app, {route.path for route in routes}, self._metrics, self._settings.log_requests)

    def post(self, path: str, handler: Handler) -> Route:
        async def endpoint(request: Request) -> Response:
            self._require_key(request)
            if self._running >= _MOST_RUNNING:
                busy = f"This worker has its limit of {_MOST_RUNNING} requests running. Try again."
                raise HTTPException(429, busy, {"Retry-After": "1"})
            self._running += 1
            try:
                return await self._answer(request, handler)
            finally:
                self._running -= 1

        return Route(path, endpoint, methods=["POST"])

    async def _answer(self, request: Request, handler: Handler) -> Response:
        end = time.monotonic() + self._settings.timeout
        body = await self._body(request)
        try:
            with recorded_warnings() as noted:
                answer = await handler(body, end)
        except InputError as error:
            raise HTTPException(422, str(error)) from None
        except TimeoutError:
            remedy = "Send fewer items, lower k, or use a faster method."
            raise HTTPException(422, f"The work was stopped at {self._time_limit()}. {remedy}") from None
        answer.warnings = noted
        return _json(answer)

    async def _rank(self, body: bytes, end: float) -> RankAnswer:
        request = await self._decoded(body, _RANK_REQUEST, end)
        short = short_answer(request, self._settings)
        return short or await self._in_thread(end, rank_answer, request, self._settings)

    async def _rerank(self, body: bytes, end: float) -> RerankAnswer:
        request = await self._decoded(body, _RERANK_REQUEST, end)
        require_within(len(request.documents), self._settings.max_items, "documents", "Send fewer.")
        check_work(len(request.documents), request.top_n or None, name_of_k="top_n")
        try:
            async with asyncio.timeout(end - time.monotonic()):
                documents = await scored_documents(request, self._reranker, self._embedder)
        except TimeoutError:
            raise HTTPException(504, f"The calls upstream were stopped at {self._time_limit()}.") from None
        return await self._in_thread(end, rerank_answer, request, documents, self._settings.defaults)

    async def _scrape(self, request: Request) -> Response:
        self._require_key(request)
        return Response(self._metrics.text(), media_type=CONTENT_TYPE_LATEST)

    def _require_key(self, request: Request) -> None:
        if self._key:
            scheme, _, given = request.headers.get("authorization", "").partition(" ")
            if not hmac.compare_digest(given.strip().encode(), self._key) or scheme.lower() != "bearer":
                message = "Send the server's key in the header 'Authorization: Bearer KEY'."
                raise HTTPException(401, message, {"WWW-Authenticate": "Bearer"})

    async def _body(self, request: Request) -> bytes:
        parts, size, announced = [], 0, int(request.headers.get("content-length", 0))
        self._check_size(announced)
        try:
            async with asyncio.timeout(self._settings.timeout):
                async for part in request.stream():
                    parts.append(part)
                    size += len(part)
                    self._check_size(size)
        except TimeoutError:
            raise HTTPException(408, f"The body did not arrive within {self._time_limit()}.") from None
        except ClientDisconnect:
            raise HTTPException(400, "The client left before the body ended.") from None
        return b"".join(parts)

    def _check_size(self, size: int) -> None:
        if size > self._settings.max_body * 2**20:
            raise HTTPException(413, f"The body is larger than the limit of {self._settings.max_body} MB.")

    async def _decoded(self, body: bytes, decoder: msgspec.json.Decoder[Result], end: float) -> Result:
        if len(body) <= _SMALL_BODY:
            return decode(body, decoder)
        return await self._in_thread(end, decode, body, decoder)

    async def _in_thread(self, end: float, work: Callable[..., Result], *arguments: Any) -> Result:
        def until_the_end() -> Result:
            if (left := end - time.monotonic()) <= 0:
                raise TimeoutError
            with deadline(left):
                return work(*arguments)

        context = contextvars.copy_context()
        async with asyncio.timeout(end - time.monotonic()):  # reading the input cannot be stopped midway
            return await asyncio.get_running_loop().run_in_executor(self._threads, context.run, until_the_end)

    def _time_limit(self) -> str:
        return f"the time limit of {self._settings.timeout:g} s"

    @asynccontextmanager
    async def _lifespan(self, app: Starlette) -> AsyncIterator[None]:
        yield
        for client in filter(None, (self._reranker, self._embedder)):
            await client.close()
        self._threads.shutdown()


def _json(content: Any, status: int = 200, headers: Any = None) -> Response:
    return Response(msgspec.json.encode(content), status, headers, "application/json")


def _constant(content: Any) -> Callable[[Request], Awaitable[Response]]:
    async def endpoint(request: Request) -> Response:
        return _json(content)

    return endpoint


async def _failure(request: Request, error: Any) -> Response:
    message = error.detail
    if error.status_code == 404:
        message = f"There is no such route. POST to /v1/rank, {', '.join(RERANK_PATHS)}; see /openapi.json."
    elif error.status_code >= 500:
        log.warning("%s", message)
    return _json(Failure(message), error.status_code, error.headers)
