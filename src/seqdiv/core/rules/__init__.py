"""The rules that a page must keep. The engine's side is in engine/rules/."""

import sys

from seqdiv.core.rules import labels
from seqdiv.core.rules.kinds import AtLeast, AtMost, Budget, MinDistance, MinScore, Place, Rule

__all__ = ["AtLeast", "AtMost", "Budget", "MinDistance", "MinScore", "Place", "Rule"]

sys.modules["seqdiv.core.labels"] = labels  # where stored pickles of `AtMost` look for its labels
