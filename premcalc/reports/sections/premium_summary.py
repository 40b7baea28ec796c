"""The section `summary`: the premiums, and for people also where each unit of them goes."""

from premcalc.arrays import Floats
from premcalc.contract.status import state_label
from premcalc.engine.summary import expense_figures, premium_if_independent, premium_parts
from premcalc.mortality.dependence import Copula
from premcalc.reports.document import Column, Section
from premcalc.reports.language import later, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.profit_test import return_notes
from premcalc.reports.sections.summary_headings import figure_column
from premcalc.reports.sections.value_words import word
from premcalc.rules.lives import mortality_names

_USES = {
    "cover": later("Cover"),
    "maturity": later("Maturity"),
    "surrenders": later("Surrender values"),
    "commission": later("Commission"),
    "expenses": later("Other expenses"),
    "profit": later("Profit"),
}
_OF_EXPENSES = {"expense_premium": later("Expense premium"), "expense_reserve": later("Expense reserve")}
_WITH_PREMIUMS_SHOWN = ("illinois", "canadian", "new-jersey")
_METHOD_WORDS = {"net": later("net"), "gross": later("gross"), "given": later("given"), "account": later("account")}


def summary(case: QuotedPolicy, figures: dict[str, Floats]) -> Section:
    """From the figures that pricing gave."""
    one = case.one
    columns = [figure_column(name, values) for name, values in figures.items()]
    parts = {} if case.contract.account else {use: float(share[0]) for use, share in premium_parts(one).items()}
    columns += [Column.of(f"{use}_share", tr(_USES[use]), "rate", [share]) for use, share in parts.items()]
    if ((model := case.given("dependence")) or case.policies.basis.married) and not case.contract.account:
        alone = premium_if_independent(one)
        if isinstance(model, Copula):
            columns.append(Column.of("kendall_tau", tr("Kendall's τ"), "factor", [model.kendall_tau()]))
        columns.append(Column.of("independent_premium", tr("Premium if the lives were independent"), "money", alone))
        change = one.gross / alone - 1
        columns.append(Column.of("dependence_change", tr("Change from their dependence"), "rate", change))
    if case.request.reserve_method in _WITH_PREMIUMS_SHOWN and not case.request.reserve_values:
        alpha, beta, years = case.values.reserves.method.valuation_premiums()
        columns.append(Column.of("alpha", tr("Valuation premium α, first year"), "money", alpha))
        columns.append(Column.of("beta", tr("Valuation premium β, later years"), "money", beta))
        columns.append(Column.of("modification_years", tr("Years of modification"), "whole", years))
    columns += [Column.of(name, tr(_OF_EXPENSES[name]), "money", own) for name, own in expense_figures(one).items()]
    columns.append(Column.of("mortality", tr("Mortality"), "text", ["; ".join(mortality_names(case.lives))]))
    section = Section("summary", tr("Premiums"), columns, record=True)
    uses = [Column.of(use, tr(_USES[use]), "rate", [round(share, 4)]) for use, share in parts.items() if abs(share) > 0]
    views = [_for_people(case, section)]
    if len(uses) > 1:
        notes = [] if case.request.hurdle_rate is None else [tr("This is on the pricing basis, with no reserves.")]
        views.append(Section("uses", tr("Where each unit of premium goes"), uses, notes, record=True, bar="*"))
    return section._replace(view=views)


def _is_only_an_annuity(case: QuotedPolicy) -> bool:
    contract = case.contract
    return bool(contract.annuity) and not (contract.riders or contract.refund or case.policies.basis.lapses)


