"""A policy in plain words: what it pays, and the basis that it was priced on."""

from functools import partial, reduce
from operator import and_

from premcalc.errors import counted, listed
from premcalc.mortality.dependence import Copula
from premcalc.mortality.fractional import ASSUMPTIONS, Interpolated
from premcalc.mortality.laws import EstimatedPareto
from premcalc.policy.fields import EXPENSES, FIELDS
from premcalc.policy.policies import FOR_LIFE
from premcalc.policy.status import States, members
from premcalc.policy.timing import CONTINUOUS, Timing
from premcalc.reports.quoted_policy import QuotedPolicy

_ORDINALS = ("first", "second", "third", "fourth", "fifth", "sixth")
_HOW_OFTEN = {1: "yearly", 2: "half-yearly", 4: "quarterly", 12: "monthly"}
_MOST_RATES_IN_FULL = 8
_RATES_BEFORE_GAP = 5
_AGE_PLACES = 4


def how_often(timing: Timing) -> str:
    """A timing as an adverb: "monthly in advance"."""
    if timing.frequency == CONTINUOUS:
        return "continuously"
    return f"{_HOW_OFTEN[timing.frequency]} in {'arrears' if timing.arrears else 'advance'}"


def who_lives(case: QuotedPolicy, states: States) -> str:
    """The condition that some states stand for: "both are alive"."""
    lives, always = len(case.lives), members(reduce(and_, states))
    fewest = min(state.bit_count() for state in states)
    if len(always) == lives > 1:
        return "both are alive" if lives == 2 else "all are alive"
    if len(states) == 2 ** (lives - len(always)):
        return f"{listed((case.called[life] for life in always), 'and')} {'is' if len(always) == 1 else 'are'} alive"
    if len(states) == sum(state.bit_count() >= fewest for state in range(2**lives)):
        if fewest > 1:
            return f"at least {fewest} are alive"
        return "either is alive" if lives == 2 else "any is alive"
    text = "the deaths so far keep to the order"
    if always and states != case.policies.in_force:
        text += f" and {listed((case.called[life] for life in always), 'and')} lives"
    return text


def the_claim(case: QuotedPolicy) -> str:
    """The death that is paid for: "if the husband dies first"."""
    status = case.policies.status
    if status.lives == 1:
        return f"if {case.called[0]} dies"
    if status.counts_only(status.everyone):
        return f"on the {'last' if len(status.order) == status.lives > 2 else _ORDINALS[len(status.order) - 1]} death"
    steps = [f"{case.called[life]} dies {_ORDINALS[at]}" for at, life in enumerate(status.order) if life is not None]
    condition = f"if {listed(steps, 'and')}"
    if status.order[-1] is None:
        return f"on the {_ORDINALS[len(status.order) - 1]} death, {condition}"
    return condition


def sentence(case: QuotedPolicy) -> str:
    """The whole policy in one sentence."""
    p = case.policies
    defer, term = int(p.defer[0]), int(p.end[0] - p.defer[0])
    if p.product.annuity:
        text = _annuity(case, defer, term)
    elif p.product.on_death:
        text = _death_cover(case, defer, term)
    else:
        amount = case.money(float(p.maturity[0]))
        text = f"{amount} after {counted(defer + term, 'year')} if {who_lives(case, p.maturing)}"
    if p.refund_premiums:
        text += f"; the premiums paid are returned too {the_claim(case)}"
        if p.product.annuity:
            text += " before it starts"
    return f"Pays {text}."


def _amount(case: QuotedPolicy) -> str:
    """The benefit, and how it changes from year to year."""
    p = case.policies
    amount = case.money(float(p.benefit[0]))
    if p.benefit_by_year:
        amount += f" (changing each year, to {case.money(p.benefit_by_year[-1])} from year {len(p.benefit_by_year)})"
    elif change := float(p.benefit_growth[0] or p.benefit_step[0]):
        size = case.rate(abs(change)) if p.benefit_growth[0] else case.money(abs(change))
        amount += f" ({'rising' if change > 0 else 'falling'} by {size} each year)"
    return amount


def _death_cover(case: QuotedPolicy, defer: int, term: int) -> str:
    p = case.policies
    text = f"{_amount(case)} {the_claim(case)}"
    text += ", at any time" if p.for_life else f" within {counted(term, 'year')}"
    if defer:
        text += f" after a wait of {counted(defer, 'year')}"
    if p.product.at_maturity:
        other = "" if p.maturity_benefit is None else f"{case.money(float(p.maturity[0]))} "
        text += f", or {other}at the end if {who_lives(case, p.maturing)}"
    return text


def _annuity(case: QuotedPolicy, defer: int, term: int) -> str:
    p = case.policies
    text = f"{_amount(case)} a year, {how_often(p.annuity_timing)}, {_annuity_condition(case)}"
    if not p.for_life:
        text += f", for at most {counted(term, 'year')}"
    if defer:
        text += f", starting after a wait of {counted(defer, 'year')}"
    if p.guarantee[0]:
        text += f", guaranteed for {counted(int(p.guarantee[0]), 'year')}"
    return text


