"""The basis that a policy was priced on, in plain words."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from premcalc.book.fields import ACCOUNTS, BASES, BONUSES, EXPENSES, FIELDS, LIVES, OTHER_BASES
from premcalc.book.written_transitions import two_states
from premcalc.contract.curves import ShortRate
from premcalc.mortality.base import Mortality
from premcalc.mortality.dependence import Copula
from premcalc.mortality.fractional import Interpolated
from premcalc.mortality.laws import EstimatedPareto
from premcalc.reports.language import ENGLISH, in_a_document, in_words, later, spoken, tr, years
from premcalc.reports.quoted_policy import DescribedPolicy
from premcalc.reports.sections.conditions import claim_timing, event_noun, how_often, who_lives
from premcalc.reports.sections.field_words import field_name, transition, written
from premcalc.reports.sections.plain_words import premiums
from premcalc.reports.sections.savings_words import bonuses, fund_return
from premcalc.reports.sections.value_words import word
from premcalc.rules.other_bases import changes

_MOST_RATES_IN_FULL = 8
_RATES_BEFORE_GAP = 5
_AGE_PLACES = 4
_WITHIN_A_YEAR = {
    "udd": later("uniform deaths in each year of age"),
    "constant-force": later("a constant force in each year of age"),
    "balducci": later("Balducci's assumption in each year of age"),
}
_AGE_BASES = {
    "nearest": later("born {date} (nearest birthday)"),
    "last": later("born {date} (last birthday)"),
    "next": later("born {date} (next birthday)"),
    "exact": later("born {date} (exact)"),
}
_PERSONAL = ("name", "sex", "age", "born")
_TARIFF = ("premium_rate", "policy_fee", "modal_factor", "premium_rounding")
_SAID_APART = ("fund_return", "death_pays")
_COSTS = [name for name, field in FIELDS.items() if field.panel == EXPENSES]


class _Fact(NamedTuple):
    """A line of the basis, the fields that it speaks of, and any others that would change it."""

    label: str
    text: str
    fields: Sequence[str] = ()
    changed_by: Sequence[str] = ()


def basis(case: DescribedPolicy, varied: Sequence[str] = (), contract: bool = True) -> list[tuple[str, str]]:
    """Every assumption, with those that were left to their defaults marked.

    It leaves out what the `varied` fields would change, and has the contract's own terms only with `contract`.
    """
    return [(fact.label, fact.text) for fact in _facts(case, varied, contract)]


def fields_named(case: DescribedPolicy, varied: Sequence[str]) -> set[str]:
    """The fields that the lines of `basis` speak of."""
    always = {name for name, field in FIELDS.items() if field.panel in (LIVES, EXPENSES, OTHER_BASES)}
    return always.union(*(fact.fields for fact in _facts(case, varied, True)))


def _facts(case: DescribedPolicy, varied: Sequence[str], contract: bool) -> list[_Fact]:
    facts = [*_labels(case), *(_life(case, life, varied) for life in case.numbers)]
    facts += [*_product(case, contract), *(_timings(case) if contract else ()), *_assumptions(case)]
    if contract:
        facts += [*_savings(case), _expenses(case, varied), *_profit_basis(case, varied)]
    return [fact for fact in facts if fact.text and {*fact.fields, *fact.changed_by}.isdisjoint(varied)]


def insured(case: DescribedPolicy) -> list[str]:
    """Each life as a client knows it: its name, sex and age."""
    technical = [name for name, field in FIELDS.items() if field.panel == LIVES and name not in _PERSONAL]
    return [_life(case, life, technical).text for life in case.numbers]


def _or_default(case: DescribedPolicy, label: str, text: str, *fields: str) -> _Fact:
    given = any(case.given(field) is not None for field in fields)
    return _Fact(label, text if given else _as_default(text), fields)


def _as_default(text: str) -> str:
    return text if in_a_document() else tr("{value} (default)", value=text)


def _labels(case: DescribedPolicy) -> Iterator[_Fact]:
    for label, field in ((tr("Policy"), "id"), (tr("Start"), "start")):
        if case.given(field):
            yield _Fact(label, str(case.given(field)), [field])


def _life(case: DescribedPolicy, life: int, varied: Sequence[str]) -> _Fact:
    found, given, shown = case.lives[life - 1], partial(case.given, life=life), partial(written, case, life=life)
    name = given("name")
    if name and spoken() != ENGLISH:  # a relation, such as husband, is a word to translate
        name = case.called[life - 1]
    parts = {"name": name, "sex": given("sex") and word(given("sex"), case.style)}
    parts["age"] = tr("age {age}", age=case.number(round(float(found.age[0]), _AGE_PLACES)))
    if given("born") and case.given("start"):
        parts["born"] = tr(_AGE_BASES[case.given("age_basis") or "nearest"], date=given("born"))
    if found.has_mortality:
        table = tr("on {table}", table=mortality(case, life))
        parts["mortality"] = table if given("mortality") else _as_default(table)
    if isinstance(model := getattr(found.model, "source", found.model), EstimatedPareto) and not varied:
        parts["theta"] = f"θ = {case.style.figure(float(model.theta(found.rated_age)[0]), 'factor')}"
    if given("rating") not in (None, 1):
        parts["rating"] = tr("rated {rating}", rating=shown("rating"))
    if given("risk_class"):
        parts["risk_class"] = tr("class {name}", name=given("risk_class"))
    if given("age_shift"):
        shift = f"{given('age_shift'):+g}".replace(".", case.style.decimal)
        parts["age_shift"] = tr("age shifted {shift}", shift=shift)
    if given("flat_extra"):
        parts["flat_extra"] = tr("plus {extra}", extra=shown("flat_extra"))
    if given("married_force") not in (None, 1):
        parts["married_force"] = tr("force of mortality {rate} while married", rate=shown("married_force"))
    if given("widowed_force") not in (None, 1):
        parts["widowed_force"] = tr("force of mortality {rate} while widowed", rate=shown("widowed_force"))
    if given("improvement"):
        year = f"{case.given('base_year') or 0:g}"
        parts["improvement"] = tr(
            "improving by {scale} from {year}", scale=word(str(given("improvement")), case.style), year=year
        )
    changing = {field for field in FIELDS if FIELDS[field].panel == LIVES and {field, f"{field}{life}"} & set(varied)}
    if given("born") and {"born", "start", "age_basis"} & {*changing, *varied}:
        changing |= {"age", "born"}
    label = tr("Life {number}", number=life) if len(case.lives) > 1 else tr("Life")
    return _Fact(label, ", ".join(text for field, text in parts.items() if text and field not in changing))


def _product(case: DescribedPolicy, contract: bool) -> Iterator[_Fact]:
    p, named = case.policies, case.states
    if contract and (case.given("product") or not named):
        yield _or_default(case, tr("Product"), word(str(case.given("product") or case.product), case.style), "product")
    if named:
        numbered = enumerate(named.names, 1)
        names = [tr("{state} (ends the policy)", state=name) if at in named.ended else name for at, name in numbered]
        yield _Fact(tr("States"), ", ".join(names), ["states"])
        for item in case.given("transitions").items:
            yield _Fact(" → ".join(two_states(item.key) or ()), transition(case, item), ["transitions"])
    elif len(case.lives) > 1:
        yield _or_default(case, tr("Status"), status(case, p.status.label), "status", "order")
        if p.basis.married:
            yield _Fact(tr("Lives"), dependence(case), ["dependence"])
        else:
            yield _or_default(case, tr("Lives"), dependence(case), "dependence")


def _timings(case: DescribedPolicy) -> Iterator[_Fact]:
    contract = case.contract
    if contract.covers_death or contract.refund or any(own.moves and not own.written.paid for own in contract.riders):
        yield _or_default(case, tr("Claims"), claim_timing(contract.claims_paid, event_noun(case)), "claims_paid")
    if contract.annuity:
        yield _or_default(case, tr("Annuity"), how_often(contract.annuity.timing), "annuity_frequency", "annuity_paid")
    fields = "frequency", "premium_term", "premiums_while", "premium_pattern", "premium_growth"
    fact = _or_default(case, tr("Premiums"), premiums(case), *fields)
    yield fact._replace(changed_by=("term", "defer", "product", "status", "order", "premium"))
    if parts := [f"{field_name(name)} {written(case, name)}" for name in _TARIFF if case.given(name) is not None]:
        yield _Fact(tr("Tariff"), "; ".join(parts), _TARIFF)


def _assumptions(case: DescribedPolicy) -> Iterator[_Fact]:
    yield _Fact(tr("Interest"), interest(case), ["interest", "spot_rates"])
    if not case.states or any(isinstance(model, Interpolated) for model in _models(case)):
        yield _or_default(case, tr("Within a year") if in_words() else "Deaths", fractional(case), "fractional")


def mortality(case: DescribedPolicy, life: int) -> str:
    """A life's table or law."""
    return word(str(case.lives[life - 1].source), case.style)


