"""Hypothesis strategies for policies that make sense, as keyword arguments of `premcalc.quote`."""

from hypothesis import strategies as st

FREQUENCIES = st.sampled_from([1, 2, 4, 12, "continuous"])
RATES = st.sampled_from([0.05, 0.0, -0.02, 0.025, 0.15])
TABLES = ("tmi-2019", "tmi-1999", "tmi-2011", "tmpi-2023")
PRODUCTS = ("endowment", "term", "whole-life", "pure-endowment", "annuity", "reversionary-annuity")
EXPENSES = {
    "initial_expense": 30,
    "initial_commission": 0.25,
    "initial_loading": 0.01,
    "renewal_expense": 4,
    "renewal_commission": 0.04,
    "renewal_loading": 0.002,
    "claim_expense": 15,
    "expense_inflation": 0.03,
}
DEPENDENCE = st.sampled_from(["frank:3.4", "frank:-2", "clayton:1.5", "gumbel:1.6", "common-shock:0.02"])


def some(**fields):
    """Any of these fields."""
    return st.fixed_dictionaries({}, optional=fields)


@st.composite
def life(draw, youngest=20, oldest=80, mortality=(*TABLES, "sult", "ilt")):
    found = {
        "age": draw(st.integers(youngest, oldest)) + draw(st.sampled_from([0, 0, 0.25, 0.6])),
        "sex": draw(st.sampled_from(["male", "female"])),
        "mortality": draw(st.sampled_from(mortality)),
    }
    if found["mortality"] in TABLES and draw(st.integers(0, 3)) == 3:
        found |= draw(some(rating=st.just(1.25), flat_extra=st.just(5), age_shift=st.sampled_from([-3, 1.5])))
    return found


def lives(fewest=1, most=3, **options):
    return st.integers(fewest, most).flatmap(lambda count: st.lists(life(**options), min_size=count, max_size=count))


@st.composite
def status(draw, count):
    kind = draw(st.sampled_from(["last-survivor", "order", "joint", "order", "at-least"])) if count > 1 else None
    if kind == "order":
        order = draw(st.permutations(range(1, count + 1)))[: draw(st.integers(1, count))]
        return {"order": [draw(st.sampled_from([life, life, "any"])) for life in order]}
    return {"status": f"at-least:{draw(st.integers(1, count))}" if kind == "at-least" else kind} if kind else {}


def _outlives_a_death(found):
    count, named = len(found["lives"]), found.get("status", "joint")
    return len(found.get("order", ())) > 1 or named == "last-survivor" or named[-1] in map(str, range(count))


@st.composite
def policy(draw, people=None, products=PRODUCTS, longest=8, expenses=True, extras=True):
    """`extras` are varying benefits, refunds, guarantees and yield curves."""
    found = {"lives": draw(lives() if people is None else people), "benefit": 1000, "interest": draw(RATES)}
    count = len(found["lives"])
    product = found["product"] = draw(st.sampled_from([p for p in products if count == 2 or "reversionary" not in p]))
    found |= {} if product == "reversionary-annuity" else draw(status(count))
    found |= draw(some(defer=st.integers(1, 3), frequency=FREQUENCIES, claims_paid=st.just("immediately")))
    if product != "whole-life" and ("annuity" not in product or draw(st.booleans())):
        # One year of a reversionary annuity in advance would be a payment at issue, while life 1 is sure to live.
        found["term"] = draw(st.integers(1 + (product == "reversionary-annuity"), longest))
    term, defer = found.get("term", 6), found.get("defer", 0)
    found |= draw(some(premium_term=st.integers(1, defer + term)))
    who = st.sampled_from(["all-alive", *range(1, count + 1)])
    if product != "reversionary-annuity":
        found |= draw(some(premiums_while=who))
    if "endowment" in product:
        found |= draw(some(maturity_while=who))
    if "annuity" in product:
        found |= draw(some(annuity_frequency=FREQUENCIES, annuity_paid=st.just("arrears")))
    if expenses and draw(st.booleans()):
        found |= draw(some(**{name: st.just(value) for name, value in EXPENSES.items()}))
    if not extras:
        return found
    if product == "annuity":
        found |= draw(some(guarantee=st.integers(1, term)))
        found |= draw(some(survivor_share=st.just(0.6))) if _outlives_a_death(found) else {}
    if "endowment" in product:
        found |= draw(some(maturity_benefit=st.just(1500)))
    varying = [{}, {}, {"benefit_growth": 0.04}, {"benefit_step": -7}, {"benefit": [500, 1200, 800][:term]}]
    found |= draw(st.sampled_from(varying))
    if ("annuity" not in product or (product == "annuity" and defer)) and draw(st.integers(0, 3)) == 3:
        found |= {"refund_premiums": True, "interest": 0.15}
    elif curve := draw(st.sampled_from([None, None, "interest", "spot_rates"])):
        del found["interest"]
        found[curve] = [0.02, 0.03, 0.045]
    return found
