"""Improvement scales as publishers lay them out. The files are invented, and each holds the same male scale."""

import math

import openpyxl
import pytest
from test_life_tables import rates
from test_soa import cell

from premcalc import InputError, quote

YEARS = (2021, 2022, 2023)
FALLS = {60: (0.01, 0.02, 0.03), 61: (0.04, 0.05, 0.06), 62: (0.07, 0.08, 0.09)}
Q = (0.01, 0.02, 0.05)
IMPROVED = [Q[0] * 0.99 * 0.98, Q[1] * 0.96 * 0.95 * 0.94, Q[2] * 0.93 * 0.92 * 0.91**2]
DATES = {"base_year": 2020, "start": "2022-06-01", "sex": "male"}


def wide(row, times=1):
    return "".join(row.format(age, *(f"{fall * times:g}" for fall in falls)) + "\n" for age, falls in FALLS.items())


def long(row):
    return "".join(
        row.format(age=age, year=year, fall=falls[at]) + "\n"
        for at, year in enumerate(YEARS)
        for age, falls in FALLS.items()
    )


PLAIN = wide("{},{},{},{}")
LAYOUTS = {
    "an open first age": (",2021,2022,2023\n" + PLAIN.replace("60,", "≤ 60,"), ""),
    "an open first age in ASCII": ("Scale X\n,2021,2022,2023\n" + PLAIN.replace("60,", "<= 60,"), ""),
    "an open last year": ("age,2021,2022,2023+\n" + PLAIN, ""),
    "a last year in words": ("age,2021,2022,2023 and later\n" + PLAIN, ""),
    "years as R writes them": ("age,X2021,X2022,X2023.\n" + PLAIN, ""),
    "years backwards": ("age,2023,2022,2021\n" + wide("{0},{3},{2},{1}"), ""),
    "per-cent cells": ("age,2021,2022,2023\n" + wide("{},{}%,{}%,{}%", 100), ""),
    "per cent in a title": ("Improvement (%)\nage,2021,2022,2023\n" + wide("{},{},{},{}", 100), ""),
    "a rate in a title": ("Long-term rate 1.5%\nage,2021,2022,2023\n" + PLAIN, ""),
    "per cent by a word": ("age,2021,2022,2023\n" + wide("{},{},{},{}", 100), "#percent"),
    "long form": ("sex,age,year,rate\n" + long("M,{age},{year},{fall}") + long("F,{age},{year},0"), ""),
    "long form beside q": ("age,calendar_year,qx,improvement\n" + long("{age},{year},0.1,{fall}"), ""),
    "scenarios": ("basis,age,year,rate\n" + long("low,{age},{year},0") + long("high,{age},{year},{fall}"), "#high"),
    "French": ("Âge;Année;Hommes;Femmes\n" + long("{age};{year};{fall};0").replace(".", ","), ""),
    "Spanish": ("Edad;Año;Hombres;Mujeres\n" + long("{age};{year};{fall};0"), ""),
    "Indonesian": ("Usia,Tahun 2021,Tahun 2022,Tahun 2023\n" + PLAIN, ""),
    "sexes over years": (",Female,,,Male\nage,2021,2022,2023,2021,2022,2023\n" + wide("{},0,0,0,{},{},{}"), ""),
    "years over sexes": (",2021,,2022,,2023\nage" + ",Male,Female" * 3 + "\n" + wide("{},{},0,{},0,{},0"), ""),
    "one under another": (f"Low\nage,2021,2022,2023\n{wide('{},0,0,0')}High\nage,2021,2022,2023\n{PLAIN}", "#High"),
}


@pytest.fixture
def table(write):
    return write("table.csv", "age,qx\n60,0.01\n61,0.02\n62,0.05\n63,1\n")


def warnings(table, scale):
    found = quote(age=60, mortality=table, term=3, benefit=1, interest=0, improvement=scale, **DATES)
    return " ".join(found.warnings)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_same_rates(write, table, layout):
    text, words = LAYOUTS[layout]
    write("scale.csv", text)
    assert rates(table, improvement="scale.csv" + words, **DATES) == IMPROVED


@pytest.mark.parametrize("number_format", ["General", "0.00%"])
def test_a_sheet_for_each_sex(table, number_format):
    book = openpyxl.Workbook()
    for sex, times in (("Female", 0), ("Male", 1)):
        sheet = book.create_sheet(sex)
        sheet.append([f"Scale ZZ-2019, {sex}s"])
        sheet.append([None, 2021, 2022, "2023+"])
        for age, falls in FALLS.items():
            sheet.append(["≤ 60" if age == 60 else age, *(fall * times for fall in falls)])
            for figure in sheet[sheet.max_row][1:]:
                figure.number_format = number_format
    book.save("scale.xlsx")
    assert rates(table, improvement="scale.xlsx", **DATES) == IMPROVED
    assert rates(table, improvement="scale.xlsx", **DATES | {"sex": "female"}) == list(Q)
    assert rates(table, improvement="scale.xlsx#Female", **DATES) == list(Q)


@pytest.mark.parametrize(("header", "words"), [("lambda", ""), ("F(x)", ""), ("trend", "#exponential")])
def test_an_exponential_trend(write, table, header, words):
    write("scale.csv", f"age,{header}\n60,0.05\n61,0.05\n")
    assert rates(table, improvement="scale.csv" + words, **DATES) == [
        q * math.exp(-0.05 * years) for years, q in enumerate(Q, 2)
    ]


@pytest.mark.parametrize("number", [2963, 2964])
def test_the_austrian_trends_follow_their_published_formula(table, number):
    """Kainhofer, Predota and Schmock (2006): q(t) = q(2001) exp(-G(t) λ), with G(t) = 100 arctan((t - 2001) / 100)."""
    expected = [q * math.exp(-100 * math.atan((25 + k) / 100) * cell(number, 0, 60 + k)) for k, q in enumerate(Q)]
    assert rates(table, improvement=f"soa:{number}", base_year=2001, start="2026-01-01") == expected


@pytest.mark.parametrize(
    ("text", "said"),
    [("age,trend\n60,0.01\n61,0.01\n", "add #exponential"), ("age,rate\n60,-0.01\n61,-0.01\n", "mortality rises")],
)
def test_a_doubtful_reading_warns(write, table, text, said):
    write("scale.csv", text)
    assert said in warnings(table, "scale.csv")


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("age,qx\n60,0.01\n61,0.02\n", "headed as a life table"),
        ("age,MP-2020,MP-2021\n60,0.01,0.02\n61,0.01,0.02\n", "#MP-2020 or #MP-2021"),
        ("age,2021,2022,2023\n" + PLAIN.replace("60,", "about 60,"), "scale.csv:2.*whole age"),
        ("age,2021,2022,2022\n" + PLAIN, "2022 comes twice"),
        ("age,2020,2025,2030\n" + PLAIN, "from 2020 to 2025"),
        ("age,2021,2022\n60,0.01,\n61,0.01,0.02\n62,0.01,0.02\n", "2022 has other ages"),
        ("age,birth year,rate\n" + long("{age},{year},{fall}"), "by year of birth"),
        ("age,improvement\n60,1.5\n61,1.4\n", "scale.csv:2.*#percent"),
        ("age,factor\n60,0.99\n61,0.98\n", "factors that multiply q"),
    ],
)
def test_what_cannot_be_read_is_refused(write, table, text, said):
    write("scale.csv", text)
    with pytest.raises(InputError, match=said):
        rates(table, improvement="scale.csv", **DATES)