def _annuity_condition(case: QuotedPolicy) -> str:
    p = case.policies
    if p.product.reversionary:
        return f"while {case.called[1]} outlives {case.called[0]}"
    text = f"while {who_lives(case, p.in_force)}"
    if p.reduces:
        text += f", at {case.rate(float(p.survivor_share[0]))} after the first death"
    return text


def premiums(case: QuotedPolicy) -> str:
    """When the premiums are paid."""
    p = case.policies
    years = int(p.premium_term[0])
    if years == 1 and p.premium_timing.frequency == 1:
        return "one single premium"
    period = "" if years >= FOR_LIFE else f" for {counted(years, 'year')}"
    return f"{how_often(p.premium_timing)}{period}, while {who_lives(case, p.paying)}"


def _life(case: QuotedPolicy, life: int) -> str:
    found, given = case.lives[life - 1], partial(case.given, life=life)
    parts = [given("name"), given("sex"), f"age {round(float(found.age[0]), _AGE_PLACES):g}"]
    if given("born") and case.given("start"):
        parts.append(
            f"born {given('born')} ({case.given('age_basis') or 'nearest'} birthday)".replace("exact birthday", "exact")
        )
    parts.append(f"on {found.source} (default)" if given("mortality") is None else f"on {found.source}")
    model = getattr(found.model, "source", found.model)
    if isinstance(model, EstimatedPareto):
        parts.append(f"θ = {model.theta(found.rated_age)[0]:.6f}")
    if given("rating") not in (None, 1):
        parts.append(f"rated {case.rate(given('rating'))}")
    if given("age_shift"):
        parts.append(f"age shifted {given('age_shift'):+g}")
    if given("flat_extra"):
        parts.append(f"plus {given('flat_extra'):g} per mille")
    if given("improvement"):
        parts.append(f"improving by {given('improvement')} from {case.given('base_year') or 0:g}")
    return ", ".join(filter(None, parts))


def interest(case: QuotedPolicy) -> str:
    """The rate, rates or curve."""
    p, spot = case.policies, case.given("spot_rates")
    rates = spot.rates if spot else (*p.basis.early_interest, float(p.basis.interest[0]))
    shown = [case.rate(rate) for rate in rates]
    text = "; ".join(shown if len(shown) <= _MOST_RATES_IN_FULL else [*shown[:_RATES_BEFORE_GAP], "...", shown[-1]])
    if spot:
        return f"spot rates {text} for 1 to {counted(len(rates), 'year')}, the last holding beyond"
    return f"{text} a year" if len(rates) == 1 else f"{text} by policy year, the last repeating"


def fractional(case: QuotedPolicy) -> str:
    """How deaths fall within a year."""
    kinds = {getattr(life.model, "assumption", "") for life in case.lives if isinstance(life.model, Interpolated)}
    if not kinds:
        return "exactly by the law"
    text = f"{ASSUMPTIONS[kinds.pop()]} in each year of age"
    if len(case.lives) > 1:
        text += ", for each life"
        if not all(isinstance(life.model, Interpolated) for life in case.lives):
            text += " on a table"
    return text


def dependence(case: QuotedPolicy) -> str:
    """How the lives depend on each other."""
    model = case.given("dependence")
    if isinstance(model, Copula):
        return f"{model} copula, Kendall's τ = {model.kendall_tau():.4f}"
    return str(model) if model else "independent"


def basis(case: QuotedPolicy) -> list[tuple[str, str]]:
    """Every assumption, with those that were left to their defaults marked."""
    p = case.policies

    def default(*fields: str) -> str:
        return " (default)" if all(case.given(field) is None for field in fields) else ""

    lines = [
        (label, str(case.given(field))) for label, field in (("Policy", "id"), ("Start", "start")) if case.given(field)
    ]
    lines += [(f"Life {life}" if len(case.lives) > 1 else "Life", _life(case, life)) for life in case.numbers]
    lines.append(("Product", p.product.name + default("product")))
    if len(case.lives) > 1:
        lines += [
            ("Status", p.status.label + default("status", "order")),
            ("Lives", dependence(case) + default("dependence")),
        ]
    if p.product.on_death or p.refund_premiums:
        when = "at the moment of death" if p.immediately else "at the end of the year of death"
        lines.append(("Claims", when + default("claims_paid")))
    if p.product.annuity:
        lines.append(("Annuity", how_often(p.annuity_timing) + default("annuity_frequency", "annuity_paid")))
    lines.append(("Premiums", premiums(case) + default("frequency", "premium_term", "premiums_while")))
    lines += [("Interest", interest(case)), ("Deaths", fractional(case) + default("fractional"))]
    costs = [
        f"{name.replace('_', ' ')} {case.rate(value) if field.metavar == 'RATE' else case.money(value)}"
        for name, field in FIELDS.items()
        if field.panel == EXPENSES and (value := case.given(name))
    ]
    return [
        *lines,
        (
            "Expenses",
            "; ".join(costs) or "none" + default(*(n for n, f in FIELDS.items() if f.panel == EXPENSES)),
        ),
    ]