def status(case: DescribedPolicy, label: str) -> str:
    """A status, with the lives of an order of deaths called by their names."""
    text = word(label, case.style)
    for life in case.numbers if in_words() else ():
        text = text.replace(tr("life {number}", number=life), case.called[life - 1])
    return text


def interest(case: DescribedPolicy) -> str:
    """The rate, rates or curve."""
    p, spot = case.policies, case.given("spot_rates")
    if isinstance(p.basis.curve, ShortRate):
        return tr("the bond prices of {model}", model=word(str(p.basis.curve), case.style))
    rates = spot.rates if spot else p.basis.rates
    shown = [case.rate(rate) for rate in rates]
    text = "; ".join(shown if len(shown) <= _MOST_RATES_IN_FULL else [*shown[:_RATES_BEFORE_GAP], "...", shown[-1]])
    if spot and spot.within:
        message = later("spot rates {rates} for 1 to {years}, with points between them, the last holding beyond")
    elif spot:
        message = later("spot rates {rates} for 1 to {years}, the last holding beyond")
    else:
        message = later("{rates} a year") if len(rates) == 1 else later("{rates} by policy year, the last repeating")
    return tr(message, rates=text, years=years(len(rates)))


def _models(case: DescribedPolicy) -> list[Mortality]:
    chain = case.policies.basis.chain
    return [force.model for force in chain.forces] if chain else [life.model for life in case.lives]


