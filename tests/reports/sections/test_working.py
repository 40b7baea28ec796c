"""The explanation, the Markdown document and the printable page."""

import math
import re
from pathlib import Path

import policies
import pytest
from hypothesis import assume, given, reject
from hypothesis import strategies as st
from rich.cells import cell_len

import premcalc

ROOT = Path(__file__).parents[3]
ACCOUNTS = [ROOT / "examples" / name for name in ("takaful.yaml", "unit-linked.yaml")]
EXAMPLES = [path for path in sorted(ROOT.glob("examples/*.yaml")) if path.name != "book.yaml" and path not in ACCOUNTS]
MODELS = [path for path in sorted(ROOT.glob("tests/data/inputs/*.yaml")) if "transitions" in path.read_text("utf-8")]
MORTALITY = (*policies.TABLES, "sult", "sssm", "pareto:theta=3", "weibull:k=2e-12,n=5.5", "de-moivre:omega=110")


def worked(numbers):
    """The printed arithmetic, done again."""
    python = numbers.translate(str.maketrans({"×": "*", "−": "-", "^": "**", "[": "(", "]": ")"}))
    return eval(python, {"exp": math.exp, "ln": math.log})


def check_steps(quote):
    """Each step comes to its result, and a symbol that is found again has the same value each time."""
    steps, results = quote.section("working"), {}
    for step in steps:
        size = max(map(float, re.findall(r"\d[\d.]*(?:e[-+]\d+)?", step["numbers"])))
        symbol, scale = step["formula"].split(" = ")[0], quote.net_single_premium
        is_money = "V" in symbol or re.match("[αβPrNX]|outgo", symbol)
        rounding = (
            3e-8
            * max(size, scale if is_money else 0)
            * (" − " in step["numbers"] or "(−" in step["numbers"] or "(-" in step["numbers"])
        )
        if symbol.endswith("ᵐᵒᵈ"):  # a difference of premiums, times an annuity
            rounding *= 10
        elif symbol == "slope":
            rounding = 1e-6 * size
        elif divisors := [float(d) for d in re.findall(r"/ (0\.[\d]+(?:e-\d+)?)", step["numbers"])]:
            rounding /= min(divisors) or 1
        assert worked(step["numbers"]) == pytest.approx(float(step["result"]), rel=1e-6, abs=rounding), step
        assert "[" not in step["numbers"] or len(quote.section("schedule")) > 250
        first = results.setdefault(symbol, step["value"])
        assert step["value"] == pytest.approx(first, rel=1e-7, abs=1e-8 * (scale if is_money else 1)), step
        assert not re.search(r"Σ(?![ₜₖⱼ]₌)|Π(?![ₜ₀-₉])|Bᵈ|Bᵐ|ᵤ|\bZ\b|\\|[{}]", step["formula"]), step
    assert (results["P"], results.get("G", results["P"])) == (quote.net_premium, pytest.approx(quote.gross_premium))
    assert "Check" in [step["title"] for step in steps]
    return steps


METHODS = ["net", "gross", "fpt", "crvm", "illinois", "canadian", "new-jersey", "zillmer:2%", "zeroized"]


@given(
    policies.policy(policies.lives(1, 2, oldest=70), longest=25),
    st.sampled_from(METHODS),
    st.sampled_from([1, 2, 2.5, 4]),
    st.sampled_from([{}, {"reserve_interest": 0.02}, {"premium": 150}, {"lapse": 0.1, "surrender_values": 5}]),
)
def test_the_printed_steps_reach_the_reserve(policy, method, elapsed, more):
    try:
        quote = premcalc.quote(**policy | more, reserve_method=method, elapsed=elapsed)
    except premcalc.InputError:
        reject()
    assert check_steps(quote)[-1]["value"] == pytest.approx(
        quote.summary["reserve"], abs=1e-8 * quote.net_single_premium
    )


