"""Every speed target, each as a ratio to a peer or baseline in the same run.

Usage: python benchmarks/speed.py [--rounds N] [NAME ...]; --help lists the names.
"""

import argparse
import json
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import books
import numpy as np
import polars as pl
import projection
from timing import PREMCALC, Command, fastest, python, report, run

import premcalc

MILLION = 1_000_000
VARIANT_SIZE = 100_000
VARIANT_TARGETS = {
    "a premium column": "2",
    **{f"own list of {what}": "4" for what in ("benefits", "interest", "ratings", "lapses")},
    **dict.fromkeys(("sult at exact ages", "constant force at exact ages", "Frank's copula"), "6"),
}
# The peer adds what a batch adds: its unrounded figures, the table's name, and an empty error.
COPY = """
import sys, polars as pl
frame = pl.read_csv(sys.argv[1], schema_overrides={"id": pl.String})
count = 6 + ("elapsed" in frame.columns) + ("annuity_frequency" not in frame.columns)  # annuities do not mature
figures = [(pl.col("benefit") / (pl.col("interest") + 20.37 + n / 7)).alias(f"f{n}") for n in range(count)]
labels = pl.lit("tmi-2019").alias("mortality_used"), pl.lit(None, pl.String).alias("error")
frame.with_columns(*figures, *labels).write_csv(sys.argv[2])
"""
SCENARIOS = """
interest down: {interest: minus 1%}
interest up: {interest: plus 1%}
heavier: {rating: times 110%}
lighter: {rating: times 90%}
dearer: {initial_commission: plus 10%}
"""
LOAD_FOLDER = """
import pathlib, sys, polars, yaml
for path in sorted(pathlib.Path(sys.argv[1]).iterdir()):
    yaml.load(path.read_bytes(), yaml.CSafeLoader)
"""


def batch(path: Path) -> Command:
    """CSV out, to a file."""
    return [PREMCALC, "batch", path, "-o", path.with_name("out.csv"), "--quiet"]


def quote(_: Path, rounds: int) -> None:
    """A whole quote against importing the core libraries."""
    flags = "--ages 54,43 --sex male --sex female --term 20 --benefit 10000000 --interest 5%"
    baseline = python("import numpy, typer, rich.console, rich.table, yaml")
    example = Path(__file__).parent.parent / "examples" / "husband-first.yaml"
    ours, filed, theirs = fastest(
        [PREMCALC, "quote", *flags.split()], [PREMCALC, "quote", example], baseline, rounds=6 * rounds + 1
    )
    report("quote from flags / imports", ours, theirs, "1.3")
    report("quote from YAML / imports", filed, theirs, "1.3")


def states(scratch: Path, rounds: int) -> None:
    """The sickness model: a quote against a plain one, and a book at whole ages against the mixed book."""
    flags = ["quote", "--age", "55", "--sex", "male", "--term", "20", "--benefit", "100000", "--interest", "5%"]
    product = ["--product", Path(__file__).parent.parent / "examples" / "products" / "sickness.yaml"]
    ours, plain = fastest([PREMCALC, *flags, *product], [PREMCALC, *flags], rounds=4 * rounds)
    report("quote on the sickness model / plain quote", ours, plain, "2")
    sickness = books.write_csv(books.single_lives(VARIANT_SIZE), scratch / "sickness.csv")
    mixed = books.write_csv(books.mixed(VARIANT_SIZE), scratch / "mixed.csv")
    ours, plain = fastest([*batch(sickness), *product], batch(mixed), rounds=rounds)
    report("100,000 on the sickness model / mixed", ours, plain, "3")


def million(book: Callable[[int], books.Columns], target: str, scratch: Path, rounds: int) -> None:
    """A million policies, CSV to CSV, against Polars copying the same file."""
    path = books.write_csv(book(MILLION), scratch / "book.csv")
    ours, theirs = fastest(batch(path), python(COPY, path, scratch / "out.csv"), rounds=rounds)
    work = f"million {book.__name__.replace('_', ' ')} / Polars copy"
    report(work, ours, theirs, target)


def variants(scratch: Path, rounds: int) -> None:
    """Books that ask more of the engine, each against the same 200,000 mixed policies without the feature."""
    book = books.mixed(200_000)
    changes = books.variants(book)
    paths = [books.write_csv(book | own, scratch / f"{at}.csv") for at, own in enumerate([{}, *changes.values()])]
    plain, *others = fastest(*map(batch, paths), rounds=min(rounds, 3))
    for name, found in zip(changes, others, strict=True):
        report(f"{name} / mixed", found, plain, VARIANT_TARGETS.get(name, "none"))


def loans(scratch: Path, rounds: int) -> None:
    """200,000 loans against as many mixed policies."""
    paths = (books.write_csv(book(200_000), scratch / f"{book.__name__}.csv") for book in (books.loans, books.mixed))
    ours, plain = fastest(*map(batch, paths), rounds=rounds)
    report("200,000 loans / mixed", ours, plain, "3")


