"""Reads the Society of Actuaries' two table formats, XTbML and its CSV export, into one structure.

The axes that a file declares are not trusted.
"""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element, ParseError

from premcalc.errors import quoted, refusal
from premcalc.readers.files.sheets import DELIMITERS, WORKBOOK_MARKS, csv_rows
from premcalc.readers.files.text import decode
from premcalc.readers.notation.numbers import plain

_LARGEST_SCALING = 9  # a power of ten
_HEAD_CHARACTERS = 200  # a CSV export names its table within these
Values = dict[tuple[int, int | None], float]


class SubTable(NamedTuple):
    """One table of a document: its values by (row, column), where a table of one axis has column None."""

    description: str
    axes: list[str]
    values: Values


class Document(NamedTuple):
    """`content` is the SOA's classification, `reference` the publication, and `comments` its method."""

    place: object
    sub_tables: list[SubTable]
    name: str
    content: str
    reference: str
    comments: str


def read_document(data: bytes, place: object) -> Document | None:
    """The document, or None where the file is in neither format."""
    if data.startswith(WORKBOOK_MARKS):
        return None
    text = decode(data, place).lstrip()
    if text.startswith("<"):
        return _from_xml(text, place)
    found = re.search(r'^"?Table Name:"?(.)', text[:_HEAD_CHARACTERS], re.MULTILINE)
    return _from_csv(text, found[1], place) if found and found[1] in DELIMITERS else None


def _scaled(values: Values, factor: str, place: object) -> Values:
    power = plain(factor.strip() or "0")
    if power is None or not 0 <= power <= _LARGEST_SCALING:
        message = f"its scaling factor {quoted(factor)} is not a power of ten from 0 to 9. Correct it."
        raise refusal(message, place=place)
    return {key: value / 10**power for key, value in values.items()} if power else values


def _put(values: Values, row: str, column: str | None, text: str, place: object) -> None:
    if not text.strip():
        return
    value = plain(text.strip())
    if value is None or not all(re.fullmatch("[0-9]{1,5}", index.strip()) for index in (row, column or "0")):
        message = f"the value {quoted(text)} in row {quoted(row)} is not a number at a whole position. Correct it."
        raise refusal(message, place=place)
    key = int(row), None if column is None else int(column)
    if key in values:
        raise refusal(f"row {row} is repeated. Keep one.", place=place)
    values[key] = value


def _from_xml(text: str, place: object) -> Document:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        root: Element = ElementTree.fromstring(re.sub(r"^<\?xml[^>]*>", "", text), forbid_dtd=True)
    except DefusedXmlException:
        message = "the XML declares a DTD or entities, which XTbML does not use. Remove them."
        raise refusal(message, place=place) from None
    except ParseError as error:
        raise refusal(f"this is not well-formed XML ({error}). Download it again.", place=place) from None
    sub_tables = []
    for table in root.findall("{*}Table"):
        values: Values = {}
        for axis in table.findall("{*}Values/{*}Axis"):
            for cell in axis.findall("{*}Y"):
                _put(values, cell.get("t", ""), None, cell.text or "", place)
            for cell in axis.findall("{*}Axis/{*}Y"):
                _put(values, axis.get("t", ""), cell.get("t", ""), cell.text or "", place)
        axes = [a.findtext("{*}AxisName") or a.get("id", "") for a in table.findall("{*}MetaData/{*}AxisDef")]
        values = _scaled(values, table.findtext("{*}MetaData/{*}ScalingFactor", ""), place)
        sub_tables.append(SubTable(table.findtext("{*}MetaData/{*}TableDescription", ""), axes, values))
    if not sub_tables:
        raise refusal("this XML holds no XTbML table. Use a file from the SOA's collection, or CSV.", place=place)
    labels = ("TableName", "ContentType", "TableReference", "Comments")
    about = (root.findtext(f"{{*}}ContentClassification/{{*}}{label}", "").strip() for label in labels)
    return Document(place, sub_tables, *about)


def _from_csv(text: str, delimiter: str, place: object) -> Document:
    about: dict[str, list[str]] = {}
    tables: list[tuple[dict[str, list[str]], Values]] = []
    columns: list[str] = []
    for line, row in csv_rows(text, delimiter, place):
        label, *cells = [cell.strip() for cell in row] or [""]
        filled = [cell for cell in cells if cell]
        if label.startswith("Table #"):
            tables.append(({}, {}))
            columns = []
        elif label == "Row\\Column" and tables:
            columns = filled
        elif columns and label:
            for column, cell in zip(columns, cells, strict=False):
                _put(tables[-1][1], label, column if len(columns) > 1 else None, cell, f"{place}:{line}")
        elif label:
            (tables[-1][0] if tables else about)[label.rpartition(">")[2].rstrip(":")] = filled
    sub_tables = []
    for said, values in tables:
        description, factor = (" ".join(said.get(label, [])) for label in ("Table Description", "Scaling Factor"))
        sub_tables.append(SubTable(description, said.get("AxisName", []), _scaled(values, factor, place)))
    labels = ("Table Name", "Content Type", "Table Reference", "Comments")
    return Document(place, sub_tables, *(" ".join(about.get(label, [])) for label in labels))
