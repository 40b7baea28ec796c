"""Actuarial factors and modified reserves, against closed forms and their own definitions."""

import math

import pytest

import premcalc

SULT = {"mortality": "sult", "interest": 0.05}


@pytest.mark.parametrize(("term", "defer"), [(None, 0), (12, 0), (12, 5)])
def test_every_factor_under_a_constant_force(term, defer):
    """Two lives with forces that sum to μ, whose joint status survives a year with the chance p."""
    mu, delta, years = 0.07, math.log(1.05), range(defer, defer + (term or 1500))
    p, v = math.exp(-mu), 1 / 1.05
    laws = ["constant-force:mu=0.03", "constant-force:mu=0.04"]
    found = premcalc.factors(ages=[40, 50], mortality=laws, interest=0.05, term=term, defer=defer, frequency=4)
    at_start, at_end = (v * p) ** years.start, (v * p) ** years.stop
    expected = {
        "survival": p**years.stop,
        "pure_endowment": at_end,
        "insurance": sum(v ** (t + 1) * p**t * (1 - p) for t in years),
        "insurance_continuous": mu / (mu + delta) * (at_start - at_end),
        "insurance_second_moment": sum(v ** (2 * t + 2) * p**t * (1 - p) for t in years),
        "increasing_insurance": sum((t + 1 - defer) * v ** (t + 1) * p**t * (1 - p) for t in years),
        "annuity_due": sum((v * p) ** t for t in years),
        "annuity_immediate": sum((v * p) ** (t + 1) for t in years),
        "annuity_continuous": (at_start - at_end) / (mu + delta),
        "expectation": sum(p ** (t + 1) for t in years),
        "annuity_due_m": sum((v * p) ** (t + part / 4) / 4 for t in years for part in range(4)),
    }
    expected["endowment"] = expected["insurance"] + at_end
    expected["annuity_due_woolhouse"] = expected["annuity_due"] - 3 / 8 * (at_start - at_end)
    assert {name: found[name][0] for name in expected} == pytest.approx(expected, rel=1e-10)


def test_a_table_has_its_symbols_and_names_what_it_cannot_give(run):
    done = run("factors --mortality tmi-1999 --sex male --interest 5% --term 10 --vary age=40,140", status=1)
    assert "₁₀pₓ" in done.out and "äₓ:₁₀⌉" in done.out and "age 140" in done.out
    assert "does not converge" in run("factors --age 40 --mortality pareto:theta=0.5 --interest 5%").out


@pytest.mark.parametrize("method", ["illinois", "canadian", "new-jersey"])
@pytest.mark.parametrize("contract", [{"term": 30}, {"product": "term", "term": 25}])
def test_valuation_premiums_are_worth_the_net_ones(method, contract):
    summary = premcalc.quote(age=40, benefit=1000, reserve_method=method, **contract, **SULT).summary
    annuity = premcalc.factors(age=40, term=summary["modification_years"], **SULT)["annuity_due"][0]
    assert summary["alpha"] + summary["beta"] * (annuity - 1) == pytest.approx(summary["net_premium"] * annuity)
    if method == "new-jersey" or "product" in contract:
        assert summary["alpha"] == pytest.approx(1000 * premcalc.factors(age=40, term=1, **SULT)["insurance"][0])


@pytest.mark.parametrize(
    ("name", "method"),
    [("prospective", "net"), ("fackler", "net"), ("commissioners", "crvm"), ("premium-sufficiency", "gross")],
)
def test_the_names_that_students_know(name, method):
    assert premcalc.quote(age=40, term=9, benefit=1, reserve_method=name, **SULT).policy["reserve_method"] == method
