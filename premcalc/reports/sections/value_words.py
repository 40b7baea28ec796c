"""A value as a reader of a report knows it, where a user types a program's word: order:1, makeham:A=..., fpt.

An English terminal keeps what is typed, so that it can be typed again. An English document keeps the plain words.
"""

import re
from decimal import Decimal

from premcalc.mortality.laws import usual_parameters
from premcalc.reports.document import Style
from premcalc.reports.language import ENGLISH, all_of, in_words, later, spoken, tr
from premcalc.reports.sections.conditions import dies
from premcalc.reports.symbols import as_text, powers_of_ten

_ALWAYS = {
    "term": later("term insurance"),
    "start": later("at the start of each year"),
}
_WORDS = {
    "male": later("male"),
    "female": later("female"),
    "endowment": later("endowment"),
    "whole-life": later("whole life"),
    "pure-endowment": later("pure endowment"),
    "annuity": later("annuity"),
    "reversionary-annuity": later("reversionary annuity"),
    "account": later("unit-linked"),
    "none": later("none"),
    "month": later("month"),
    "year": later("year"),
    "end": later("at the end of each year"),
    "single": later("single"),
    "joint": later("joint life"),
    "last-survivor": later("last survivor"),
    "separate": later("a policy on each life"),
    "independent": later("independent"),
    "all-alive": later("all are alive"),
    "in-force": later("in force"),
    "any": later("any life"),
    "end-of-year": later("at the end of the year"),
    "end-of-half-year": later("at the end of the half-year"),
    "end-of-quarter": later("at the end of the quarter"),
    "end-of-month": later("at the end of the month"),
    "start-of-month": later("at the start of the month"),
    "immediately": later("at once"),
    "continuous": later("continuously"),
    "advance": later("in advance"),
    "arrears": later("in arrears"),
    "nearest": later("nearest birthday"),
    "last": later("last birthday"),
    "next": later("next birthday"),
    "exact": later("exact age"),
    "udd": later("uniform deaths"),
    "constant-force": later("constant force"),
    "balducci": "Balducci",
    "greater": later("the greater of the benefit and the account"),
    "both": later("the benefit and the account"),
    "net": later("net premium"),
    "gross": later("gross premium"),
    "fpt": later("full preliminary term"),
    "crvm": later("CRVM"),
    "illinois": "Illinois",
    "canadian": "Canadian",
    "new-jersey": "New Jersey",
    "zillmer": "Zillmer",
    "zeroized": later("zeroized"),
    "surrender": later("the surrender value"),
    "minimum": later("the US minimum value"),
    "reserve": later("the reserve"),
    "issue": later("issue"),
    "valuation": later("the valuation date"),
    "life": later("for life"),
    "pareto": later("Pareto's law"),
    "gompertz": later("Gompertz's law"),
    "makeham": later("Makeham's law"),
    "weibull": later("Weibull's law"),
    "de-moivre": later("De Moivre's law"),
    "frank": "Frank",
    "clayton": "Clayton",
    "gumbel": "Gumbel",
    "common-shock": later("a common shock"),
    "vasicek": later("Vasicek's model"),
    "cir": later("the CIR model"),
    "sult": "SULT",
    "sssm": "SSSM",
    "ilt": "ILT",
}
LETTERS = {"theta": "θ", "omega": "ω", "mu": "μ", "kappa": "κ", "sigma": "σ", "tau": "τ", "r0": "r₀"}
_BARE = {"frank": "θ", "clayton": "θ", "gumbel": "θ", "common-shock": "λ", "zillmer": "z"}
_FORCES = {
    ("makeham", "A", "B", "c"): "{A} + {B} × {c}ˣ",
    ("gompertz", "B", "c"): "{B} × {c}ˣ",
    ("weibull", "k", "n"): "{k} × x^{{{n}}}",
}
"""A law is written with its figures, since its letters have other meanings in a working."""
_SMALLEST_IN_FULL = -6  # a power of ten
_SHIPPED = re.compile(r"(tmi|tmpi)-(\d{4})")
_FIGURE = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?%?")


def word(value: str, style: Style) -> str:
    """A choice, a status, or a law or model with its parameters. Any other text is the user's own, and stays."""
    if value in _ALWAYS:
        return tr(_ALWAYS[value])
    if not in_words() or (spoken() == ENGLISH and ":" not in value and value != "separate"):
        return value
    if value in _WORDS:
        return tr(_WORDS[value])
    if found := _SHIPPED.fullmatch(value):
        return f"{found[1].upper()} {found[2]}"
    name, colon, rest = value.partition(":")
    if not colon:
        return _figure(value, style)
    if name == "order":
        return _order(rest.split(","))
    if name == "at-least":
        return tr("at least {number} are alive", number=rest)
    if name == "ultimate":
        return tr("the ultimate rates of {table}", table=word(rest, style))
    if name == "q":
        rates = "; ".join(_figure(rate, style) for rate in rest.split(";"))
        return tr("the death rates {rates}, by policy year", rates=rates)
    if name not in _WORDS:
        return value
    given = dict(re.findall(r"(\w+)=([^,]+)", rest))
    if name in ("gompertz", "makeham") and "c" not in given:
        usual = usual_parameters({letter: float(text) for letter, text in given.items()}) or {}
        given = {letter: f"{value:.9g}" for letter, value in usual.items() if letter in ("A", "B", "c")}
    if force := _FORCES.get((name, *sorted(given))):
        written = force.format(**{letter: _figure(text, style) for letter, text in given.items()})
        return f"{tr(_WORDS[name])} (μₓ = {as_text(written)})"
    parameters = (_parameter(name, text, style) for text in re.split(r",(?=[A-Za-z])", rest))
    return f"{tr(_WORDS[name])} ({'; '.join(parameters)})"


def _order(places: list[str]) -> str:
    lives = (tr("any life") if life == "any" else tr("life {number}", number=life) for life in places)
    return all_of(dies(who, place) for place, who in enumerate(lives))


def _parameter(model: str, text: str, style: Style) -> str:
    name, _, value = text.rpartition("=")
    if name == "from":
        return tr("from birth") if value == "birth" else tr("from issue")
    if name == "years":
        return tr("over {number} years", number=value)
    letter = "θᵣ" if name == "theta" and model in ("vasicek", "cir") else LETTERS.get(name, name) or _BARE.get(model)
    return f"{letter}\u00a0=\u00a0{_figure(value, style)}" if letter else _figure(value, style)


def _figure(text: str, style: Style) -> str:
    """A number with the reader's decimal mark, and with any exponent written out."""
    if not _FIGURE.fullmatch(text):
        return text
    if "e" in text and "%" not in text:
        text = f"{Decimal(text):f}" if Decimal(text).adjusted() >= _SMALLEST_IN_FULL else as_text(powers_of_ten(text))
    return text.replace(".", style.decimal)
