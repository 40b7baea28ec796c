"""Reads the data that a mortality law is fitted to: ages at death, or deaths and exposures by age."""

import re
from pathlib import Path

import numpy as np

from premcalc.arrays import Floats, Mask
from premcalc.book.fields import AMOUNT, FIELDS
from premcalc.book.value_types import Number
from premcalc.errors import InputError, quoted, refusal
from premcalc.mortality.fitting import Counts, Data, Lifetimes
from premcalc.readers.assumptions.table_words import age_in, sexes_of_values
from premcalc.readers.files.sheets import Row, read_sheets_of_text
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale, Notation, squeezed
from premcalc.readers.notation.evidence import survey
from premcalc.readers.notation.ranges import expand_range, split_list

_COLUMNS = {
    "age": "ages?|x|usia|umur|ageatdeath|deathage|exit(age)?|ageatexit|usia(kematian|meninggal|keluar)|lifetime",
    "entry": "entry(age)?|ageatentry|issueage|usiamasuk",
    "deaths": "deaths|dx?|kematian|jumlahkematian",
    "died": "died|dead|death|event|status|meninggal",
    "censored": "(right)?censored|censor|alive|tersensor",
    "exposure": "(central)?exposures?(years)?|e|ex|(person|life)years|eksposur|population",
    "initial": "initialexposures?|lives|atrisk",
    "sex": "sex|gender|jeniskelamin",
}
_YES, _NO = ("1", "true", "yes", "y", "ya"), ("0", "false", "no", "n", "tidak")
_DIED, _LIVED = ("dead", "died", "death", "meninggal"), ("alive", "censored", "hidup")
_AGE = Number("years", 0, 200)
_MOST_IN_RANGE = 100_000
_SEARCHED_ROWS = 30  # how far down the header may stand
_LONGEST_HEADER = 60  # characters


def read_ages(text: object) -> Floats:
    """A list of ages, any of which may be a range. The result has shape (ages,)."""
    items = (value for item in split_list(text) for value in expand_range(str(item), _MOST_IN_RANGE) or [item])
    return np.array([numbers.parse(item, _AGE, Notation()).value for item in items], float)


def read_data(path: Path, locale: Locale | None, sex: str | None = None) -> Data:
    """A file with a column of ages, and others that say what happened at them."""
    sheet = next((sheet for sheet in read_sheets_of_text(path) if sheet.rows), None)
    rows = sheet.rows if sheet else []
    headers = enumerate(_columns(cells) for _, cells in rows[:_SEARCHED_ROWS])
    at, columns = max(headers, key=lambda header: len(header[1]), default=(0, {}))
    if not columns and rows and all(len(cells) == 1 for _, cells in rows):
        at, columns = (-1 if numbers.plain(rows[0][1][0]) is not None else 0), {"age": 0}
    header = rows[at][1] if at >= 0 and rows else []
    rows = [(line, cells) for line, cells in rows[at + 1 :] if squeezed(cells[0]) not in ("total", "jumlah")]
    if "age" not in columns or not rows:
        message = "there is no column of ages. Head the columns age (and entry, died), or age,deaths,exposure."
        raise refusal(message, place=path)
    for number, cell in enumerate(header):
        if cell and number not in columns.values() and not re.fullmatch("id|no|name|nama|year", squeezed(cell)):
            message = f"the column {quoted(cell)} is not one of {', '.join(_COLUMNS)}. Rename it, or remove it."
            raise refusal(message, place=path)
    if sex and "sex" in columns:
        labels = ["".join(cells[columns["sex"] : columns["sex"] + 1]) for _, cells in rows]
        sexes = sexes_of_values(labels, header[columns["sex"]])
        rows = [row for row, label in zip(rows, labels, strict=True) if sexes.get(label) == sex]
    return _Table(path, rows, columns, locale).data()


def _columns(cells: list[str]) -> dict[str, int]:
    words = [squeezed(re.sub(r"\(.*\)", "", cell[:_LONGEST_HEADER])) for cell in cells]
    return {
        name: at for name, pattern in _COLUMNS.items() for at, word in enumerate(words) if re.fullmatch(pattern, word)
    }


class _Table:
    def __init__(self, path: Path, rows: list[Row], columns: dict[str, int], locale: Locale | None) -> None:
        self.path, self.rows, self.columns = path, rows, columns
        figures = ((FIELDS["premium"], cell) for _, cells in rows for cell in cells)
        self.notation = Notation(locale, lambda: survey(figures))

    def cells(self, name: str) -> list[str]:
        return ["".join(cells[self.columns[name] : self.columns[name] + 1]) for _, cells in self.rows]

    def check(self, name: str, wrong: Mask, message: str) -> None:
        if wrong.any():
            raise refusal(message, name, f"{self.path}:{self.rows[int(wrong.argmax())][0]}")

    def figures(self, name: str, kind: Number) -> Floats:
        found = []
        for (line, _), cell in zip(self.rows, self.cells(name), strict=True):
            try:
                whole = age_in(cell) if kind == _AGE else None
                found.append(numbers.parse(cell, kind, self.notation).value if whole is None else whole)
            except InputError as error:
                raise refusal(str(error), name, f"{self.path}:{line}") from None
        return np.array(found, float)

    def data(self) -> Data:
        if not self.rows:
            raise refusal("no row is of that sex. Check --sex.", place=self.path)
        age = self.figures("age", _AGE)
        if exposure := next((name for name in ("exposure", "initial") if name in self.columns), None):
            counted = next((name for name in ("deaths", "died") if name in self.columns), None)
            if counted is None:
                raise refusal("there are exposures but no deaths. Add a column headed deaths.", place=self.path)
            deaths, exposed = self.figures(counted, AMOUNT), self.figures(exposure, AMOUNT)
            impossible = deaths > exposed if exposure == "initial" else (deaths > 0) & (exposed == 0)
            self.check(counted, impossible, "the exposure is too small for these deaths. Check both.")
            return Counts(age[exposed > 0], deaths[exposed > 0], exposed[exposed > 0], exposure == "initial")
        if "deaths" in self.columns:
            message = "there are deaths but no exposures. Add a column headed exposure, or list each life."
            raise refusal(message, place=self.path)
        entry = self.figures("entry", _AGE) if "entry" in self.columns else np.zeros(len(age))
        self.check("entry", entry > age, "the entry age is above the age at leaving. Check both.")
        died = np.ones(len(age), bool)
        for name in {"died", "censored"} & set(self.columns):
            words = np.array([cell.lower() for cell in self.cells(name)])
            died = np.isin(words, _DIED + (_YES if name == "died" else _NO))
            self.check(name, ~np.isin(words, _YES + _NO + _DIED + _LIVED), "this is neither yes nor no. Write 1 or 0.")
        return Lifetimes(entry, age, died)
