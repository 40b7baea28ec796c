"""Payments, lists by year and product files as users write them: where they are read from, and what is refused."""

import math
from pathlib import Path

import pytest

import premcalc

EXAMPLES = Path(__file__).parents[3] / "examples"
BASIS = "--mortality q:0.1 --interest 0%"
POLICY = f"--age 40 --term 10 --benefit 1000 {BASIS}"
CASH_BACK = "product: term\nfrequency: single\npayments:\n  - {at: 2, share: 10%}\n"
CASH_BACK_VALUE = 1000 * (1 - 0.9**10) + 100 * 0.9**2
TERM_VALUE = 1000 * (1 - 0.9**10)


def premium(run, flags):
    return run(f"quote {flags} --show summary --format json").json["summary"]["net_premium"]


@pytest.mark.parametrize(
    ("payment", "key", "message"),
    [
        ("{at: 11, share: 10%}", ".at", "the policy ends after 10 years"),
        ("{at: 2.5, share: 10%}", ".at", "not a whole number"),
        ("{at: [2, 2], share: 10%}", ".at", "repeated"),
        ("{at: [1, 2, 3], amount: [3, 4]}", ".at", "one size, or one for each"),
        ("{at: 2, upon: 1, amount: 3}", ".at", "not both"),
        ("{at: 2, amount: 3, years: 1..2}", ".years", "has no years"),
        ("{at: 2, shar: 10%}", ".shar", "Did you mean share?"),
        ("{at: 2, share: 10}", ".share", "ambiguous"),
        ("{at: 2, amount: 3, share: 1%}", "", "one size"),
        ("{amount: 3}", "", "when it is paid"),
        ("{upon: granny, amount: 3}", ".upon", 'no life "granny"'),
        ("{while: 2, amount: 3}", ".while", 'no life "2"'),
        ("{upon: 1, amount: -3}", ".amount", "0 or more"),
        ("{upon: 1, amount: 3, years: 11..20}", ".years", "lengthen the term"),
        ("{upon: 1, amount: 3, years: 5}", ".years", "5..5 or 1..5"),
        ("{while: 1, amount: 3, paid: immediately}", ".paid", "advance or arrears"),
        ("{while: 1, amount: 3, waiting: 1}", ".waiting", "needs states"),
    ],
)
@pytest.mark.parametrize("given", ["plan.yaml", "--product plan.yaml"])
def test_a_bad_payment_is_refused_with_its_file_and_line(run, write, given, payment, key, message):
    write("plan.yaml", f"product: term\npayments:\n  - {{at: 1, amount: 5}}\n  - {payment}\n")
    (line,) = run(f"quote {given} {POLICY}", status=2).err.splitlines()
    assert f"plan.yaml:4: payments[2]{key}: " in line and message in line


@pytest.mark.parametrize(
    ("field", "message"),
    [
        ("premium_pattern: 0", "0 in every year"),
        ("premium_pattern: 0 for 10; 1", "0 in every year"),
        ("premium_pattern: 2,1", "two ways"),
        ("premium_pattern: 1; -1", "out of range"),
        ("premium_pattern: 1 for 2.5; 2", "whole years"),
        ("premium_pattern: 1 for 200; 2", "limit is 200"),
        ("rating: 200% for 999999999999; 100%", "limit is 200"),
        ("refund_years: 11..20\nrefund_premiums: true", "after the policy has ended"),
        ("valuation_date: 2019-12-31\nstart: 2020-03-01", "not started"),
        ("valuation_date: 2030-03-02\nstart: 2020-03-01", "ended after 10 years"),
        ("elapsed_months: 3\nelapsed: 2", "Keep one"),
        ("defer: 2\nproduct: none\npayments: [{at: 5, share: 100%}]", "Give each payment its years"),
    ],
)
def test_a_contradiction_is_refused_with_its_file_and_line(run, write, field, message):
    write("policy.yaml", f"id: A\n{field}\n")
    (line,) = run(f"quote policy.yaml {POLICY}", status=2).err.splitlines()
    assert line.startswith(f"policy.yaml:2: {field.partition(':')[0]}") and message in line


@pytest.mark.parametrize(
    "interest",
    [
        "force:4",
        "cir:r0=5%,kappa=0.3",
        "cir:r0=-1%,kappa=0.3,theta=6%,sigma=0.1",
        "vasicek:r0=5,kappa=0.3,theta=6,sigma=2",
        "vasicek:r0=5%,kappa=0,theta=6%,sigma=2%",
        "vasicek:r0=5%,kappa=0.01,theta=6%,sigma=20%",
    ],
)
def test_a_model_of_interest_that_makes_no_sense(run, interest):
    assert run(f"quote {POLICY} --interest {interest}", status=2).err.splitlines()[-1].startswith("--interest: ")


@pytest.mark.parametrize(
    "flags", ["--reserve-method crvm", "--reserve-method zillmer:3%", "--initial-loading 1%", "--show surrender"]
)
def test_what_is_a_share_of_the_benefit_needs_one(run, flags):
    command = f"quote --age 40 --term 2 {BASIS} --product none --payments '[{{at: 2, amount: 100}}]'"
    run(command)
    assert "sum insured" in run(f"{command} {flags}", status=2).err


