"""The SOA's collection and its formats. Expected rates are read straight from the XML."""

import sys
from xml.etree import ElementTree

import pytest
from test_life_tables import rates

from premcalc import InputError, table
from premcalc.readers.assumptions import soa_collection


def cell(number, part, row, column=None):
    values = ElementTree.parse(soa_collection.folder() / f"t{number}.xml").findall("Table")[part].find("Values")
    return float(values.findtext(f".//Y[@t='{row}']" if column is None else f"Axis[@t='{row}']/Axis/Y[@t='{column}']"))


def test_a_table_by_age_as_an_id_and_as_a_file():
    assert rates("soa:42", 40, 1) == [cell(42, 0, 40)]
    assert rates(soa_collection.folder() / "t42.xml", 40, 1) == [cell(42, 0, 40)]
    assert "pymort" not in sys.modules


@pytest.mark.parametrize(("number", "first"), [(3287, 1), (1041, 1), (1076, 1), (1447, 0), (457, 1)])
def test_select_rows_by_age_at_selection(number, first):
    assert rates(f"soa:{number}", 50, 2) == [cell(number, 0, 50, first + k) for k in range(2)]


def test_select_rows_by_age_reached():
    """AM92, as the CMI publishes it."""
    assert rates("soa:2360", 50) == [0.001971, 0.002732, 0.003152]


@pytest.mark.parametrize("number", [3601, 3602, 3603, 3604])
def test_ultimate_rates_listed_by_age_at_selection(number):
    assert rates(f"ultimate:soa:{number}", 65, 1) == [cell(number, 1, 50)]


@pytest.mark.parametrize(
    ("number", "what"),
    [
        (750, "a lapse table"),
        (443, "a claim incidence table"),
        (1189, "a disability termination table"),
        (2583, "an improvement scale"),
        (2975, "an abridged table"),
        (352, "select by groups of ages"),
        (3140, "a table of factors"),
        (2718, "survivors rise"),
        (999999, "has no table"),
    ],
)
def test_what_is_not_a_usable_life_table_is_named(number, what):
    with pytest.raises(InputError, match=what):
        table(f"soa:{number}")


def test_an_age_past_the_select_rows_points_to_the_ultimate_rates(run):
    policy = "quote --age 100 --term 1 --benefit 1 --interest 0 --product term --format csv --mortality"
    assert "try --mortality ultimate:soa:3287" in run(policy, "soa:3287", status=2).err
    assert run(policy, "ultimate:soa:3287").column() == [pytest.approx(cell(3287, 1, 100))]


def test_an_improvement_scale():
    improved = cell(42, 0, 70) * (1 - cell(2583, 0, 70)) ** 10
    assert rates("soa:42", 70, 1, improvement="soa:2583", base_year=2012, start="2022-01-01") == [improved]


def test_the_csv_export(write):
    about = "Table Name:,Ours \u2013 Male\nContent Type:,CSO / CET\n\n"
    select = "Table # ,1\nScaling Factor:,0\n\nRow\\Column,1,2\n60,.01,.02\n61,.011,.021\n\n"
    ultimate = "Table # ,2\nScaling Factor:,0\n\nRow\\Column,1\n62,.03\n63,.04\n64,1\n"
    assert rates(write("t.csv", about + select + ultimate, "cp1252"), 61) == [0.011, 0.021, 0.04]


def test_searching(run):
    names = [row["name"] for row in run("tables 1980 cso male --format csv").rows]
    assert "soa:42" in names and "soa:750" not in names
    assert "tmi-2019" in run("tables").out


def test_without_the_extra_the_message_says_how_to_install_it(run, monkeypatch):
    monkeypatch.setattr(soa_collection, "folder", lambda: None)
    assert 'pip install ".[soa]"' in run("table soa:42", status=2).err
