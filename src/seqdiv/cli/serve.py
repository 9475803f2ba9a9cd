"""`seqdiv serve`."""

from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Annotated

from typer import Option

from seqdiv.cli import flags, inputs
from seqdiv.cli.option_flags import GoalFlags, MethodFlags, ScaleFlags
from seqdiv.cli.parsing import parse_separators
from seqdiv.errors import InputError
from seqdiv.service.settings import Settings, Upstream
from seqdiv.spelling import option

if TYPE_CHECKING:
    from seqdiv.core.options import Options
    from seqdiv.service.loaded_items import LoadedItems

_upstream, _limit = (partial(Option, rich_help_panel=name) for name in ("The re-rank routes", "Limits"))


@dataclass(frozen=True)
class UpstreamFlags:
    """The models that the re-rank routes stand in front of."""

    reranker: Annotated[
        str | None, _upstream(metavar="URL", help="Gives the scores. Its key is in SEQDIV_RERANKER_KEY.")
    ] = None
    reranker_model: Annotated[
        str | None, _upstream(metavar="NAME", help="Default: the model that the request names.")
    ] = None
    reranker_batch: Annotated[int, _upstream(metavar="N", min=1, help="The most texts in one call.")] = 100
    embedder: Annotated[
        str | None, _upstream(metavar="URL", help="Gives the vectors. Its key is in SEQDIV_EMBEDDER_KEY.")
    ] = None
    embedder_model: Annotated[
        str | None, _upstream(metavar="NAME", help="Default: the request's, unless there is a re-ranker.")
    ] = None
    embedder_batch: Annotated[int, _upstream(metavar="N", min=1, help="The most texts in one call.")] = 32

    def upstream(self, role: str) -> Upstream | None:
        url, model, batch = (getattr(self, role + part) for part in ("", "_model", "_batch"))
        if url is None and model is not None:
            raise InputError(f"{option(role + '_model')} has no use without {option(role)}.")
        return None if url is None else Upstream(role, url, model, batch)


@dataclass(frozen=True)
class CatalogueFlags:
    """The item table, and how to read it."""

    items: inputs.Items = None
    embeddings: inputs.EmbeddingFile = None
    encoding: flags.Encoding = None
    item_header: inputs.ItemColumns = None
    item_id: inputs.ItemId = None
    missing_items: Annotated[
        str | None,
        flags.reading(metavar="WHAT", help="For an id that --items lacks: error (default) or keep."),
    ] = None
    categories: inputs.Categories = None
    embedding: inputs.EmbeddingColumn = None
    metric: inputs.Metric = None
    text: inputs.Text = None
    label_separator: inputs.LabelSeparator = None

    def loaded(self, options: "Options") -> "LoadedItems | None":
        if self.items is None:
            for name in (name for name, value in vars(self).items() if value is not None):
                raise InputError(f"{option(name)} describes the catalogue, so it needs {option('items')}.")
            return None

        from seqdiv.checks import choice
        from seqdiv.files.reading import read_vectors
        from seqdiv.service.loaded_items import LoadedItems
        from seqdiv.tables.schema.columns import Columns
        from seqdiv.tables.shapes.flatten import flat_items

        keeps = choice(self.missing_items or "error", option("missing_items"), ("error", "keep")) == "keep"
        given = {
            name: getattr(self, name) for name in ("item_id", "categories", "embedding", "metric", "text")
        }
        names = Columns(group="", score="", label_separator=parse_separators(self.label_separator), **given)
        header = "item_columns", self.item_header
        table = inputs.load_table(self.items, names, self.encoding, header=header, kind="items")
        vectors = None if self.embeddings is None else read_vectors(self.embeddings)
        as_list = replace(names, id=self.item_id, item_id=None)
        return LoadedItems(flat_items(table, names, ()), as_list, options, vectors, keeps)


def command(
    *,
    host: Annotated[str, Option(metavar="ADDRESS", help="Where to listen.")] = "127.0.0.1",
    port: Annotated[int, Option(metavar="N", min=0, max=65535, help="0 takes any free port.")] = 8000,
    workers: Annotated[int, Option(metavar="N", min=1, help="Processes; up to one for each core.")] = 1,
    allow_no_key: Annotated[
        bool, Option("--allow-no-key", help="Listen beyond loopback although SEQDIV_API_KEY is not set.")
    ] = False,
    quiet: Annotated[bool, Option("--quiet", help="Do not log each request.")] = False,
    catalogue: CatalogueFlags,
    models: UpstreamFlags,
    goal: GoalFlags,
    search: MethodFlags,
    scale: ScaleFlags,
    timeout: Annotated[
        float, _limit(metavar="SECONDS", min=0.01, max=86_400, help="For a whole request.")
    ] = Settings.timeout,
    upstream_timeout: Annotated[
        float, _limit(metavar="SECONDS", min=0.01, max=86_400, help="For one call upstream.")
    ] = Settings.upstream_timeout,
    max_body: Annotated[int, _limit(metavar="MB", min=1, help="Of a request.")] = Settings.max_body,
    max_items: Annotated[int, _limit(metavar="N", min=1, help="In a request.")] = Settings.max_items,
) -> None:
    """Rank over HTTP, or stand in for an app's re-ranker.

    \b
      seqdiv serve
      seqdiv serve --items films.csv -k 10 --workers 2
      seqdiv serve --reranker http://127.0.0.1:8001/v1/rerank

    POST /v1/rank orders scored items; the ranking flags set its defaults. As in seqdiv.rerank, vectors
    are ranked by the objective distinct. /rerank, /v1/rerank and /v2/rerank speak the protocol of Cohere,
    Jina and vLLM. /openapi.json describes them. If SEQDIV_API_KEY is set, clients send it as a bearer key.
    """
    from seqdiv.core.options import Options
    from seqdiv.service.server import check_exposure, serve

    check_exposure(host, allow_no_key)
    arguments = goal.arguments() | search.arguments() | scale.arguments()
    settings = Settings(
        defaults={name: value for name, value in arguments.items() if value is not None and value != []},
        reranker=models.upstream("reranker"),
        embedder=models.upstream("embedder"),
        catalogue=catalogue.loaded(Options.checked(**arguments)),
        timeout=timeout,
        upstream_timeout=upstream_timeout,
        max_body=max_body,
        max_items=max_items,
        log_requests=not quiet,
    )
    serve(settings, host, port, workers)
