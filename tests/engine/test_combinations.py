"""Every field at once. A policy is refused by name, or has the same finite figures by every road."""

import csv
import json
import math
import re
from pathlib import Path

import openpyxl
import polars as pl
import policies
import pytest
from hypothesis import event, given
from hypothesis import strategies as st

import premcalc
from premcalc import InputError
from premcalc.api.quote import SECTIONS
from premcalc.book.fields import FIELDS

MORTALITY = (*policies.TABLES, "sult", "sssm", "ilt", "soa:2360", "gompertz:B=0.0003,c=1.07", "de-moivre:omega=101.5")
MORTALITY += ("weibull:k=2e-12,n=5.5", "pareto:theta=30", "constant-force:mu=0.4", "ultimate:sssm")
ACCOUNT = dict.fromkeys(
    ["defer", "refund_premiums", "annuity_frequency", "annuity_paid", "guarantee", "survivor_share"]
)
ACCOUNT |= {"product": "account", "premium": 400, "allocation": "60%; 95%", "account_fee": 6, "fund_return": 0.06}
MORE = [
    {"id": "A-1", "currency": "EUR", "name": "Ani", "notes": "seen", "count": 3},
    {"term": "to 105"},
    {"born1": "1950-02-28", "start": "2020-10-01", "age_basis": "exact"},
    {"improvement": 0.015, "base_year": 2015, "start": "2020-10-01"},
    *({"fractional": rule} for rule in ("udd", "constant-force", "balducci")),
    *({"dependence": model} for model in ("frank:4", "clayton:1", "gumbel:1.5", "common-shock:0.01")),
    *({"reserve_method": method} for method in ("gross", "fpt", "crvm", "zillmer:2%", "illinois", "canadian")),
    {"surrender_method": "reserve", "surrender_charge": [0.2, 0.1]},
    {"premium": 120},
    {"premium": 120, "benefit": None},
    {"elapsed": 1},
    {"elapsed": 2, "alive": "1"},
    {"rating": 3, "flat_extra": 10, "age_shift": 2},
    {"mortality": "pareto"},
    {"frequency": "single"},
    {"guarantee": 2},
    {"survivor_share": 0.5},
    {"refund_premiums": True},
    {"maturity_benefit": 0},
    {"elapsed": 0.7},
    {"elapsed_months": 14},
    {"start": "2020-10-01", "valuation_date": "2021-12-31"},
    {"premium_pattern": "1 for 2; 0.5"},
    {"rating": "200% for 2; 100%", "flat_extra": "5; 0"},
    {"renewal_expense": [9, 0, 3], "renewal_commission": "10% for 2; 0%", "renewal_loading": [0, 0.003]},
    {"refund_premiums": True, "refund_interest": 0.02, "refund_years": "1..3"},
    {"survivor_share": 0.5, "reduces_on": 1},
    {"mortality": "q:0.03;0.2"},
    *({"claims_paid": timing} for timing in ("end-of-quarter", "start-of-month")),
    *({"interest": model, "spot_rates": None} for model in policies.INTEREST_MODELS),
    {"payments": "[{at: 1, share: 10%}, {upon: any, amount: 50, paid: immediately}]"},
    {"product": "none", "payments": "[{upon: claim, share: 100%}, {while: 1, amount: 12, frequency: 4}]"},
    {"married_force": 0.9, "widowed_force": 1.4},
    {"dependence": "frank:3,from=birth"},
    {"lapse": "10%; 5%", "surrender_values": [0, 30], "maintenance_expense": 4, "expense_inflation": 0.01},
    *({"lapse": 0.06, "surrender_method": method} for method in ("minimum", "reserve")),
    {"hurdle_rate": 0.1, "reserve_interest": 0.02, "experience_age_shift": -1, "reserve_method": "zeroized"},
    {"hurdle_rate": 0.1, "target_margin": 0.05, "reserve_values": [0, 20], "experience_initial_expense": 9},
    {"lapse": 0.08, "surrender_method": "reserve", "lapse_while": "all-alive"},
    {"premium": 0},
    {"premium_rate": "40; 55", "policy_fee": 6, "premium_growth": 0.02},
    {"premium_rate": 90, "modal_factor": 0.27, "frequency": 4, "premium_rounding": 0.5, "risk_class": "smoker"},
    {"premium_rounding": 0.25},
    {"bonus": [0.02, 0.01], "bonus_on_bonus": 0.03, "bonus_vests": "start"},
    {"bonus": 0.02, "elapsed": 1.5, "vested_bonus": 70, "reserve_bonus": 0.01, "experience_bonus": "times 50%"},
    *({"reserve_floor": floor, "elapsed": 0.6, "hurdle_rate": 0.1} for floor in (0, "surrender")),
    {"lapse": 0.07, "surrender_values": "0%; 10%; 25%"},
    {"term": "31 months", "premium_term": None},
    {"term": None, "start": "2020-10-01", "end": "2024-02-11"},
    {"defer": "7 months"},
    {"premium_term": 1.25},
    {"guarantee": "14 months"},
    {"product": "term", "loan_rate": 0.12, "benefit": 1000, "benefit_growth": None, "benefit_step": None},
    {"elapsed": 1.5, "basis_from": "valuation", "interest": None, "spot_rates": [0.02, 0.04, 0.05]},
    {"elapsed": 1, "reserve_rating": "times 110%", "reserve_interest": "minus 1%", "experience_lapse": "times 2"},
    {"reserve_lapse": 0.03, "experience_lapse": 0.1, "surrender_values": 10},
    {
        **dict.fromkeys(["product", "status", "order", "premiums_while", "maturity_while", "defer"]),
        "states": "well,ill,dead",
        "transitions": "{well -> ill: 0.05, ill -> well: {probability: 0.2}, well -> dead: mortality, ill -> dead: 1}",
        "payments": "[{upon: dead, share: 1}, {while: ill, amount: 60, frequency: 4, waiting: 0.5}]",
    },
    {"reserve_method": "zillmer:2%,years=2", "elapsed": 1},
    {"bonus": 0.02, "terminal_bonus": 0.1},
    *(ACCOUNT | more for more in ({}, {"account_step": "year", "death_pays": "both", "withdrawals": "0; 20"})),
    ACCOUNT | {"corridor": 1.5, "cover_charge": 1.2, "fund_charge": 0.01, "elapsed": 1, "account_value": 300},
    ACCOUNT | {"premium": None, "target_account": 900},
]


