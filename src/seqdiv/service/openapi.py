"""The OpenAPI description, from the same classes that check the requests."""

from importlib.metadata import version
from typing import Any

from msgspec.json import schema_components

from seqdiv.service.messages import Failure, RankAnswer, RankRequest, RerankAnswer, RerankRequest

RERANK_PATHS = ("/rerank", "/v1/rerank", "/v2/rerank")

_FAILURES = {
    "400": "The body is not JSON.",
    "401": "The key is missing or wrong.",
    "408": "The body did not arrive in time.",
    "413": "The request is past a limit.",
    "422": "The request cannot be ranked, or not within the time limit.",
    "429": "Too many requests are running.",
}
_UPSTREAM_FAILURES = {"502": "An upstream server failed.", "504": "An upstream server took too long."}


def description(needs_key: bool) -> dict[str, Any]:
    kinds = RankRequest, RankAnswer, RerankRequest, RerankAnswer, Failure
    references, schemas = schema_components(kinds, ref_template="#/components/schemas/{name}")
    content = {
        kind: {"content": {"application/json": {"schema": reference}}}
        for kind, reference in zip(kinds, references, strict=True)
    }
    security: dict[str, Any] = {"security": [{"key": []}]} if needs_key else {}

    def post(name: str, summary: str, request: Any, answer: Any, failures: dict[str, str]) -> dict[str, Any]:
        responses = {"200": {"description": "The new order."} | content[answer]}
        responses |= {status: {"description": text} | content[Failure] for status, text in failures.items()}
        body = {"required": True} | content[request]
        operation = {"operationId": name, "summary": summary, "requestBody": body, "responses": responses}
        return {"post": operation | security}

    paths = {"/v1/rank": post("rank", "Order scored items.", RankRequest, RankAnswer, _FAILURES)}
    for path in RERANK_PATHS:
        name, failures = path[1:].replace("/", "_"), _FAILURES | _UPSTREAM_FAILURES
        paths[path] = post(name, "Order documents for a query.", RerankRequest, RerankAnswer, failures)
    paths["/health"] = {"get": {"operationId": "health", "responses": {"200": {"description": "It runs."}}}}
    answers = {"200": {"description": "For Prometheus."}, "401": {"description": _FAILURES["401"]}}
    paths["/metrics"] = {"get": {"operationId": "metrics", "responses": answers, **security}}
    return {
        "openapi": "3.1.0",
        "info": {"title": "seqdiv", "version": version("seqdiv")},
        "paths": paths,
        "components": {"schemas": schemas, "securitySchemes": {"key": {"type": "http", "scheme": "bearer"}}},
    }