def test_the_limits_on_payments_and_on_a_list(run):
    def listing(count):
        return f"{POLICY} --product none --frequency single --payments '[{'{at: 1, amount: 1}, ' * count}]'"

    assert premium(run, listing(50)) == pytest.approx(50 * 0.9)
    assert "50" in run(f"quote {listing(51)}", status=2).err
    assert premium(run, f"{POLICY} --premium-pattern '1 for 199; 2'") == premium(run, POLICY)


def test_a_list_that_ends_with_for_warns_that_its_last_value_repeats(run):
    assert "repeats" in run(f"quote {POLICY} --rating '200% for 5'").err
    assert not run(f"quote {POLICY} --rating '200% for 5; 100%'").err


def test_a_product_file_gives_defaults_and_its_payments_are_added_to(run, write):
    write("cash.yaml", CASH_BACK)
    flags, annuity = f"{POLICY} --product cash.yaml", (1 - 0.9**10) / 0.1
    assert premium(run, flags) == pytest.approx(CASH_BACK_VALUE)
    assert premium(run, f"{flags} --frequency 1") == pytest.approx(CASH_BACK_VALUE / annuity)
    assert premium(run, f"{flags} --payments '[{{at: 1, amount: 10}}]'") == pytest.approx(CASH_BACK_VALUE + 9)


def test_a_product_file_that_names_no_product_pays_only_its_payments(run, write):
    write("bare.yaml", CASH_BACK.removeprefix("product: term\n"))
    assert premium(run, f"{POLICY} --product bare.yaml") == pytest.approx(81)


def test_a_product_file_cannot_extend_another(run, write):
    write("loop.yaml", "product: loop.yaml\n")
    assert "loop.yaml:1: product: " in run(f"quote {POLICY} --product loop.yaml", status=2).err


def test_a_column_of_product_files_is_read_from_the_books_folder(run, write):
    write("products/cash.yaml", CASH_BACK)
    rows = ["../products/cash.yaml,10,", "term,10,single", "../products/cash.yaml,1,", "../products/gone.yaml,10,"]
    book = write("books/book.csv", "\n".join(["product,term,frequency", *rows]))
    done = run(f"batch --age 40 --benefit 1000 {BASIS} --format csv", book, status=1)
    assert done.column() == pytest.approx([CASH_BACK_VALUE, TERM_VALUE, None, None])
    assert "cash.yaml:4: payments[1].at" in done.rows[2]["error"] and "no such file" in done.rows[3]["error"]


def test_the_same_relative_path_names_a_different_product_in_each_folder(run, write):
    for folder, share in (("a", "10%"), ("b", "20%")):
        write(f"{folder}/cash.yaml", CASH_BACK.replace("10%", share))
        write(f"{folder}/policy.yaml", "age: 40\nterm: 10\nbenefit: 1000\nproduct: cash.yaml\n")
    done = run(f"batch a/policy.yaml b/policy.yaml {BASIS} --format csv")
    assert done.column() == pytest.approx([CASH_BACK_VALUE, CASH_BACK_VALUE + 81])


def test_a_grid_varies_product_files_and_lists(run, write):
    write("cash.yaml", CASH_BACK)
    done = run(f"grid {POLICY} --vary product=cash.yaml,term")
    assert done.column("net_single_premium") == pytest.approx([CASH_BACK_VALUE, TERM_VALUE])
    found = premcalc.grid(
        age=40, term=2, benefit=1, mortality="q:0.1", interest=0, vary={"premium_pattern": [[1, 0.5], [1, 2]]}
    )
    assert found["annuity_factor"] == pytest.approx([1.45, 2.8])


def test_the_education_plan_goes_on_after_the_parents_death():
    lives = [{"age": 35, "mortality": "q:0.02"}, {"age": 3, "mortality": "q:0.001"}]
    quote = premcalc.quote(
        product=str(EXAMPLES / "products" / "education.yaml"), lives=lives, term=15, benefit=1, interest=0.05
    )
    annuity = sum((0.98 / 1.05) ** year for year in range(15))
    payouts = sum(share * (0.999 / 1.05) ** year for year, share in {3: 0.1, 9: 0.2, 12: 0.2, 15: 0.5}.items())
    assert quote.net_premium == pytest.approx((0.02 / 1.05 * annuity + payouts) / annuity)


def test_the_family_income_is_paid_from_the_death_to_the_end_of_the_term():
    lives = [{"age": 35, "mortality": "constant-force:mu=0.02"}, {"age": 33, "mortality": "constant-force:mu=0.01"}]
    quote = premcalc.quote(
        product=str(EXAMPLES / "products" / "family-income.yaml"), lives=lives, term=20, benefit=12, interest=0.05
    )
    months = [month / 12 for month in range(1, 241)]
    expected = sum(1.05**-time * (1 - math.exp(-0.02 * time)) * math.exp(-0.01 * time) for time in months)
    force = 0.03 + math.log(1.05)
    assert quote.net_single_premium == pytest.approx(expected + 3 * 0.02 * (1 - math.exp(-20 * force)) / force)
