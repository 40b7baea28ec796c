"""The formats, errors, formulas and merges of an xlsx workbook, searched for in its XML."""

import re
import zipfile
from functools import cache
from html import unescape

from premcalc.readers.files.cell_marks import DAY_ZERO_1904, PERCENT_FORMATS, UNCALCULATED, CellMarks, Failed, Merge
from premcalc.readers.files.number_formats import Sections, read_format

_ATTRIBUTE = re.compile(rb"""([\w:]+)=(?:"([^"]*)"|'([^']*)')""")
_ADDRESS = rb'r="([A-Z]{1,3})(\d{1,9})"'
_MERGE = re.compile(rb'mergeCell ref="([A-Z]{1,3})(\d{1,9}):([A-Z]{1,3})(\d{1,9})"')
_READ_BYTES = 1 << 24
_OVERLAP_BYTES = 200  # so that a tag across two reads is still seen


class XlsxMarks:
    """Gives the marks of each sheet."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive, book = archive, archive.read("xl/workbook.xml")
        links = _elements(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
        targets = {link["Id"]: "xl/" + link["Target"].removeprefix("/").removeprefix("xl/") for link in links}
        self.paths = {
            sheet["name"]: targets[next(value for key, value in sheet.items() if key.endswith(":id"))]
            for sheet in _elements(book, b"sheet")
        }
        self.styles = _styles(archive.read("xl/styles.xml")) if "xl/styles.xml" in archive.namelist() else {}
        self.awaits_calculation = any(c.get("fullCalcOnLoad") in ("1", "true") for c in _elements(book, b"calcPr"))
        from_1904 = any(found.get("date1904") in ("1", "true") for found in _elements(book, b"workbookPr"))
        self.day_zero = DAY_ZERO_1904 if from_1904 else None

    def of_sheet(self, name: str, most_cells: int) -> CellMarks:
        """One sheet's marks, or only its extent if that is over `most_cells`."""
        xml = self.archive.read(self.paths[name])
        marks = CellMarks(_extent(xml, most_cells), awaits_calculation=self.awaits_calculation, day_zero=self.day_zero)
        if marks.extent > most_cells:
            return marks
        if prefix := re.search(rb"<(\w+:)sheetData", xml):
            xml = xml.replace(b"<" + prefix[1], b"<").replace(b"</" + prefix[1], b"</")
        if xml.count(b'<c r="') < xml.count(b"<c ") + xml.count(b"<c>"):
            xml = _addressed(xml)
        if self.styles:
            styled = re.findall(rb'<c %s[^>]*? s="(%s)"[^>]*(?<!/)>' % (_ADDRESS, b"|".join(self.styles)), xml)
            marks.formats = [(int(row) - 1, _column(letters) - 1, self.styles[style]) for letters, row, style in styled]
        if b't="e"' in xml or b"<f>" in xml or b"<f " in xml:
            _find_formulas_and_errors(xml, marks)
        marks.merges = [
            Merge(range(int(top) - 1, int(bottom)), range(_column(left) - 1, _column(right)))
            for left, top, right, bottom in _MERGE.findall(xml)
        ]
        return marks


def _find_formulas_and_errors(xml: bytes, marks: CellMarks) -> None:
    cell = rb"<c %s([^>]*)(?<!/)>\s*(<f\b[^>]*>(?:[^<]*</f>)?)?\s*(?:<v\b[^>]*>([^<]*))?" % _ADDRESS
    for found in re.finditer(cell, xml):
        letters, row, attributes, formula, saved = found.groups()
        if b't="e"' in attributes:
            marks.failed[int(row) - 1, _column(letters) - 1] = Failed(saved.decode() if saved else "#VALUE!")
        elif formula:
            address = int(row) - 1, _column(letters) - 1
            marks.formulas.append(address)
            gives_text = b't="inlineStr"' in attributes or (
                b't="str"' in attributes and (saved is not None or not marks.awaits_calculation)
            )
            if not saved and not gives_text:
                marks.failed[address] = UNCALCULATED


def _addressed(xml: bytes) -> bytes:
    """The sheet with an address first in every cell. A cell or row that gives none follows the one before it."""
    row = column = 0

    def with_address(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = re.search(rb'\sr="([A-Z]*)(\d+)"', tag[2])
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, 0
            return tag[0]
        row, column = (int(given[2]), _column(given[1])) if given else (row, column + 1)
        return b'<c r="%s%d"%s>' % (_letters(column), row, tag[2].replace(given[0], b"") if given else tag[2])

    return re.sub(rb"<(row|c)\b([^<>]*)>", with_address, xml)


def _elements(xml: bytes, name: bytes) -> list[dict[str, str]]:
    tags = re.findall(rb"""<(?:\w+:)?%s\b((?:[^<>"']++|"[^"<]*"|'[^'<]*')*+)>""" % name, xml)
    return [
        {key.decode(): unescape((double or single).decode()) for key, double, single in _ATTRIBUTE.findall(tag)}
        for tag in tags
    ]


def _styles(xml: bytes) -> dict[bytes, Sections]:
    """The cell styles that change a number's meaning, by their number."""

    def inside(name: bytes) -> bytes:
        return xml.partition(name)[2].partition(name)[0]

    codes = PERCENT_FORMATS | {int(f["numFmtId"]): f["formatCode"] for f in _elements(inside(b"numFmts"), b"numFmt")}
    return {
        b"%d" % number: sections
        for number, style in enumerate(_elements(inside(b"cellXfs"), b"xf"))
        if (sections := read_format(codes.get(int(style.get("numFmtId", 0)), "")))
    }


@cache
def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _letters(column: int) -> bytes:
    before, last = divmod(column - 1, 26)
    return (_letters(before) if before > 0 else b"") + bytes([ord("A") + last])


def _extent(xml: bytes, most: int) -> int:
    """The cells from A1 to a sheet's last value, all of which calamine fills in. Counting stops past `most`."""
    width, height, valued, placed = 0, 0, xml.count(b"</c>") + xml.count(b":c>"), 0
    for start in range(0, len(xml), _READ_BYTES):
        if max(valued, width * height) > most:
            return max(valued, width * height)
        cells = re.findall(rb" %s[^>]*(?<!/)>" % _ADDRESS, xml[start : start + _READ_BYTES + _OVERLAP_BYTES])
        width = max([width, *map(_column, {letters for letters, _ in cells})])
        height, placed = max([height, *map(int, {row for _, row in cells})]), placed + len(cells)
    if placed < valued:  # a cell or row that gives no address follows the one before it
        rows = [row for row in xml.split(b"row>") if b"c>" in row]
        width += max(len(re.findall(rb"[<:]c[ />]", row)) for row in rows)
        numbers = (re.findall(rb' r="(\d{1,9})"', row) for row in rows)
        height = max(height, len(rows), *(int(found[-1]) for found in numbers if found))
    return width * height
