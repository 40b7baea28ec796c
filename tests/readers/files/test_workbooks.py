"""A workbook gives the premiums of the plain CSV that says what its user sees, in xlsx, xls and ods alike."""

import io
import random
import re
import zipfile
from contextlib import suppress

import openpyxl
import pytest
from workbook_files import SAVED, WRITTEN, Formula, Merged, Shown, write_all

from premcalc import InputError
from premcalc.readers.files.sheets import read_sheets_of_text
from premcalc.readers.files.workbooks import read_sheets

every_way = pytest.mark.parametrize("way", WRITTEN + SAVED)
POLICY = {"age": 40, "sex": "male", "term": 20, "benefit": 250_000_000, "interest": 0.025}
ONE_YEAR = "quote --age 41 --product term --term 1 --benefit 1 --interest 0% --format csv --mortality"
IDS = {"00000": "00042", '"P-"0000': "P-0042", "000\\-000": "000-042", "0": "42"}
SAME_POLICY = {
    "per-cent": ("interest", "Interest (%)", [Shown(0.025, "0.00%"), Shown(0.025, "0.0%;[Red]-0.0%"), 2.5, "2,5%"]),
    "written-sign": ("interest", "interest", [Shown(2.5, '0.0"%"'), Shown(2.5, "0.0\\%"), Shown(25, '0" ‰"')]),
    "padded-per-cent": ("interest", "Interest (%)", [Shown(2.5, "0.0_%"), Shown(2.5, "0.0_%_);(0.0)_%")]),
    "millions": ("benefit", "Benefit (juta)", [Shown(25e7, "#,##0,,"), Shown(25e7, '0.0,," jt"'), 250]),
    "own-unit": ("benefit", "Benefit (juta)", [Shown(25e7, '#,##0,"k"'), Shown(250_000, '0"k"')]),
    "shortened": (
        "benefit",
        "benefit",
        [
            Shown(25e7, "#,##0,"),
            Shown(25e7, '[>=1000000]0.0,,"M";[>=1000]0,"k";0'),
            Shown(250_000, '#,##0"k"'),
            Shown(250, '0" juta"'),
            Shown(25e7, '"Rp"#,##0'),
            Shown(25e7, "0.00E+00"),
        ],
    ),
    "padded-number": ("term", "term", [Shown(20, "000"), Shown(20, '0" years"')]),
    "calculated": ("interest", "interest", [Formula("0.02+0.005", 0.025)]),
}
REFUSED = {
    "error": ("rating", "rating", Formula("NA()", "#N/A"), "rating: the cell holds the error #N/A"),
    "error-first": ("age", "age", Formula("1/0", "#DIV/0!"), "age: the cell holds the error #DIV/0!"),
    "two-units": ("benefit", "Benefit (juta)", Shown(250_000, "#,##0,"), "ambiguous"),
    "unclear-unit": ("benefit", "benefit", Shown(250, '0"M"'), "250m"),
}


def book(field, header, cells):
    names = [header if name == field else name for name in POLICY | {field: None}]
    return [names, *(list((POLICY | {field: cell}).values()) for cell in cells)]


SHEETS = {
    **{name: book(*case) for name, case in SAME_POLICY.items()},
    **{name: book(field, header, [cell]) for name, (field, header, cell, _) in REFUSED.items()},
    "ids": book("id", "id", [Shown(42, code) for code in IDS]),
    "text-beside-number": book("benefit", "benefit", ["250.000", 1_250_000.5, Shown(1.5, '0.0" juta"')]),
    "uncalculated": book("initial_expense", "initial_expense", [Formula("D2*0.01")]),
    "empty-result": book("rating", "rating", [Formula('IF(A2>50,2,"")', "")]),
    "merged": [
        [Merged("Policies of 2026", across=7)],
        ["id", "age", "sex", "term", "premium term", "benefit", "interest", "product"],
        ["a", 40, "male", Merged(20, across=2), None, 1000, Merged(Shown(0.05, "0%"), 3), Merged("term", 3)],
        ["b", 50, "male", 20, Merged(10, 2), 1000],
        ["c", 60, "male", 20, None, 1000],
        [Merged("Total", across=5), None, None, None, None, 3000],
    ],
    "tall": [["id", *POLICY], [Merged(cell, 2) for cell in ("a", *POLICY.values())], [], ["b", *POLICY.values()]],
    "two-lives": [
        ["id", *POLICY],
        [Merged("a", 2), 40, "male", Merged(20, 2), Merged(1000, 2), Merged(0.05, 2)],
        [None, 38, "female"],
    ],
    "table-per-cent": [["age", "qx (%)"], *([40 + n, Shown(0.002 + n / 1000, "0.000%")] for n in range(3))],
    "table-per-mille": [["age", "qx"], *([Shown(40 + n, "000"), Shown(2 + n, '0.0"‰"')] for n in range(3))],
    "table-both-signs": [["age", "qx (‰)"], *([40 + n, Shown(2 + n, '0.0"‰"')] for n in range(3))],
    "table-merged": [["age", "qx"], [39, 0.002], [40, Merged(0.003, 2)], [41], [42, 0.004]],
    "table-error": [["age", "qx"], [40, 0.002], [41, 0.003], [42, 0.004], [43, Formula("NA()", "#N/A")]],
    "table-uncalculated": [["age", "qx"], [40, 0.002], [41, Formula("B2*1.5")], [42, 0.004]],
}


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return write_all(tmp_path_factory.mktemp("workbooks"), SHEETS)


@pytest.fixture
def plain(run, write):
    """The premiums of rows of CSV."""

    def premiums(*rows):
        return run("batch", write("plain.csv", "\n".join(",".join(map(str, row)) for row in rows))).column()

    return premiums