OTHER_BASES = [name for name, field in FIELDS.items() if field.varies]


@st.composite
def any_policy(draw):
    """Flat, as the columns of a sheet are."""
    found = draw(policies.policy(policies.lives(1, 3, youngest=20, oldest=99, mortality=MORTALITY), longest=30))
    for more in draw(st.lists(st.sampled_from(MORE), max_size=3)):
        found |= more
    if other := draw(st.none() | st.sampled_from(OTHER_BASES)):
        context, value = EFFECTS[FIELDS[other].varies]
        is_drawn = FIELDS[other].varies in ("transitions", "improvement", "base_year", "spot_rates")
        found |= (context if is_drawn else {}) | {other: value, "hurdle_rate": 0.1}
    lives = found.pop("lives")
    found |= {
        f"{name}{n}": value
        for n, life in enumerate(lives, 1)
        for name, value in life.items()
        if name not in found and not (name == "age" and "born1" in found and n == 1)
    }
    return {name: value for name, value in found.items() if value is not None}


def test_every_field_can_be_drawn():
    usual = Path(policies.__file__).read_text("utf-8")
    drawn = {name.rstrip("123") for more in MORE for name in more} | {*OTHER_BASES, *re.findall(r'"(\w+)"', usual)}
    assert set(FIELDS) <= drawn


def text(value):
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value)


