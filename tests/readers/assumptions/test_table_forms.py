"""Life tables whose ages are worded, turned or in steps, and whose columns could be mistaken. All are invented."""

from math import prod

import pytest

from premcalc import InputError, quote

AGES = range(38, 44)
MALE = [0.00199, 0.00213, 0.00228, 0.00245, 0.00263, 0.00282]
FEMALE = [0.00120, 0.00128, 0.00137, 0.00147, 0.00158, 0.00170]
SURVIVORS = [round(100_000 * prod(1 - q for q in MALE[:n])) for n in range(6)]
BY_SURVIVORS = 1 - SURVIVORS[3] / SURVIVORS[2]


def lines(pattern, *columns, ages=AGES):
    return "".join(pattern.format(*cells) + "\n" for cells in zip(ages, *columns, strict=True))


def across(label, cells, pattern="{}"):
    return ",".join([label, *map(pattern.format, cells)]) + "\n"


@pytest.fixture
def priced(write):
    """The chance of dying within the term, and the warnings. A `#` in the text begins the words that pick a table."""

    def price(text, age=40, term=1, sex="male", **fields):
        text, mark, words = text.partition("#")
        mortality = str(write("t.csv", text).name) + mark + words
        found = quote(age=age, sex=sex, product="term", term=term, benefit=1, interest=0, mortality=mortality, **fields)
        return pytest.approx(found.net_single_premium, rel=1e-9), " ".join(found.warnings)

    return price


@pytest.mark.parametrize("header", ["age", "연령", "kor", ""])
@pytest.mark.parametrize(
    "age",
    ["{}세", "{}歳", "満{}歳", "{} лет", "{} yaş", "{} ans", "Y{}", "age_{}", "{} ปี", "{} éves", "{} y.o.", "X{}"],
)
def test_an_age_is_read_among_any_words(priced, header, age):
    assert priced(f"{header},qx\n" + lines(age + ",{}", MALE)) == (0.00228, "")


def test_the_wording_of_ages_may_change_down_the_column(priced):
    text = "возраст,qx\n40 лет,.1\n41 год,.2\n42 года,.3\n43 года,.4\n44 года,.5\n45 лет и старше,1\n"
    assert priced(text, term=6) == (1, "")


def test_weeks_and_months_of_infancy_are_no_ages(priced):
    infants = "年齢,qx\n0週,.0006\n1週,.0001\n2週,.0001\n3週,.0001\n2月,.0001\n3月,.0002\n"
    assert priced(infants + lines("{}年,{}", MALE, ages=range(6)), age=2)[0] == 0.00228


MEN, WOMEN = across("male", MALE), across("female", FEMALE)
BOTH_SEXES = {
    "ages across": across("sex", AGES) + WOMEN + MEN,
    "under a title": "Our table\n" + across("", AGES) + MEN + WOMEN + "Source: ours\n",
    "worded ages across": across("sex", AGES, "age_{}") + MEN + WOMEN,
    "a symbol with each age": across("sex", AGES, "q{}") + MEN + WOMEN,
    "two labels across": across("year,sex", AGES) + f"2020,{MEN}2020,{WOMEN}" + across("2021,male", FEMALE) + "#2020",
    "measures across": across("sex,measure", AGES)
    + across("M,lx", SURVIVORS)
    + across("M,qx", MALE)
    + across("F,qx", FEMALE),
    "a block for each sex": f"Men\n{across('age', AGES)}{across('qx', MALE)}Women\n{across('age', AGES)}"
    + across("qx", FEMALE),
    "a unit in the corner": across("qx (%)", AGES)
    + across("male", [100 * q for q in MALE], "{:.3f}")
    + across("female", [100 * q for q in FEMALE], "{:.3f}"),
    "an indicator across": across("female", AGES) + across("0", MALE) + across("1", FEMALE),
    "numbered rows across": across(",sex", AGES) + f"0,{MEN}1,{WOMEN}",
    "one label in capitals": "age,sex,qx\n"
    + lines("{},male,{}", MALE).replace("male", "MALE", 1)
    + lines("{},female,{}", FEMALE),
    "Japanese": "年齢,男,女\n" + lines("{}歳,{},{}", MALE, FEMALE),
    "each age twice running": "No,kor,sex,qx\n"
    + "".join(f"{2 * n + 1},{38 + n} év,M,{MALE[n]}\n{2 * n + 2},{38 + n} év,F,{FEMALE[n]}\n" for n in range(6)),
    "an indicator beside other codes": "age,male,rated,qx\n"
    + "".join(
        lines(f"{{}},{man},{rated},{{}}", [0.5] * 6 if rated else q)
        for man, q in enumerate((FEMALE, MALE))
        for rated in (0, 1)
    )
    + "#0",
    "tabs in cells": "age,male lx,male qx,female qx\n" + lines('{}," \t{:,} ",{},{}', SURVIVORS, MALE, FEMALE),
    "semicolons in cells": "age,note,male,female\n" + lines('{},"a;b|c",{},{}', MALE, FEMALE),
    "tabs after commas": "age,\tmale,\tfemale\n" + lines("{},\t{},\t{}", MALE, FEMALE),
} | {
    header: f"age,{header},qx\n" + lines("{}," + woman + ",{}", FEMALE) + lines("{}," + man + ",{}", MALE)
    for header, man, woman in [
        ("male", "1", "0"),
        ("female", "0", "1"),
        ("is_male", "TRUE", "FALSE"),
        ("isFemale", "0.0", "1.0"),
        ("sex_male", "yes", "no"),
        ("pria", "1", "0"),
        ("sex (1=male 2=female)", "1", "2"),
        ("gender (F=0; M=1)", "1", "0"),
        ("sex (1=female)", "0", "1"),
        ("sex|str", "M", "F"),
    ]
}


