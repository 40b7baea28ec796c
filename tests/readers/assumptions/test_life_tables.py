"""Users' own tables in every layout, what `premcalc table` shows, and adjustments to rates."""

from math import exp, log, prod

import openpyxl
import pytest

from premcalc import InputError, quote, table

MALE, FEMALE = [0.01, 0.02, 0.05, 0.2, 1], [0.005, 0.01, 0.04, 0.1, 1]
SURVIVORS = [100_000 * prod(1 - q for q in MALE[:n]) for n in range(6)]


def lines(pattern, *columns):
    return "".join(pattern.format(60 + n, *cells) + "\n" for n, cells in enumerate(zip(*columns, strict=True)))


def rates(mortality, age=60, years=3, **fields):
    """Each year's q, from what the schedule says of the life."""
    found = quote(age=age, mortality=mortality, term=years, benefit=1, interest=0, **fields).section("schedule")
    return pytest.approx([row["claim_probability"] / row["in_force"] for row in found[:years]], rel=1e-9)


ONE_SEX = {
    "q": "age,qx\n" + lines("{},{}", MALE),
    "no header": lines("{},{}", MALE),
    "p": "x,px\n" + lines("{},{:.3f}", [1 - q for q in MALE]),
    "survivors": '"x","Ix"\n' + lines("{},{:.6e}", SURVIVORS),
    "per mille": "Age,q per 1000\n" + lines("{},{:g}", [1000 * q for q in MALE]),
    "decimal commas": "\ufeffUsia;qx\n" + lines("{};{}", MALE).replace(".", ","),
    "aligned": "Period table\n\n  Age     mx     qx\n" + lines("  {}   0.5   {}", MALE).replace("64 ", "64+"),
    "footer": "A title\n\nage,qx,lx\n" + lines("{},{},{}", MALE, SURVIVORS[:5]) + "\nSource: our own experience\n",
}
BOTH_SEXES = {
    "side by side": "usia;laki_laki;perempuan\n" + lines("{};{};{}", MALE, FEMALE),
    "in a column": "age,sex,qx\n" + lines("{},F,{}", FEMALE) + lines("{},M,{}", MALE),
    "ages for each": "Usia\u200b,qx (Pria),Usia,qx (Wanita)\n" + lines("{0},{1},{0},{2}", MALE, FEMALE),
    "header of rows": "Tafel;;;;;;\n;männlich;;;weiblich;;\n;[q(x)];;[d(x)];[q(x)];;[d(x)]\n"
    + lines("{} Jahre;{};e;{};{};e;{}", MALE, [5, 9, 11, 18, 19], FEMALE, [2, 3, 7, 9, 15]).replace(".", ","),
}


@pytest.mark.parametrize("layout", ONE_SEX)
def test_one_table_for_either_sex(write, layout):
    assert rates(write("t.csv", ONE_SEX[layout])) == MALE[:3]


@pytest.mark.parametrize("layout", BOTH_SEXES)
def test_a_table_for_each_sex(write, layout):
    path = write("t.csv", BOTH_SEXES[layout])
    assert (rates(path, sex="male"), rates(path, sex="female")) == (MALE[:3], FEMALE[:3])


def test_a_word_picks_a_year_or_a_sheet(run, write):
    write("t.txt", "Year Age qx\n" + lines("2020 {} {}", MALE) + lines("2021 {} {}", FEMALE))
    assert rates("t.txt#2021") == FEMALE[:3]
    assert "#2020 or #2021" in run("table t.txt", status=2).err
    book = openpyxl.Workbook()
    for name, column in (("Old", MALE), ("New", FEMALE)):
        sheet = book.create_sheet(name)
        for row in [("age", "qx"), *enumerate(column, 60)]:
            sheet.append(row)
    book.save("t.xlsx")
    assert rates("t.xlsx#new") == FEMALE[:3]


def test_table_says_what_it_understood(run, write):
    write("t.csv", ONE_SEX["per mille"])
    assert '"q per 1000" by "Age": death probabilities per 1,000, ages 60 to 64' in run("table t.csv", width=200).out


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("age,qx\n60,0.1\n62,0.2\n", "t.csv:3: .*from age 60 to 62"),
        ("age,qx\n60,0.1\n61,1.2\n", "t.csv:3: .*outside 0 to 1"),
        ("age,lx\n60,1000\n61,990\n62,995\n", "t.csv:4: survivors rise"),
        ("age,qx\n60,0.1\n60,0.2\n", "t.csv:3: age 60 is repeated"),
        ("age,qx\n60,0.1\n61,oops\n62,0.3\n", 't.csv:3: "oops"'),
        ("age,qx\n60,0,1\n61,0,2\n", "t.csv:2: .*more cells"),
        ("age,value\n60,0.99\n61,0.97\n", "t.csv:2: .*survival probabilities or survivors"),
        ("age,smoker,other\n60,0.1,0.05\n61,0.2,0.1\n", "several tables"),
    ],
)
def test_a_doubtful_table_is_refused_by_its_row(write, text, message):
    with pytest.raises(InputError, match=message):
        table(write("t.csv", text))


def test_a_table_that_ends_below_one_is_closed_with_a_warning(write):
    policy = {"age": 60, "mortality": write("t.csv", "age,qx\n60,0.5\n61,0.5\n"), "benefit": 1, "interest": 0}
    for_life = quote(**policy, product="annuity")
    assert (for_life.net_single_premium, len(for_life.warnings)) == (1.75, 1)
    assert not quote(**policy, term=2).warnings


