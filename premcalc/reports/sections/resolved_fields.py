"""A policy's fields with every default filled in: JSON's `policy`, which reads back as a policy file."""

import json
from datetime import date
from typing import Any

from premcalc.book.fields import FIELDS
from premcalc.book.value_types import Repeating, SpotRates
from premcalc.book.written_payments import ProductFile, WrittenPayments
from premcalc.book.written_transitions import WrittenTransitions
from premcalc.contract.timing import CONTINUOUS, FOR_LIFE
from premcalc.mortality.fractional import Interpolated
from premcalc.reports.quoted_policy import QuotedPolicy

_EXPONENT_FROM = 1e16  # where Python starts to write a float with an exponent


def _plain(value: Any) -> Any:
    if isinstance(value, SpotRates):
        return str(value.path) if value.within and value.path else list(value.rates)
    if isinstance(value, WrittenPayments | WrittenTransitions):
        return json.loads(value.json)
    if type(value) in (tuple, Repeating):
        return list(value)
    if isinstance(value, float):
        return int(value) if value % 1 == 0 and abs(value) < _EXPONENT_FROM else value
    if isinstance(value, int | str | list | None):
        return value
    return value.isoformat() if isinstance(value, date) else str(value)


def resolved_fields(case: QuotedPolicy) -> dict[str, Any]:
    """The fields that were given, and the defaults that were used."""
    p = case.policies
    lives = []
    for life, found in zip(case.numbers, case.lives, strict=True):
        given = {name: case.given(name, life) for name, field in FIELDS.items() if field.per_life}
        given |= {"age": float(found.age[0]), "mortality": found.source if found.has_mortality else None}
        lives.append({name: _plain(value) for name, value in given.items() if value is not None})
    years, frequency = float(p.contract.premiums.years[0]), p.contract.premiums.timing.frequency
    ordered = p.status.name == "order"
    used: dict[str, Any] = {
        "product": product if isinstance(product := case.given("product"), ProductFile) else case.product,
        "status": None if case.states else p.status.name,
        "order": tuple(word if word == "any" else int(word) for word in p.status.sequence) if ordered else None,
        "defer": float(p.contract.defer[0]),
        "end": None,  # the term says the same
        "currency": case.currency or None,
        "premium_term": years if years < FOR_LIFE else None,
        "frequency": "continuous" if frequency == CONTINUOUS else frequency,
        "alive": "+".join(case.given("alive") or ()) or None,
    }
    defaults: dict[str, Any] = {"premiums_while": "all-alive" if p.contract.reversionary else "in-force"}
    defaults |= {"claims_paid": "end-of-year", "refund_premiums": False, "reserve_method": "net"}
    if p.request.reserve_values:
        del defaults["reserve_method"]
    if p.contract.account:
        del defaults["claims_paid"]
    if case.states:
        defaults["premiums_while"] = case.states.names[0]
    if p.contract.maturity:
        defaults["maturity_while"] = "in-force"
    if p.contract.annuity:
        defaults |= {"annuity_frequency": 1, "annuity_paid": "advance", "guarantee": 0, "survivor_share": 1}
    if any(case.given("born", life) for life in case.numbers):
        defaults["age_basis"] = "nearest"
    if all(isinstance(life.model, Interpolated) for life in case.lives):
        defaults["fractional"] = "udd"
    if isinstance(product, ProductFile) and product.plans_file:  # its code would mean nothing without the plans
        items = [json.loads(own.json) for own in (product.payments, case.given("payments")) if own]
        used |= {"product": case.product, "payments": [item for some in items for item in some] or None}
    elif isinstance(product, ProductFile):  # which gives them itself, with tables that are named from its own folder
        used |= {name: None for name in ("states", "transitions") if product.value(name) == case.given(name)}
    fields: dict[str, Any] = {"lives": lives}
    for name, field in FIELDS.items():
        stated = case.given(name)
        value = used.get(name, defaults.get(name) if stated is None else stated)
        if value is not None and not field.per_life:
            fields[name] = _plain(value)
    return fields