def fractional(case: DescribedPolicy) -> str:
    """How deaths fall within a year."""
    kinds = sorted({model.assumption for model in _models(case) if isinstance(model, Interpolated)})
    if not kinds:
        return tr("exactly by the law")
    rule = tr(_WITHIN_A_YEAR[kinds.pop()])
    if case.states and kinds:
        return tr("{rule}, for each transition on a table, unless it gives q", rule=rule)
    if case.states:
        return tr("{rule}, for each table", rule=rule)
    if not all(isinstance(life.model, Interpolated) for life in case.lives):
        return tr("{rule}, for each life on a table", rule=rule)
    return tr("{rule}, for each life", rule=rule) if len(case.lives) > 1 else rule


def dependence(case: DescribedPolicy) -> str:
    """How the lives depend on each other."""
    model = case.given("dependence")
    named = word(str(model), case.style)
    if isinstance(model, Copula):
        tau = f"{model.kendall_tau():.4f}".replace(".", case.style.decimal)
        return tr("{model} copula, Kendall's τ = {tau}", model=named, tau=tau)
    if case.policies.basis.married:
        return tr("widowhood, and {model}", model=named) if model else tr("widowhood")
    return named if model else tr("independent")


def _savings(case: DescribedPolicy) -> Iterator[_Fact]:
    def given(*names: str) -> list[str]:
        return [f"{field_name(name)} {written(case, name)}" for name in names if case.given(name) is not None]

    if case.policies.bonus:
        fields = [name for name, field in FIELDS.items() if field.panel == BONUSES]
        yield _Fact(tr("Bonuses assumed"), "; ".join([bonuses(case), *given("vested_bonus")]), fields)
    if account := case.contract.account:
        yield _or_default(case, tr("Return assumed"), fund_return(case, account), "fund_return")
        fields = [name for name, field in FIELDS.items() if field.panel == ACCOUNTS and name not in _SAID_APART]
        yield _Fact(tr("Account"), "; ".join(given(*fields, "surrender_charge")), [*fields, "surrender_charge"])


def _expenses(case: DescribedPolicy, varied: Sequence[str]) -> _Fact:
    costs = [f"{field_name(name)} {written(case, name)}" for name in _COSTS if case.given(name) and name not in varied]
    return _Fact(tr("Expenses"), "; ".join(costs)) if costs else _or_default(case, tr("Expenses"), tr("none"), *_COSTS)


def _profit_basis(case: DescribedPolicy, varied: Sequence[str]) -> Iterator[_Fact]:
    """Lapses, the hurdle rate, and where the other bases differ from that of pricing."""
    p = case.policies
    if p.basis.lapses:
        text = tr("{rate} a year, paying {value}", rate=written(case, "lapse"), value=_paid_on_lapse(case))
        yield _Fact(tr("Lapses"), text, ["lapse", "surrender_values", "surrender_method", "surrender_charge"])
    if p.contract.surrender.states != p.in_force and any(basis.lapses for basis in p.bases):
        text = tr("only while {condition}", condition=who_lives(case, p.contract.surrender.states))
        yield _Fact(tr("Can lapse"), text, ["lapse_while"], ["status", "order"])
    if case.given("basis_from") and p.request.elapsed is not None:
        text = tr("the valuation date") if p.request.from_valuation else tr("issue")
        yield _Fact(tr("Curve and inflation from"), text, ["basis_from"])
    for name, label in zip(BASES, (tr("Reserves on"), tr("Experience")), strict=True):
        differences = []
        for key in changes(case.group.book, name):
            if case.given(key.field, key.life) is not None and str(key) not in varied:
                text = f"{field_name(FIELDS[key.field].varies)} {written(case, key.field, key.life)}"
                own = key.life and len(case.lives) > 1
                differences.append(tr("{what}, for life {life}", what=text, life=key.life) if own else text)
        if name == "reserve" and p.basis.lapses and not p.contract.account and case.given("reserve_lapse") is None:
            differences.append(tr("no lapses"))
        if differences:
            yield _Fact(label, tr("{differences}; otherwise as priced", differences="; ".join(differences)))
    for label, field in ((tr("Hurdle rate"), "hurdle_rate"), (tr("Target margin"), "target_margin")):
        if case.given(field) is not None:
            yield _Fact(label, written(case, field), [field])


def _paid_on_lapse(case: DescribedPolicy) -> str:
    if case.contract.account:
        return tr("the account, less any surrender charge")
    if case.contract.surrender.values:
        return written(case, "surrender_values")
    if case.contract.surrender.method == "minimum":
        return tr("the US minimum value")
    if case.given("surrender_charge"):
        return tr("the reserve less a charge of {charge}", charge=written(case, "surrender_charge"))
    return tr("the reserve")