@pytest.mark.parametrize(
    "text",
    [
        "x,q[x],q[x]+1,qx+2\n60,.01,.02,.03\n61,.011,.021,.031\n62,.012,.022,.032\n",
        "x,q[x],q[x-1]+1,qx\n60,.01,,.028\n61,.011,.02,.029\n62,.012,.021,.03\n63,,.022,.031\n64,,,.032\n",
        "age,1,2\n60,.01,.02\n61,.011,.021\n\nage,ultimate\n60,.028\n61,.029\n62,.03\n63,.031\n64,.032\n",
    ],
)
def test_select_blocks(write, text):
    path = write("t.csv", text)
    assert rates(path, years=4) == [0.01, 0.02, 0.03, 0.031]
    assert rates(f"ultimate:{path}", age=62, years=2) == [0.03, 0.031]


@pytest.mark.one_in(5)
@pytest.mark.parametrize("mortality", ["tmi-2019", "tmi-1999", "sult", "sssm", "de-moivre:omega=90", "soa:2360"])
@pytest.mark.parametrize("options", ["-o t.csv", "--interest 5% -o t.xlsx", "--sex female --locale id -o t.csv"])
def test_a_written_table_reads_back_to_the_same_premiums(run, write, mortality, options):
    run(f"table {mortality} {options}")
    policy = {"ages": [45, 60], "sex": "female", "status": "last-survivor", "product": "whole-life", "benefit": 1}
    found, expected = (
        quote(**policy, interest=0.04, mortality=m).net_premium for m in (options.split()[-1], mortality)
    )
    assert found == pytest.approx(expected, rel=1e-11)


def test_commutation_columns_by_their_definitions(write):
    rows, v = table(write("t.csv", ONE_SEX["q"]), interest=0.1), 1 / 1.1
    d = [v ** (60 + n) * SURVIVORS[n] for n in range(5)]
    c = [v ** (61 + n) * SURVIVORS[n] * MALE[n] for n in range(5)]
    expected = {"lx": SURVIVORS[1], "qx": 0.02, "ex": sum(SURVIVORS[2:]) / SURVIVORS[1], "force": 0.02}
    expected |= {"Dx": d[1], "Nx": sum(d[1:]), "Cx": c[1], "Mx": sum(c[1:]), "Mx_bar": sum(c[1:]) * 0.1 / log(1.1)}
    expected["Nx_bar"] = (d[1] - expected["Mx_bar"]) / log(1.1)
    assert {name: rows[1][name] for name in expected} == pytest.approx(expected, rel=1e-10)


def test_joint_commutation_columns(write):
    first = table(write("t.csv", ONE_SEX["q"]), ages=[61, 60], interest=0.1)[0]
    d = [1.1 ** -(60.5 + n) * SURVIVORS[n + 1] * SURVIVORS[n] for n in range(4)]
    assert (first["Dxy"], first["Nxy"]) == pytest.approx((d[0], sum(d)), rel=1e-10)


def test_ratings_shifts_and_extras(write):
    path = write("t.csv", ONE_SEX["q"])
    assert rates(path, rating="150%", flat_extra=2) == [0.017, 0.032, 0.077]
    assert rates(path, age=58, age_shift=3) == MALE[1:4]
    assert rates(path, age=62, years=2, rating="600%") == [0.3, 1]
    assert rates(path, age=63, years=2, rating="50%") == [0.1, 1]
    assert rates("constant-force:mu=0.1", years=1, rating=2) == [2 * (1 - exp(-0.1))]


def test_improvement_runs_along_the_cohort(write):
    path, dates = write("t.csv", ONE_SEX["q"]), {"base_year": 2020, "start": "2022-06-01"}
    assert rates(path, improvement="10%", **dates) == [0.01 * 0.9**2, 0.02 * 0.9**3, 0.05 * 0.9**4]
    write("ages.csv", "age,improvement\n60,1%\n61,2%\n")
    assert rates(path, improvement="ages.csv", **dates) == [0.01 * 0.99**2, 0.02 * 0.98**3, 0.05 * 0.98**4]
    write("years.csv", "age,2021,2022,2023\n60,.01,.02,.03\n61,.04,.05,.06\n")
    cohort = [0.01 * 0.99 * 0.98, 0.02 * 0.96 * 0.95 * 0.94, 0.05 * 0.96 * 0.95 * 0.94**2]
    assert rates(path, improvement="years.csv", **dates) == cohort


def test_spot_rates_from_a_file(write):
    write("curve.csv", "year,rate (%)\n1,2\n2,3\n3,3.5\n")
    found = quote(age=40, sex="male", term=5, benefit=1, spot_rates="curve.csv").section("schedule")
    assert [row["discount"] for row in found[2:]] == pytest.approx([1.03**-2, 1.035**-3, 1.035**-4, 1.035**-5])


def test_the_block_below_a_select_block_gives_its_rates_not_its_first_column(write):
    select = "x,q[x],q[x]+1\n60,0.01,0.02\n61,0.011,0.021\n\nUltimate\n"
    assert rates(write("t.csv", select + "x,mx,qx\n60,.5,.025\n61,.5,.027\n62,.5,.03\n63,2,1\n"), 60) == [
        0.01,
        0.02,
        0.03,
    ]
    with pytest.raises(InputError, match="one set of ultimate rates"):
        rates(write("u.csv", select + "x,qx 1990,qx 2000\n60,.5,.025\n61,.5,.027\n62,.5,.03\n63,1,1\n"), 60)