def flags(policy):
    """Those that are the same for every life; the others stay in the file."""
    own = {name: value for name, value in policy.items() if name in FIELDS and name != "refund_premiums"}
    return [f"{FIELDS[name].flag}={text(value)}" for name, value in own.items()]


def later_fields(policy):
    """A sheet's column of such a name only passes through if it does not fit, unless it is named as that field."""
    return [name for name in policy if FIELDS[name.rstrip("123")].version > 1]


def named(error):
    return all(problem.field.rstrip("0123456789") in FIELDS for problem in error.problems)


@given(any_policy())
def test_every_road_gives_the_same_figures(run, tmp_path_factory, policy):
    folder = tmp_path_factory.mktemp("roads")
    (folder / "p.json").write_text(json.dumps(policy))
    with (folder / "p.csv").open("w", newline="") as file:
        csv.writer(file).writerows([policy, map(text, policy.values())])
    try:
        quote = premcalc.quote(**policy)
    except InputError as error:
        event("refused")
        assert named(error)
        assert run("quote", folder / "p.json", status=2).err
        strict = [f"--column={name}={name}" for name in later_fields(policy)]
        assert run("batch", folder / "p.csv", *strict, status=None).status in (1, 2)
        return
    figures = {name: value for name, value in quote.summary.items() if name in ("reserve", *quote.__annotations__)}
    if policy.get("product") == "account":  # it has a premium that is paid, and none that is calculated
        figures = {name: value for name, value in figures.items() if value is not None}
        assert quote.instalment >= 0
    else:
        assert quote.gross_premium >= quote.net_premium > 0
    assert all(math.isfinite(value) for value in figures.values())
    (folder / "resolved.json").write_text(json.dumps(quote.policy))
    run("batch", folder / "p.json", "-o", folder / "out.parquet")
    run("batch", folder / "p.csv", "-o", folder / "out.xlsx")
    heads, cells = openpyxl.load_workbook(folder / "out.xlsx")["Premiums"].values
    roads = [
        run("quote --format json", folder / "p.json", *flags(policy)).json["summary"],
        run("quote --format csv", folder / "resolved.json").rows[0],
        run("batch --format json", folder / "p.csv").json[0],
        run(f"grid --vary claim_expense=1,{policy.get('claim_expense', 0)}.00", folder / "p.json", status=None).rows[1],
        pl.read_parquet(folder / "out.parquet").row(0, named=True),
        dict(zip(heads, cells, strict=True)),
        {name: column[0] for name, column in premcalc.price({k: [v] for k, v in policy.items()}).items()},
    ]
    for road in roads:
        found = {name: float(str(road[name]).split(";")[0]) for name in figures}
        assert found == pytest.approx(figures, rel=1e-11, abs=1e-9)


@given(any_policy())
def test_every_section_and_document_is_whole_or_refused_by_name(tmp_path_factory, policy):
    folder = tmp_path_factory.mktemp("documents")
    try:
        quote = premcalc.quote(**policy)
    except InputError:
        return event("refused")
    for section in SECTIONS:
        try:
            rows = quote.section(section)
        except InputError as error:
            assert named(error)
            continue
        optional = ("fair_interest", "extended_term_years", "extended_endowment", "claim_probability", "_premium")
        optional += ("_share", "profit_margin") * (policy.get("premium") == 0)
        optional += ("paid_up_benefit",) * ("bonus" in policy) + ("maturity_return",)
        optional += ("irr", "payback_year", "asset_share", *(["surrender_value"] if section == "illustration" else []))
        if section == "summary" and policy.get("product") == "account":
            optional += ("annuity_factor", "account_lasts", "account_at_maturity", "expected_profit")
        assert rows and not [key for row in rows for key in row if row[key] is None and not key.endswith(optional)]
    for name in ("quote.txt", "quote.md"):
        quote.save(folder / name, "all")
        assert not re.search(r"\b(nan|inf|None)\b", (folder / name).read_text("utf-8"))
    if policy.get("product") != "account" and len(quote.section("schedule")) < 25:
        quote.save(folder / "quote.xlsx")
        book = openpyxl.load_workbook(folder / "quote.xlsx", data_only=True)
        values = next(cells for cells in book["Schedule"].columns if cells[1].value == "Value of premium")[2:]
        paid = sum(row["premium_value"] for row in quote.section("schedule"))
        assert sum(cell.value for cell in values) == pytest.approx(paid, rel=1e-9)


