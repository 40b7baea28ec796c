"""Writes a report as a Word document on A4: its policy, its tables, and its working as editable equations."""

import io
from collections import Counter
from datetime import UTC, datetime
from typing import BinaryIO

import docx
from babel.core import get_global
from docx.document import Document
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH, WD_TAB_ALIGNMENT
from docx.opc.constants import RELATIONSHIP_TYPE
from docx.oxml.ns import nsdecls, qn
from docx.oxml.parser import parse_xml
from docx.shared import Mm, Pt, RGBColor
from docx.styles.style import ParagraphStyle
from docx.text.paragraph import Paragraph

from premcalc.reports.document import Chart, Report, Section, Style
from premcalc.reports.formats.equations import equation, equations
from premcalc.reports.formats.terminal import xml_text
from premcalc.reports.formats.word_tables import PADDING, SIZES, TWIPS, Cells, section_tables, table
from premcalc.reports.language import spoken, tr
from premcalc.reports.symbols import sentence_parts
from premcalc.version import __version__

_PAGE_WIDTH, _PAGE_HEIGHT, _MARGIN = Mm(210), Mm(297), Mm(25)
_ROOM = _PAGE_WIDTH.pt - 2 * _MARGIN.pt
_FONT = "Times New Roman"
_EQUATION_INDENT, _GAP = 18, 10  # points
_EQUATION_EMS = (_ROOM - _EQUATION_INDENT) / 12  # LibreOffice sets equations in 12 points, whatever their style
_LONGEST_PROPERTY = 255
_WORD_2013 = "15"  # a document of an earlier version opens in compatibility mode
_STYLES = {  # the size, and the space before and after, in points
    "Normal": (11, 0, 6),
    "Title": (13, 0, 12),
    "Heading 1": (12, 16, 6),
    "Caption": (10, 10, 4),
    "Step": (11, 8, 4),
    "Equation": (11, 0, 3),
    "Note": (9, 6, 0),
    **{f"Table Text {size}": (size, 1.5, 1.5) for size in SIZES},
}
_TABLE_STYLE = (
    f'<w:style {nsdecls("w")} w:type="table" w:customStyle="1" w:styleId="RuledTable"><w:name w:val="Ruled Table"/>'
    '<w:basedOn w:val="TableNormal"/><w:tblPr><w:tblBorders>'
    '<w:top w:val="single" w:sz="8" w:space="0" w:color="auto"/>'
    '<w:bottom w:val="single" w:sz="8" w:space="0" w:color="auto"/></w:tblBorders>'
    f'<w:tblCellMar><w:left w:w="{PADDING * TWIPS}" w:type="dxa"/><w:right w:w="{PADDING * TWIPS}" w:type="dxa"/>'
    "</w:tblCellMar></w:tblPr></w:style>"
)
_PAGE_NUMBER = f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>'
_LEFT = '<m:oMathParaPr><m:jc m:val="left"/></m:oMathParaPr>'


def write_document(report: Report, file: BinaryIO) -> None:
    """The headline, the facts, each section with its notes, and any charts."""
    document = docx.Document()
    _set_page(document)
    _set_styles(document)
    _set_properties(document, report.headline)
    document.add_paragraph(xml_text(report.headline), "Title")
    body = _Body(document, report.style)
    if report.facts:
        body.caption(tr("Table {number}", number=""), tr("Data and assumptions"))
        body.add_table(table([Cells("", texts, True) for texts in zip(*report.facts, strict=True)], SIZES[0], _ROOM))
    charts = list(report.charts)
    for section in report.sections:
        for shown in section.shown():
            while charts and shown.name == "working":  # they go with the tables
                body.add_chart(charts.pop(0))
            document.add_paragraph(xml_text(shown.title), "Heading 1")
            if shown.name == "working":
                body.add_steps(shown)
            else:
                body.add_tables(shown)
            for note in shown.notes:
                document.add_paragraph(xml_text(note), "Note")
    for chart in charts:
        body.add_chart(chart)
    whole = io.BytesIO()  # a zip file is mended as it is written, which a file opened by `>>` does not allow
    document.save(whole)
    file.write(whole.getvalue())


def _set_page(document: Document) -> None:
    page = document.sections[0]
    page.page_width, page.page_height = _PAGE_WIDTH, _PAGE_HEIGHT
    page.left_margin = page.right_margin = page.top_margin = page.bottom_margin = _MARGIN
    footer = page.footer.paragraphs[0]
    footer.alignment = WD_ALIGN_PARAGRAPH.CENTER
    footer._p.append(parse_xml(_PAGE_NUMBER))
    for mode in document.settings.element.xpath("//w:compatSetting[@w:name='compatibilityMode']"):
        mode.set(qn("w:val"), _WORD_2013)


