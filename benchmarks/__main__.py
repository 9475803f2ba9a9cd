"""Run every benchmark, each in a process of its own. The tables are Markdown."""

import subprocess
import sys

from benchmarks import data

ON_SYNTHETIC_DATA = ("growth", "start_up", "tables", "spark")
ON_RESEARCH_DATA = (
    "peers",
    "paper_scale",
    "quality",
    "rules",
    "labelled",
    "like_facts",
    "text_speed",
    "ranker",
    "aspects",
    "feeds",
    "shares",
    "records",
    "service",
    "advice",
    "tradeoff",
    "reproduce",
)

for name in ON_SYNTHETIC_DATA + ON_RESEARCH_DATA:
    print(f"\n## {name}", flush=True)
    if name in ON_RESEARCH_DATA and not data.folder().is_dir():
        print("\nSkipped: set SEQDIV_DATA to the folder with the research data.")
    else:
        subprocess.run([sys.executable, "-m", f"benchmarks.{name}"], check=True)
