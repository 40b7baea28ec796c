"""Writes the same sheet as xlsx and xls with two libraries, and has LibreOffice save it in all three formats."""

import shutil
import subprocess
from functools import cache
from typing import NamedTuple

import pytest
import xlsxwriter
import xlwt
from sampling import one_in

WRITTEN = ["written.xlsx", "written.xls"]
SAVED = one_in(3, ["saved.ods", "saved.xlsx", "saved.xls"])  # ods is first, as no library here writes it
_XLS_ERRORS = {"#N/A": "#N/A!", "#DIV/0!": "#DIV/0!"}


class Shown(NamedTuple):
    value: float
    code: str


class Formula(NamedTuple):
    """Without a `result`, it is saved as the library saves what it cannot calculate."""

    text: str
    result: object = 0


class Merged(NamedTuple):
    value: object
    down: int = 1
    across: int = 1


def _cells(rows):
    for row, cells in enumerate(rows):
        for column, cell in enumerate(cells):
            if cell is not None:
                value, down, across = cell if isinstance(cell, Merged) else (cell, 1, 1)
                value, code = value if isinstance(value, Shown) else (value, "General")
                yield row, column, row + down - 1, column + across - 1, value, code


def write_xlsx(path, rows):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row, column, bottom, right, value, code in _cells(rows):
            style = book.add_format({"num_format": code})
            if (bottom, right) != (row, column):
                sheet.merge_range(row, column, bottom, right, "", style)
            if isinstance(value, Formula):
                sheet.write_formula(row, column, value.text, style, value.result)
            else:
                sheet.write(row, column, value, style)


def write_xls(path, rows):
    book = xlwt.Workbook(style_compression=2)
    sheet = book.add_sheet("Sheet1")
    for row, column, bottom, right, value, code in _cells(rows):
        style = xlwt.easyxf(num_format_str=code)
        if isinstance(value, Formula) and value.result in _XLS_ERRORS:
            sheet.row(row).set_cell_error(column, _XLS_ERRORS[value.result])
            continue
        if isinstance(value, Formula):
            value = value.result or xlwt.Formula(value.text)
        if (bottom, right) == (row, column):
            sheet.write(row, column, value, style)
        else:
            sheet.write_merge(row, bottom, column, right, value, style)
    book.save(path)


def write_all(folder, sheets):
    """Write every sheet in every way, and give the function that finds a file by its name and way."""
    for way in ("written", "saved"):
        (folder / way).mkdir()
    for name, rows in sheets.items():
        write_xlsx(folder / "written" / f"{name}.xlsx", rows)
        write_xls(folder / "written" / f"{name}.xls", rows)

    @cache
    def save_all_as(suffix):
        """One start of LibreOffice saves every sheet, when the first in that format is asked for."""
        office = shutil.which("soffice") or pytest.skip("LibreOffice is not installed")
        command = [office, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to"]
        command += [suffix, "--outdir", folder / "saved", *folder.glob("written/*.xlsx")]
        subprocess.run(command, check=True, capture_output=True)

    def path_of(name, way):
        writer, suffix = way.split(".")
        if way in SAVED:
            save_all_as(suffix)
        return folder / writer / f"{name}.{suffix}"

    return path_of