def _set_styles(document: Document) -> None:
    """Black text in one typeface, in named styles that a thesis template can redefine."""
    styles = document.styles
    for name, (size, before, after) in _STYLES.items():
        if name not in styles:
            styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = styles["Normal"]
        style: ParagraphStyle = styles[name]
        for themed in style.element.xpath(".//w:rFonts | .//w:pBdr"):
            themed.getparent().remove(themed)
        style.font.name, style.font.size, style.font.color.rgb = _FONT, Pt(size), RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before, spacing.space_after, spacing.line_spacing = Pt(before), Pt(after), 1
    styles["Title"].font.bold = True
    styles["Equation"].paragraph_format.left_indent = Pt(_EQUATION_INDENT)
    styles["Equation"].paragraph_format.tab_stops.add_tab_stop(Pt(_ROOM), WD_TAB_ALIGNMENT.RIGHT)
    styles["Step"].paragraph_format.keep_with_next = styles["Caption"].paragraph_format.keep_with_next = True
    styles.element.append(parse_xml(_TABLE_STYLE))


def _set_properties(document: Document, title: str) -> None:
    """The title, language, date and version, in place of those of python-docx's template."""
    language = f"{spoken()}-{get_global('likely_subtags')[spoken()].rpartition('_')[2]}"
    for setting in document.styles.element.xpath("//w:lang"):
        setting.set(qn("w:val"), language)
    properties = document.core_properties
    properties.title, properties.language = xml_text(title)[:_LONGEST_PROPERTY], language
    properties.author = properties.last_modified_by = properties.comments = f"premcalc {__version__}"
    properties.version = __version__
    properties.created = properties.modified = datetime.now(UTC)
    parts = document.part.package.rels
    for key in [key for key, part in parts.items() if part.reltype == RELATIONSHIP_TYPE.THUMBNAIL]:
        del parts[key]


class _Body:
    """Adds tables, charts and equations. Word's own fields number them, so a thesis can renumber and list them."""

    def __init__(self, document: Document, style: Style) -> None:
        self.document, self.style, self.counts = document, style, Counter[str]()

    def _number(self, paragraph: Paragraph, sequence: str) -> None:
        self.counts[sequence] += 1
        instruction = f'<w:instrText xml:space="preserve"> SEQ {sequence} \\* ARABIC </w:instrText>'
        begin, separate, end = (f'<w:fldChar w:fldCharType="{part}"/>' for part in ("begin", "separate", "end"))
        for content in (begin, instruction, separate, f"<w:t>{self.counts[sequence]}</w:t>", end):
            paragraph._p.append(parse_xml(f"<w:r {nsdecls('w')}>{content}</w:r>"))

    def caption(self, label: str, title: str) -> Paragraph:
        caption = self.document.add_paragraph(label, "Caption")
        self._number(caption, label.strip())
        caption.add_run(xml_text(f". {title}"))
        return caption

    def add_table(self, xml: str) -> None:
        self.document.element.body.sectPr.addprevious(parse_xml(xml))

    def add_tables(self, section: Section) -> None:
        for part, xml in enumerate(section_tables(section, self.style, _ROOM)):
            caption = self.caption(tr("Table {number}", number=""), section.title)
            if section.symbol:
                caption.add_run(" ")
                caption._p.append(parse_xml(_declared(equation(section.symbol))))
            if part:
                caption.add_run(tr("{title} (continued)", title=""))
            self.add_table(xml)

    def add_chart(self, chart: Chart) -> None:
        from premcalc.reports.formats.charts import render

        picture = self.document.add_paragraph()
        picture.add_run().add_picture(io.BytesIO(render([chart], "png", self.style, titled=False)), width=Pt(_ROOM))
        picture.paragraph_format.keep_with_next, picture.paragraph_format.space_before = True, Pt(_GAP)
        self.caption(tr("Figure {number}", number=""), chart.title).paragraph_format.keep_with_next = False

    def add_steps(self, section: Section) -> None:
        for at, step in enumerate(section.rows()):
            if step["title"]:
                paragraph = self.document.add_paragraph(style="Step")
                paragraph.add_run(xml_text(f"{step['step']}. {step['title']}."), "Strong")
                for place, part in enumerate(sentence_parts(f" {step['sentence']}")):
                    if place % 2:
                        paragraph._p.append(parse_xml(_declared(equation(part))))
                    else:
                        paragraph.add_run(xml_text(part))
            self._add_equation(equations(step["latex"], _EQUATION_EMS), at - 1 in section.tables and not step["title"])
            if at in section.tables:
                self.add_tables(section.tables[at])

    def _add_equation(self, lines: list[str], after_a_table: bool) -> None:
        """The number is beside the last line. That holds only the result, since Word sets such a line smaller."""
        for at, line in enumerate(lines):
            paragraph = self.document.add_paragraph()
            paragraph._p.style = "Equation"
            if after_a_table and not at:
                paragraph.paragraph_format.space_before = Pt(_GAP)
            if at < len(lines) - 1:
                paragraph.paragraph_format.keep_with_next = True
                paragraph._p.append(parse_xml(f"<m:oMathPara {nsdecls('m', 'w')}>{_LEFT}{line}</m:oMathPara>"))
        paragraph._p.append(parse_xml(_declared(lines[-1])))
        paragraph.add_run("\t(")
        self._number(paragraph, tr("Equation"))
        paragraph.add_run(")")


def _declared(equation: str) -> str:
    return equation.replace("<m:oMath>", f"<m:oMath {nsdecls('m', 'w')}>", 1)
