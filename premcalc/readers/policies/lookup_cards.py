"""A card that `grid` wrote, as a lookup: its keys are the fields that it varied, and its value one of its figures."""

import re
from collections.abc import Sequence

from premcalc.book.figures import FIGURES, PREMIUMS_PAID
from premcalc.errors import InputError, listed, quoted, suggest
from premcalc.readers.files.sheets import Row, Sheet
from premcalc.readers.notation import numbers

_PER = re.compile(r"\bper \D{0,6}(\d[\d.,]*) (?:of the benefit|santunan)")
_CHOSEN = re.compile(r"--value (\w+)")
_NOT_AMOUNTS = ("annuity_factor", "claim_probability", "fair_interest", "profit_margin", "irr", "payback_year")


def is_card(sheet: Sheet) -> bool:
    """Whether a sheet has a grid's row for each cell."""
    return {FIGURES[0], "mortality_used"} <= set(sheet.rows[0][1])


def read_card(
    names: list[str], rows: list[Row], sheets: Sequence[Sheet], field: str, part: str
) -> tuple[list[int], int, float]:
    """The places of the keys and of the value, and what turns that value into the field's own unit."""
    keys = list(range(names.index(FIGURES[0])))
    figures = [name for name in (*PREMIUMS_PAID, *FIGURES) if name in names[len(keys) :]]
    wanted = part.strip().lower().replace("-", "_").replace(" ", "_")
    if not keys or (wanted and wanted not in figures):
        advice = f"{suggest(wanted, figures)} Write {listed(dict.fromkeys(figures))}."
        raise InputError(f"this card has no figure {quoted(part)}.{advice}" if keys else "this card varies no field.")
    if not wanted and field not in ("premium", "premium_rate", *figures):
        raise InputError(f"a card has premiums, and no {field}. Name the figure that is meant, as in #{figures[0]}.")
    matrices = [sheet for sheet in sheets if "\\" in sheet.rows[0][1][0]]
    chosen = next((found[1] for cell in rows[0][1] if (found := _CHOSEN.search(cell)) and found[1] in figures), "")
    figure = wanted or (field if field in figures else chosen or _shown(names, rows, matrices, figures))
    if not wanted and field in ("premium", "premium_rate") and not figure.endswith("premium"):
        raise InputError(f"this card shows {figure}, and {field} is a year's premium. Name one, as in #{figures[0]}.")
    return keys, names.index(figure), _scale(names, rows, sheets, field) if figure not in _NOT_AMOUNTS else 1


def _shown(names: list[str], rows: list[Row], matrices: Sequence[Sheet], figures: list[str]) -> str:
    """The figure that a workbook's matrices show, since those are what people read and publish."""
    by_layer = [[cell for _, cells in _body(sheet) for cell in cells[1 : len(sheet.rows[0][1])]] for sheet in matrices]
    shown = [numbers.plain(cell) for cells in zip(*by_layer, strict=False) for cell in cells]
    for figure in figures:
        at = names.index(figure)
        if not matrices or shown == [numbers.plain(cells[at]) for _, cells in rows]:
            return figure
    raise InputError(
        "its matrices differ from its sheet of cells, so one of them has been changed. Name a matrix, as in "
        f"#{matrices[0].name}, or a figure of the cells, as in #{figures[0]}."
    )


def _body(matrix: Sheet) -> list[Row]:
    return [row for row in matrix.rows[1:] if any(row[1][1:])]


def _scale(names: list[str], rows: list[Row], sheets: Sequence[Sheet], field: str) -> float:
    """A rate is for each 1,000, whatever benefit the card's amounts are for."""
    said = [*rows[0][1], *(cell for sheet in sheets if not is_card(sheet) for _, cells in sheet.rows for cell in cells)]
    per = next((float(re.sub(r"\D", "", found[1])) for cell in said if (found := _PER.search(cell))), None)
    if field != "premium_rate":
        if per:
            raise InputError(f"this card's amounts are per {per:,.0f} of the benefit. Look up premium_rate in it.")
        return 1
    benefits = {numbers.plain(cell) for _, cells in rows if (cell := cells[names.index("benefit")])}
    if per or (len(benefits) == 1 and (per := benefits.pop())):
        return 1000 / per
    raise InputError("this card's amounts are for benefits of several sizes. Make it again with --per 1000.")
