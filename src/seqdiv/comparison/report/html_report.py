"""A study as one web page that needs no other file and no network."""

import base64
import hashlib
import io
import os
from pathlib import Path
from typing import TYPE_CHECKING

from seqdiv.atomic import atomic_path
from seqdiv.comparison.report import advice_tables, plots, research_tables, verdict
from seqdiv.comparison.report.export import check_target
from seqdiv.comparison.report.python_call import Recipe
from seqdiv.comparison.report.wording import LABELS, setting_name
from seqdiv.comparison.study import Study
from seqdiv.errors import InputError, needs_extra
from seqdiv.spelling import option

with needs_extra("report"):
    import jinja2

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def check_report(name: str | os.PathLike[str]) -> Path:
    if not isinstance(name, str | os.PathLike):
        raise InputError(f"{option('report')} must be the name of an .html file; got {name!r:.40}.")
    check_target(Path(name), "report", (".html", ".htm"))
    return Path(name)


def write_page(study: Study, path: Path, recipe: Recipe | None = None) -> None:
    """A study with a recommendation needs its `recipe`."""
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("seqdiv.comparison.report"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"embedded": _embedded, "digest": _digest}
    environment.globals |= {
        "research_tables": research_tables,
        "advice_tables": advice_tables,
        "verdict": verdict,
        "plots": plots,
    }
    environment.globals |= {"labels": LABELS, "setting_name": setting_name}
    script = environment.get_template("slider.js").render()
    page = environment.get_template("page.html").render(
        study=study, found=study.recommendation, recipe=recipe, script=script
    )
    with atomic_path(path) as temporary:
        # A file name that is not valid text must not cost the whole report.
        temporary.write_text(page, encoding="utf-8", errors="replace")


def _digest(script: str) -> str:
    """The page's policy lets the browser run only the script with this digest."""
    return base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()


def _embedded(figure: "Figure") -> str:
    image = io.BytesIO()
    figure.savefig(image, format="svg", metadata={"Date": None, "Creator": None})
    return "data:image/svg+xml;base64," + base64.b64encode(image.getvalue()).decode()
