"""A lookup gives what would have been written in, or fails with its file, its keys and their values."""

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import premcalc
from premcalc import InputError

POLICY = {"age": 40, "sex": "male", "term": 10, "benefit": 100000, "interest": 0.05}
FLAGS = "--age 40 --sex male --term 10 --benefit 100000 --interest 5%"


def rate(path, **fields):
    return premcalc.quote(**POLICY | fields, premium_rate=f"lookup:{path}").policy["premium_rate"]


def bands(random, low, high):
    """Ranges that share out the whole numbers, each as its cell and its ends."""
    cuts = sorted(random.sample(range(low, high), random.randint(0, 3)))
    ends = zip([None, *cuts], [*(cut - 1 for cut in cuts), None], strict=True)
    return [(f"{a or ''}..{b or ''}" if a or b else "", a or -np.inf, b or np.inf) for a, b in ends]


@given(st.randoms(use_true_random=False), st.sampled_from(["age", "age reached"]))
def test_a_book_with_lookups_equals_the_same_book_with_the_values_written_in(tmp_path_factory, random, age):
    folder, size = tmp_path_factory.mktemp("lookups"), 60
    rows = [
        (channel, ages, sums, random.randint(100, 900) / 10)
        for channel in ("agent", "bank")
        for ages in bands(random, 25, 70)
        for sums in bands(random, 2, 9000)
    ]
    random.shuffle(rows)
    lines = (f"{channel},{ages[0]},{sums[0]},{value}" for channel, ages, sums, value in rows)
    (folder / "rates.csv").write_text("\n".join([f"Channel,{age},benefit,rate", *lines]))
    ratings = {(sex, kind): random.randint(8, 30) / 10 for sex in "MF" for kind in ("a", "b")}
    lines = (f"{sex},{kind},{value}" for (sex, kind), value in ratings.items())
    (folder / "classes.csv").write_text("\n".join(["sex,risk_class,rating", *lines]))
    choices = {"age1": range(20, 60), "age2": [None, 30, 45], "term": [1, 4, 12], "benefit": range(1, 9000)}
    choices |= {"sex1": "MF", "sex2": "F", "risk_class1": "ab", "risk_class2": "ab", "Channel": ["agent", "bank"]}
    book = {name: random.choices(values, k=size) for name, values in choices.items()}
    for name in ("sex2", "risk_class2"):
        book[name] = [cell if second else None for cell, second in zip(book[name], book["age2"], strict=True)]

    def written(row):
        ages = range(book["age1"][row], book["age1"][row] + (1 if age == "age" else book["term"][row]))
        fitting = [r for r in rows if r[0] == book["Channel"][row] and r[2][1] <= book["benefit"][row] <= r[2][2]]
        return "; ".join(str(r[3]) for reached in ages for r in fitting if r[1][1] <= reached <= r[1][2])

    plain = book | {"premium_rate": list(map(written, range(size)))}
    for n in "12":
        plain[f"rating{n}"] = [ratings.get(key) for key in zip(book[f"sex{n}"], book[f"risk_class{n}"], strict=True)]
    lookups = {"premium_rate": f"lookup:{folder / 'rates.csv'}", "rating": f"lookup:{folder / 'classes.csv'}"}
    found, expected = premcalc.price(book, interest=0.05, **lookups), premcalc.price(plain, interest=0.05)
    assert not any(found["error"])
    for name in ("net_premium", "charged_premium", "expected_profit"):
        assert found[name] == pytest.approx(expected[name], rel=1e-12)