@given(any_policy(), st.randoms(use_true_random=False))
def test_each_row_of_a_book_equals_its_own_quote(policy, random):
    """Rows that share a shape are priced together, by whichever shortcuts their numbers allow."""
    size = random.choice([3, 400])
    book = {name: [value] * size for name, value in policy.items()}
    steps = {"age1": [0, -1, -2.5], "term": [0, 1, 7], "defer": [0, 1], "premium_term": [0, -1], "elapsed": [0, 1, -1]}
    steps |= {"interest": random.choice([[0, 0.01], [n / 9000 for n in range(300)]]), "benefit": [0, 500]}
    steps |= {"benefit_growth": [0, -0.04], "guarantee": [0, -1], "survivor_share": [0, 0.4], "premium": [0, 30]}
    steps |= {"renewal_expense": [0, -4], "expense_inflation": [0, -0.03], "maturity_benefit": [0, 100]}
    for name in steps.keys() & book.keys():
        if not isinstance(policy[name], list | str):
            book[name] = [policy[name] + random.choice(steps[name]) for _ in range(size)]
    try:
        priced = premcalc.price(book, column=[f"{name}={name}" for name in later_fields(policy)])
    except InputError as error:
        return event(f"refused: {named(error)}")
    for row in range(3):
        try:
            summary = premcalc.quote(**{name: column[row] for name, column in book.items()}).summary
        except InputError:
            assert priced["error"][row]
            continue
        expected = {name: summary[name] for name in priced if summary.get(name) is not None}
        assert {name: priced[name][row] for name in expected} == pytest.approx(expected, rel=1e-10, abs=1e-9)