@pytest.mark.parametrize("layout", BOTH_SEXES)
def test_each_sex_gets_its_rates(priced, layout):
    assert [priced(BOTH_SEXES[layout], sex=sex) for sex in ("male", "female")] == [(0.00228, ""), (0.00137, "")]


def test_codes_under_sex_are_asked_about(priced):
    text = "age,sex,qx\n" + lines("{},0,{}", FEMALE) + lines("{},1,{}", MALE)
    with pytest.raises(InputError, match=r"#0 or #1.*write male and female"):
        priced(text)
    assert priced(text + "#1")[0] == 0.00228


def test_an_unknown_word_beside_one_sex_is_warned_of(priced):
    text = "age,sex,qx\n" + lines("{},female,{}", FEMALE) + lines("{},mael,{}", MALE)
    assert "could be either" in priced(text)[1]


def test_a_scale_may_have_its_ages_across(priced, write):
    write("scale.csv", "year,39,40,41\n2021,0.03,0.01,0.03\n2022,0.04,0.02,0.04\n")
    found, _ = priced("age,qx\n" + lines("{},{}", MALE), improvement="scale.csv", base_year=2020, start="2022-01-01")
    assert found == 0.00228 * 0.99 * 0.98


@pytest.mark.parametrize(
    "header", ["age|int,duration|int,class|str,q_x|float", "Age [x],Duration (years),Class,Rate", "x,dur,risk,q"]
)
def test_a_long_select_table(priced, header):
    rows = (
        lines(f"{{}},{year},{risk},{{}}", [times * (year + 1) * q for q in MALE])
        for risk, times in (("N", 1), ("S", 2))
        for year in range(3)
    )
    found, warnings = priced(header + "\n" + "".join(rows) + "#N", term=2)
    assert found == 1 - (1 - 0.00228) * (1 - 0.00456)
    assert "issue age" in warnings


@pytest.mark.parametrize(
    ("header", "rates"),
    [
        ("qx", [f"{q:.2f}" for q in MALE]),
        ("qx", [f"{q:.3f}" for q in MALE]),
        ("qx", [f"{q:.4f}" for q in MALE]),
        ("px", [f"{1 - q:.3f}" for q in MALE]),
        ("q per 1000", [f"{1000 * q:.0f}" for q in MALE]),
        ("qx", [f"{q:.1%}" for q in MALE]),
    ],
)
def test_exact_survivors_come_before_rounded_rates(priced, header, rates):
    found, warnings = priced(f"x,{header},lx\n" + lines("{},{},{:.2f}", rates, SURVIVORS))
    assert found == BY_SURVIVORS
    assert "lx" in warnings


def test_rounded_rates_serve_where_they_are_asked_for_or_survivors_end(priced):
    text = "x,qx,lx\n" + lines("{},{:.3f},{}", MALE, SURVIVORS)
    assert (priced(text + "#qx"), priced(text, age=43)[0]) == ((0.002, ""), 0.003)


@pytest.mark.parametrize("radix", [1000, 100_000, 10_000_000])
def test_survivors_made_from_the_rates_do_not_replace_them(priced, radix):
    survivors = [round(radix * prod(1 - q for q in MALE[:n])) for n in range(6)]
    assert priced("x,lx,qx\n" + lines("{},{},{}", survivors, MALE)) == (0.00228, "")


def test_rates_rounded_to_nothing_are_warned_of(priced):
    assert "few decimals" in priced("x,qx\n39,0.01\n40,0.00\n41,0.01\n", term=2)[1]


