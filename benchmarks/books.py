"""The books that the benchmarks price, generated from a seed."""

from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

Columns = dict[str, Any]
RATES = (0.025, 0.04, 0.05, 0.06)
RATINGS = (1.25, 1.5, 1.75, 2.0, 2.5, 3.0, 4.0)
_DAYS_IN_YEAR = 365.25


def _only(where: Any, values: Any) -> pl.Series:
    """A column that is blank in the other rows."""
    return pl.Series(values).set(pl.Series(~where), None)


def _lives(random: np.random.Generator, size: int, youngest: int, oldest: int) -> Columns:
    """Dates of issue over ten years, dates of birth and sexes. Three policies in ten are on a couple."""
    start = np.datetime64("2015-01-01") + random.integers(0, 3653, size)
    age = random.uniform(youngest, oldest, size)
    partner_age = np.clip(age + random.normal(0, 4, size), youngest, oldest)
    male, couple = random.random(size) < 0.5, random.random(size) < 0.3
    return {
        "start": start,
        "born1": start - (age * _DAYS_IN_YEAR).astype(int),
        "sex1": np.where(male, "male", "female"),
        "born2": _only(couple, start - (partner_age * _DAYS_IN_YEAR).astype(int)),
        "sex2": _only(couple, np.where(male, "female", "male")),
        "status": _only(couple, random.choice(["joint", "last-survivor"], size)),
    }


def mixed(size: int, seed: int = 11) -> Columns:
    """An insurer's new business, in which few policies agree in everything but their numbers.

    It has three products, five terms, four rates of interest and four frequencies. One life in six is rated, in
    one of seven classes, and one in thirty has a flat extra.
    """
    random = np.random.default_rng(seed)
    book = _lives(random, size, 20, 60)
    product = random.choice(["endowment", "term", "whole-life"], size)
    book |= {
        "product": product,
        "term": _only(product != "whole-life", random.choice([10, 15, 20, 25, 30], size)),
        "benefit": random.integers(10, 5000, size) * 100_000,
        "interest": random.choice(RATES, size),
        "frequency": random.choice([1, 2, 4, 12], size),
    }
    for life, insured in ((1, np.full(size, True)), (2, book["born2"].is_not_null().to_numpy())):
        rated, loaded = insured & (random.random(size) < 1 / 6), insured & (random.random(size) < 1 / 30)
        book[f"rating{life}"] = _only(rated, random.choice(RATINGS, size))
        book[f"flat_extra{life}"] = _only(loaded, random.choice([1, 2.5, 5, 7.5], size))
    return book | {
        "initial_commission": random.choice([0.2, 0.3, 0.4], size),
        "renewal_commission": random.choice([0.02, 0.03, 0.05], size),
        "renewal_expense": random.choice([50_000, 100_000], size),
    }


def mixed_in_force(size: int) -> Columns:
    """The mixed book, with a reserve at 0 to 9 years from issue."""
    return mixed(size) | {"elapsed": np.random.default_rng(12).integers(0, 10, size)}


def mixed_dated(size: int) -> Columns:
    """The mixed book, with a reserve on one date, which falls between nearly every policy's anniversaries."""
    return mixed(size) | {"valuation_date": np.full(size, np.datetime64("2024-12-31"))}


def mixed_exact(size: int) -> Columns:
    """The mixed book at exact ages, with immediate claims."""
    return mixed(size) | {"age_basis": np.full(size, "exact"), "claims_paid": np.full(size, "immediately")}


def mixed_terms(size: int) -> Columns:
    """The mixed book with 30-year endowments for its whole-life policies, so that none lasts over 360 months."""
    book = mixed(size)
    return book | {
        "product": np.where(book["product"] == "term", "term", "endowment"),
        "term": book["term"].fill_null(30),
    }


def loans(size: int, seed: int = 15) -> Columns:
    """The mixed book's lives, with loans of 3 to 180 months at rates of their own, and one premium for each."""
    random = np.random.default_rng(seed)
    book = {name: column for name, column in mixed(size).items() if name not in ("product", "term", "frequency")}
    return book | {
        "term (months)": random.integers(3, 181, size),
        "loan_rate": random.uniform(0.04, 0.3, size).round(6),
        "claims_paid": np.full(size, "immediately"),
        "frequency": np.full(size, "single"),
    }


def on_plans(size: int, folder: Path, plans: int = 200) -> Columns:
    """The mixed book's lives on so many plans, whose file and tariff of 57,600 rows are written to the folder."""
    random, lines = np.random.default_rng(16), []
    for plan in range(plans):
        product, term = ("endowment", "term")[plan % 2], 10 + plan % 21
        lines.append(
            f"P{plan}: {{product: {product}, term: {term}, interest: {RATES[plan % 4]}, policy_fee: {plan}000, "
            "premium_rate: 'lookup:rates.csv', modal_factor: 'lookup:modal.csv', premium_rounding: 100}"
        )
    (folder / "plans.yaml").write_text("\n".join(lines))
    (folder / "modal.csv").write_text("frequency,modal_factor\n1,1\n2,0.52\n4,0.265\n12,0.09\n")
    rates = [
        f"P{plan},{age},{sex},{band},{random.uniform(3, 90):.2f}"
        for plan in range(plans)
        for age in range(18, 66)
        for sex in "MF"
        for band in ("..99999999", "100000000..249999999", "250000000..")
    ]
    (folder / "rates.csv").write_text("\n".join(["product,age,sex,benefit,rate", *rates]))
    book = {name: column for name, column in mixed(size).items() if name not in ("product", "term", "interest")}
    return book | {"Plan Code": np.char.add("P", random.integers(0, plans, size).astype(str))}


