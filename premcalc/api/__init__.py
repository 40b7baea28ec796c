"""The public functions, a module for each. A command of the same name in `premcalc.cli` is its twin."""

import warnings

OLD_PROCESSOR = "Missing required CPU features"
# Polars warns of a processor without AVX2, and then kills the program. Its runtime for those would add 160 MB.
warnings.filterwarnings("error", OLD_PROCESSOR, RuntimeWarning)
