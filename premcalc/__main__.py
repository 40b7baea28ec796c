"""`python -m premcalc`."""

from premcalc.cli import main

main()
