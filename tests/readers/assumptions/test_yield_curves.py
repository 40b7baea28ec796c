"""Spot rates as publishers lay them out. Each file holds 2%, 2.1% and 2.2% for one to three years."""

import math
import re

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
    "in names": ("Currency,Year,Spot1,Spot2,Spot3\nEUR,2024,0.02,0.021,0.022\nCHF,2024,0.01,0.01,0.01\n", "#EUR"),
    "names with units": ("date,SR_6M,SR_1Y,SR_1Y6M,SR_2Y,SR_3Y\n2026-01-30,1,2,2,2.1,2.2\n", "#percent"),
    "months in names": ("id,m12,m24,m36\nA,0.02,0.021,0.022\n", ""),
    "names down": ("name,value\nzero_1,0.02\nzero_2,0.021\nzero_3,0.022\n", ""),
    "two sets of names": ("id,Fwd1,Fwd2,Fwd3,Spot1,Spot2,Spot3\nA,0.02,0.03,0.04,0.02,0.021,0.022\n", ""),
    "Japanese": ("日付,6ヶ月,1年,2年,3年,4年\nR6.1.11,0.5,1,1,1,-\nR6.11.1,1,2,2.1,2.2,-\n", "#R6.11.1#percent"),
    "an unknown unit": ("nap,1 év,2 év,3 év\n2026-01-30,0.02,0.021,0.022\n", ""),
    "numbered rows": (",date,1Y,2Y,3Y\n0,2026-01-29,1,1,1\n1,2026-01-30,2,2.1,2.2\n", "#2026-01-30#percent"),
    "numbered rows of names": (",id,Spot1,Spot2,Spot3\n0,A,.03,.03,.04\n1,B,.02,.021,.022\n", "#B"),
    "numbered curves": ("year,rate1,rate2,rate3\n1,.03,.02,.01\n2,.03,.021,.01\n3,.03,.022,.01\n", "#rate2"),
    "a date written otherwise": ("Date,1Y,2Y,3Y\n01/29/2026,1,1,1\n01/30/2026,2,2.1,2.2\n", "#2026-01-30#percent"),
    "longest first": ("3Y,2Y,1Y,date\n1,1,1,2026-01-29\n2.2,2.1,2,2026-01-30\n", "#2026-01-30#percent"),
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
        ("date,一年,二年,三年\n2024-03-27,0.5,0.75,1\n2024-03-28,0.2,0.21,0.22\n", "no rates by maturity"),
        ("maturity\n1\n2\n3\n", "no rates by maturity"),
        ("year,rate\n1,2.5\n2,2.6\n", "#percent"),
        ("year,rate\n1,0.02\n2,\n3,0.02\n4,0.02\n", "curve.csv:3"),
    ],
)
def test_what_is_not_one_whole_spot_curve_is_refused_by_name(write, text, said):
    write("curve.csv", text)
    with pytest.raises(InputError, match=said):
        discounts("curve.csv")


def test_the_federal_reserve_s_codes(write):
    """SVENY are zero-coupon yields, continuously compounded, as the head of its file says."""
    codes = [f"{code}0{year}" for code in ("SVENF", "SVENPY", "SVENY") for year in (1, 2, 3)]
    write("curve.csv", f"Date,BETA0,BETA1,{','.join(codes)},TAU1,TAU2\n2026-01-30,4,1,5,5,6,4,4,5,2,2,3,1.5,9\n")
    assert discounts("curve.csv#percent")[2] == pytest.approx(math.exp(-0.09), rel=1e-12)


HISTORY = "date,1年,2年,3年\n2024-03-27,0.32,0.68,1\n2024-03-28,0.11,0.12,0.16\n"


@pytest.mark.parametrize("words", ["", "#percent"])
def test_the_advice_on_a_history_gives_its_last_curve(run, write, words):
    write("curve.csv", HISTORY)
    refused = run(
        "quote --age 40 --sex male --term 3 --benefit 1 --spot-rates", "curve.csv" + words, status=2, width=200
    )
    advised = re.search('--spot-rates "(.*)"', refused.err)[1]
    assert discounts(advised) == pytest.approx([1.0011**-1, 1.0012**-2, 1.0016**-3], rel=1e-12)


@pytest.mark.parametrize(("words", "said"), [("#2024-03-28", "add #percent"), ("#2024-03-03#percent", "no curve here")])
def test_a_date_of_a_history_is_not_misread(write, words, said):
    write("curve.csv", HISTORY)
    with pytest.raises(InputError, match=said):
        discounts("curve.csv" + words)
