"""The basis that a policy was priced on, in plain words."""

from functools import partial

from premcalc.errors import counted
from premcalc.mortality.dependence import Copula
from premcalc.mortality.fractional import ASSUMPTIONS, Interpolated
from premcalc.mortality.laws import EstimatedPareto
from premcalc.policy.curves import ShortRate
from premcalc.policy.fields import EXPENSES, FIELDS
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.plain_words import by_year, claim_timing, how_often, premiums

_MOST_RATES_IN_FULL = 8
_RATES_BEFORE_GAP = 5
_AGE_PLACES = 4


def _as_list(value: float | tuple[float, ...]) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,)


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
        parts.append(f"rated {by_year(_as_list(given('rating')), case.rate)}")
    if given("age_shift"):
        parts.append(f"age shifted {given('age_shift'):+g}")
    if given("flat_extra"):
        parts.append("plus " + by_year(_as_list(given("flat_extra")), lambda extra: f"{case.number(extra)} per mille"))
    if given("improvement"):
        parts.append(f"improving by {given('improvement')} from {case.given('base_year') or 0:g}")
    return ", ".join(filter(None, parts))


def interest(case: QuotedPolicy) -> str:
    """The rate, rates or curve."""
    p, spot = case.policies, case.given("spot_rates")
    if isinstance(p.basis.curve, ShortRate):
        return f"the bond prices of {p.basis.curve}"
    rates = spot.rates if spot else (*p.basis.early_interest, float(p.basis.interest[0]))
    shown = [case.rate(rate) for rate in rates]
    text = "; ".join(shown if len(shown) <= _MOST_RATES_IN_FULL else [*shown[:_RATES_BEFORE_GAP], "...", shown[-1]])
    if spot:
        within = ", with points between them" if spot.within else ""
        return f"spot rates {text} for 1 to {counted(len(rates), 'year')}{within}, the last holding beyond"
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
    lines.append(("Product", str(case.given("product") or p.product.name) + default("product")))
    if len(case.lives) > 1:
        lines += [
            ("Status", p.status.label + default("status", "order")),
            ("Lives", dependence(case) + default("dependence")),
        ]
    if p.product.on_death or p.refund_premiums or any(own.moves and not own.written.paid for own in p.payments):
        lines.append(("Claims", claim_timing(p.claims_paid) + default("claims_paid")))
    if p.product.annuity:
        lines.append(("Annuity", how_often(p.annuity_timing) + default("annuity_frequency", "annuity_paid")))
    lines.append(("Premiums", premiums(case) + default("frequency", "premium_term", "premiums_while")))
    lines += [("Interest", interest(case)), ("Deaths", fractional(case) + default("fractional"))]
    costs = [
        f"{name.replace('_', ' ')} {by_year(_as_list(value), case.rate if field.metavar == 'RATE' else case.money, 2)}"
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