def test_a_reserve_is_worked_in_four_ways_from_the_tables_own_columns():
    quote = premcalc.quote(age=40, term=20, benefit=1000, mortality="sult", interest=0.05, elapsed=10)
    steps = [step for step in check_steps(quote) if step["formula"].startswith("₁₀V")]
    assert [step["title"] for step in steps] == ["", "", "", "Check by Fackler's recursion"]
    (row,) = (row for row in premcalc.table("sult", interest=0.05) if row["age"] == 50)
    assert float(steps[1]["numbers"].rpartition(" / ")[2]) == pytest.approx(row["Dx"], rel=1e-9)


@given(policies.policy(policies.lives(oldest=70, mortality=MORTALITY), longest=25), st.none() | policies.DEPENDENCE)
def test_the_printed_steps_can_be_worked_again(policy, dependence):
    assume(not (policy.get("refund_premiums") and (dependence or "term" not in policy)))
    assume("term" in policy or not any("pareto" in life["mortality"] for life in policy["lives"]))
    check_steps(premcalc.quote(**policy, dependence=dependence if len(policy["lives"]) == 2 else None))


@given(policies.contract(policies.policy(policies.lives(oldest=70), longest=12)))
def test_any_contract_can_be_worked_again(policy):
    try:
        quote = premcalc.quote(**policy)
    except premcalc.InputError:
        reject()
    check_steps(quote)


@pytest.mark.one_in(4)
@pytest.mark.parametrize("path", MODELS, ids=lambda path: path.stem)
def test_a_model_of_states_is_worked_and_drawn(path, tmp_path):
    product = {"product": str(path), "age": 50, "term": 20, "benefit": 1000, "interest": 0.05}
    quote = premcalc.quote(path) if "interest" in path.read_text("utf-8") else premcalc.quote(**product)
    check_steps(quote)
    slopes = [step["value"] for step in quote.section("working") if step["formula"].startswith(("slope", "d ₜV"))]
    assert slopes[:1] == pytest.approx(slopes[1:], rel=1e-6, abs=1e-6)
    assert slopes or re.search("probability|waiting", path.read_text("utf-8"))
    quote.save(tmp_path / "quote.html", "states")
    page = (tmp_path / "quote.html").read_text("utf-8")
    assert page.count("<polygon") == len(re.findall(r"-> \w+:", path.read_text("utf-8")))


def test_a_contract_of_payments_is_worked_as_by_hand():
    """Death rates of 10% and 20%, at 25% interest: v is 0.8, and 0.9 and 0.72 survive."""
    paid = [{"upon": "claim", "amount": [100, 200]}, {"at": [1, 2], "amount": 50}, {"while": "in-force", "amount": 10}]
    fields = {"age": 40, "mortality": "q:0.1;0.2", "interest": 0.25, "term": 2, "premium_pattern": [1, 0.5]}
    steps = premcalc.quote(**fields, product="none", payments=paid).section("working")
    numbers = {step["formula"].split(" = ")[0]: step["numbers"] for step in steps[:-1]}
    assert numbers["(b A)^[1]ₓ:ₙ⌉"] == "100 × 0.8 × 0.1 + 200 × 0.64 × 0.18"
    assert numbers["₁|E^[2]ₓ:₂⌉"] == "0.8 × 0.9 + 0.64 × 0.72"
    assert numbers["ä^[3]ₓ:ₙ⌉"] == "1 × 1 + 0.8 × 0.9"
    assert numbers["(π ä)ₓ:ₙ⌉"] == "1 × 1 × 1 + 0.5 × 0.8 × 0.9"
    assert numbers["P"] == "107.28 / 1.36"


COUPLE = {"ages": [54, 43], "sex": ["male", "female"], "term": 5, "benefit": 1e7, "interest": 0.025}