@pytest.mark.parametrize(
    ("text", "part"),
    [
        ("Tarif 2026\n\nUsia;Jenis kelamin;Uang pertanggungan;Tarif\n30-45;L;50.000..250.000;7,5\n30-45;P;;6,1\n", ""),
        ("age\trate\n<40\t1\n40+\t7.5\nSource: our own\n", ""),
        ("min_age,max_age,rate,notes\n18,39,1,young\n40,,7.5,\n", ""),
        ("premium_rate,term (months)\n1,..119\n7.5,120..\n", ""),
        ("sex,age \\ term,5,10..15\nM,40,1,7.5\nF,40,2,3\n", ""),
        ("No,age,Rate per 100\n1,over 39,0.75\n", ""),
        ("Premi per juta\nUsia/Masa Asuransi,5,10\n40,1,7500\n", ""),
        ("age,rate\n39,1.584\n40,7.500\n", ""),
        ("age,basic,plus\n40,7.5,9\n", "#basic"),
        ("frequency,status,product,rate\nannual,single,dwiguna,7.5\nmonthly,,,8\n", ""),
    ],
)
def test_a_lookup_is_read_as_people_write_one(write, text, part):
    assert rate(f"{write('rates.csv', text)}{part}") == 7.5


def test_keys_from_dates_and_lists_that_start_in_the_second_year(write):
    dated = POLICY | {"age": None, "born": "1980-06-01", "start": "2020-07-01", "term": 4}
    fields = {
        "interest": "lookup:" + str(write("i.csv", "issue year,interest (%)\n..2019,6\n2020..,4\n")),
        "renewal_commission": "lookup:" + str(write("c.csv", "policy year,age,share\n1,,40%\n2,40,10%\n3..,,2%\n")),
    }
    policy = premcalc.quote(**dated | fields).policy
    assert (policy["interest"], policy["renewal_commission"]) == (0.04, [0.1, 0.02, 0.02])


def test_one_lookup_may_give_the_key_of_another_and_a_flag_may_change_its_value(run, write):
    write("terms.csv", "age,term\n40,25\n")
    write("rates.csv", "term,rate\n25,30\n")
    path = write(
        "p.yaml", "{age: 40, sex: m, benefit: 1000, premium_rate: 'lookup:rates.csv', term: 'lookup:terms.csv'}"
    )
    ran = run("quote --interest 5% --format csv --premium-rate", "times 110%", path)
    assert ran.column("charged_premium") == pytest.approx([33])


@pytest.mark.parametrize(
    ("text", "fields", "said"),
    [
        ("age,sex,rate\n30..39,M,1\n", {}, "rates.csv has no row for age 40, sex male"),
        ("age,rate\n30..40,1\n40..49,2\n", {}, "two rows for age 40, on lines 2 and 3"),
        ("age reached,rate\n40..45,1\n", {}, "no row for age reached 46"),
        ("age reached,rate\n40..99,1\n", {"product": "whole-life", "term": None}, "no row for age reached 100"),
        ("age,rate\n40,\n41,2\n", {}, "rates.csv:2, the row for age 40: it has no value"),
        ("age,rate\nforty,1\n", {}, 'line 2, column "age"'),
        ("Smoker,rate\nY,1\n", {}, '"Smoker" is neither a field nor a column'),
        ("premium_rate,age,premium rate\n1,40,2\n", {}, "needs its own result"),
        ("age,Monthly rate\n40,1\n", {}, "suggests something other than premium_rate"),
        ("Usia Istri,rate\n40,1\n", {"age": [30, 40]}, "sex2 male"),
        ("duration,rate\n1,1\n", {}, "the term or the policy year"),
        (",10,15\n40,1,2\n", {}, "head the corner"),
    ],
)
def test_a_policy_with_no_one_value_fails_with_the_file_and_its_keys(write, text, fields, said):
    with pytest.raises(InputError) as error:
        rate(write("rates.csv", text), **fields)
    assert said in str(error.value)


@pytest.mark.parametrize("name", ["card.csv", "card.xlsx"])
@pytest.mark.parametrize("options", ["--per 1000", "", "--per 100 --locale id --lang id"])
def test_a_card_reads_straight_back(run, write, name, options):
    varied = "--vary age=35..45:5 --vary term=5,10 --vary sex=male,female --vary frequency=1,12"
    run(f"grid {FLAGS} --initial-commission 30% {varied} {options} -o {name}")
    quote = premcalc.quote(**POLICY | {"benefit": 7000}, initial_commission=0.3, premium_rate=f"lookup:{name}")
    assert quote.summary["charged_premium"] == pytest.approx(quote.gross_premium, rel=1e-12)
    assert rate(f"{name}#net_premium") == pytest.approx(quote.net_premium / 7)


