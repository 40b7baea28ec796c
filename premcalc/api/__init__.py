"""The public functions, a module for each. A command of the same name in `premcalc.cli` is its twin."""
