"""Each reader at its usual size and at ten times that. Time and memory should grow by ten at most.

Usage: python benchmarks/readers.py
"""

import json
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory

import books
import numpy as np
import polars as pl
from timing import PREMCALC, Command, fastest

QUOTE = [PREMCALC, "quote", "--age", "40", "--sex", "male", "--term", "20", "--benefit", "1000", "--interest", "5%"]


def _batch(write: Callable[[books.Columns, Path], object]) -> Callable[[int, Path], Command]:
    def command(size: int, path: Path) -> Command:
        write(books.usual(size), path)
        return [PREMCALC, "batch", path, "-o", path.with_name("out.csv"), "--quiet"]

    return command


def _messy(book: books.Columns, path: Path) -> None:
    """Windows-1252 and semicolons, with amounts and rates as Indonesians write them."""
    pl.DataFrame(book).with_columns(
        benefit=pl.Series([f"Rp {amount:,},-".replace(",", ".").replace(".-", ",-") for amount in book["benefit"]]),
        interest=pl.Series([f"{100 * rate:g}%".replace(".", ",") for rate in book["interest"]]),
        agent=pl.lit("André"),
    ).write_csv(path, separator=";")
    path.write_bytes(path.read_text("utf-8").encode("cp1252"))


def _rate(age: int) -> str:
    return f"{min(0.0005 * 1.08**age, 1):.6f}"


def _tables_by_year(years: int, path: Path) -> Command:
    rows = (f"{2200 - year} {age} {_rate(age)}\n" for year in range(years) for age in range(111))
    path.write_text("Year Age qx\n" + "".join(rows))
    return [*QUOTE, "--mortality", f"{path}#2200"]


def _xtbml(years: int, path: Path) -> Command:
    cells = "".join(
        f'<Axis t="{age}"><Axis>'
        + "".join(f'<Y t="{2200 - y}">{_rate(age)}</Y>' for y in range(years))
        + "</Axis></Axis>"
        for age in range(111)
    )
    path.write_text(f"<XTbML><Table><Values>{cells}</Values></Table></XTbML>")
    return [*QUOTE, "--mortality", f"{path}#2200"]


def _deaths(size: int, path: Path) -> Command:
    pl.DataFrame({"age": (85 * np.random.default_rng(1).weibull(7, size)).round(3)}).write_csv(path)
    return [PREMCALC, "fit", "gompertz", path]


READERS = {
    "clean.csv": (100_000, "policies", _batch(books.write_csv)),
    "messy.csv": (100_000, "policies", _batch(_messy)),
    "book.parquet": (100_000, "policies", _batch(lambda book, path: pl.DataFrame(book).write_parquet(path))),
    "book.xlsx": (20_000, "policies", _batch(lambda book, path: pl.DataFrame(book).write_excel(path))),
    "book.yaml": (20_000, "policies", _batch(books.write_yaml)),
    "book.json": (20_000, "policies", _batch(lambda b, path: path.write_text(json.dumps(pl.DataFrame(b).to_dicts())))),
    "table.txt": (40, "years", _tables_by_year),
    "table.xml": (40, "years", _xtbml),
    "deaths.csv": (20_000, "lives", _deaths),
}

if __name__ == "__main__":
    for name, (size, unit, make) in READERS.items():
        with TemporaryDirectory() as scratch:
            usual, large = fastest(*(make(n * size, Path(scratch, f"{n}-{name}")) for n in (1, 10)), rounds=3)
        times = f"{usual.seconds:5.2f} s to {large.seconds:5.2f} s = {large.seconds / usual.seconds:4.1f}"
        memory = f"{usual.megabytes:4.0f} MB to {large.megabytes:4.0f} MB = {large.megabytes / usual.megabytes:4.1f}"
        print(f"{name:<13} {size:>7,} {unit:<9} {times}   {memory}", flush=True)
