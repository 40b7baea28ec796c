"""Word output: real tables that fit the page, and equations that Word can edit."""

import io
import subprocess
import sys
from pathlib import Path

import docx
import pytest
from docx.oxml.ns import nsdecls, nsmap
from lxml import etree

from premcalc import __version__
from premcalc.errors import InputError
from premcalc.reports.document import Column, Report, Section, Style
from premcalc.reports.formats.destination import choose_format
from premcalc.reports.formats.equations import equations
from premcalc.reports.formats.report_writer import write_report
from premcalc.reports.language import speaking

YEARS = Column.of("year", "Year", "whole", [1, 2])


def written(*sections, headline="A policy", facts=(), style=None):
    file = io.BytesIO()
    write_report(Report(headline, facts, sections, style or Style()), "docx", file, False)
    return docx.Document(file)


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def find(element, path):
    return etree.XPath(path, namespaces=nsmap)(element)


def lines(latex, ems=36):
    return list(etree.fromstring(f"<all {nsdecls('m', 'w')}>{''.join(equations(latex, ems))}</all>"))


def ink(element, path="."):
    return "".join("".join(find(element, f"{path}//m:t/text()")).replace("\u200b", "").split())


def test_a_table_has_a_repeated_header_and_figures_on_the_right_in_the_locale():
    columns = [Column.of("who", "Who", "text", ["Ani", "Total"]), Column.of("p", "Premium", "money", [1234.5, None])]
    section = Section("s", "Premiums", columns, ["A note."], totals=1)
    document = written(section, facts=[("Interest", "5%")], style=Style(",", "."))
    facts, table = document.tables
    assert cells(facts) == [["Interest", "5%"]]
    assert cells(table) == [["Who", "Premium"], ["Ani", "1.234,50"], ["Total", ""]]
    assert [bool(find(row._tr, "w:trPr/w:tblHeader")) for row in table.rows] == [True, False, False]
    assert find(table.rows[1]._tr, ".//w:jc/@w:val") == ["left", "right"]
    assert [paragraph.text for paragraph in document.paragraphs] == [
        *("A policy", "Table 1. Data and assumptions", "Premiums", "Table 2. Premiums", "A note."),
    ]
    assert find(document.element, "//w:instrText/text()") == [" SEQ Table \\* ARABIC "] * 2


def test_a_record_is_a_list_and_a_view_replaces_its_section():
    record = Section("r", "Seen", [Column.of("p", "Premium", "money", [7])], record=True)
    (table,) = written(Section("s", "Unseen", [YEARS], view=[record])).tables
    assert cells(table) == [["Figure", "Value"], ["Premium", "7.00"]]


def test_a_wide_table_is_continued_with_its_key_and_every_figure_has_room():
    amounts = [Column.of(f"c{at}", f"C{at}", "money", [1e12 + at, 0]) for at in range(14)]
    document = written(Section("s", "Wide", [YEARS, *amounts]))
    page = document.sections[0]
    assert (round(page.page_width.mm), round(page.page_height.mm)) == (210, 297)
    headings = [cells(table)[0] for table in document.tables]
    assert {row[0] for row in headings} == {"Year"}
    assert [heading for row in headings for heading in row[1:]] == [column.heading for column in amounts]
    assert sum(p.text.endswith(". Wide (continued)") for p in document.paragraphs) == len(headings) - 1 > 0
    for table in document.tables:
        assert sum(column.width for column in table.columns) <= page.page_width - page.left_margin - page.right_margin
        for cell in table.rows[1].cells:
            ems = sum(0.636 if letter.isdigit() else 0.318 for letter in cell.text)  # DejaVu Serif
            assert ems * cell.paragraphs[0].style.font.size.pt + 8 < cell.width.pt


def test_users_text_stays_text():
    text, shown = "<w:b/> & {x}\x00\x1b\ud800\uffff", "<w:b/> & {x}" + "\ufffd" * 4
    section = Section("s", text, [Column.of("c", text, "text", [text])], [text])
    document = written(section, headline=text * 30, facts=[(text, text)])
    assert [p.text for p in document.paragraphs if "Table 1" not in p.text] == [
        shown * 30,
        shown,
        f"Table 2. {shown}",
        shown,
    ]
    assert [cells(table) for table in document.tables] == [[[shown, shown]], [[shown], [shown]]]