def accounts(scratch: Path, rounds: int) -> None:
    """200,000 monthly accounts against as many mixed policies."""
    own, mixed = (
        books.write_csv(book(200_000), scratch / f"{book.__name__}.csv") for book in (books.accounts, books.mixed)
    )
    terms = ["--product", "account", "--allocation", "60%; 95%", "--account-fee", "60", "--fund-charge", "1.5%"]
    ours, plain = fastest([*batch(own), *terms, "--fund-return", "7%"], batch(mixed), rounds=rounds)
    report("200,000 accounts / mixed", ours, plain, "6, and 600 MB")


def plans(scratch: Path, rounds: int) -> None:
    """200,000 policies on 200 plans with a tariff, against as many mixed policies."""
    coded = batch(books.write_csv(books.on_plans(200_000, scratch), scratch / "coded.csv"))
    mixed = batch(books.write_csv(books.mixed(200_000), scratch / "mixed.csv"))
    ours, plain = fastest([*coded, "--plans", scratch / "plans.yaml"], mixed, rounds=rounds)
    report("200,000 on 200 plans with a tariff / mixed", ours, plain, "3")


def scenarios(scratch: Path, rounds: int) -> None:
    """Five scenarios on a million mixed policies, totalled by product, against one run of them."""
    one = [*batch(books.write_csv(books.mixed(MILLION), scratch / "book.csv")), "--by", "product"]
    (path := scratch / "scenarios.yaml").write_text(SCENARIOS)
    ours, plain = fastest([*one, "--scenarios", path], one, rounds=rounds)
    report("five scenarios on a million / one", ours, plain, "4, and 600 MB")


def heavy(scratch: Path, _: int) -> None:
    """The heaviest single commands, each against a limit of time and of memory."""
    book = books.write_csv(books.mixed_terms(4500), scratch / "book.csv")
    monthly = ["project", book, "--by", "id", "--every", "month", "--quiet"]
    basis = ["--mortality", "sult", "--benefit", "1000", "--interest", "5%"]
    everything = [*basis, "--show", "all", "--explain"]
    reversion = "--product reversionary-annuity --ages 95,40.5 --dependence frank:-2 --annuity-frequency continuous"
    couple = "--product whole-life --ages 40,38 --status last-survivor --dependence gumbel:1.5 --refund-premiums"
    six = "--ages 40,43,46,49,52,55 --status last-survivor --term 20 --frequency continuous --claims-paid immediately"
    thirty = books.write_states(30, scratch / "states.yaml")
    commands: dict[str, Command] = {
        "4,500 policies by month, as CSV": [*monthly, "-o", scratch / "out.csv"],
        "4,500 policies by month, as JSON": [*monthly, "-o", scratch / "out.json"],
        "4,500 policies by month, as a table": [*monthly, "--format", "table"],
        "reserves of a reversion under Frank's copula": ["quote", *reversion.split(), *basis, "--show", "reserves"],
        "a page for a couple under Gumbel's copula": ["quote", *couple.split(), *basis, "-o", scratch / "page.html"],
        "all of thirty states": ["quote", "--product", thirty, "--age", "40", "--term", "20", *everything[2:]],
        "all of six lives, paid continuously": ["quote", *six.split(), *everything],
    }
    for work, command in commands.items():
        found = run([PREMCALC, *command])
        print(
            f"{work:<45} {found.seconds:7.3f} s, peak {found.megabytes:.0f} MB  (target 15 s and 1,000 MB)", flush=True
        )


def folder(scratch: Path, rounds: int) -> None:
    """5,000 files of one mixed policy each, against importing Polars and only loading them."""
    path = books.write_folder(books.mixed(5000), scratch / "policies")
    ours, theirs = fastest(batch(path), python(LOAD_FOLDER, path), rounds=rounds)
    report("5,000 YAML files / yaml.load of each", ours, theirs, "2")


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


def memory(_: Path, rounds: int) -> None:
    """`premcalc.price` against lifeActuary, which must give the same premiums."""
    book, sample = books.usual(MILLION), 2000
    for kind, columns in (("NumPy arrays", book), ("a Polars frame", pl.DataFrame(book))):
        ours, theirs = [], []
        for _round in range(rounds):
            start = time.perf_counter()
            found = premcalc.price(columns)["net_premium"]
            ours.append(MILLION / (time.perf_counter() - start))
            expected, seconds = _life_actuary(book, sample)
            theirs.append(sample / seconds)
            np.testing.assert_allclose(found[:sample], expected, rtol=1e-9)
        speeds = f"{median(ours):,.0f} / {median(theirs):,.0f} policies a second"
        print(f"price of {kind} / lifeActuary: {speeds} = {median(ours) / median(theirs):,.0f}  (target 1,000)")


