"""The cells of a workbook as its user sees them, alike for xlsx, xls and ods.

calamine gives values without their formats, and an error or an uncalculated formula as an empty cell or 0.
Those would be silent misreads, so each format has a reader of such marks, which are then put on the values.
"""

import io
import zipfile
from collections.abc import Callable, Iterator
from datetime import date
from typing import TYPE_CHECKING, Any, NamedTuple

from premcalc import limits
from premcalc.errors import InputError, refusal
from premcalc.readers.files.cell_marks import UNCALCULATED, Address, CellMarks, Merge
from premcalc.readers.files.number_formats import formatted

if TYPE_CHECKING:
    from python_calamine import CalamineWorkbook

_READ_BYTES = 1 << 24


class Worksheet(NamedTuple):
    """A sheet's rows from A1, all of one length.

    A cell is text, a number, a date, a boolean, `Formatted` or `Failed`; an empty one is "". A merged cell's value
    is in its first cell alone. `doubtful` holds the formulas of a sheet in which every one has 0 saved, which is
    how a file looks that was converted without being calculated. `day_zero` is that of `CellMarks`.
    """

    name: str
    rows: list[list[Any]]
    merges: list[Merge]
    doubtful: list[Address]
    day_zero: date | None = None

    def spread(self, merges: list[Merge]) -> None:
        """Copy merged values to the cells that they cover, where the row and the column hold something else.

        A merge that only makes a cell taller or wider, as under a title, thus adds no row and no column.
        """
        if not merges:
            return
        in_row = [len(row) - row.count("") for row in self.rows]
        used_columns = [any(cell != "" for cell in column) for column in zip(*self.rows, strict=True)]
        for rows, columns in merges:
            value = self.rows[rows.start][columns.start]
            for row in rows:
                if in_row[row] > (1 if row == rows.start else 0):
                    for column in columns:
                        if used_columns[column]:
                            self.rows[row][column] = value


def read_sheets(data: bytes, place: object, most_cells: int = limits.WORKBOOK_CELLS) -> Iterator[Worksheet]:
    """Each visible sheet."""
    from python_calamine import SheetTypeEnum, SheetVisibleEnum

    try:
        book, marks_of = _opened(data, place, most_cells)
        cells = 0
        for sheet in book.sheets_metadata:
            if sheet.typ != SheetTypeEnum.WorkSheet or sheet.visible != SheetVisibleEnum.Visible:
                continue
            marks = marks_of(sheet.name)
            if (cells := cells + marks.extent) > most_cells:
                raise _too_wide(f"{place}#{sheet.name}", most_cells)
            yield _marked(sheet.name, book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False), marks)
    except (InputError, KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException as error:  # a damaged file raises anything, even a Rust panic
        message = f"the workbook cannot be read ({str(error)[:80]}). Save it again as xlsx or CSV."
        raise refusal(message, place=place) from None


def _too_wide(place: object, most_cells: int) -> InputError:
    return refusal(f"the workbook spans more than the limit of {most_cells:,} cells. Save it as CSV.", place=place)


def _opened(data: bytes, place: object, most_cells: int) -> tuple["CalamineWorkbook", Callable[[str], CellMarks]]:
    """The workbook's values, and what gives the marks of a sheet by its name."""
    from python_calamine import CalamineWorkbook

    archive = _archive(data, place) if data.startswith(b"PK") else None
    if archive and "xl/workbook.xml" in archive.namelist():
        from premcalc.readers.files.xlsx_marks import XlsxMarks

        xlsx = XlsxMarks(archive)
        return CalamineWorkbook.from_filelike(io.BytesIO(data)), lambda name: xlsx.of_sheet(name, most_cells)
    if archive and "content.xml" not in archive.namelist():  # xlsb, of which only the values are read
        return CalamineWorkbook.from_filelike(io.BytesIO(data)), lambda name: CellMarks()
    # calamine fills in every sheet of these formats as it opens the file, so all are measured first.
    if archive:
        from premcalc.readers.files.ods_marks import ods_marks

        sheets = ods_marks(archive, limits.WORKBOOK_CELLS)
    else:
        from premcalc.readers.files.xls_marks import xls_marks

        sheets = xls_marks(data)
    found, cells = [], 0
    for marks in sheets:
        if (cells := cells + marks.extent) > limits.WORKBOOK_CELLS:
            raise _too_wide(place, limits.WORKBOOK_CELLS)
        found.append(marks)
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    return book, dict(zip(book.sheet_names, found, strict=True)).__getitem__


def _archive(data: bytes, place: object) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
        most = limits.WORKBOOK_BYTES // 1_000_000
        raise refusal(f"the workbook unpacks to more than the limit of {most} MB. Save it as CSV.", place=place)
    for entry in archive.infolist():  # reading stops at the size declared, and a false one fails its checksum
        with archive.open(entry) as member:
            while member.read(_READ_BYTES):
                pass
    return archive


def _marked(name: str, rows: list[list[Any]], marks: CellMarks) -> Worksheet:
    """Put a sheet's marks on its values."""
    height = max([len(rows), *(row + 1 for row, _ in marks.failed)])
    width = max([*map(len, rows[:1]), *(column + 1 for _, column in marks.failed)], default=0)
    rows += [[] for _ in range(height - len(rows))]
    for cells in rows:
        cells += [""] * (width - len(cells))
    results = {(row, column): rows[row][column] for row, column in marks.formulas if row < height and column < width}
    zeros = [address for address, result in results.items() if result == 0]
    doubtful = []
    if marks.awaits_calculation:
        # Such a writer saves 0 unless it is given the result, as it plainly was where others in the column have one.
        calculated = {column for (_, column), result in results.items() if result not in (0, "")}
        marks.failed |= {address: UNCALCULATED for address in zeros if address[1] not in calculated}
    elif len(zeros) == len(results):
        doubtful = zeros
    for row, column, sections in marks.formats:
        if row < height and column < width and type(value := rows[row][column]) in (float, int):
            rows[row][column] = formatted(value, sections)
    for (row, column), failure in marks.failed.items():
        rows[row][column] = failure
    return Worksheet(name, rows, _cleared(rows, marks.merges, width), doubtful, marks.day_zero)


def _cleared(rows: list[list[Any]], merges: list[Merge], width: int) -> list[Merge]:
    """The merges, cut to the sheet's size. Values that are hidden under them are removed."""
    kept, room = [], len(rows) * width
    for merge in merges:
        down, across = (
            range(max(span.start, 0), min(span.stop, end)) for span, end in zip(merge, (len(rows), width), strict=True)
        )
        if not down or not across:
            continue
        if (room := room - len(down) * len(across)) < 0:
            raise ValueError("its merged cells overlap")
        value = rows[down.start][across.start]
        for row in down:
            rows[row][across.start : across.stop] = [""] * len(across)
        rows[down.start][across.start] = value
        kept.append(Merge(down, across))
    return kept
