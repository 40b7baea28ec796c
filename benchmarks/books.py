"""The books that the benchmarks price, generated from a seed."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

Columns = dict[str, Any]
RATES = (0.025, 0.04, 0.05, 0.06)


def usual(size: int, seed: int = 1) -> Columns:
    """Two lives aged 20 to 65, both sexes, joint and last survivor, terms 5 to 40, four rates, varied benefits."""
    random = np.random.default_rng(seed)
    return {
        "age1": random.integers(20, 66, size),
        "sex1": random.choice(["male", "female"], size),
        "age2": random.integers(20, 66, size),
        "sex2": random.choice(["male", "female"], size),
        "status": random.choice(["joint", "last-survivor"], size),
        "term": random.integers(5, 41, size),
        "interest": random.choice(RATES, size),
        "benefit": random.integers(10, 5000, size) * 100_000,
    }


def own_rates(size: int) -> Columns:
    """Every policy has its own interest rate."""
    return usual(size) | {"interest": np.random.default_rng(2).uniform(0.01, 0.08, size).round(9)}


def ordered(size: int) -> Columns:
    """Order of death, immediate claims and monthly premiums."""
    book = usual(size)
    del book["status"]
    order = np.random.default_rng(3).choice(["1", "2", "1;2", "2;1"], size)
    return book | {"order": order, "claims_paid": np.full(size, "immediately"), "frequency": np.full(size, 12)}


def gross(size: int) -> Columns:
    """With expenses and commission."""
    random = np.random.default_rng(4)
    return usual(size) | {
        "initial_expense": random.choice([250_000, 500_000], size),
        "initial_commission": random.choice([0.2, 0.3, 0.4], size),
        "renewal_expense": random.choice([50_000, 100_000], size),
        "renewal_commission": np.full(size, 0.03),
    }


def in_force(size: int) -> Columns:
    """Valued at any anniversary, as Frasier's mean."""
    book = usual(size)
    return book | {"elapsed": np.random.default_rng(5).integers(0, book["term"])}


def exact_ages(size: int) -> Columns:
    """No two policies share their birthdays, with immediate claims and monthly premiums."""
    book, random = usual(size), np.random.default_rng(6)
    ages = {name: book[name] + random.random(size).round(4) for name in ("age1", "age2")}
    return book | ages | {"claims_paid": np.full(size, "immediately"), "frequency": np.full(size, 12)}


def own_ratings(size: int) -> Columns:
    """Every policy has its own mortality."""
    return usual(size) | {"rating1": np.random.default_rng(7).uniform(1, 3, size).round(6)}


def write_csv(book: Columns, path: Path, repeats: int = 1) -> Path:
    """The book with an id for each row, so many times over."""
    frame = pl.DataFrame(book)
    with path.open("wb") as file:
        for at in range(repeats):
            ids = pl.int_range(at * len(frame), (at + 1) * len(frame), eager=True).cast(pl.String).str.zfill(8)
            frame.select(ids.alias("id"), pl.all()).write_csv(file, include_header=not at)
    return path


def write_yaml(book: Columns, path: Path) -> Path:
    """The usual book as a list of policies, each with its lives."""
    with path.open("w") as file:
        for number, row in enumerate(pl.DataFrame(book).iter_rows(named=True)):
            file.write(f"- id: P{number}\n  lives:\n")
            file.writelines(f"    - age: {row[f'age{n}']}\n      sex: {row[f'sex{n}']}\n" for n in (1, 2))
            file.writelines(f"  {field}: {row[field]}\n" for field in ("status", "term", "interest", "benefit"))
    return path
