"""The JSON Schema of a policy file, from the fields' own declarations.

Any value may be written as text, so the schema offers the usual values without forbidding their synonyms.
"""

from typing import Any

from premcalc import limits
from premcalc.book.fields import FIELDS, Field
from premcalc.book.value_types import Choice, Number

_SCALAR = {"type": ["string", "number"]}
_LISTABLE = {"anyOf": [_SCALAR, {"type": "array", "items": _SCALAR}]}
_PAYMENT = {
    "type": "object",
    "properties": dict.fromkeys(("while", "upon", "at", "amount", "share"), _LISTABLE)
    | dict.fromkeys(("name", "frequency", "paid", "years", "waiting"), _SCALAR),
    "additionalProperties": False,
}
_TRANSITION = {
    "type": "object",
    "properties": dict.fromkeys(("force", "q", "probability"), _LISTABLE)
    | dict.fromkeys(("like", "life", "times", "plus"), _SCALAR),
    "additionalProperties": False,
}


def _value(field: Field) -> dict[str, Any]:
    kind = field.kind
    options: list[dict[str, Any]] = [{"type": ["string", "null"]}]
    if isinstance(kind, Choice):
        options.insert(0, {"enum": list(kind.options)})
    elif isinstance(kind, Number):
        low, high = (max(kind.low, -kind.bare), min(kind.high, kind.bare)) if kind.bare else (kind.low, kind.high)
        options.insert(0, {"type": "integer" if kind.whole else "number", "minimum": low, "maximum": high})
    else:
        options.append({"type": "number"})
    if getattr(kind, "listed", False) or getattr(kind, "grammar", "") in (
        "order",
        "alive",
        "while",
        "states",
        "spot rates",
    ):
        options.append({"type": "array", "items": _SCALAR, "minItems": 1, "maxItems": limits.YEARS})
    if getattr(kind, "grammar", "") == "payments":
        options.append({"type": "array", "items": _PAYMENT, "maxItems": limits.PAYMENTS})
    if getattr(kind, "grammar", "") == "transitions":
        options.append({"type": "object", "additionalProperties": {"anyOf": [_LISTABLE, _TRANSITION]}})
    description = f"{field.help} Default: {field.default}." if field.default else field.help
    described = {"description": description, "anyOf": options}
    return described | ({"examples": list(field.examples)} if field.examples else {})


def policy_schema() -> dict[str, Any]:
    """One policy, a list of them, or `defaults` and `policies`."""

    def for_each_life(item: dict[str, Any]) -> dict[str, Any]:
        return {"type": "array", "items": item, "minItems": 1, "maxItems": limits.LIVES}

    def mapping(properties: dict[str, Any], patterns: dict[str, Any]) -> dict[str, Any]:
        return {
            "type": "object",
            "properties": properties,
            "patternProperties": patterns,
            "additionalProperties": False,
        }

    own = {name: _value(field) for name, field in FIELDS.items() if field.per_life}
    fields = {name: _value(field) for name, field in FIELDS.items()}
    for name in own:
        fields[name]["anyOf"].append(for_each_life(_SCALAR))
    fields["lives"] = {"description": "One to six lives.", **for_each_life(mapping(own, {}))}
    fields["ages"] = {"description": "Every life's age.", "anyOf": [for_each_life(_SCALAR), _SCALAR]}
    policy = {"$ref": "#/$defs/policy"}
    policies = {"type": "array", "items": policy}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "premcalc policy file",
        "anyOf": [
            policy,
            policies,
            mapping({"defaults": policy, "policies": policies}, {"^x-": {}}) | {"required": ["policies"]},
        ],
        "$defs": {"policy": mapping(fields, {f"^{name}[1-{limits.LIVES}]$": value for name, value in own.items()})},
    }