@pytest.mark.parametrize("scale", [1, 1e-5])
@pytest.mark.parametrize("header", ["x,Lx,Dx,Mx", "AGE,LX,DX,MX", "x,Lx,N_x,M_x", "x,Lx,Cx,M(x)"])
def test_commutation_columns_are_no_death_rates(priced, header, scale):
    falling = [scale * (2900 - 40 * n) for n in range(6)]
    assert priced(header + "\n" + lines("{},{},9,{}", SURVIVORS, falling)) == (BY_SURVIVORS, "")


def test_commutation_columns_alone_are_refused(priced):
    with pytest.raises(InputError, match="no column of q"):
        priced("x,v^x,Dx,Nx,Mx\n" + lines("{0},.2{1},.{1},9.{1},.0{1}", range(9, 3, -1)))


def test_central_rates_beside_deaths_and_population_stay_rates(priced):
    assert priced("x,Nx,Dx,Mx\n" + lines("{},1000,2,{}", MALE))[0] == 0.00228 / 1.00114


FIFTHS = range(35, 55, 5)
BANDS = [f"{age}-{age + 4}" for age in FIFTHS]
OF_FIVE_YEARS = [0.01, 0.02, 0.04, 0.08]
LEFT = [100_000, 99_000, 97_020, 93_139.2]
ABRIDGED = {
    "nqx": "age,nqx\n" + lines("{},{}", OF_FIVE_YEARS, ages=BANDS),
    "5qx at first ages": "x,5qx\n" + lines("{},{}", OF_FIVE_YEARS, ages=FIFTHS),
    "npx": "age group,npx\n" + lines("{},{}", [0.99, 0.98, 0.96, 0.92], ages=BANDS),
    "per mille": 'age,"q(x,n) per 1000"\n' + lines("{},{}", [10, 20, 40, 80], ages=BANDS),
    "widths": "x,n,qx\n" + lines("{},5,{}", OF_FIVE_YEARS, ages=FIFTHS),
    "survivors": "x,lx\n" + lines("{},{}", LEFT, ages=FIFTHS),
    "shown by survivors": "x,qx,lx\n" + lines("{},{},{}", OF_FIVE_YEARS, LEFT, ages=FIFTHS),
    "shown by central rates": "x,mx,qx\n" + lines("{},{},{}", [0.002, 0.004, 0.008, 0.017], OF_FIVE_YEARS, ages=BANDS),
    "worded bands": "연령,nqx\n" + lines("{}세,{}", OF_FIVE_YEARS, ages=[band.replace("-", "~") for band in BANDS]),
    "across": across("age", BANDS) + across("nqx", OF_FIVE_YEARS),
    "from birth": "age,nqx\n<1,.01\n1-4,.002\n"
    + "".join(f"{age}-{age + 4},.001\n" for age in range(5, 35, 5))
    + lines("{},{}", OF_FIVE_YEARS, ages=BANDS)
    + "55+,1\n",
}


@pytest.mark.parametrize("layout", ABRIDGED)
def test_an_abridged_table_keeps_each_step_s_probability(priced, layout):
    found, warnings = priced(ABRIDGED[layout], term=5)
    assert (found, priced(ABRIDGED[layout], age=44, term=2)[0]) == (0.02, 1 - (0.98 * 0.96) ** 0.2)
    assert "interpolated" in warnings


def test_an_open_band_is_not_one_year(priced):
    with pytest.raises(InputError, match="ends at 54"):
        priced(ABRIDGED["from birth"], age=57)


def test_rates_at_every_fifth_age_are_interpolated(priced):
    text = "age,qx\n" + lines("{},{}", [0.001, 0.002, 0.004, 0.008], ages=FIFTHS)
    found, warnings = priced(text, age=42)
    assert (priced(text)[0], found) == (0.002, 0.002 * 2**0.4)
    assert "interpolated" in warnings


def test_central_rates_of_bands_hold_through_them(priced):
    assert priced("age,nmx\n" + lines("{},{}", OF_FIVE_YEARS, ages=BANDS), age=43)[0] == 0.02 / 1.01


def test_bands_that_could_be_read_in_two_ways_are_asked_about(priced):
    rows = lines("{},{}", OF_FIVE_YEARS, ages=BANDS)
    with pytest.raises(InputError, match=r'"nqx".*"1qx"'):
        priced("age,qx\n" + rows)
    with pytest.raises(InputError, match=r'"nqx".*"1qx"'):
        priced("age from,to,qx\n" + rows.replace("-", ","))
    assert priced("age,1qx\n" + rows, age=43)[0] == 0.02


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("30,.1\n35,.1\n40,.1\n50,.1\n55,.1\n", "Give every age"),
        ("38,.1\n39,.1\n40,.1\n45,.1\n", "Give every age"),
        ("30-34,.1\n40-44,.1\n50-54,.1\n", "should end at 39"),
    ],
)
def test_a_missing_row_is_no_step(priced, rows, said):
    with pytest.raises(InputError, match=said):
        priced("age,nqx\n" + rows)
