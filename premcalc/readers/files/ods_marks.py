"""The formats, errors, formulas and merges of an ods workbook, searched for in its XML."""

import math
import re
import zipfile
from collections.abc import Iterator
from datetime import date
from html import unescape
from itertools import product
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring

from premcalc.readers.files.cell_marks import UNCALCULATED, CellMarks, Failed, Merge
from premcalc.readers.files.number_formats import Sections, read_format

_ATTRIBUTES = r"""((?:[^<>"']++|"[^"<]*"|'[^'<]*')*+)>"""
_SHEET = re.compile(r"<table:table\s(?=[^<]*table:name=)")
_PART = re.compile(r"<table:(table-cell|covered-table-cell|table-row|table-column)(?![\w-])" + _ATTRIBUTES)
_ATTRIBUTE = re.compile(r"""([\w:-]+)=(?:"([^"]*)"|'([^']*)')""")
_STYLE = re.compile(r'table:style-name="([^"]*)"')
_ERROR = re.compile(r"#[A-Z/0]+[!?]?|Err:\d+")
_NULL_DATE = re.compile(r'<table:null-date [^<>]*date-value="(?!1899-12-30)(\d{4}-\d\d-\d\d)')
_MOST_COLUMNS = 16_384
_MOST_ZEROS = 40
_PERCENT = read_format("0%")


def ods_marks(archive: zipfile.ZipFile, most_cells: int) -> Iterator[CellMarks]:
    """The marks of every sheet, in order."""
    content = archive.read("content.xml").decode(errors="replace")
    head, *sheets = _SHEET.split(content.partition("<table:dde-links")[0])
    documents = [archive.read("styles.xml")] if "styles.xml" in archive.namelist() else []
    if root := re.search(r"<(office:document[\w-]*)", head):
        documents.append(f"{head.partition('<office:body')[0]}</{root[1]}>".encode())
    styles = _styles([element for xml in documents for element in fromstring(xml).iter()])
    null_date = _NULL_DATE.search(head)
    day_zero = date.fromisoformat(null_date[1]) if null_date else None
    return (_sheet(xml, styles, most_cells, day_zero) for xml in sheets)


def _sheet(xml: str, styles: dict[str, Sections], most_cells: int, day_zero: date | None) -> CellMarks:
    """One sheet's marks. The search stops once its extent is over `most_cells`."""
    marks = CellMarks(day_zero=day_zero)
    column_styles: list[str] = []
    row = column = height = width = 0
    row_style = None
    for part in _PART.finditer(xml):
        kind, tag = part.groups()
        if kind == "table-row":
            given = _attributes(tag) if "repeated" in tag or "default" in tag else {}
            row, column, height = row + height, 0, _count(given, "rows-repeated")
            row_style = given.get("table:default-cell-style-name")
            continue
        unusual = kind == "table-column" or ":number-" in tag or ":formula" in tag or '"error"' in tag
        given = _attributes(tag) if unusual else {}
        repeats = _count(given, "columns-repeated") if given else 1
        if kind == "table-column":
            room = _MOST_COLUMNS - len(column_styles)
            column_styles += [given.get("table:default-cell-style-name", "")] * min(repeats, room)
            continue
        first, column = column, column + repeats
        if "-spanned" in tag:
            rows, columns = _count(given, "rows-spanned"), _count(given, "columns-spanned")
            marks.merges.append(Merge(range(row, row + rows), range(first, first + columns)))
        if "value-type" not in tag and "table:formula" not in given:
            continue
        if column > width:
            width = column
        marks.extent = (row + height) * width
        if marks.extent > most_cells:
            break
        if given:
            _mark_formula(marks, given, _body(xml, part), range(row, row + height), range(first, column))
        percentage = '"percentage"' in tag
        if percentage or (styles and '"string"' not in tag):
            own = _STYLE.search(tag)
            for at in range(first, column):
                style = own[1] if own else row_style or "".join(column_styles[at : at + 1])
                if sections := styles.get(style, _PERCENT if percentage else ()):
                    marks.formats += [(line, at, sections) for line in range(row, row + height)]
    return marks


