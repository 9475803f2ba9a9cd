"""How long the fuzz tests run. `make fuzz` sets SEQDIV_FUZZ, which multiplies their rounds."""

import os

EFFORT = int(os.environ.get("SEQDIV_FUZZ", "1"))