def variants(book: Columns) -> dict[str, Columns]:
    """Columns that each make the mixed book harder to price, under a name."""
    size, random = len(book["product"]), np.random.default_rng(14)

    def everywhere(**values: Any) -> Columns:
        return {name: np.full(size, value) for name, value in values.items()}

    def lists(years: Any, form: str) -> pl.Series:
        return pl.Series(["; ".join(map(form.format, row)) for row in years.tolist()])

    rate = np.where(book["product"] == "endowment", random.uniform(0.02, 0.09, size), random.uniform(0.002, 0.02, size))
    falling = np.cumprod(random.uniform(0.8, 1, (size, 10)), axis=1)
    exact = everywhere(age_basis="exact", claims_paid="immediately")
    return {
        "own interest": {"interest": random.uniform(0.01, 0.08, size).round(9)},
        "own rating": {"rating1": random.uniform(1, 3, size).round(6)},
        "improvement": everywhere(improvement=0.01, base_year=2015),
        "refunds with interest": everywhere(refund_premiums="yes", refund_interest=0.01),
        "sult": everywhere(mortality="sult"),
        "constant force": everywhere(fractional="constant-force"),
        "sult at exact ages": everywhere(mortality="sult") | exact,
        "constant force at exact ages": everywhere(fractional="constant-force") | exact,
        "a premium column": {"premium": (book["benefit"] * rate).round() + 200_000},
        "own list of benefits": {"benefit": lists(book["benefit"][:, None] * falling, "{:.0f}")},
        "own list of interest": {"interest": lists(random.uniform(2, 7, (size, 5)), "{:.3f}%")},
        "own list of ratings": {"rating1": lists(random.uniform(100, 300, (size, 5)), "{:.2f}%")},
        "own list of lapses": {"lapse": lists(random.uniform(1, 15, (size, 5)), "{:.2f}%")}
        | everywhere(surrender_values=0),
        "Frank's copula": {"dependence": _only(book["born2"].is_not_null().to_numpy(), np.full(size, "frank:3"))},
    }


def annuities(size: int) -> Columns:
    """Annuities for life, on three tables, with deferrals, guarantees, growth and four frequencies.

    Every life has a rating of its own.
    """
    random = np.random.default_rng(13)
    book = _lives(random, size, 50, 80)
    return book | {
        "product": np.full(size, "annuity"),
        "mortality": random.choice(["tmi-2011", "tmi-2019", "tmpi-2023"], size),
        "rating1": random.uniform(0.7, 2, size).round(4),
        "rating2": _only(book["born2"].is_not_null().to_numpy(), random.uniform(0.7, 2, size).round(4)),
        "benefit": random.integers(10, 5000, size) * 100_000,
        "benefit_growth": random.choice([0, 0.02, 0.03], size),
        "defer": random.choice([0, 0, 5, 10], size),
        "guarantee": random.choice([0, 5, 10], size),
        "annuity_frequency": random.choice([1, 2, 4, 12], size),
        "interest": random.choice(RATES, size),
    }


def single_lives(size: int) -> Columns:
    """One life at a whole age, with the mixed book's terms, rates, frequencies and costs, for any product."""
    random, book = np.random.default_rng(15), mixed(size)
    kept = ("benefit", "interest", "frequency", "initial_commission", "renewal_commission", "renewal_expense")
    own = {"age": random.integers(20, 61, size), "term": random.choice([10, 15, 20, 25, 30], size)}
    return own | {name: book[name] for name in kept}


def accounts(size: int) -> Columns:
    """Monthly accounts of 10 to 30 years, each with its own premium."""
    random, book = np.random.default_rng(16), single_lives(size)
    own = {"sex": random.choice(["male", "female"], size), "term": random.integers(10, 31, size)}
    own["premium"] = (np.asarray(book["benefit"]) * random.uniform(0.02, 0.08, size)).round(2)
    return {name: book[name] for name in ("age", "benefit", "interest", "frequency")} | own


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


def write_states(count: int, path: Path) -> Path:
    """A product on so many states: a ladder of worsening health, with recovery, and death from every rung."""
    living = [f"s{rung}" for rung in range(count - 1)]
    lines = [f"states: [{', '.join(living)}, dead]", "transitions:"]
    lines += [f"  {state} -> dead: sult" for state in living]
    for better, worse in pairwise(living):
        lines += [f"  {better} -> {worse}: 0.2", f"  {worse} -> {better}: 0.1"]
    lines += ["payments:", "  - {upon: dead, share: 100%}"]
    lines += [f"  - {{while: {state}, share: 1%, frequency: monthly}}" for state in living[1:22]]
    path.write_text("\n".join(lines) + "\n")
    return path


def write_folder(book: Columns, folder: Path) -> Path:
    """A YAML file for each policy, with only the fields that it has."""
    folder.mkdir()
    for number, row in enumerate(pl.DataFrame(book).iter_rows(named=True)):
        given = {name: value for name, value in row.items() if value is not None}
        lines = [f"id: P{number}", "lives:"]
        for life in "12":
            own = [f"{name[:-1]}: {value}" for name, value in given.items() if name.endswith(life)]
            if own:
                lines.append("  - " + "\n    ".join(own))
        lines += [f"{name}: {value}" for name, value in given.items() if not name[-1].isdigit()]
        (folder / f"policy-{number:05}.yaml").write_text("\n".join(lines) + "\n")
    return folder