@pytest.mark.parametrize(
    ("fields", "formulas"),
    [
        ({"status": "joint"}, ["Aₓᵧ:ₙ⌉ = A¹ₓᵧ:ₙ⌉ + ₙEₓᵧ", "äₓᵧ:ₙ⌉ = Σₜ₌₀ⁿ⁻¹ vᵗ ₜpₓᵧ", "P = b Aₓᵧ:ₙ⌉ / äₓᵧ:ₙ⌉"]),
        ({"status": "last-survivor"}, ["ₙpₓ̅ᵧ̅ = ₙpₓ + ₙpᵧ − ₙpₓᵧ", "A¹ₓ̅ᵧ̅:ₙ⌉ = Σₜ₌₀ⁿ⁻¹ vᵗ⁺¹ ₜ|qₓ̅ᵧ̅"]),
        ({"order": 2, "claims_paid": "immediately"}, ["P = b (Āₓ¹ᵧ:ₙ⌉ + ₙEₓᵧ) / äₓᵧ:ₙ⌉"]),
        ({"order": [1, 2], "product": "term"}, ["Aₓ²ᵧ:ₙ⌉ = Σₜ₌₀ⁿ⁻¹ vᵗ⁺¹ ₜ|qₓ²ᵧ"]),
        ({"dependence": "clayton:2"}, ["ₙpₓᵧ = ((ₙpₓ)⁻ᶿ + (ₙpᵧ)⁻ᶿ − 1)⁻¹ᐟᶿ"]),
        ({"interest": "cir:r0=0.03,kappa=0.4,theta=0.05,sigma=0.1"}, ["äₓᵧ:ₙ⌉ = Σₜ₌₀ⁿ⁻¹ P(0,t) ₜpₓᵧ"]),
        ({"interest": "vasicek:r0=0.03,kappa=0.4,theta=0.05,sigma=0.01"}, ["ₙEₓᵧ = P(0,n) ₙpₓᵧ"]),
        ({"product": "reversionary-annuity"}, ["äₓ|ᵧ:ₙ⌉ = äᵧ:ₙ⌉ − äₓᵧ:ₙ⌉"]),
        ({"dependence": "frank:3,from=birth", "status": "last-survivor"}, ["ₙpₓᵧ = Sₓ₊ₙ:ᵧ₊ₙ / Sₓᵧ"]),
    ],
)
def test_the_working_is_in_the_textbooks_notation(fields, formulas):
    assert set(formulas) <= {step["formula"] for step in check_steps(premcalc.quote(**COUPLE | fields))}


def test_people_can_work_each_printed_line_and_add_up_each_table(run):
    text = run("quote --show working --lang id --elapsed 1 --reserve-method fpt", EXAMPLES[0], width=400).out
    plain = text.replace(".", "").replace(",", ".")
    sums = re.findall(r" = ([-−\d(][-−+×/^\d(). ]* [+−×/] [-−+×/^\d(). ]*) = (-?[\d.]+)$", plain, re.MULTILINE)
    assert len(sums) > 15
    assert [worked(numbers) for numbers, _ in sums] == pytest.approx([float(r) for _, r in sums], rel=1e-7, abs=1)
    tables = re.findall(r"= ([\d.]+)\n.*\n *─+\n((?: +\d.*\n)+) *─+\n +Jumlah +([\d.]+)", plain)
    assert len(tables) > 5
    for result, rows, total in tables:
        assert sum(float(row.split()[-1]) for row in rows.splitlines()) == pytest.approx(float(total), rel=1e-5)
        assert float(total) == pytest.approx(float(result), rel=1e-5)
    assert re.search(r"₁Vᵐᵒᵈ = .* = 0$", text, re.MULTILINE) and not re.search(r"\de-", text)


def test_money_follows_decimals_and_no_line_breaks_inside_a_bracket(run):
    text = run("quote --show working --decimals 3 --elapsed 3", ROOT / "examples/husband-first.yaml").out
    assert re.search(r"= 1,880,758\.\d{3}\n", text)
    assert all(line.count("(") == line.count(")") for line in text.splitlines() if line.startswith("    "))


@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_is_explained_within_the_width(run, path):
    check_steps(premcalc.quote(path))
    lines = run("quote --show working", path).out.partition("Working\n")[2].splitlines()
    assert 10 < len(lines) <= 350
    assert max(map(cell_len, lines)) <= 80


