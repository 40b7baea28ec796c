"""A book is worked through in chunks that bound the memory, and no row is lost or moved between them."""

import math

import pytest

from premcalc.batch.overlap import overlapped
from premcalc.readers.policies import csv_book


@pytest.mark.parametrize("others", [0, 36])
def test_a_wide_book_has_fewer_rows_in_a_chunk(others, tmp_path, monkeypatch):
    monkeypatch.setattr(csv_book, "CELLS", 40_000)
    header = "age,sex,term,benefit" + "".join(f",note {n}" for n in range(others))
    path = tmp_path / "book.csv"
    path.write_text("\n".join([header, *(f"40,m,10,{100_000 + n}" + ",x" * others for n in range(25_000))]))
    frames = [chunk.frame for chunk in csv_book.CsvBook(path, "book.csv", tmp_path, None, {}).chunks()]
    cells = 25_000 * (4 + others)
    even_share = cells / math.ceil(cells / 44_000)  # a chunk may be a tenth over, so that none is short
    assert max(frame.height * frame.width for frame in frames) == pytest.approx(even_share, rel=0.01)
    assert [int(cell) for frame in frames for cell in frame["benefit"]] == list(range(100_000, 125_000))


@pytest.mark.parametrize("count", [0, 1, 2, 7])
def test_results_keep_their_order_and_one_more_item_is_taken_at_most(count):
    taken = []

    def items():
        for item in range(count):
            taken.append(item)
            yield item

    found = [(item, result, len(taken)) for item, result in overlapped(lambda item: item * item, items())]
    assert found == [(item, item * item, min(item + 2, count)) for item in range(count)]


def test_numbers_that_a_sample_misses_are_read(run, write):
    benefits = [1000 + row if row % 10 == 3 else 1000 for row in range(5_120)]  # the sample takes every 20th row
    write("book.csv", "age,sex,term,interest,benefit\n" + "".join(f"40,m,1,0,{benefit}\n" for benefit in benefits))
    assert run("batch book.csv --format csv").column() == pytest.approx(benefits)