def lifelib(scratch: Path, rounds: int) -> None:
    """100,000 model points projected in memory, against lifelib, which must give the same totals."""
    np.savez(scratch / "points.npz", **projection.write_basis(scratch, VARIANT_SIZE))
    found = {}
    for side in ("premcalc", "lifelib"):
        runs = []
        for _ in range(min(rounds, 3)):
            memory = run([sys.executable, projection.__file__, side, scratch]).megabytes
            runs.append((*json.loads((scratch / f"{side}.json").read_text()), memory))
        found[side] = min(runs)
    (ours, totals, memory), (theirs, expected, their_memory) = found.values()
    np.testing.assert_allclose(totals, expected, rtol=1e-10)
    print(f"lifelib / premcalc.project: {theirs:.3f} s / {ours:.3f} s = {theirs / ours:.1f}  (target 20)")
    print(f"their memory / ours: {their_memory:.0f} MB / {memory:.0f} MB = {their_memory / memory:.1f}  (target 10)")


def project(scratch: Path, rounds: int) -> None:
    """A million model points, from CSV to monthly cash flows, against Polars only copying the file."""
    path = books.write_csv(projection.write_basis(scratch, MILLION), scratch / "book.csv")
    command = [PREMCALC, "project", *batch(path)[2:], "--every", "month", "--defaults", scratch / "basis.yaml"]
    copy = python("import sys, polars; polars.read_csv(sys.argv[1]).write_csv(sys.argv[2])", path, scratch / "out.csv")
    ours, theirs = fastest(command, copy, rounds=rounds)
    report("million projected / Polars copy", ours, theirs, "4")


def target(scratch: Path, rounds: int) -> None:
    """Target premiums of the mixed book with lapses and a reserve basis, against its gross premiums."""
    path = books.write_csv(books.mixed(VARIANT_SIZE), scratch / "book.csv")
    gross = [*batch(path), "--lapse", "10%; 5%", "--surrender-values", "0", "--reserve-interest", "2%"]
    ours, theirs = fastest([*gross, "--hurdle-rate", "10%", "--target-margin", "5%"], gross, rounds=rounds)
    report("100,000 target premiums / gross premiums", ours, theirs, "5")


def yaml(size: int, target: str, scratch: Path, rounds: int) -> None:
    """So many policies in one file, against only loading them."""
    path = books.write_yaml(books.usual(size), scratch / "book.yaml")
    load = python("import sys, yaml; yaml.load(open(sys.argv[1]), yaml.CSafeLoader)", path)
    ours, theirs = fastest(batch(path), load, rounds=min(rounds, 3))
    report(f"{size:,} in YAML / yaml.load", ours, theirs, target)


def yaml_memory(scratch: Path, _: int) -> None:
    """The memory that 200,000 policies in one YAML file take."""
    found = run(batch(books.write_yaml(books.usual(200_000), scratch / "book.yaml")))
    print(f"{'200,000 in one YAML file':<45} {found.seconds:7.3f} s, peak {found.megabytes:.0f} MB  (target 300)")


def stream(scratch: Path, rounds: int) -> None:
    """Ten million mixed policies against one million."""
    book = books.mixed(MILLION)
    (one,) = fastest(batch(books.write_csv(book, scratch / "one.csv")), rounds=rounds)
    ten = run(batch(books.write_csv(book, scratch / "ten.csv", repeats=10)))
    report("ten million / one million", ten, one, "11, and 600 MB")


BENCHMARKS: dict[str, Callable[[Path, int], None]] = {
    "mixed": partial(million, books.mixed, "2.5"),
    "in-force": partial(million, books.mixed_in_force, "3"),
    "dated": partial(million, books.mixed_dated, "4"),
    "exact": partial(million, books.mixed_exact, "5"),
    "annuities": partial(million, books.annuities, "5"),
    "usual": partial(million, books.usual, "2"),
    "own-rates": partial(million, books.own_rates, "3"),
    "own-ratings": partial(million, books.own_ratings, "none"),
    "ordered": partial(million, books.ordered, "none"),
    "variants": variants,
    "loans": loans,
    "accounts": accounts,
    "plans": plans,
    "scenarios": scenarios,
    "heavy": heavy,
    "states": states,
    "lifelib": lifelib,
    "project": project,
    "target": target,
    "folder": folder,
    "yaml": partial(yaml, 100_000, "0.33"),
    "yaml-small": partial(yaml, 20_000, "0.3"),
    "yaml-memory": yaml_memory,
    "stream": stream,
    "quote": quote,
    "memory": memory,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Time premcalc against its peers.")
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(BENCHMARKS)}; by default, all")
    parser.add_argument("--rounds", type=int, default=5, help="the runs of each side, of which the fastest counts")
    asked = parser.parse_args()
    if unknown := [name for name in asked.names if name not in BENCHMARKS]:
        parser.error(f"{unknown[0]} is not a benchmark. Choose from {', '.join(BENCHMARKS)}.")
    for name in asked.names or BENCHMARKS:
        with TemporaryDirectory() as directory:
            BENCHMARKS[name](Path(directory), asked.rounds)
