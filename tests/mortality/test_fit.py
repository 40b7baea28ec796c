"""Maximum likelihood."""

from math import log

import numpy as np
import pytest
from scipy import stats

import premcalc
from premcalc import InputError, fit, quote
from premcalc.api.fit import Fitting


def recovered(found, **truth):
    return all(abs(found[name] - value) < 3.5 * found[f"{name}_se"] < abs(value) for name, value in truth.items())


def test_pareto_in_closed_form():
    (found,) = fit("pareto", sample="35..55", scale=1)
    theta = 21 / sum(log(age) for age in range(35, 56))
    assert (found["theta"], found["theta_se"]) == pytest.approx((theta, theta / 21**0.5))
    assert found["theta"] == pytest.approx(0.263334, abs=5e-7)
    assert found["aic"] == pytest.approx(2 - 2 * stats.pareto(theta).logpdf(range(35, 56)).sum())


def test_weibull_agrees_with_scipy():
    ages = stats.weibull_min(7, scale=80).rvs(500, random_state=1)
    shape, _, scale = stats.weibull_min.fit(ages, 7, floc=0, scale=80)
    (found,) = fit("weibull", sample=ages.tolist())
    assert found["n"] == pytest.approx(shape - 1, rel=1e-4)
    assert found["log_likelihood"] == pytest.approx(stats.weibull_min(shape, scale=scale).logpdf(ages).sum())


@pytest.mark.parametrize("seed", range(3))
def test_a_late_entering_and_censored_sample_recovers_gompertz(write, seed):
    random = np.random.default_rng(seed)
    entry = random.uniform(50, 85, 6000)
    death = np.log(1.1**entry + random.exponential(size=6000) * log(1.1) / 4e-5) / log(1.1)
    rows = (f"{x:.6f},{min(t, x + 12):.6f},{int(t < x + 12)}\n" for x, t in zip(entry, death, strict=True))
    assert recovered(fit("gompertz", write("lives.csv", "entry,age,died\n" + "".join(rows)))[0], B=4e-5, c=1.1)


@pytest.mark.parametrize("seed", range(3))
def test_deaths_and_exposures_recover_makeham_and_rank_it_first(write, seed):
    age = np.arange(25, 95)
    deaths = np.random.default_rng(seed).poisson(1e5 * (0.001 + 2e-5 * 1.1**age * 0.1 / log(1.1)))
    write(
        "counts.csv", "age,deaths,exposure\n" + "".join(f"{x},{d},100000\n" for x, d in zip(age, deaths, strict=True))
    )
    best, *others = fit("all", "counts.csv")
    assert best["law"] == "makeham" and recovered(best, A=0.001, B=2e-5, c=1.1)
    assert [found["aic"] for found in others] == sorted(found["aic"] for found in others)


def test_a_law_fitted_to_its_own_table_can_be_pasted():
    (found,) = fit("makeham", table="sult", ages="30..90")
    assert (found["A"], found["B"], found["c"]) == pytest.approx((0.00022, 2.7e-6, 1.124), rel=1e-5)
    assert found["c_se"] is None
    policy = {"age": 40, "term": 20, "benefit": 1, "interest": 0.05}
    assert quote(**policy, mortality=found["mortality"]).net_premium == pytest.approx(
        quote(**policy, mortality="sult").net_premium
    )


def test_fitted_beside_observed_rates(run):
    rows = run("fit gompertz --table gompertz:B=0.0003,c=1.07 --ages 40..60 --format json").json["rates"]
    assert [row["fitted"] for row in rows] == pytest.approx([row["observed"] for row in rows], rel=1e-5)


def test_a_fit_that_does_not_converge_says_so(run):
    assert "did not converge" in run("fit gompertz --sample 70,70,70", status=2).err


def test_bad_data_is_refused_by_its_row(write):
    with pytest.raises(InputError, match=r"lives\.csv:3: entry"):
        fit("gompertz", write("lives.csv", "entry,age\n50,60\n70,65\n"))


@pytest.mark.parametrize("law", ["pareto", "gompertz", "makeham", "weibull", "all"])
def test_the_searches_that_are_counted_come_to_their_total(law):
    told = []
    Fitting(law, None, "35..95", None, None, None, None, None, advance=lambda more, total: told.append(more / total))
    assert sum(told) == pytest.approx(1)


@pytest.mark.parametrize(
    ("law", "parameters"),
    [
        ("gompertz", {"B": 3e-5, "c": 1.1}),
        ("makeham", {"A": 0.002, "B": 3e-5, "c": 1.1}),
        ("weibull", {"k": 2e-12, "n": 5.5}),
    ],
)
def test_least_squares_finds_the_law_behind_its_own_rates(law, parameters):
    table = f"{law}:" + ",".join(f"{name}={value}" for name, value in parameters.items())
    (found,) = premcalc.fit(law, table=table, ages="30..90", method="least-squares")
    assert {name: found[name] for name in parameters} == pytest.approx(parameters, rel=1e-5)


def test_least_squares_has_less_error_than_maximum_likelihood():
    data = {"table": "tmi-2019", "sex": "female", "ages": "20..100"}
    squares, likelihood = (premcalc.fit("all", **data, method=m) for m in ("least-squares", "maximum-likelihood"))
    errors = {row["law"]: row["mse"] for row in likelihood}
    assert all(row["mse"] < errors[row["law"]] for row in squares)
    assert [row["mse"] for row in squares] == sorted(row["mse"] for row in squares)