def test_a_workbook_names_each_matrix_and_is_not_read_once_one_is_changed(run, write):
    varied = "--vary age=35,40 --vary term=5,10 --vary sex=male,female --vary risk_class=smoker,standard"
    run(f"grid {FLAGS} {varied} --per 1000 -o card.xlsx")
    book = openpyxl.load_workbook("card.xlsx")
    assert book.sheetnames[:4] == ["male, smoker", "male, standard", "female, smoker", "female, standard"]
    book["male, smoker"]["C3"] = 80
    book.save("card.xlsx")
    with pytest.raises(InputError, match="has been changed"):
        rate("card.xlsx", risk_class="smoker")
    assert rate("card.xlsx#male, smoker") == 80


def test_a_lookup_is_never_overwritten(run, write):
    write("rates.csv", "age,rate\n40,90\n")
    assert "one of the inputs" in run(f"quote {FLAGS} --premium-rate lookup:rates.csv -o rates.csv", status=2).err


def test_a_merged_key_holds_for_its_rows_and_one_table_may_give_two_fields(write):
    book = openpyxl.Workbook()
    for row in [("sex", "age", "premium_rate", "policy_fee"), ("F", 39, 1, 9), (None, 40, 2, 9), ("M", 40, 7.5, 3)]:
        book.active.append(row)
    book.active.merge_cells("A2:A3")
    book.save("rates.xlsx")
    quote = premcalc.quote(**POLICY, premium_rate="lookup:rates.xlsx", policy_fee="lookup:rates.xlsx")
    assert quote.instalment == 753


def test_each_life_has_its_own_column_of_the_book(write):
    write("classes.csv", "Smoker,rating\nY,200%\nN,100%\n")
    couple = {"age1": [40], "age2": [38], "sex": "male", "term": 5, "benefit": 1000, "interest": 0.05}
    found = premcalc.price(couple | {"Smoker": "Yes", "Spouse Smoker": "No"}, rating="lookup:classes.csv")
    assert found["net_premium"] == premcalc.price(couple | {"rating1": 2})["net_premium"]
    assert (
        "neither" in premcalc.price(couple | {"Smoker": "Y", "Smoker B": "N"}, rating="lookup:classes.csv")["error"][0]
    )


@pytest.mark.parametrize(
    ("title", "header", "per"),
    [
        ("", "Rate per 1 000", 1000),
        ("", "rate_per_100", 100),
        ("", "Rate/100", 100),
        ("", "Rate per RM100", 100),
        ("", "Rate per ten thousand", 10_000),
        ("", "Premi per seratus ribu", 100_000),
        ("", "Premi per Rp 1 juta", 1_000_000),
        ("", "Annual rate (payable monthly)", 1000),
        ("Rates per 100 sum assured", "Rate", 100),
        ("Rates as per 2024 filing", "Rate", 1000),
        ("Tarif per 31 Desember 2024", "Tarif", 1000),
        ("Tarif per 1 Januari 2025 per juta", "Tarif", 1_000_000),
        ("Tarif per 01/10/2025", "premium_rate", 1000),
        ("Monthly Income Protector rates", "Rate", 1000),
        ("Monthly rates per 1000", "Rate", None),
        ("Rates per 100 or per 1000", "Rate", None),
        ("", "monthly_rate", None),
        ("", "Semi-annual rate", None),
        ("", "Rate per unit", None),
    ],
)
def test_a_rate_is_for_the_amount_and_period_that_its_header_or_title_says(write, title, header, per):
    path = write("rates.csv", f"{title}\nage,{header}\n40,4\n")
    if per:
        assert rate(path) == pytest.approx(4 * 1000 / per)
    else:
        with pytest.raises(InputError, match="something other than premium_rate"):
            rate(path)
