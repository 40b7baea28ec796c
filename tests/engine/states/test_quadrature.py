"""Quadrature where survival is steep or jumps, against closed forms and identities."""

import numpy as np
import pytest

import premcalc
from premcalc.engine.states.quadrature import NODES, Mesh
from premcalc.mortality.dependence import Clayton, Frank, Gumbel


def couple(mortality, *ages):
    return [{"age": age, "sex": "male", "mortality": mortality} for age in ages]


def test_each_cohort_halves_only_its_own_pieces():
    hard = np.arange(40) + 0.3

    def inexact(mesh):
        return (mesh.low < hard) & (hard < mesh.high) & (mesh.widths > 1e-3)

    edges = np.arange(41.0)[:, None]
    mesh = Mesh.between(edges, []).refined(inexact)
    assert len(mesh.low) < 40 + 25
    at_edges, at_nodes = mesh.integral(2 * mesh.points[NODES] * mesh.weights)
    assert at_edges == pytest.approx(np.tile(edges**2, 40), rel=1e-13)
    counted = mesh.cell < mesh.cells
    assert at_nodes[:, counted] == pytest.approx(mesh.points[NODES][:, counted] ** 2, rel=1e-12)


@pytest.mark.parametrize("fractional", ["constant-force", "balducci"])
@pytest.mark.parametrize("status", ["joint", "last-survivor"])
@pytest.mark.parametrize("dependence", ["gumbel:3,from=birth", "clayton:8", "frank:-8"])
def test_a_rate_of_one_loses_no_deaths_under_a_copula(dependence, status, fractional):
    """Ā = 1 − δ·ā, and every life dies in the end."""
    quote = premcalc.quote(
        **{"product": "whole-life", "lives": couple("tmi-1999", 91.485, 60), "status": status, "benefit": 1},
        **{"interest": 0.05, "dependence": dependence, "fractional": fractional},
        **{"claims_paid": "immediately", "frequency": "continuous"},
    )
    assert quote.net_single_premium == pytest.approx(1 - np.log(1.05) * quote.annuity_factor, rel=1e-10)
    assert quote.claim_probability == pytest.approx(1, rel=1e-10)


@pytest.mark.parametrize("dependence", ["frank:-2", "clayton:3", "gumbel:4"])
def test_rounding_in_a_rare_state_does_not_halve_pieces_for_ever(dependence, monkeypatch):
    monkeypatch.setattr("premcalc.engine.states.quadrature._MOST_PIECES", 100_000)
    quote = premcalc.quote(
        **{"product": "reversionary-annuity", "lives": couple("sult", 95, 40.5), "benefit": 1, "interest": 0.05},
        **{"dependence": dependence, "annuity_frequency": "continuous"},
    )
    assert all(row["reserve"] < 1 / np.log(1.05) for row in quote.section("reserves"))


@pytest.mark.parametrize("tau", [1e-6, 0.2, 0.5, 0.9])
def test_theta_has_the_given_tau(tau):
    assert Clayton.theta_for(tau) == pytest.approx(2 * tau / (1 - tau), abs=1e-11)
    assert Gumbel.theta_for(tau) == pytest.approx(1 / (1 - tau), abs=1e-11)
    assert Frank(Frank.theta_for(-tau)).kendall_tau() == pytest.approx(-tau, abs=1e-11)
