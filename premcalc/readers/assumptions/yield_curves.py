"""Reads a yield curve from a file: a column of spot rates, with or without their years before it."""

from pathlib import Path

from premcalc import limits
from premcalc.errors import InputError, refusal
from premcalc.policy.fields import INTEREST
from premcalc.readers.files.sheets import read_sheets_of_text
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, Notation


def read_curve(path: Path, locale: Locale | None) -> tuple[float, ...]:
    """The rates for 1, 2, ... years."""
    sheet = next(iter(read_sheets_of_text(path)), None)
    rows = [(line, [cell for cell in cells if cell]) for line, cells in (sheet.rows if sheet else [])]
    figures = [(line, cells) for line, cells in rows if cells[0][0] in "+-.0123456789"]
    if not figures or len(figures) > limits.YEARS:
        raise refusal(
            f"this does not hold 1 to {limits.YEARS} rates. Write a year and its rate on each line.",
            place=path,
        )
    header = [cells for line, cells in rows if line < figures[0][0]][-1:]
    power = -2 if header and any(sign in header[0][-1].lower() for sign in ("%", "percent", "persen")) else 0
    if header and len(header[0]) == 1 and [cells[0] for _, cells in figures[:2]] != ["1", "2"]:
        figures = [(line, [",".join(cells)]) for line, cells in figures]  # one column, with decimal commas
    rates = []
    for year, (line, cells) in enumerate(figures, 1):
        if len(cells) > 2:
            raise refusal("a line has more than a year and its rate. Keep those two columns.", place=f"{path}:{line}")
        if len(cells) == 2 and numbers.plain(cells[0].lower().removesuffix("y")) != year:
            raise refusal(
                f"the rate for {year} years should come here. Give every year from 1, in order.",
                place=f"{path}:{line}",
            )
        try:
            rate = numbers.parse(cells[-1], INTEREST._replace(listed=False), Notation(locale), power).value
        except InputError as error:
            raise refusal(str(error), place=f"{path}:{line}") from None
        assert isinstance(rate, float)
        rates.append(rate)
    return tuple(rates)
