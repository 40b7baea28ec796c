"""The cells of a workbook, as its user sees them.

calamine gives values without their formats, and an error or an uncalculated formula as an empty cell.
Those would be silent misreads, so they are looked up in the sheet's XML.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from html import unescape
from typing import Any

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from premcalc import limits
from premcalc.errors import InputError, refusal

UNCALCULATED = "#UNCALCULATED FORMULA"
_CELL = re.compile(rb"<(?:\w+:)?c ([^>]*?)(?:/>|>(.*?)</(?:\w+:)?c>)", re.DOTALL)
_ATTRIBUTE = re.compile(rb'([\w:]+)="([^"]*)"')
_READ_BYTES = 1 << 24
_OVERLAP_BYTES = 200  # so that a tag across two reads is still seen


def read_sheets(
    data: bytes, place: object, most_cells: int = limits.WORKBOOK_CELLS
) -> Iterator[tuple[str, list[list[Any]]]]:
    """Each visible sheet's name and rows. A number shown as a percentage or with leading zeros is that text."""
    try:
        archive = _archive(data, place)
        paths, formats = (_sheet_paths(archive), _formats(archive)) if archive else ({}, {})
        book, cells = CalamineWorkbook.from_filelike(io.BytesIO(data)), 0
        for sheet in book.sheets_metadata:
            if sheet.typ != SheetTypeEnum.WorkSheet or sheet.visible != SheetVisibleEnum.Visible:
                continue
            xml = archive.read(paths[sheet.name]) if archive and sheet.name in paths else b""
            if (cells := cells + _extent(xml, most_cells - cells)) > most_cells:
                message = f"the workbook spans more than the limit of {most_cells:,} cells. Save it as CSV."
                raise refusal(message, place=f"{place}#{sheet.name}")
            rows: list[list[Any]] = book.get_sheet_by_name(sheet.name).to_python(skip_empty_area=False)
            if formats or b't="e"' in xml or re.search(rb"<(\w+:)?f[ >]", xml):
                _restore(rows, xml, formats)
            yield sheet.name, rows
    except (InputError, KeyboardInterrupt, GeneratorExit):
        raise
    except BaseException as error:  # a damaged file raises anything, even a Rust panic
        raise refusal(
            f"the workbook cannot be read ({str(error)[:80]}). Save it again as xlsx or CSV.", place=place
        ) from None


def _archive(data: bytes, place: object) -> zipfile.ZipFile | None:
    if not data.startswith(b"PK"):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > limits.WORKBOOK_BYTES:
        message = (
            f"the workbook unpacks to more than the limit of {limits.WORKBOOK_BYTES // 1_000_000} MB. Save it as CSV."
        )
        raise refusal(message, place=place)
    for entry in archive.infolist():  # reading stops at the size declared, and a false one fails its checksum
        with archive.open(entry) as member:
            while member.read(_READ_BYTES):
                pass
    return archive if "xl/workbook.xml" in archive.namelist() else None


def _elements(xml: bytes, name: bytes) -> list[dict[bytes, bytes]]:
    return [dict(_ATTRIBUTE.findall(tag)) for tag in re.findall(rb"<(?:\w+:)?%s [^<>]*>" % name, xml)]


def _sheet_paths(archive: zipfile.ZipFile) -> dict[str, str]:
    links = _elements(archive.read("xl/_rels/workbook.xml.rels"), b"Relationship")
    targets = {link[b"Id"]: "xl/" + link[b"Target"].decode().removeprefix("/").removeprefix("xl/") for link in links}
    sheets = _elements(archive.read("xl/workbook.xml"), b"sheet")
    return {unescape(s[b"name"].decode()): targets[next(v for k, v in s.items() if k.endswith(b":id"))] for s in sheets}


def _formats(archive: zipfile.ZipFile) -> dict[bytes, int]:
    """The cell styles that change a number's meaning: 0 for a percentage, else the width padded with zeros."""
    xml = archive.read("xl/styles.xml") if "xl/styles.xml" in archive.namelist() else b""
    codes = {b"9": b"0%", b"10": b"0.00%"} | {f[b"numFmtId"]: f[b"formatCode"] for f in _elements(xml, b"numFmt")}
    styles = _elements(xml.partition(b"cellXfs")[2].partition(b"cellXfs")[0], b"xf")
    found = {}
    for index, style in enumerate(styles):
        code = re.sub(rb"&quot;.*?&quot;|\\.", b"", codes.get(style.get(b"numFmtId", b""), b""))
        if b"%" in code or re.fullmatch(rb"00+", code):
            found[b"%d" % index] = 0 if b"%" in code else len(code)
    return found


def _column(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**place for place, letter in enumerate(reversed(letters)))


def _extent(xml: bytes, most: int) -> int:
    """The cells from A1 to a sheet's last value, all of which calamine fills in. Counting stops past `most`."""
    width, height, valued, placed = 0, 0, xml.count(b"</c>") + xml.count(b":c>"), 0
    for start in range(0, len(xml), _READ_BYTES):
        if max(valued, width * height) > most:
            return max(valued, width * height)
        cells = re.findall(
            rb' r="([A-Z]{1,3})(\d{1,9})"[^>]*(?<!/)>', xml[start : start + _READ_BYTES + _OVERLAP_BYTES]
        )
        width = max([width, *map(_column, {letters for letters, _ in cells})])
        height, placed = max([height, *map(int, {row for _, row in cells})]), placed + len(cells)
    if placed < valued:  # a cell or row that gives no address follows the one before it
        rows = [row for row in xml.split(b"row>") if b"c>" in row]
        width += max(len(re.findall(rb"[<:]c[ />]", row)) for row in rows)
        numbers = (re.findall(rb' r="(\d{1,9})"', row) for row in rows)
        height = max(height, len(rows), *(int(found[-1]) for found in numbers if found))
    return width * height


def _restore(rows: list[list[Any]], xml: bytes, formats: dict[bytes, int]) -> None:
    for tag, body in (found.groups() for found in _CELL.finditer(xml)):
        attributes = dict(_ATTRIBUTE.findall(tag))
        width, failed = formats.get(attributes.get(b"s", b"")), attributes.get(b"t") == b"e"
        formula = body is not None and b"f" in body and re.search(rb"<(\w+:)?f[ >/]", body)
        at = (
            re.fullmatch(rb"([A-Z]+)(\d+)", attributes.get(b"r", b""))
            if width is not None or failed or formula
            else None
        )
        if not at or body is None:
            continue
        row, column = int(at[2]) - 1, _column(at[1]) - 1
        rows += [[] for _ in range(row + 1 - len(rows))]
        rows[row] += [""] * (column + 1 - len(rows[row]))
        value, cached = rows[row][column], re.search(rb"v>([^<]+)<", body)
        if failed or (formula and not cached and attributes.get(b"t") != b"str"):
            rows[row][column] = cached[1].decode() if cached else UNCALCULATED
        elif width is not None and isinstance(value, float | int) and not isinstance(value, bool):
            if not width:
                rows[row][column] = f"{value * 100:.13g}%"
            elif value == int(value):
                rows[row][column] = f"{int(value):0{width}}"