def _headings(case: QuotedPolicy) -> dict[str, str | None]:
    """The figures of the summary that say something about this policy, in order, with any heading of their own."""
    p, frequency = case.policies, case.contract.premiums.timing.frequency

    def premium(heading: str) -> str:
        return heading if p.contract.premiums.single[0] else tr("{premium}, a year", premium=heading)

    headings: dict[str, str | None] = {}
    if p.request.finds_benefit:
        headings["benefit"] = tr("Benefit that the premium buys")
    headings |= {"net_single_premium": None, "annuity_factor": None, "net_premium": premium(tr("Net premium"))}
    if p.contract.annuity:
        value = tr("Value of the annuity") if _is_only_an_annuity(case) else tr("Value of the benefits")
        own: dict[str, str | None] = {"net_single_premium": value, "annuity_value": None}
        headings = own | {name: heading for name, heading in headings.items() if name not in own}
        headings["annuity_factor"] = tr("Value of premiums of 1")
        if p.contract.premiums.single[0] and not p.contract.premiums.pattern:
            del headings["annuity_factor"]
            headings["net_premium"] = tr("Net single premium")
    if p.basis.has_expenses:
        headings["gross_premium"] = premium(tr("Gross premium"))
    headings["target_premium"] = premium(tr("Premium for the target margin"))
    changes = p.contract.premiums.charged and not p.contract.premiums.single[0]
    headings["charged_premium"] = tr("Charged premium, first year") if changes else premium(tr("Charged premium"))
    if p.contract.account:
        found = case.given("premium") is None
        headings["charged_premium"] = premium(tr("Least premium for the target") if found else tr("Premium paid"))
    if frequency > 1:
        headings["instalment"] = tr("Instalment, {frequency} a year", frequency=frequency)
    elif case.given("premium") is not None and not p.contract.account:
        headings["instalment"] = premium(tr("Premium paid"))
    claims = frozenset(move for own in p.contract.riders for move in own.moves)
    if p.contract.covers_death:
        headings["claim_probability"] = tr("Probability of a death claim")
    elif case.one.values.claim_probability[0]:
        once = p.status.at_most_once(claims) == claims
        headings["claim_probability"] = tr("Probability of a claim") if once else tr("Probability of a final claim")
    return headings | {
        **dict.fromkeys(("account_at_maturity", "account_lasts", "maturity_return")),
        "expected_profit": tr("Insurer's expected profit"),
        "fair_interest": tr("Interest at which the premium is fair"),
        "reserve": _reserve_heading(case),
        **dict.fromkeys(_OF_EXPENSES if p.request.elapsed is not None else ()),
        **dict.fromkeys(("alpha", "beta", "modification_years")),
        "npv": tr("NPV of profit, at the hurdle rate"),
        "profit_margin": None,
        "irr": tr("Internal rate of return"),
        **dict.fromkeys(("payback_year", "independent_premium", "dependence_change")),
    }


def _reserve_heading(case: QuotedPolicy) -> str:
    p = case.policies
    method = "given" if p.request.reserve_values else str(case.given("reserve_method") or "net")
    method, who = "account" if p.contract.account else method, tr("in force")
    if p.request.alive is not None and case.states:
        who = tr("in the state {names}", names=case.states.label_of(p.request.alive))
    elif p.request.alive is not None:
        who = tr("with {lives} alive", lives=state_label(p.request.alive))
    year = case.number(0 if p.request.elapsed is None else round(float(p.request.elapsed[0]), 4))
    method = tr(_METHOD_WORDS[method]) if method in _METHOD_WORDS else word(method, case.style)
    return tr("Reserve ({method}) at year {year}, {who}", method=method, year=year, who=who)


def _for_people(case: QuotedPolicy, section: Section) -> Section:
    found = {column.name: column for column in section.columns if column.values[0] is not None}
    p = case.policies
    if _is_only_an_annuity(case) and p.contract.benefit.amount[0]:
        value = case.one.values.annuity / p.contract.benefit.amount
        found["annuity_value"] = Column.of("annuity_value", tr("The same, for 1 a year"), "factor", value)
    headings = ((name, heading) for name, heading in _headings(case).items() if name in found)
    columns = [found[name]._replace(heading=heading or found[name].heading) for name, heading in headings]
    notes = return_notes(case)
    if case.given("premium_pattern") is not None:
        notes.append(tr("These premiums are those of a year in which the pattern is 1."))
    if case.contract.premiums.growth is not None:
        notes.append(tr("These premiums are before any growth."))
    if p.contract.account and case.given("premium") is None:
        notes.append(tr("Round this premium up: any less falls short."))
    if p.contract.account or p.bonus:
        notes.append(
            tr(
                "Returns and bonuses are assumed, not simulated: the cost of a guarantee is not valued beyond any "
                "scenarios given."
            )
        )
    if "charged_premium" in found and case.given("premium") is not None and not p.contract.account:
        notes.append(tr("The premium that is given is paid, in place of the charged one."))
    if p.contract.premiums.paid_up and not p.contract.account:
        notes.append(tr("No premium is paid. The net and gross premiums are those that would pay for the policy."))
    elif "expected_profit" in found and "fair_interest" not in found:
        notes.append(tr("There is no interest rate from -75% to 300% at which this premium is fair."))
    return section._replace(columns=columns, notes=notes)
