"""Rows of CSV with a cell too many, and cells in single quotes."""

import pytest

HEAD = "id,age,sex,term,interest,benefit,remarks\n"
GOOD = "A,40,male,20,5%,100000,\n"


@pytest.mark.parametrize("end", ["", "\n", "\r\n", f"\n{GOOD}"])
@pytest.mark.parametrize("cells", ["5%,100,000,", "5%,250,500,", "5%,1,500,000,", "5%,1234,56,", "0,05,100000,"])
def test_a_number_cut_at_its_comma_fails_its_row(run, write, cells, end):
    rows = run("batch", write("a.csv", f"{HEAD}{GOOD}B,40,male,20,{cells}{end}"), status=1).rows
    assert "more cells" in rows[1]["error"] and not rows[0]["error"]


def test_every_row_may_be_cut(run, write):
    rows = run("batch", write("a.csv", HEAD + "B,40,male,20,5%,100,000,\n" * 3), status=1).rows
    assert all('"100,000" may be one number' in row["error"] for row in rows)


@pytest.mark.parametrize("rows", ["A,40,male,20,5%,100000,,\n" + GOOD * 2, "A,40,male,20,5%,100,250,\n" * 2])
def test_a_spare_separator_is_warned_of_once(run, write, rows):
    assert run("batch --quiet", write("a.csv", HEAD + rows)).err.count("a.csv:2: the row has more cells") == 1


def test_thousands_in_the_place_of_an_omitted_last_cell(run, write):
    err = run("batch --quiet", write("a.csv", f"{HEAD}{GOOD}B,40,male,20,5%,100,000\n")).err
    assert "a.csv:3: the cells" in err and '"100,000"' in err


def test_cells_in_single_quotes(run, write):
    lines = [
        ["id", "sex", "born", "start", "term", "interest", "benefit", "product", "mortality", "rating"],
        ["1", "Wanita", "1984-6-21", "21/6/2024", "10", "4.5%", "90000", "term", "tmi-2011", ""],
    ]
    plain = write("a.csv", "".join(",".join(cells) + "\n" for cells in lines))
    lines[1][6] = "90,000"
    marked = write("b.csv", "".join(",".join(f"'{c}'" for c in cells) + "\n" for cells in lines))
    assert run("batch", marked).column() == run("batch", plain).column()


@pytest.mark.parametrize("before", [0, 3000])
def test_a_column_without_a_name_is_kept_wherever_it_is_filled(run, write, before):
    write("a.csv", HEAD.replace("remarks", "") + GOOD * before + GOOD.replace(",\n", ",see file\n"))
    assert run("batch a.csv --format csv").rows[-1]["column 7"] == "see file"
