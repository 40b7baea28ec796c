"""Every speed target, each as a ratio to a peer or baseline in the same run.

Usage: python benchmarks/speed.py [quote] [csv] [memory] [yaml] [stream] [unshared]
"""

import sys
import time
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import books
import numpy as np
import polars as pl
from timing import PREMCALC, Command, medians, python, report, run

import premcalc

MILLION = 1_000_000
# The peer adds what a batch adds: six columns of unrounded figures, the table's name, and an empty error.
COPY = """
import sys, polars as pl
frame = pl.read_csv(sys.argv[1], schema_overrides={"id": pl.String})
figures = [(pl.col("benefit") / (pl.col("age1") + pl.col("term") * 0.37 + n / 7)).alias(f"f{n}") for n in range(6)]
labels = pl.lit("tmi-2019").alias("mortality_used"), pl.lit(None, pl.String).alias("error")
frame.with_columns(*figures, *labels).write_csv(sys.argv[2])
"""


def batch(path: Path) -> Command:
    """CSV out, to a file."""
    return [PREMCALC, "batch", path, "-o", path.with_name("out.csv")]


def quote(_: Path) -> None:
    """A whole quote against importing the core libraries."""
    flags = "--ages 54,43 --sex male --sex female --term 20 --benefit 10000000 --interest 5%"
    baseline = python("import numpy, typer, rich.console, rich.table, yaml")
    example = Path(__file__).parent.parent / "examples" / "husband-first.yaml"
    ours, filed, theirs = medians(
        [PREMCALC, "quote", *flags.split()], [PREMCALC, "quote", example], baseline, rounds=31
    )
    report("quote from flags / imports", ours.seconds, theirs.seconds, "1.3")
    report("quote from YAML / imports", filed.seconds, theirs.seconds, "1.3")


def csv(folder: Path) -> None:
    """A million policies of each kind."""
    kinds = (books.usual, books.own_rates, books.ordered, books.gross, books.in_force)
    paths = [books.write_csv(kind(MILLION), folder / f"{kind.__name__}.csv") for kind in kinds]
    copies = [python(COPY, path, folder / "out.csv") for path in paths[:2]]
    usual, own, ordered, gross, valued, copy, own_copy = (r.seconds for r in medians(*map(batch, paths), *copies))
    report("million, CSV to CSV / Polars copy", usual, copy, "2")
    report("million, own rates / Polars copy", own, own_copy, "3")
    report("million, order + immediate + monthly / usual", ordered, usual, "4")
    report("million gross premiums / usual", gross, usual, "2")
    report("million reserves / usual", valued, usual, "2")


def _life_actuary(book: books.Columns, size: int) -> tuple[list[float], float]:
    """The first premiums, as P = 1 / ä − d, and the seconds that they took."""
    from lifeActuary import life_2heads
    from lifeActuary.mortality_table import MortalityTable

    rates = pl.read_csv(Path(__file__).parent.parent / "tables" / "tmi-2019.csv")
    tables = {sex: MortalityTable(data_type="q", mt=[0, *rates[sex]]) for sex in ("male", "female")}
    rows = pl.DataFrame(book).head(size).rows(named=True)
    premiums, start = [], time.perf_counter()
    for row in rows:
        lives = tables[row["sex1"]], tables[row["sex2"]], row["age1"], row["age2"]
        status = "joint-life" if row["status"] == "joint" else "last-survivor"
        annuity = life_2heads.naaxy(*lives, row["term"], i=100 * row["interest"], status=status)
        premiums.append(row["benefit"] * (1 / annuity - row["interest"] / (1 + row["interest"])))
    return premiums, time.perf_counter() - start


def memory(_: Path) -> None:
    """`premcalc.price` against lifeActuary, which must give the same premiums."""
    book, sample = books.usual(MILLION), 2000
    for kind, columns in (("NumPy arrays", book), ("a Polars frame", pl.DataFrame(book))):
        ours, theirs = [], []
        for _round in range(5):
            start = time.perf_counter()
            found = premcalc.price(columns)["net_premium"]
            ours.append(MILLION / (time.perf_counter() - start))
            expected, seconds = _life_actuary(book, sample)
            theirs.append(sample / seconds)
            np.testing.assert_allclose(found[:sample], expected, rtol=1e-9)
        speeds = f"{median(ours):,.0f} / {median(theirs):,.0f} policies a second"
        print(f"price of {kind} / lifeActuary: {speeds} = {median(ours) / median(theirs):,.0f}  (target 1,000)")


def yaml(folder: Path) -> None:
    """100,000 policies against only loading them."""
    path = books.write_yaml(books.usual(100_000), folder / "book.yaml")
    load = python("import sys, yaml; yaml.load(open(sys.argv[1]), yaml.CSafeLoader)", path)
    ours, theirs = medians(batch(path), load, rounds=3)
    report("100,000 in YAML / yaml.load", ours.seconds, theirs.seconds, "0.33")


def stream(folder: Path) -> None:
    """Ten million policies against one million."""
    book = books.usual(MILLION)
    (one,) = medians(batch(books.write_csv(book, folder / "one.csv")))
    ten = run(batch(books.write_csv(book, folder / "ten.csv", repeats=10)))
    report("ten million / one million", ten.seconds, one.seconds, "11", f"peak {ten.megabytes:.0f} MB (target 600)")


def unshared(folder: Path) -> None:
    """Books whose policies can share little work, against a usual one of their size."""
    kinds = (books.usual, books.exact_ages, books.own_ratings)
    paths = [books.write_csv(kind(10_000), folder / f"{kind.__name__}.csv") for kind in kinds]
    usual, exact, rated = (r.seconds for r in medians(*map(batch, paths), rounds=3))
    report("10,000, exact ages + immediate + monthly / usual", exact, usual, "none")
    report("10,000, own ratings / usual", rated, usual, "none")


if __name__ == "__main__":
    known = {benchmark.__name__: benchmark for benchmark in (quote, csv, memory, yaml, stream, unshared)}
    for name in sys.argv[1:] or known:
        with TemporaryDirectory() as scratch:
            known[name](Path(scratch))