@pytest.mark.one_in(4)
@pytest.mark.parametrize("path", EXAMPLES, ids=lambda path: path.stem)
def test_every_example_makes_a_document_a_page_and_a_grid(run, path, tmp_path):
    run("quote", path, "-o", tmp_path / "working.md")
    run("quote --show all", path, "-o", tmp_path / "quote.html")
    document, page = (tmp_path / "working.md").read_text("utf-8"), (tmp_path / "quote.html").read_text("utf-8")
    assert "\\frac" in document and "| Year |" in document
    assert document.count("{") == document.count("}")
    assert page.count("<svg") == 4
    assert not re.search(r"https?:|<script|@import|src=", page)
    assert len(set(run("grid --vary interest=2%..4%:1%", path).column())) == 3


@pytest.mark.parametrize("path", ACCOUNTS, ids=lambda path: path.stem)
def test_an_accounts_step_is_worked_to_its_balance(path):
    quote = premcalc.quote(path, every="month")
    steps = quote.section("working")
    assert [worked(step["numbers"]) for step in steps] == pytest.approx([step["value"] for step in steps], rel=1e-6)
    assert steps[-1]["value"] == pytest.approx(quote.section("account")[12]["account"])


def test_users_text_is_escaped(tmp_path):
    nasty = "<img src=x>$a$|*b*"
    quote = premcalc.quote(EXAMPLES[0], name=[nasty, "B"], id=nasty, currency=nasty)
    quote.save(tmp_path / "quote.html"), quote.save(tmp_path / "quote.md")
    assert "<img" not in (tmp_path / "quote.html").read_text("utf-8")
    assert nasty not in (document := (tmp_path / "quote.md").read_text("utf-8"))
    assert r"\<img src=x\>\$a\$\|\*b\*" in document


@pytest.mark.parametrize("command", ["table tmi-2019", "fit gompertz --table sult --ages 40..90"])
@pytest.mark.parametrize(("extension", "mark"), [("png", b"\x89PNG"), ("svg", b"Probability of dying")])
def test_curves_are_drawn(run, tmp_path, command, extension, mark):
    run(command, "-o", path := tmp_path / f"curves.{extension}")
    assert mark in path.read_bytes()


def test_another_basis_and_a_known_state_have_symbols_of_their_own():
    fields = COUPLE | {"status": "last-survivor", "elapsed": 2, "reserve_method": "illinois"}
    formulas = [step["formula"] for step in check_steps(premcalc.quote(**fields, reserve_interest=0.02, alive=2))]
    assert {"vᵣ = 1 / (1 + iᵣ)", "Pʳ = b Aʳₓ̅ᵧ̅:ₙ⌉ / äʳₓ̅ᵧ̅:ₙ⌉"} <= set(formulas)
    assert formulas[-1] == "₂Vᵐᵒᵈ = ₂V′ − (β − Pʳ) äʳ₍ₓ̅ᵧ̅₎₊₂:ₙ₋₂⌉′"


@pytest.mark.parametrize("fields", [{}, {"defer": 2}, {"survivor_share": 0.5}, {"defer": 2, "survivor_share": 0.5}])
@pytest.mark.parametrize("elapsed", [3, 8])
def test_a_guaranteed_annuitys_reserve_is_worked(fields, elapsed):
    annuity = {"product": "annuity", "status": "last-survivor", "term": 12, "guarantee": 5, "elapsed": elapsed}
    quote = premcalc.quote(**COUPLE | annuity | fields)
    last = check_steps(quote)[-1]
    assert last["value"] == pytest.approx(quote.summary["reserve"]) and "′ =" not in last["formula"]


def test_a_paid_up_policys_profit_is_worked_without_a_margin():
    steps = premcalc.quote(**COUPLE, premium=0, hurdle_rate=0.1).section("working")
    assert [step["title"] for step in steps].count("NPV") == 1 and all(step["value"] is not None for step in steps)
