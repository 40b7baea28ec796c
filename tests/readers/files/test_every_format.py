"""A random book, written in every format with random merges, formats and headers, gives the same premiums."""

import csv
import json
import random
from itertools import groupby

import polars as pl
import pytest
import yaml
from sampling import one_in
from workbook_files import SAVED, WRITTEN, Merged, Shown, write_all

SEEDS = one_in(3, range(12))
HEADERS = {
    "id": ["id", "Policy No"],
    "age": ["age", "Usia", "Age (years)"],
    "sex": ["sex", "Gender"],
    "product": ["product", "PRODUCT"],
    "term": ["term", "Term (years)"],
    "benefit": ["benefit", "Sum assured", "Capital", "Benefit (juta)"],
    "interest": ["interest", "Interest rate", "Interest (%)"],
    "rating": ["rating", "Rating"],
}
UNITS = {"Benefit (juta)": 1e6, "Interest (%)": 0.01}


def random_book(chance):
    """Policies in which a value often runs on from the row above, so that it can be merged."""
    book = []
    for number in range(1, chance.randint(3, 9)):
        policy = {
            "age": chance.randint(20, 60),
            "sex": chance.choice(["male", "female"]),
            "product": chance.choice(["term", "endowment", "pure-endowment"]),
            "term": chance.randint(5, 30),
            "benefit": chance.randint(1, 900_000) * 1000,
            "interest": chance.randint(1, 9000) / 100_000,
            "rating": chance.choice([1, 1.125, 1.5, 2]),
        }
        kept = {field: book[-1][field] for field in policy if book and chance.random() < 0.4}
        book.append({"id": number} | policy | kept)
    return book


def in_unit(value, header):
    return round(value / UNITS[header], 9) if header in UNITS else value


def random_cell(chance, field, value, header):
    ways = [in_unit(value, header)]
    if field == "id":
        ways.append(Shown(value, "00000"))
    elif field in ("age", "term"):
        ways += [Shown(value, "000"), Shown(value, '0" years"'), str(value)]
    elif field == "benefit":
        ways += [Shown(value, "#,##0.0,,"), Shown(value, '#,##0,"k"'), Shown(value / 1000, '0"k"')]
        ways += [Shown(ways[0], "#,##0.00_%"), Shown(value / 1e6, '0.0" juta"')]
    elif field in ("interest", "rating"):
        ways += [Shown(value, "0.0%"), Shown(value * 100, '0.0"%"'), Shown(value * 1000, '0"‰"')]
    return chance.choice(ways)


def random_layout(seed):
    """A book, its header for each field, and its sheet."""
    chance = random.Random(seed)
    book = random_book(chance)
    headers = {field: chance.choice(HEADERS[field]) for field in chance.sample(list(HEADERS), len(HEADERS))}
    columns = []
    for field, header in headers.items():
        columns.append([header])
        for value, run in groupby(policy[field] for policy in book):
            cells = [random_cell(chance, field, value, header) for _ in run]
            if len(cells) > 1 and chance.random() < 0.7:
                cells = [Merged(cells[0], len(cells))] + [None] * (len(cells) - 1)
            columns[-1] += cells
    title = chance.choice([[], [[Merged("New business", across=len(headers))]]])
    return book, headers, [*title, *zip(*columns, strict=True)]


@pytest.fixture(scope="module")
def workbook(tmp_path_factory):
    return write_all(tmp_path_factory.mktemp("books"), {str(seed): random_layout(seed)[2] for seed in SEEDS})


def write_records(path, records):
    if path.suffix == ".parquet":
        pl.DataFrame(records, infer_schema_length=None).write_parquet(path)
    elif path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([records[0], *(record.values() for record in records)])
    else:
        path.write_text(json.dumps(records) if path.suffix == ".json" else yaml.safe_dump(records))
    return path


@pytest.fixture(scope="module")
def plain(run, tmp_path_factory):
    """For each seed, the premiums of its book as plain CSV."""
    path = tmp_path_factory.mktemp("plain") / "plain.csv"
    return {seed: run("batch", write_records(path, random_layout(seed)[0])).column() for seed in SEEDS}


@pytest.mark.parametrize("way", ["book.csv", "book.parquet", "book.yaml", "book.json", *WRITTEN, *SAVED])
def test_every_format_gives_the_same_premiums_or_a_refusal(run, workbook, plain, tmp_path, way):
    priced = total = 0
    for seed in SEEDS:
        book, headers, _ = random_layout(seed)
        if way.startswith("book"):
            records = [{header: in_unit(policy[field], header) for field, header in headers.items()} for policy in book]
            path = write_records(tmp_path / way, records)
        else:
            path = workbook(str(seed), way)
        done = run("batch", path, status=None)
        total += len(book)
        if done.status == 2:
            continue
        for row, premium in zip(done.rows, plain[seed], strict=True):
            if not row["error"]:
                assert float(row["net_premium"]) == pytest.approx(premium, rel=1e-11), f"seed {seed}"
                priced += 1
    assert priced > 0.8 * total  # refusing everything would pass otherwise