def _attributes(tag: str) -> dict[str, str]:
    return {key: unescape(double or single) for key, double, single in _ATTRIBUTE.findall(tag)}


def _count(given: dict[str, str], what: str) -> int:
    return max(int(given.get(f"table:number-{what}", 1)), 1)


def _body(xml: str, cell: re.Match[str]) -> str:
    """What stands between a cell's tag and the next cell or row."""
    following = _PART.search(xml, cell.end())
    return xml[cell.end() : following.start() if following else len(xml)]


def _mark_formula(marks: CellMarks, given: dict[str, str], body: str, rows: range, columns: range) -> None:
    formula, error = "table:formula" in given, given.get("calcext:value-type") == "error"
    if not formula and not error:
        return
    addresses = list(product(rows, columns))
    text = re.sub(r"<[^<>]*>", "", body.rpartition("</office:annotation>")[2]).strip()
    has_result = any(key.startswith("office:") and key.endswith("value") and value for key, value in given.items())
    gives_text = "<text:p" in body and given.get("office:value-type", "string") == "string"
    if error or _ERROR.fullmatch(text):
        marks.failed |= dict.fromkeys(addresses, Failed(text or "#VALUE!"))
    elif has_result or gives_text or "office:string-value" in given:
        marks.formulas += addresses
    else:
        marks.failed |= dict.fromkeys(addresses, UNCALCULATED)


def _local(name: str) -> str:
    return name.rpartition("}")[2]


def _settings(element: Element) -> dict[str, str]:
    return {_local(key): value for key, value in element.items()}


def _styles(elements: list[Element]) -> dict[str, Sections]:
    """The cell styles that change a number's meaning, by name. A style may inherit its format."""
    kinds = ("number-style", "percentage-style", "currency-style", "text-style")
    formats = {_settings(element).get("name"): element for element in elements if _local(element.tag) in kinds}
    named = (_settings(element) for element in elements if _local(element.tag) == "style")
    styles = {style.get("name", ""): style for style in named if style.get("family") == "table-cell"}
    found = {}
    for name, style in styles.items():
        seen = {name}
        while "data-style-name" not in style and (parent := style.get("parent-style-name", name)) not in seen:
            seen.add(parent)
            style = styles.get(parent, {})
        if (element := formats.get(style.get("data-style-name", ""))) is None:
            continue
        choices = [_settings(child) for child in element if _local(child.tag) == "map"]
        codes = [
            f"[{choice['condition'].replace('value()', '').replace('!=', '<>')}]{_code(formats[target])}"
            for choice in choices
            if (target := choice.get("apply-style-name")) in formats
        ]
        if sections := read_format(";".join([*codes, _code(element)])):
            found[name] = sections
    return found


def _code(style: Element) -> str:
    """One number style in the notation of Excel's format codes, as far as its meaning goes."""
    if _local(style.tag) == "percentage-style":
        return "0%"
    code = ""
    for child in style:
        kind, settings = _local(child.tag), _settings(child)
        if kind == "text":
            code += _quoted(child)
        elif kind == "text-content":
            code += "@"
        elif kind in ("scientific-number", "fraction"):
            code += "#"
        elif kind == "number":
            digits = ["0"] * min(int(settings.get("min-integer-digits", 1)), _MOST_ZEROS) or ["#"]
            places = len(digits)
            for inner in child:
                digits[max(places - 1 - int(_settings(inner).get("position", 0)), 0)] += _quoted(inner)
            code += "#," if settings.get("grouping") == "true" else ""
            code += "".join(digits) + (".0" if int(settings.get("decimal-places", 0)) else "")
            code += "," * round(math.log(float(settings.get("display-factor", 1)), 1000))
    return code


def _quoted(element: Element) -> str:
    return '"{}"'.format((element.text or "").replace('"', ""))
