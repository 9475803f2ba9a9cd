"""Prometheus metrics, and a line of the log for each request. Neither holds anything that a client wrote."""

import logging
import os
import time
import traceback
from collections.abc import Collection
from functools import cache

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.multiprocess import MultiProcessCollector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

WORKERS_FOLDER = "PROMETHEUS_MULTIPROC_DIR"
"""The variable that names the folder in which several workers add up their metrics."""

_SECONDS = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)

log = logging.getLogger("uvicorn.error")  # the server's own log, whatever its name suggests


class Metrics:
    def __init__(self) -> None:
        own = self._registry = CollectorRegistry()
        ProcessCollector(registry=own)
        self.requests = Counter("seqdiv_requests", "Requests answered.", ["route", "status"], registry=own)
        self.seconds = Histogram(
            "seqdiv_request_seconds", "Time to answer.", ["route"], buckets=_SECONDS, registry=own
        )
        self.upstream_seconds = Histogram(
            "seqdiv_upstream_seconds",
            "Time of a call upstream.",
            ["upstream"],
            buckets=_SECONDS,
            registry=own,
        )
        self.upstream_failures = Counter(
            "seqdiv_upstream_failures", "Calls upstream that failed.", ["upstream"], registry=own
        )

    def text(self) -> bytes:
        if WORKERS_FOLDER not in os.environ:
            return generate_latest(self._registry)
        of_all_workers = CollectorRegistry()
        MultiProcessCollector(of_all_workers)
        return generate_latest(of_all_workers)


class Monitored:
    """Counts, times and logs the requests to an app. A path outside its `routes` is called "other"."""

    def __init__(self, app: ASGIApp, routes: Collection[str], metrics: Metrics, log_requests: bool) -> None:
        self._app, self._routes, self._log_requests = app, routes, log_requests
        self._requests, self._seconds = cache(metrics.requests.labels), cache(metrics.seconds.labels)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)
        started, status = time.perf_counter(), 500

        async def send_and_note(message: Message) -> None:
            nonlocal status
            status = message.get("status", status)
            await send(message)

        try:
            await self._app(scope, receive, send_and_note)
        except Exception as error:  # Starlette has answered 500. The error's text may quote a document.
            log.error("%s at\n%s", type(error).__name__, "".join(traceback.format_tb(error.__traceback__)))
        seconds, route = (
            time.perf_counter() - started,
            scope["path"] if scope["path"] in self._routes else "other",
        )
        self._requests(route, status).inc()
        self._seconds(route).observe(seconds)
        if self._log_requests:
            log.info("%s %d %.1f ms", route, status, 1000 * seconds)
