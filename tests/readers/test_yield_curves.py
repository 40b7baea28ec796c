"""Spot rates as publishers lay them out. Each file holds 2%, 2.1% and 2.2% for one to three years."""

import math

import pytest

from premcalc import InputError, quote

LAYOUTS = {
    "a year 0": ("year,spot\n0,0\n1,0.02\n2,0.021\n3,0.022\n", ""),
    "half years": ("maturity,zero_rate\n0.5,0.019\n1,0.02\n1.5,0.0205\n2,0.021\n2.5,0.0215\n3,0.022\n", ""),
    "months": ("months,spot\n6,0.01\n12,0.02\n24,0.021\n36,0.022\n", ""),
    "tenors": ("Tenor;Rate (%)\n3M;1,5\n1Y;2,0\n2Y;2,1\n3Y;2,2\n", ""),
    "rates alone": ("rate\n0,02\n0,021\n0,022\n", ""),
    "countries": (",Southland,Northland\ncap,3.4,3.1\n1,0.03,0.02\n2,0.031,0.021\n3,0.032,0.022\n", "#Northland"),
    "dates down": ("Date,1 Yr,2 Yr,3 Yr\n2026-01-30,3,3.1,3.2\n2026-02-27,2,2.1,2.2\n", "#2026-02-27#percent"),
    "long form": ("area,year,rate\nA,1,0.03\nA,2,0.03\nA,3,0.03\nB,1,0.02\nB,2,0.021\nB,3,0.022\n", "#B"),
    "beside forwards": ("year,forward,spot\n1,0.02,0.02\n2,0.022,0.021\n3,0.024,0.022\n", ""),
    "a rate in a title": ("UFR 3.3%\nyear,spot\n1,0.02\n2,0.021\n3,0.022\n", ""),
    "per cent twice": ("year,spot (%)\n1,2%\n2,2.1%\n3,2.2%\n", ""),
    "Spanish months": ("Plazo (meses);Tipo (por ciento)\n12;2\n24;2,1\n36;2,2\n", ""),
    "French": ("Courbe par pays\nÉchéance;Taux\n1 an;0,02\n2 ans;0,021\n3 ans;0,022\n", ""),
    "a row number": ("no,maturity,rate\n0,1,0.02\n1,2,0.021\n2,3,0.022\n", ""),
}


def discounts(curve):
    schedule = quote(age=40, sex="male", term=3, benefit=1, spot_rates=curve).section("schedule")
    return [row["discount"] for row in schedule[1:]]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout_gives_the_same_discounts(write, layout):
    text, words = LAYOUTS[layout]
    write("curve.csv", text)
    assert discounts("curve.csv" + words) == pytest.approx([1.02**-1, 1.021**-2, 1.022**-3], rel=1e-12)


@pytest.mark.parametrize(
    ("header", "words", "discount"),
    [
        ("zero rate (continuously compounded)", "", math.exp(-0.09)),
        ("zero rate", "#continuous", math.exp(-0.09)),
        ("spot (semi-annual compounding)", "", 1.015**-6),
        ("spot compounded monthly", "", 1.0025**-36),
    ],
)
def test_other_compounding_is_converted_with_a_warning(write, header, words, discount):
    write("curve.csv", f"year,{header}\n1,0.02\n2,0.02\n3,0.03\n")
    assert discounts("curve.csv" + words)[2] == pytest.approx(discount, rel=1e-12)
    found = quote(age=40, sex="male", term=3, benefit=1, spot_rates="curve.csv" + words)
    assert "converted to yearly effective" in " ".join(found.warnings)


def test_the_bank_of_england_s_layout(write):
    """Its rates are continuously compounded, as the notes to its yield curves say."""
    rows = ",UK nominal spot curve\nMaturity\nyears:,0.5,1,1.5,2,2.5,3\n2026-01-05,,4,4,4,4,4\n2026-01-06,,2,2,2,2,3\n"
    write("curve.csv", rows)
    assert discounts("curve.csv#2026-01-06#percent")[2] == pytest.approx(math.exp(-0.09), rel=1e-12)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("year,par yield\n1,0.02\n2,0.021\n", "par yields, not spot"),
        ("year,ForwardRate\n1,0.02\n2,0.021\n", "forward rates, not spot"),
        ("Date,6 Mo,1 Yr,2 Yr,5 Yr\n2026-01-30,0.02,0.02,0.02,0.02\n", "rate for 3 years.*par yields"),
        ("year,A,B\n1,0.02,0.03\n2,0.02,0.03\n", "#A or #B"),
        ("year,rate\n1,2.5\n2,2.6\n", "#percent"),
        ("year,rate\n1,0.02\n2,\n3,0.02\n4,0.02\n", "curve.csv:3"),
    ],
)
def test_what_is_not_one_whole_spot_curve_is_refused_by_name(write, text, said):
    write("curve.csv", text)
    with pytest.raises(InputError, match=said):
        discounts("curve.csv")
