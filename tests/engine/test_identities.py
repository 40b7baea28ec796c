"""Identities that hold for any lives, tables and timings."""

from itertools import permutations
from math import log

import policies
import pytest
from hypothesis import given
from hypothesis import strategies as st

import premcalc

LAWS = (
    "sssm",
    "gompertz:B=0.0003,c=1.07",
    "weibull:k=2e-12,n=5.5",
    "de-moivre:omega=105.5",
    "constant-force:mu=0.3",
)
ANY = (*policies.TABLES, "sult", *LAWS)
BASIS = st.fixed_dictionaries(
    {"interest": policies.RATES}, optional={"fractional": st.sampled_from(["udd", "constant-force", "balducci"])}
)
COVER = st.one_of(
    st.fixed_dictionaries({"product": st.just("term"), "term": st.integers(1, 70)}),
    st.fixed_dictionaries({"product": st.just("whole-life")}),
).flatmap(lambda cover: policies.some(claims_paid=st.just("immediately"), defer=st.just(2)).map(cover.__or__))


def value(**fields):
    return premcalc.quote(benefit=1, **fields).net_single_premium


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-14)


@given(st.data(), policies.lives(1, 6, mortality=ANY), BASIS, st.booleans(), st.sampled_from([None, 1, 15, 60]))
def test_insurance_is_one_less_the_discount_on_the_annuity(data, lives, basis, flowing, term):
    timing = {"claims_paid": "immediately", "frequency": "continuous"} if flowing else {}
    found = premcalc.quote(
        lives=lives,
        status=f"at-least:{data.draw(st.integers(1, len(lives)))}",
        product="endowment" if term else "whole-life",
        term=term,
        benefit=1,
        **basis | timing,
    )
    rate = basis["interest"]
    discount = log(1 + rate) if flowing else rate / (1 + rate)
    assert found.net_single_premium == pytest.approx(1 - discount * found.annuity_factor, rel=1e-9)


@given(policies.lives(2, 2, mortality=ANY), BASIS, COVER)
def test_joint_and_last_survivor_add_up_to_the_single_lives(lives, basis, cover):
    together = sum(value(lives=lives, status=status, **basis, **cover) for status in ("joint", "last-survivor"))
    assert together == close(sum(value(lives=[life], **basis, **cover) for life in lives))


@given(policies.lives(2, 3, mortality=(*policies.TABLES, "sult", *LAWS[:3])), policies.RATES, COVER)
def test_all_orders_of_death_add_up_to_the_last_survivor(lives, interest, cover):
    policy = {"lives": lives, "interest": interest, **cover}
    orders = permutations(range(1, len(lives) + 1))
    assert sum(value(order=order, **policy) for order in orders) == close(value(status="last-survivor", **policy))


@given(policies.policy(policies.lives(2, 4, mortality=ANY), policies.PRODUCTS[:5], extras=False), st.data())
def test_swapping_lives_changes_nothing(policy, data):
    old = data.draw(st.permutations(range(1, len(policy["lives"]) + 1)))
    new = {number: old.index(number) + 1 for number in old}
    swapped = policy | {"lives": [policy["lives"][number - 1] for number in old]}
    swapped |= {"order": [new.get(word, word) for word in policy["order"]]} if "order" in policy else {}
    swapped |= {field: new.get(policy[field], policy[field]) for field in policy if field.endswith("_while")}
    assert premcalc.quote(**swapped).gross_premium == close(premcalc.quote(**policy).gross_premium)


COUPLES = policies.lives(2, 2, youngest=45)


@given(COUPLES, policies.RATES, COVER, st.sampled_from(["frank:0", "clayton:0", "gumbel:1", "common-shock:0"]))
def test_dependence_at_independence_changes_nothing(lives, interest, cover, dependence):
    policy = {"lives": lives, "interest": interest, "order": [2, 1], **cover}
    assert value(dependence=dependence, **policy) == close(value(**policy))


