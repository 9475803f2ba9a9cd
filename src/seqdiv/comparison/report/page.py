"""A study as one web page that needs no other file, no script and no network."""

import base64
import io
from importlib.resources import files
from pathlib import Path
from typing import TYPE_CHECKING

from seqdiv.comparison.report import plots, tables
from seqdiv.comparison.report.wording import LABELS
from seqdiv.comparison.study import Study
from seqdiv.errors import needs_extra
from seqdiv.files.atomic import atomic_path

with needs_extra("report"):
    import jinja2

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def write_page(study: Study, path: Path) -> None:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters["embedded"] = _embedded
    template = (files("seqdiv.comparison.report") / "page.html").read_text(encoding="utf-8")
    page = environment.from_string(template).render(study=study, tables=tables, plots=plots, labels=LABELS)
    with atomic_path(path) as temporary:
        # A file name that is not valid text must not cost the whole report.
        temporary.write_text(page, encoding="utf-8", errors="replace")


def _embedded(figure: "Figure") -> str:
    image = io.BytesIO()
    figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