COUPLE = {"ages": [60.5, 55], "sex": "male", "status": "last-survivor", "term": 10, "benefit": 1000, "interest": 0.05}
DATED = {"ages": None, "born": ["1960-01-10", "1965-01-10"], "start": "2020-10-01"}
IMPROVED = {"improvement": 0.01, "base_year": 2015, "start": "2020-10-01"}
CHAIN = {
    "status": None,
    "states": ["well", "ill", "dead"],
    "transitions": {"well -> ill": 0.1, "ill -> well": 0.3, "ill -> dead": 0.2},
    "payments": [{"upon": "dead", "share": 1}],
}
EFFECTS = {
    **{name: ({}, value) for name, value in policies.EXPENSES.items()},
    "expense_inflation": ({"renewal_expense": 5}, 0.03),
    "age": ({"ages": None, "age": [60, 55]}, [61, 55]),
    "born": (DATED, ["1950-01-10", "1965-01-10"]),
    "start": (DATED, "2024-01-01"),
    "end": ({"term": None, "start": "2020-10-01", "end": "2030-10-01"}, "2030-10-02"),
    "loan_rate": ({"product": "term", "loan_rate": 0}, 0.1),
    "premium_growth": ({}, 0.05),
    "premium_rate": ({"premium_rate": 80}, 90),
    "policy_fee": ({"premium_rate": 80}, 5),
    "modal_factor": ({"premium_rate": 80, "frequency": 12}, 0.09),
    "premium_rounding": ({"premium_rate": 83}, 10),
    "reserve_floor": ({"elapsed": 1, "reserve_method": "gross", "premium": 900}, 0),
    "age_basis": (DATED, "last"),
    "improvement": (IMPROVED, 0.02),
    "base_year": (IMPROVED, 2000),
    "order": ({"status": None}, [2]),
    "spot_rates": ({"interest": None, "spot_rates": [0.05]}, [0.05, 0.06]),
    "surrender_charge": ({"surrender_method": "reserve"}, 0.1),
    "alive": ({"elapsed": 3}, "2"),
    "annuity_frequency": ({"product": "annuity"}, 4),
    "annuity_paid": ({"product": "annuity"}, "arrears"),
    "guarantee": ({"product": "annuity"}, 5),
    "survivor_share": ({"product": "annuity"}, 0.5),
    "reduces_on": ({"product": "annuity", "survivor_share": 0.5}, 1),
    "refund_interest": ({"refund_premiums": True}, 0.03),
    "refund_years": ({"refund_premiums": True}, "2..5"),
    "valuation_date": ({"start": "2020-10-01", "valuation_date": "2022-12-30"}, "2022-12-31"),
    "elapsed_months": ({"elapsed_months": 14}, 15),
    "premium_pattern": ({}, "1 for 3; 0.5"),
    "payments": ({}, [{"at": 5, "share": 0.1}]),
    "married_force": ({}, 0.9),
    "maintenance_expense": ({}, 4),
    "lapse": ({"surrender_values": 0}, 0.1),
    "surrender_values": ({"lapse": 0.1, "surrender_values": 0}, 9),
    "reserve_values": ({"elapsed": 2}, [0, 5]),
    "lapse_while": ({"lapse": 0.1, "surrender_values": 0}, "all-alive"),
    "basis_from": ({"interest": None, "spot_rates": [0.03, 0.06], "elapsed": 2}, "valuation"),
    "hurdle_rate": ({}, 0.1),
    "target_margin": ({"hurdle_rate": 0.1}, 0.05),
    "widowed_force": ({}, 1.5),
    **dict.fromkeys(["bonus", "terminal_bonus"], ({}, 0.02)),
    "bonus_on_bonus": ({"bonus": 0.03}, 0),
    "bonus_vests": ({"bonus": 0.03}, "start"),
    "vested_bonus": ({"bonus": 0.03, "elapsed": 2}, 5),
    "target_account": ({"product": "account"}, 2000),
    **{
        name: ({"product": "account", "premium": 90, "elapsed": 1}, value)
        for name, value in {
            "account_step": "year", "allocation": 0.9, "account_fee": 5, "cover_charge": 2, "fund_return": 0.07,
            "fund_charge": 0.01, "death_pays": "both", "corridor": 3, "withdrawals": 9, "account_value": 50,
        }.items()
    },
    "states": (CHAIN, ["ill", "well", "dead"]),
    "transitions": (CHAIN, CHAIN["transitions"] | {"well -> ill": 0.2}),
    **{
        name: ({}, value)
        for name, value in {
            "sex": "female", "mortality": "sult", "rating": 2, "age_shift": 1, "flat_extra": 1, "product": "term",
            "status": "joint", "term": 11, "defer": 1, "benefit": 2, "benefit_growth": 0.01, "benefit_step": 1,
            "maturity_benefit": 5, "maturity_while": 1, "claims_paid": "immediately", "premium": 50,
            "premium_term": 5, "frequency": 2, "premiums_while": 2, "refund_premiums": True, "interest": 0.04,
            "fractional": "balducci", "dependence": "frank:2", "reserve_method": "fpt",
            "surrender_method": "reserve", "elapsed": 2,
        }.items()
    },
}  # fmt: skip


@pytest.mark.parametrize("field", sorted(set(FIELDS) - {"id", "name", "currency", "notes", "count", "risk_class"}))
def test_no_field_is_ignored(field):
    def results(policy):
        quote = premcalc.quote(**policy)
        sections = ["reserves", "surrender"] if field.endswith(("method", "surrender_charge")) else []
        return [{k: v for k, v in quote.summary.items() if k != "mortality"}, *map(quote.section, sections)]

    context, value = EFFECTS[FIELDS[field].varies or field]
    if FIELDS[field].varies:
        context = context | {"hurdle_rate": 0.1, "reserve_method": "gross", "elapsed": 0}
    assert results(COUPLE | context | {field: value}) != results(COUPLE | context)
