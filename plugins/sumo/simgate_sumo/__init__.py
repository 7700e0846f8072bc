"""SUMO as a simgate model, through libsumo."""

import os

# Otherwise libsumo prints a warning about any other build of pyarrow that is installed, though none is loaded here.
os.environ.setdefault("LIBSUMO_AS_TRACI", "quiet")
