"""Print requirements from pyproject.toml for `pip install -r`, without seqdiv itself."""

import argparse
import re
import tomllib
from pathlib import Path

SETTINGS = tomllib.loads((Path(__file__).parents[1] / "pyproject.toml").read_text("utf-8"))
EXTRAS = {
    name: needs for name, needs in SETTINGS["project"]["optional-dependencies"].items() if name != "dev"
}
LISTS = {
    "build": SETTINGS["build-system"]["requires"],
    "core": SETTINGS["project"]["dependencies"],
    "extras": [requirement for needs in EXTRAS.values() for requirement in needs],
    **EXTRAS,
    **SETTINGS["dependency-groups"],
}


def requirements(*names):
    for name in names:
        for entry in LISTS[name]:
            yield from [entry] if isinstance(entry, str) else requirements(entry["include-group"])


def oldest(requirement):
    """A constraint that pins it to its lower bound. Constraints cannot have extras."""
    return re.sub(r"\[.*\]", "", requirement).replace(">=", "==")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="+", choices=LISTS, help="extras, dependency groups and the like")
    parser.add_argument("--oldest", action="store_true", help="print constraints at the lower bounds")
    given = parser.parse_args()
    found = requirements(*given.names)
    print(*(map(oldest, found) if given.oldest else found), sep="\n")