@every_way
@pytest.mark.parametrize("name", SAME_POLICY)
def test_a_number_means_what_its_format_shows(run, file, plain, name, way):
    expected = plain(POLICY, POLICY.values()) * len(SAME_POLICY[name][2])
    assert run("batch", file(name, way)).column() == pytest.approx(expected, rel=1e-12)


@every_way
@pytest.mark.parametrize("name", REFUSED)
def test_a_cell_with_no_one_meaning_fails_its_row(run, file, name, way):
    (row,) = run("batch", file(name, way), status=1).rows
    assert REFUSED[name][3] in row["error"] and not row["net_premium"]


@every_way
def test_ids_keep_their_leading_zeros(run, file, way):
    assert [row["id"] for row in run("batch", file("ids", way)).rows] == list(IDS.values())


@every_way
def test_a_typed_number_is_no_evidence_about_text(run, file, way):
    rows = run("batch", file("text-beside-number", way), status=1).rows
    assert "ambiguous" in rows[0]["error"] and rows[1]["net_premium"] and rows[2]["net_premium"]


@pytest.mark.parametrize("way", WRITTEN)
def test_a_formula_never_calculated_fails_its_row(run, file, way):
    assert "never calculated" in run("batch", file("uncalculated", way), status=1).rows[0]["error"]


@every_way
def test_a_formula_never_calculated_is_no_death_rate(run, file, way):
    assert "UNCALCULATED" in run(ONE_YEAR, file("table-uncalculated", way), status=2).err


@pytest.mark.parametrize("way", SAVED)
def test_a_zero_that_a_conversion_kept_draws_a_warning(run, file, way):
    done = run("batch", file("uncalculated", way))
    assert float(done.rows[0]["initial_expense"]) == 2_500_000 or "never have been" in " ".join(done.err.split())


@pytest.mark.parametrize("way", SAVED)
def test_a_formula_that_gives_empty_text_is_an_empty_cell(run, file, plain, way):
    assert run("batch", file("empty-result", way)).column() == plain(POLICY, POLICY.values())


def rewritten(source, target, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            is_sheet = name in ("content.xml", "xl/worksheets/sheet1.xml")
            new.writestr(name, change(old.read(name)) if is_sheet else old.read(name))
    return target


def test_a_formula_with_nothing_saved_fails_its_row(run, file, tmp_path):
    openpyxl.load_workbook(file("uncalculated", "written.xlsx")).save(tmp_path / "a.xlsx")
    assert "never calculated" in run("batch", tmp_path / "a.xlsx", status=1).rows[0]["error"]
    bare = rewritten(
        file("uncalculated", "saved.ods"),
        tmp_path / "a.ods",
        lambda xml: re.sub(rb'(table:formula="[^"]*").*?</table:table-cell>', rb"\1/>", xml),
    )
    assert "never calculated" in run("batch", bare, status=1).rows[0]["error"]


def test_cells_without_addresses_keep_their_formats(run, file, plain, tmp_path):
    path = rewritten(file("millions", "written.xlsx"), tmp_path / "a.xlsx", lambda x: re.sub(rb' r="\w+"', b"", x))
    assert run("batch", path).column() == plain(POLICY, POLICY.values()) * 3


def test_an_ods_row_repeated_past_the_limit_is_refused(run, file, tmp_path):
    repeated = b'<table:table-row table:number-rows-repeated="9000000" '
    path = rewritten(
        file("ids", "saved.ods"), tmp_path / "a.ods", lambda x: x.replace(b"<table:table-row ", repeated, 1)
    )
    assert "spans more than" in run("batch", path, status=2).err


@every_way
def test_a_merged_cell_holds_for_every_policy_that_it_covers(run, file, plain, way):
    header = ["age", "sex", "term", "premium_term", "benefit", "interest", "product"]
    rows = [[age, "male", 20, paying, 1000, 0.05, "term"] for age, paying in ((40, 20), (50, 10), (60, 10))]
    assert run("batch", file("merged", way)).column() == plain(header, *rows)


@every_way
def test_rows_under_one_merged_id_are_never_two_policies(run, file, way):
    assert [row["id"] for row in run("batch", file("tall", way)).rows] == ["a", "b"]
    assert ["age2" in row["error"] for row in run("batch", file("two-lives", way), status=1).rows] == [True, True]


@every_way
@pytest.mark.parametrize("name", ["table-per-cent", "table-per-mille", "table-both-signs", "table-merged"])
def test_a_life_table_gives_the_rate_that_it_shows(run, file, name, way):
    assert run(ONE_YEAR, file(name, way)).column("net_single_premium") == pytest.approx([0.003], rel=1e-12)


@every_way
def test_an_error_does_not_end_a_life_table_early(run, file, way):
    assert "#N/A" in run(ONE_YEAR, file("table-error", way), status=2).err


def damaged(data, chance):
    """A few bytes changed: inside the archive's members, where the workbook is one."""
    if not data.startswith(b"PK"):
        changed = bytearray(data)
        for _ in range(chance.randint(1, 4)):
            changed[chance.randrange(8, len(changed))] = chance.choice(b'\x00\x01\xff"<>/09AZ;%,')
        return bytes(changed)
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(copy := io.BytesIO(), "w") as new:
        chosen = chance.choice([name for name in old.namelist() if re.search("content|styles|sheet1|workbook", name)])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), chance) if name == chosen else old.read(name))
    return copy.getvalue()


@every_way
def test_a_damaged_workbook_is_read_or_refused(file, way):
    chance, path, read = random.Random(0), file("merged", way), 0
    for _ in range(30):
        data = damaged(path.read_bytes(), chance)
        with suppress(InputError):
            read_sheets_of_text(path, data)
            assert all(len(set(map(len, sheet.rows))) <= 1 for sheet in read_sheets(data, path))
            read += 1
    assert read
