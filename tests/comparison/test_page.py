"""The report as a browser shows it."""

import csv
import html
import json
import os
import re
import shutil
import subprocess

import pytest
from typer.testing import CliRunner

import seqdiv
from seqdiv.cli.app import app

TITLES = ["<b>Bold</b> & co", '"><script>document.title = 1</script>', "{{ 7 * 7 }}", "w" * 100, "\u202eCafé"]
FLAGS = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
FLAGS += "--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom"

# A second page frames the report at two widths, moves its slider, and writes down what it sees.
VIEWER = """<iframe src="report.html" width="1100"></iframe><iframe src="report.html" width="360"></iframe>
<pre></pre><script>
const shownAt = (page, value) => {
  const slider = page.querySelector("input[type=range]");
  if (value !== undefined) {
    slider.value = value;
    slider.dispatchEvent(new Event("input"));
  }
  const stops = [...page.querySelectorAll("[data-diversity]")].filter(stop => stop.offsetHeight);
  const titles = stop => [...stop.querySelectorAll("td bdi")].map(title => title.innerText);
  return stops.map(stop => [stop.dataset.diversity, titles(stop)]);
};
onload = () => document.querySelector("pre").textContent = JSON.stringify(
  [...document.querySelectorAll("iframe")].map(frame => frame.contentDocument).map(page => ({
    folded: page.body.innerText,
    opened: [...page.querySelectorAll("details")].map(details => (details.open = true)),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    drawn: [...page.images].map(image => image.naturalWidth > 0),
    columns: new Set([...page.images].map(image => image.x)).size,
    tags: [...page.querySelectorAll("*")].map(element => element.localName),
    text: page.body.innerText,
    stops: [undefined, 0, 7, 20].map(value => shownAt(page, value)),
  })));
</script>"""


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    table = folder / "a&amp;b.csv"
    with table.open("w", encoding="utf-8", newline="") as file:
        rows = [
            [f"<u>{user}</u>", number, title, 5 - number / user, f"<i>{number // 2}</i>"]
            for user in (1, 2, 3)
            for number, title in enumerate(TITLES)
        ]
        csv.writer(file).writerows([["user", "id", "title", "score", "genres"], *rows])
    (folder / "clicks.csv").write_text("user,id\n<u>1</u>,0\n<u>2</u>,2\n")
    flags = ["--labels", folder / "clicks.csv", "--max-loss", "50%", "--report", folder / "report.html"]
    result = CliRunner().invoke(app, ["compare", str(table), *map(str, flags)])
    assert result.exit_code == 0, result.output
    return folder / "report.html"


@pytest.fixture(scope="module")
def views(report):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium:
        pytest.skip("Chromium is not on PATH")
    viewer = report.with_name("viewer.html")
    viewer.write_text(VIEWER)
    command = [chromium, *FLAGS.split(), f"--user-data-dir={report.with_name('profile')}", viewer.as_uri()]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        command.append("--no-sandbox")
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, check=True).stdout
    return json.loads(html.unescape(re.search("<pre>(.*)</pre>", shown)[1]))


def test_the_page_needs_no_other_file(report):
    targets = re.findall(r'(?:src|href)="(.{5})', report.read_text(encoding="utf-8"))
    assert {target if target == "data:" else target[0] for target in targets} == {"data:", "#"}


def test_the_plots_are_drawn_and_the_page_fits_both_widths(views):
    assert [view["drawn"] for view in views] == [[True] * 5] * 2
    assert [view["columns"] for view in views] == [2, 1]
    assert [view["overflow"] for view in views] == [0, 0]


def test_the_users_text_stays_text(views):
    assert not {"b", "i", "u"} & set(views[0]["tags"])
    assert views[0]["tags"].count("script") == 1
    for text in [*TITLES, "<i>1</i>", "user <u>", "a&amp;b.csv"]:
        assert text in views[0]["text"]


def test_the_page_opens_with_the_advice_and_the_research_comes_below(views):
    marks = ["Should you diversify", "The labels cover", "See it on", "Relevance against variety"]
    marks += ["Share of the catalogue", "seqdiv rank", "For researchers", "ExpDCG"]
    assert "ExpDCG" not in views[0]["folded"]
    places = [views[0]["text"].index(mark) for mark in marks]
    assert places == sorted(places)


def test_the_slider_shows_what_rank_gives_at_each_diversity(views):
    genres = seqdiv.Categories([[number // 2] for number in range(len(TITLES))])
    expected = [
        [
            [
                str(diversity),
                [TITLES[i] for i in seqdiv.rank([5, 4, 3, 2, 1], genres, diversity=diversity).indices],
            ]
        ]
        for diversity in (0.5, 0.0, 0.35, 1.0)
    ]
    assert expected[1][0][1] == TITLES != expected[3][0][1]
    assert [view["stops"] for view in views] == [expected] * 2
