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


CLAIM_TIMINGS = st.sampled_from(["immediately", "end-of-half-year", "end-of-quarter", "end-of-month", "start-of-month"])
INTEREST_MODELS = ["force:0.04", "vasicek:r0=0.03,kappa=0.3,theta=0.06,sigma=0.02"]
INTEREST_MODELS += ["cir:r0=0.08,kappa=0.5,theta=0.04,sigma=0.1"]
BY_YEAR = {
    "premium_pattern": st.sampled_from([[1, 0.5], [2, 0, 1], [1, 1.1, 1.2, 0]]),
    "premium_growth": st.sampled_from([0.06, -0.1]),
    "renewal_expense": st.just([9, 0, 3]),
    "renewal_commission": st.just([0.1, 0.05, 0]),
    "renewal_loading": st.just([0, 0.003]),
}


@st.composite
def payment(draw, count, years):
    """One item of `payments`, for so many lives and a policy of at least so many years."""
    kind, who = draw(st.sampled_from(["upon", "at", "while"])), ["in-force", "all-alive", *range(1, count + 1)]
    sizes = [{"amount": 70}, {"share": 0.3}] + [{"amount": [50, 20, 90]}, {"share": [0.1, 0.4]}] * (kind != "at")
    found = draw(st.sampled_from(sizes))
    if kind == "at":
        dates = draw(st.lists(st.integers(1, years), min_size=1, max_size=2, unique=True))
        return found | {"at": dates, "while": draw(st.sampled_from(who))}
    first = draw(st.integers(1, years))
    found = found | draw(some(years=st.sampled_from([f"{first}..{first + more}" for more in (0, 2)])))
    if kind == "while":
        return (
            found | {"while": draw(st.sampled_from(who))} | draw(some(frequency=FREQUENCIES, paid=st.just("arrears")))
        )
    found |= {"upon": draw(st.sampled_from(["claim", "any", *range(1, count + 1)]))}
    return found | draw(some(paid=CLAIM_TIMINGS, **{"while": st.sampled_from(who)}))


@st.composite
def contract(draw, plain):
    """One of the `plain` policies, with things that change by year, other timings, and payments of its own."""
    found = draw(plain) | draw(some(**BY_YEAR, claims_paid=CLAIM_TIMINGS))
    count, years = len(found["lives"]), found.get("defer", 0) + found.get("term", 4)
    changes = [{}, {}, {"rating": [2, 1.5, 1]}, {"flat_extra": [8, 0], "rating": 1.25}]
    changes += [{"mortality": "q:0.03;0.2;0.1", "rating": 1, "flat_extra": 0, "age_shift": 0}] * ("term" in found)
    found["lives"] = [
        life | draw(st.sampled_from(changes)) if life["mortality"] in TABLES else life for life in found["lives"]
    ]
    if found.get("refund_premiums"):
        found |= draw(some(refund_interest=st.just(0.03), refund_years=st.just(f"{min(2, years)}..{years}")))
    elif "interest" in found:
        found |= draw(some(interest=st.sampled_from(INTEREST_MODELS)))
    if "survivor_share" in found:
        found |= draw(some(reduces_on=st.integers(1, count)))
    found |= draw(some(payments=st.lists(payment(count, years), min_size=1, max_size=3)))
    if "payments" in found and found["product"] == "term" and "defer" not in found and draw(st.booleans()):
        found["product"] = "none"
    return found


@st.composite
def in_months(draw, whole):
    """One of the `whole` policies, with some of its terms longer or shorter by some months, or as a loan."""
    found, months = dict(draw(whole)), st.integers(0, 11).map(lambda count: count / 12)
    if "term" in found:
        found["term"] += draw(months) - (not found.keys() & {"payments", "premium_term", "guarantee", "refund_years"})
        found["term"] = max(found["term"], 1 / 12)
    if found["product"] != "none" and draw(st.booleans()):
        found["defer"] = found.get("defer", 0) + draw(months)
    for name in sorted(found.keys() & {"premium_term", "guarantee"}):
        found[name] -= draw(months)
    listed = found["benefit"] if isinstance(found["benefit"], list) else []
    if listed:
        found["benefit"] = listed[: int(found.get("term", 3)) + (found.get("term", 3) % 1 > 0)]
    level = not listed and not found.keys() & {"benefit_growth", "benefit_step"}
    if found["product"] == "term" and level and draw(st.integers(0, 3)):
        found["loan_rate"] = draw(st.sampled_from([0, 0.12, 0.6]))
    return found
