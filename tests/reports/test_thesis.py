"""What a thesis takes from the reports: Indonesian without the program's words, charts, and numbered Word files."""

import re
from pathlib import Path
from xml.etree import ElementTree

import docx
import pytest

import premcalc

EXAMPLES = Path(__file__).parents[2] / "examples"
COUPLE = EXAMPLES / "husband-first.yaml"
LAW = "--mortality makeham:A=0.0007,B=5e-5,c=1.1 --dependence frank:3"
PROGRAM_WORDS = re.compile(
    r"order:|separate|makeham:|frank:|elapsed|illinois|new-jersey|zillmer:|tmi-|bawaan|--\w|54,43"
)


@pytest.mark.parametrize(
    "command",
    [
        f"quote {COUPLE.as_posix()} {LAW} --show compare,summary,working --elapsed 2 --reserve-method zillmer:2.5%",
        f"grid {COUPLE.as_posix()} --vary elapsed=0..2 --vary reserve_method=illinois,new-jersey",
        f"grid {COUPLE.as_posix()} --vary order=1,2",
        f"factors {COUPLE.as_posix()} {LAW}",
        "table tmi-1999 --ages 54,43 --sex male,female --interest 2.5%",
        "fit all --table tmi-1999 --sex male --ages 30..60 --method least-squares",
    ],
)
def test_an_indonesian_document_has_no_word_of_the_programs(run, command):
    text = run(command, "--lang=id", "--format=md").out
    assert not PROGRAM_WORDS.findall(re.sub(r"(?m)^\|[-:|]+$", "", text))
    assert not re.search(r"\b0\.\d", text)


def test_the_language_alone_sets_the_separators_for_people_only(run):
    assert "1.880.758" in run("quote --lang id", COUPLE).out
    assert run("quote --lang id --format csv", COUPLE).out == run("quote --format csv", COUPLE).out
    assert "1,880,758" in run("quote --lang id --locale en", COUPLE).out
    steps = (premcalc.quote(COUPLE, lang=lang).section("working") for lang in ("en", "id"))
    english, indonesian = ([(step["numbers"], step["result"]) for step in own] for own in steps)
    assert english == indonesian


def test_a_quotes_word_file_numbers_its_tables_charts_and_equations(run, tmp_path):
    run("quote --lang id", COUPLE, "-o", path := tmp_path / "bab.docx")
    document = docx.Document(path)
    captions = [p.text for p in document.paragraphs if p.style.name == "Caption"]
    assert [int(c.split()[1][:-1]) for c in captions if "Tabel" in c] == [*range(1, len(document.tables) + 1)]
    assert sum("Gambar" in caption for caption in captions) == len(document.inline_shapes) == 2
    numbers = [p.text.strip() for p in document.paragraphs if p.style.name == "Equation" and p.text]
    assert numbers == [f"({n})" for n in range(1, len(premcalc.quote(COUPLE, elapsed=3).section("working")) + 1)]
    assert "Amerika" not in document.element.xml
    run("quote --lang id --show surrender", COUPLE, "-o", path)
    assert "Amerika" in docx.Document(path).element.xml


def test_factors_are_equations_in_word(run, tmp_path):
    run("factors", COUPLE, "-o", path := tmp_path / "factors.docx")
    assert all("<m:oMath" in row.cells[0]._tc.xml for row in docx.Document(path).tables[1].rows[1:])


@pytest.mark.parametrize("name", ["couple", "unit-linked", "whole-life", "credit-life"])
def test_a_quote_is_drawn(run, tmp_path, name):
    run("quote", EXAMPLES / f"{name}.yaml", "-o", path := tmp_path / "chart.svg")
    assert "<svg" in path.read_text("utf-8")
    assert "no chart" in run("quote --show summary", EXAMPLES / f"{name}.yaml", "-o", path, status=2).err


def test_contingent_commutation_columns_by_hand():
    """With uniform deaths, (x) dies first in a year with the chance qx (1 - qy / 2)."""
    rows = premcalc.table("tmi-1999", ages=[54, 43], sex=["male", "female"], interest=0.025)
    now, then = rows[:2]
    qx, qy = (1 - then[name] / now[name] for name in ("lx", "ly"))
    assert now["Cxy_x_first"] == pytest.approx(now["Dxy"] * qx * (1 - qy / 2) / 1.025, rel=1e-10)
    assert now["Mxy_y_first"] == pytest.approx(sum(row["Cxy_y_first"] for row in rows), rel=1e-10)
    assert now["Mxy_bar_x_first"] + now["Mxy_bar_y_first"] == pytest.approx(now["Mxy_bar"], rel=1e-10)


def test_profit_and_reserves_by_state_are_refused_by_name(run):
    with pytest.raises(premcalc.InputError, match="reserves by state, and profit by state"):
        premcalc.quote(COUPLE, reserve_values={"1+2": [0, 1], "1": [0, 2]})
    assert "profit by state" in run("quote --show profit-by-state", COUPLE, status=2).err


def test_one_chapter_compares_methods_with_the_working_of_each(run):
    methods = {"illinois": "Illinois", "canadian": "Canadian", "new-jersey": "New Jersey"}
    grid = f"grid --vary elapsed=0..5 --vary reserve_method={','.join(methods)} --explain --lang id"
    text = run(grid, COUPLE, "--format=table", width=200).out
    assert text.count("Cadangan prospektif") == 1 and "tahun polis 3" in text
    for method, name in methods.items():
        reserve = f"{premcalc.quote(COUPLE, elapsed=3, reserve_method=method).summary['reserve']:,.2f}"
        own = text.partition(f"Cadangan yang disesuaikan: {name}")[2]
        assert re.search(r"₃Vᵐᵒᵈ.* = (\S+)", own)[1] == reserve.translate(str.maketrans(",.", ".,"))
    assert "table, md or docx" in run(grid, COUPLE, status=2).err
    assert "needs a time" in run("grid --vary reserve_method=net,fpt", COUPLE).err


def test_no_control_character_reaches_a_picture(run, write):
    policy = write("p.yaml", COUPLE.read_text("utf-8").replace("order: [husband]", "status: last-survivor"))
    run("quote -o quote.svg --name", "A\x01\x0b<b>", "--name", "B\uffff", policy)
    run("grid -o grid.svg --vary", "currency=a\x01,b\x1b", "--vary", "id=c\x02,d\x7f", "--vary", "notes=e\x03", policy)
    for name in ("quote.svg", "grid.svg"):
        assert "\ufffd" in "".join(ElementTree.parse(name).getroot().itertext())