@pytest.mark.parametrize("dependence", ["frank:1e-7", "clayton:1e-8", "gumbel:1.00000001"])
def test_a_copula_near_independence_changes_almost_nothing(dependence):
    policy = {"ages": [70, 65.5], "sex": "male", "interest": 0.05, "order": [2, 1], "product": "whole-life"}
    assert value(dependence=dependence, **policy) == pytest.approx(value(**policy), rel=1e-6)


@given(COUPLES, policies.RATES, COVER, policies.DEPENDENCE)
def test_dependent_orders_add_up_and_a_copula_leaves_each_life_alone(lives, interest, cover, dependence):
    def dependent(**status):
        return value(lives=lives, interest=interest, dependence=dependence, **cover, **status)

    first = dependent(order=[1])
    assert first + dependent(order=[2]) == pytest.approx(dependent(status="joint"), rel=1e-9)
    if "shock" not in dependence:
        own = value(lives=lives[:1], interest=interest, **cover)
        assert first + dependent(order=[2, 1]) == pytest.approx(own, rel=1e-9)


@pytest.mark.parametrize(("dependence", "tau"), [("clayton:2", 0.5), ("gumbel:2", 0.5), ("frank:5.736283", 0.5)])
def test_kendalls_tau_and_the_change_against_independence(dependence, tau):
    """Frank's θ for τ = 0.5 solves the Debye relation, by a separate root search."""
    policy = {"ages": [60, 58], "mortality": "sult", "status": "last-survivor", "product": "term", "term": 20}
    alone = premcalc.quote(**policy, benefit=1, interest=0.05).gross_premium
    found = premcalc.quote(**policy, benefit=1, interest=0.05, dependence=dependence).summary
    assert found["kendall_tau"] == pytest.approx(tau, abs=1e-6)
    assert found["dependence_change"] == close(found["gross_premium"] / alone - 1)
    assert found["dependence_change"] > 0


@given(policies.policy(policies.lives(1, 3, oldest=70), extras=False))
def test_the_schedule_adds_up_to_the_summary(policy):
    quote = premcalc.quote(**policy)
    totals = {name: sum(row[name] for row in quote.section("schedule")) for name in quote.section("schedule")[0]}
    assert totals["benefit_value"] == close(quote.net_single_premium)
    assert totals["premium_value"] == close(quote.gross_premium * quote.annuity_factor)
    assert totals["premium_value"] == close(totals["benefit_value"] + totals["expense_value"])
    assert totals["claim_probability"] == close(quote.claim_probability)
    assert sum(share for name, share in quote.summary.items() if name.endswith("_share")) == close(1)


def test_compare_gives_each_status_its_own_quote():
    policy = {"sex": "male", "term": 10, "benefit": 1000, "interest": 0.05}
    rows = {row["status"]: row["net_premium"] for row in premcalc.quote(ages=[60, 50], **policy).section("compare")}
    assert rows.pop("separate") == close(sum(premcalc.quote(age=age, **policy).net_premium for age in (60, 50)))
    assert list(rows) == ["joint", "last-survivor", "order:1", "order:2", "order:1,2", "order:2,1"]
    assert rows == {
        status: close(premcalc.quote(ages=[60, 50], status=status, **policy).net_premium) for status in rows
    }


@pytest.mark.parametrize("dependence", ["frank:3", "clayton:1", "gumbel:1.5"])
def test_the_last_survivor_is_certain_to_die_whatever_the_copula_and_the_state(dependence):
    couple = {"ages": [108, 100], "sex": "male", "status": "last-survivor", "dependence": dependence}
    found = premcalc.quote(**couple, product="whole-life", premium_term=1, benefit=1, interest=0)
    reserves = [row["reserve"] for row in found.section("reserves") if row["year"]]
    assert reserves == pytest.approx([1] * len(reserves), rel=1e-6)
