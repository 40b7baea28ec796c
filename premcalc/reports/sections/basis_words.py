"""The basis that a policy was priced on, in plain words."""

from collections.abc import Iterator
from functools import partial

from premcalc.errors import counted
from premcalc.mortality.base import Mortality
from premcalc.mortality.dependence import Copula
from premcalc.mortality.fractional import ASSUMPTIONS, Interpolated
from premcalc.mortality.laws import EstimatedPareto
from premcalc.mortality.source import Source
from premcalc.policy.curves import ShortRate
from premcalc.policy.fields import BASES, EXPENSES, FIELDS
from premcalc.policy.kinds import Number, SpotRates
from premcalc.policy.named_states import NamedStates
from premcalc.policy.other_bases import changes
from premcalc.policy.written_transitions import OWN_MORTALITY, WrittenTransition, WrittenTransitions, two_states
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.plain_words import by_year, claim_timing, event_noun, how_often, premiums

_MOST_RATES_IN_FULL = 8
_RATES_BEFORE_GAP = 5
_AGE_PLACES = 4
_TRANSITION_KINDS = {"force": "force", "like": "force", "q": "yearly rate", "probability": "chance at each year's end"}


def _as_list(value: float | tuple[float, ...]) -> tuple[float, ...]:
    return value if isinstance(value, tuple) else (value,)


def _life(case: QuotedPolicy, life: int) -> str:
    found, given = case.lives[life - 1], partial(case.given, life=life)
    parts = [given("name"), given("sex"), f"age {round(float(found.age[0]), _AGE_PLACES):g}"]
    if given("born") and case.given("start"):
        parts.append(
            f"born {given('born')} ({case.given('age_basis') or 'nearest'} birthday)".replace("exact birthday", "exact")
        )
    if found.has_mortality:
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
    for state in ("married", "widowed"):
        if given(f"{state}_force") not in (None, 1):
            parts.append(f"force of mortality {case.rate(given(f'{state}_force'))} while {state}")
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


def _models(case: QuotedPolicy) -> list[Mortality]:
    chain = case.policies.basis.chain
    return [force.model for force in chain.forces] if chain else [life.model for life in case.lives]


def fractional(case: QuotedPolicy) -> str:
    """How deaths fall within a year."""
    kinds = sorted({model.assumption for model in _models(case) if isinstance(model, Interpolated)})
    if not kinds:
        return "exactly by the law"
    text = f"{ASSUMPTIONS[kinds.pop()]} in each year of age"
    if case.states:
        return f"{text}, for each transition on a table, unless it gives q" if kinds else f"{text}, for each table"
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
    if case.policies.basis.married:
        return "widowhood" + (f", and {model}" if model else "")
    return str(model) if model else "independent"


def transition(case: QuotedPolicy, item: WrittenTransition) -> str:
    """The rate of one move, as it was given."""
    if isinstance(item.value, tuple):
        text = by_year(item.value, case.number)
    elif item.kind == "like":
        text = "that of {} → {}".format(*two_states(str(item.value)) or ())
    else:
        text = "the life's own mortality" if item.value == OWN_MORTALITY else str(item.value)
        if isinstance(item.value, Source) and item.value.path and item.kind == "force":
            text = f"that behind the yearly rates q of {text}"
        if len(case.lives) > 1:
            text += f", for life {item.life}"
    if item.times != 1:
        text += f", times {case.number(item.times)}"
    if item.plus:
        text += f", {'plus' if item.plus > 0 else 'less'} {case.number(abs(item.plus))}"
    return f"{_TRANSITION_KINDS[item.kind]}: {text}"


def _model(case: QuotedPolicy, named: NamedStates) -> list[tuple[str, str]]:
    names = [name + (" (ends the policy)" if at in named.ended else "") for at, name in enumerate(named.names, 1)]
    moves = [
        (" → ".join(two_states(item.key) or ()), transition(case, item)) for item in case.given("transitions").items
    ]
    return [("States", ", ".join(names)), *moves]


