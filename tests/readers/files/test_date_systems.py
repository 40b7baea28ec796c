"""A workbook that counts its dates from 1904, as Excel for the Mac once did. Its day 29,586 is 1 January 1985."""

import zipfile

import pytest
import xlsxwriter
import xlwt

ROWS = [["birth_date", "start"], [29586, 44196], ["1985-01-01", "2025-01-01"], ["29586", 44196], [29586, "2025-01-01"]]
FLAGS = "--sex male --product term --term 1 --benefit 100000 --interest 0% --format csv"


def xlsx(path):
    with xlsxwriter.Workbook(path, {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(ROWS):
            sheet.write_row(row, 0, cells)


def xls(path):
    book = xlwt.Workbook()
    book.dates_1904 = True
    sheet = book.add_sheet("a")
    for row, cells in enumerate(ROWS):
        for column, cell in enumerate(cells):
            sheet.write(row, column, cell)
    book.save(path)


def ods(path):
    def cell(value):
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{value}</text:p></table:table-cell>"

    spaces = (
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    rows = "".join(f"<table:table-row>{''.join(map(cell, cells))}</table:table-row>" for cells in ROWS)
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml",
            f"<office:document-content {' '.join(spaces)}><office:body><office:spreadsheet>"
            '<table:calculation-settings><table:null-date table:date-value="1904-01-01"/></table:calculation-settings>'
            f'<table:table table:name="a">{rows}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )


@pytest.mark.parametrize("save", [xlsx, xls, ods])
def test_plain_numbers_count_from_1904(run, tmp_path, save):
    save(path := tmp_path / f"book.{save.__name__}")
    # TMI IV gives 0.00173 for a man of 40.
    assert run(f"batch {FLAGS}", path).column() == pytest.approx([173] * 4)
