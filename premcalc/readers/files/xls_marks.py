"""The formats, errors, formulas and merges of an xls workbook, from its records as [MS-XLS] lays them out."""

import io
from collections.abc import Iterator
from struct import Struct, iter_unpack, unpack_from

import olefile

from premcalc.readers.files.cell_marks import DAY_ZERO_1904, PERCENT_FORMATS, UNCALCULATED, CellMarks, Failed, Merge
from premcalc.readers.files.number_formats import Sections, read_format

_BEGIN, _END, _SHEET, _FORMAT, _STYLE, _WRITER = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x5C
_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _BOOLEAN_OR_ERROR, _MERGES = 0x203, 0x27E, 0xBD, 0x06, 0x205, 0xE5
_SHARED_TEXT, _TEXT, _PASSWORD, _DATE_SYSTEM = 0xFD, 0x204, 0x2F, 0x22
_CELLS = {_NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, _FORMULA, _BOOLEAN_OR_ERROR, _SHARED_TEXT, _TEXT}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_EXCEL_97 = b"\x00\x06"
_NOT_A_NUMBER = b"\xff\xff"  # ends a formula's result, whose first byte then gives its kind
_ERROR_RESULT, _EMPTY_RESULT = 2, 3
_XLWT = b"None"  # how that library signs a file; it saves empty text for every formula
_RECORD, _CELL = Struct("<HH"), Struct("<HHH")


def xls_marks(data: bytes) -> Iterator[CellMarks]:
    """The marks of every sheet, in order."""
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        stream: bytes = container.openstream("Workbook" if container.exists("Workbook") else "Book").read()
    codes, style_formats, starts = dict(PERCENT_FORMATS), [], []
    awaits, day_zero = False, None
    for kind, body in _records(stream, 0):
        if kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
        elif kind == _FORMAT:
            codes[unpack_from("<H", body)[0]] = _format_code(body, stream[4:6])
        elif kind == _STYLE:
            style_formats.append(unpack_from("<H", body, 2)[0])
        elif kind == _WRITER:
            awaits = body.startswith(_XLWT)
        elif kind == _DATE_SYSTEM and body[0]:
            day_zero = DAY_ZERO_1904
        elif kind == _PASSWORD:
            raise ValueError("it is password protected")
    styles = {at: found for at, code in enumerate(style_formats) if (found := read_format(codes.get(code, "")))}
    for start in starts:
        yield _sheet(_records(stream, start), styles, CellMarks(awaits_calculation=awaits, day_zero=day_zero))


def _format_code(body: bytes, version: bytes) -> str:
    if version != _EXCEL_97:
        return body[3:].decode("cp1252", "replace")
    return body[5:].decode("utf-16-le" if body[4] & 1 else "latin-1", "replace")


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """The records of the part that begins here, without those of the charts inside it."""
    depth = 0
    while at + _RECORD.size <= len(stream):
        kind, size = _RECORD.unpack_from(stream, at)
        at += _RECORD.size + size
        if kind == _BEGIN:
            depth += 1
        elif kind == _END:
            depth -= 1
            if depth <= 0:
                return
        elif depth == 1:
            yield kind, stream[at - size : at]


def _sheet(records: Iterator[tuple[int, bytes]], styles: dict[int, Sections], marks: CellMarks) -> CellMarks:
    last_row = last_column = 0
    for kind, body in records:
        if kind == _MERGES:
            for top, bottom, left, right in iter_unpack("<4H", body[2:]):
                marks.merges.append(Merge(range(top, bottom + 1), range(left, right + 1)))
        if kind not in _CELLS:
            continue
        row, column, style = _CELL.unpack_from(body)
        if kind == _SHORT_NUMBERS:
            first = column
            for column, (style,) in enumerate(iter_unpack("<H4x", body[4:-2]), first):
                if style in styles:
                    marks.formats.append((row, column, styles[style]))
        elif style in styles:
            marks.formats.append((row, column, styles[style]))
        if kind == _BOOLEAN_OR_ERROR and body[7]:
            marks.failed[row, column] = Failed(_ERRORS.get(body[6], "#VALUE!"))
        elif kind == _FORMULA:
            marks.formulas.append((row, column))
            result = body[6] if body[12:14] == _NOT_A_NUMBER else None
            if result == _ERROR_RESULT:
                marks.failed[row, column] = Failed(_ERRORS.get(body[8], "#VALUE!"))
            elif result == _EMPTY_RESULT and marks.awaits_calculation:
                marks.failed[row, column] = UNCALCULATED
        if row > last_row:
            last_row = row
        if column > last_column:
            last_column = column
    marks.extent = (last_row + 1) * (last_column + 1)
    return marks