def basis(case: QuotedPolicy) -> list[tuple[str, str]]:
    """Every assumption, with those that were left to their defaults marked."""
    p = case.policies

    def default(*fields: str) -> str:
        return " (default)" if all(case.given(field) is None for field in fields) else ""

    lines = [
        (label, str(case.given(field))) for label, field in (("Policy", "id"), ("Start", "start")) if case.given(field)
    ]
    lines += [(f"Life {life}" if len(case.lives) > 1 else "Life", _life(case, life)) for life in case.numbers]
    if case.given("product") or not case.states:
        lines.append(("Product", str(case.given("product") or p.product.name) + default("product")))
    if case.states:
        lines += _model(case, case.states)
    elif len(case.lives) > 1:
        lines += [
            ("Status", p.status.label + default("status", "order")),
            ("Lives", dependence(case) + ("" if p.basis.married else default("dependence"))),
        ]
    if p.product.on_death or p.refund_premiums or any(own.moves and not own.written.paid for own in p.payments):
        lines.append(("Claims", claim_timing(p.claims_paid, event_noun(case)) + default("claims_paid")))
    if p.product.annuity:
        lines.append(("Annuity", how_often(p.annuity_timing) + default("annuity_frequency", "annuity_paid")))
    lines.append(
        ("Premiums", premiums(case) + default("frequency", "premium_term", "premiums_while", "premium_pattern"))
    )
    lines.append(("Interest", interest(case)))
    if not case.states or any(isinstance(model, Interpolated) for model in _models(case)):
        lines.append(("Deaths", fractional(case) + default("fractional")))
    costs = [
        f"{name.replace('_', ' ')} {by_year(_as_list(value), case.rate if field.metavar == 'RATE' else case.money, 2)}"
        for name, field in FIELDS.items()
        if field.panel == EXPENSES and (value := case.given(name))
    ]
    lines.append(
        ("Expenses", "; ".join(costs) or "none" + default(*(n for n, f in FIELDS.items() if f.panel == EXPENSES)))
    )
    return [*lines, *_profit_basis(case)]


def _profit_basis(case: QuotedPolicy) -> Iterator[tuple[str, str]]:
    """Lapses, the hurdle rate, and where the other bases differ from that of pricing."""
    p = case.policies
    if p.basis.lapses:
        yield "Lapses", f"{_written(case, 'lapse')} a year, {_paid_on_lapse(case)}"
    for basis, label in zip(BASES, ("Reserves on", "Experience"), strict=True):
        keys = [key for key in changes(case.group.book, basis) if case.given(key.field, key.life) is not None]
        differences = [
            f"{FIELDS[key.field].varies.replace('_', ' ')} {_written(case, key.field, key.life)}"
            + (f" for life {key.life}" if key.life and len(case.lives) > 1 else "")
            for key in keys
        ]
        if basis == "reserve" and p.basis.lapses and case.given("reserve_lapse") is None:
            differences.append("no lapses")
        if differences:
            yield label, "; ".join(differences) + "; otherwise as priced"
    if p.hurdle_rate is not None:
        margin = "" if p.target_margin is None else f", with a target margin of {_written(case, 'target_margin')}"
        yield "Hurdle rate", _written(case, "hurdle_rate") + margin


def _paid_on_lapse(case: QuotedPolicy) -> str:
    if case.policies.surrender_values:
        return f"paying {_written(case, 'surrender_values')}"
    if case.policies.surrender_method == "minimum":
        return "paying the US minimum value"
    if case.given("surrender_charge"):
        return f"paying the reserve less a charge of {_written(case, 'surrender_charge')}"
    return "paying the reserve"


def _written(case: QuotedPolicy, field: str, life: int = 0) -> str:
    """A field's value, in its unit."""
    value, kind = case.given(field, life), FIELDS[field].kind
    if isinstance(value, SpotRates):
        return by_year(value.rates, case.rate)
    if isinstance(value, WrittenTransitions):
        return ", ".join(f"{item.key} ({transition(case, item)})" for item in value.items)
    if not isinstance(kind, Number) or not isinstance(value, float | tuple):
        return str(value)
    show = {"rate": case.rate, "amount": case.money}.get(kind.unit, case.number)
    return by_year(_as_list(value), show)
