"""`premcalc table`: its radix, its ranges of ages, and what people see."""

import re
from pathlib import Path

import openpyxl
import pytest
import typer

from premcalc import InputError, table
from premcalc.cli import build_app

SULT = {20: 100_000, 40: 99_338.3, 60: 96_634.1, 100: 6_248.2}
UNIFORM = "de-moivre:omega=100"


def body(text):
    return [line.split() for line in text.splitlines() if re.match(r" *\d+  ", line)]


@pytest.mark.parametrize("flag", ["--age", "--ages"])
def test_the_published_sult(run, flag):
    ran = run(f"table sult {flag} 20..100:5 --radix 100000 --format csv")
    found = dict(zip(ran.column("age"), ran.column("lx"), strict=True))
    assert list(found) == list(range(20, 101, 5))
    assert {age: found[age] for age in SULT} == pytest.approx(SULT, abs=0.05)


def test_the_radix_scales_deaths_and_commutation_columns():
    first, v = table(UNIFORM, age="60..70", radix=4000, interest=0.1)[0], 1 / 1.1
    expected = {"lx": 4000, "dx": 100, "qx": 1 / 40, "Dx": 4000 * v**60, "Mx": 100 * v**60 * (1 - v**40) / 0.1}
    assert {name: first[name] for name in expected} == pytest.approx(expected)
    assert table(UNIFORM, age=60)[0]["lx"] == pytest.approx(40_000)
    assert table("sult", age=149, radix=10)[0]["lx"] == 10


@pytest.mark.parametrize("ages", ["60..80:10,50", "60,50..70:10", ["60..80:10", "50..70:10"]])
def test_a_couple_has_a_radix_each_and_ages_together(ages):
    rows = table(UNIFORM, ages=ages, radix=1000)
    assert [(row["age1"], row["age2"]) for row in rows] == [(60, 50), (70, 60), (80, 70)]
    assert [rows[1][name] for name in ("lx", "ly", "lxy")] == pytest.approx([750, 800, 600_000])


def test_a_range_past_the_end_of_the_table(run):
    ran = run(f"table {UNIFORM} --age 97..120 --format csv")
    assert ran.column("age") == [97, 98, 99]
    assert "ends at age 99" in ran.err


@pytest.mark.parametrize(
    "options",
    ["--radix 0", "--radix many", "--age 60..20", "--age 60..20:-5", "--age 20..30:0.5", "--ages 20..30,40..45"],
)
def test_a_mistake_names_its_flag(run, options):
    assert run(f"table sult {options}", status=2).err.startswith(options.split()[0] + ":")


def test_a_mistake_in_python_names_its_argument():
    with pytest.raises(InputError, match=r"^radix"):
        table("sult", radix=-1)


def test_decimals_are_even_on_the_terminal_and_in_xlsx(run, write):
    rows = body(run("table sult --age 20 --interest 5%", width=250).out.partition("Commutation columns")[2])
    assert all(len({len(cell.partition(".")[2]) for cell in column}) == 1 for column in zip(*rows, strict=True))
    run("table sult --age 20..30 --radix 1 -o t.xlsx")
    assert {cell.number_format for cell in openpyxl.load_workbook("t.xlsx")["table"]["B"][1:]} == {"#,##0.0000000"}


def test_a_couple_is_headed_with_both_sexes(run):
    assert "Life table: male and female" in run("table tmi-2019 --ages 54,43 --sex male --sex female").out


def test_only_the_terminal_stops_where_survivors_are_negligible(run, write):
    shown, rows = run("table sult --age 20").out, len(run("table sult --age 20 --format csv").rows)
    assert body(shown)[-1][:2] == ["115", "0.01"]
    assert f"lx is negligible. {rows - len(body(shown))} more rows" in shown
    run("table sult --age 20 -o t.txt")
    assert len(body(Path("t.txt").read_text("utf-8"))) == rows


def test_the_argument_completes_to_shipped_tables():
    command = typer.main.get_command(build_app("table"))
    command = getattr(command, "commands", {}).get("table", command)
    argument = next(parameter for parameter in command.params if parameter.name == "mortality")
    context = command.make_context("table", [], resilient_parsing=True)
    assert {"tmi-2019", "sult"} <= {item.value for item in argument.shell_complete(context, "")}
