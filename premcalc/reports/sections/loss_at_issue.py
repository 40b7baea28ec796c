"""The section `risk`: the spread of the loss at issue L₀, for one policy and for a portfolio of them."""

from statistics import NormalDist

from premcalc.engine.loss import distribution as engine
from premcalc.errors import refusal
from premcalc.reports.document import Column, Section
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy


def risk(
    case: QuotedPolicy, portfolio: int | None, confidence: float, level: float | None, threshold: float | None
) -> Section:
    """The loss at the premium paid and with expenses."""
    found = engine.risk(case.scheduled, threshold or 0)
    above = tr("Probability of a loss above {amount}", amount=case.money(threshold)) if threshold else ""
    columns = [
        Column.of("loss_mean", tr("Mean loss"), "money", [found.mean]),
        Column.of("loss_sd", tr("Standard deviation of the loss"), "money", [found.variance**0.5]),
        Column.of("loss_probability", above or tr("Probability of a loss"), "chance", [found.probability]),
    ]
    notes = [tr("The loss is the present value at issue of benefits and expenses, less the premiums paid.")]
    if level:
        heading = tr("Loss, percentile {level}", level=case.rate(level))
        columns.append(Column.of("loss_percentile", heading, "money", [engine.percentile(case.scheduled, level)]))
    if portfolio:
        extra = found.portfolio_extra(portfolio, NormalDist().inv_cdf(confidence))
        size = case.style.figure(portfolio, "whole")
        if extra is None:
            advice = "Use a larger --portfolio or a lower --confidence."
            raise refusal(f"no premium gives that confidence for so few policies. {advice}", "--portfolio")
        heading = tr("Premium for {size} policies", size=size)
        columns.append(Column.of("portfolio_premium", heading, "money", case.scheduled.paid + extra))
        chance = found.portfolio_loss_probability(portfolio, threshold or 0)
        heading = tr("Probability that {size} policies lose", size=size)
        if threshold:
            heading = tr("Probability that {size} policies lose over {amount}", size=size, amount=case.money(threshold))
        columns.append(Column.of("portfolio_loss_probability", heading, "chance", [chance]))
        note = later(
            "At that yearly premium, {size} independent policies make no loss with {confidence} confidence, "
            "by the normal approximation. Their probability of a loss is at the premium paid."
        )
        notes.append(tr(note, size=size, confidence=case.rate(confidence)))
    return Section("risk", tr("Risk"), columns, notes, record=True)