@pytest.mark.parametrize(("language", "tag"), [("en", "en-US"), ("id", "id-ID")])
def test_the_document_has_its_language_version_and_page_numbers(language, tag):
    with speaking(language):
        document = written()
    assert find(document.styles.element, "//w:docDefaults//w:lang/@w:val") == [tag]
    assert (document.core_properties.language, document.core_properties.version) == (tag, __version__)
    assert find(document.sections[0].footer._element, ".//w:fldSimple/@w:instr") == ["PAGE"]


def test_each_line_of_the_working_is_an_equation_on_the_left():
    latex = r"\begin{aligned} & P = B / a \\ & \quad = 1{,}5 / 3 \\ & \quad = 0{,}5 \end{aligned}"
    step = {"step": 1, "title": "Premium", "sentence": "By equivalence.", "latex": latex}
    document = written(Section("working", "Working", [Column(k, k, "text", [v]) for k, v in step.items()]))
    _, _, words, *worked = document.paragraphs
    assert words.text == "1. Premium. By equivalence."
    assert [ink(paragraph._p, ".//m:oMath") for paragraph in worked] == ["P=B/a", "=1,5/3", "=0,5"]
    assert (worked[-1].text, find(worked[-1]._p, ".//w:instrText/text()")) == ("\t(1)", [" SEQ Equation \\* ARABIC "])
    assert find(document.element, "//m:oMathParaPr/m:jc/@m:val") == ["left"] * 2
    assert all(paragraph.style.paragraph_format.left_indent > 0 for paragraph in worked)


@pytest.mark.parametrize(
    ("latex", "places"),
    [
        (r"{}_{t|}q_u", {"m:sPre/m:sub": "t|", "m:sPre/m:e/m:sSub/m:sub": "u"}),
        (r"\ddot a_{x:\overline{n}|}", {"m:sSub/m:e/m:acc": "a", "m:sSub/m:sub/m:bar": "n|", "m:sSub/m:sub": "x:n|"}),
        (r"\bar M", {"m:acc[m:accPr/m:chr/@m:val='\u0305']/m:e": "M"}),
        (r"\sum_t v^t (1 - q) + 1", {"m:nary[m:naryPr/m:supHide]/m:sub": "t", "m:nary/m:e": "vt(1−q)"}),
        (r"\prod_{t=0}^{4} p", {"m:nary/m:sub": "t=0", "m:nary/m:sup": "4", "m:nary/m:e": "p"}),
        (r"\left(\frac{x}{x+n}\right)^\theta", {"m:sSup/m:e/m:d/m:e/m:f/m:den": "x+n", "m:sSup/m:sup": "θ"}),
        (r"\sqrt{2\sigma}", {"m:rad[m:radPr/m:degHide]/m:e": "2σ"}),
        (r"1{,}05^{2} V'", {"m:sSup[1]/m:e/m:r[1]": "1,05", "m:sSup[2]/m:sup": "′"}),
        (r"C_\text{a \& <b> \_\}}", {"m:sSub/m:sub/m:r[m:rPr/m:nor]": "a&<b>_}"}),
    ],
)
def test_notation_becomes_words_own_structures(latex, places):
    (line,) = lines(latex)
    assert {path: ink(line, path) for path in places} == places


def test_a_line_too_long_for_the_page_is_broken_between_terms():
    terms = [f"0.{at}2345678 \\times 0.98765432" for at in range(9)]
    broken = [ink(line) for line in lines("x = " + " + ".join(terms))]
    assert "".join(broken) == "x=" + "+".join(terms).replace(" \\times ", "×")
    assert max(map(len, broken)) < 70
    assert {line[0] for line in broken[1:]} == {"+"}


def test_docx_is_chosen_by_its_extension_and_kept_off_a_terminal(monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    assert choose_format(None, Path("skripsi.DOCX"), ["docx"]) == "docx"
    with pytest.raises(InputError, match="cannot be shown on a terminal"):
        choose_format("docx", None, ["docx"])


def test_the_libraries_are_not_imported_until_they_are_needed():
    code = "import sys, premcalc.cli.quote; print({'docx', 'latex2mathml'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
