"""A field's name and its value as people read them."""

from premcalc.book.fields import FIELDS
from premcalc.book.value_types import Number, Relative, Shares, SpotRates, StatusValue
from premcalc.book.written_payments import WrittenPayments
from premcalc.book.written_transitions import OWN_MORTALITY, WrittenTransition, WrittenTransitions, two_states
from premcalc.mortality.source import Source
from premcalc.reports.language import in_words, later, tr, years
from premcalc.reports.quoted_policy import DescribedPolicy
from premcalc.reports.sections.conditions import by_year
from premcalc.reports.sections.plain_words import times
from premcalc.reports.sections.value_words import word

_NAMES = (
    later("age"),
    later("sex"),
    later("mortality"),
    later("rating"),
    later("age shift"),
    later("flat extra"),
    later("improvement"),
    later("married force"),
    later("widowed force"),
    later("base year"),
    later("fractional"),
    later("dependence"),
    later("transitions"),
    later("interest"),
    later("spot rates"),
    later("lapse"),
    later("initial expense"),
    later("initial commission"),
    later("initial loading"),
    later("renewal expense"),
    later("renewal commission"),
    later("renewal loading"),
    later("claim expense"),
    later("maintenance expense"),
    later("expense inflation"),
    later("term"),
    later("end"),
    later("defer"),
    later("loan rate"),
    later("benefit"),
    later("premium"),
    later("premium term"),
    later("frequency"),
    later("product"),
    later("status"),
    later("hurdle rate"),
    later("target margin"),
    later("born"),
    later("start"),
    later("age basis"),
    later("count"),
    later("currency"),
    later("name"),
    later("payments"),
    later("states"),
    later("order"),
    later("benefit growth"),
    later("benefit step"),
    later("maturity benefit"),
    later("maturity while"),
    later("claims paid"),
    later("premium pattern"),
    later("premium growth"),
    later("premium rate"),
    later("policy fee"),
    later("modal factor"),
    later("premium rounding"),
    later("risk class"),
    later("premiums while"),
    later("refund premiums"),
    later("refund interest"),
    later("refund years"),
    later("annuity frequency"),
    later("annuity paid"),
    later("guarantee"),
    later("survivor share"),
    later("reduces on"),
    later("reserve method"),
    later("reserve floor"),
    later("reserve values"),
    later("surrender values"),
    later("surrender method"),
    later("surrender charge"),
    later("elapsed"),
    later("elapsed months"),
    later("valuation date"),
    later("basis from"),
    later("alive"),
    later("lapse while"),
    later("bonus"),
    later("bonus on bonus"),
    later("bonus vests"),
    later("terminal bonus"),
    later("vested bonus"),
    later("account step"),
    later("allocation"),
    later("account fee"),
    later("cover charge"),
    later("fund return"),
    later("fund charge"),
    later("death pays"),
    later("corridor"),
    later("withdrawals"),
    later("account value"),
    later("target account"),
)
_BASES = {"reserve": later("{what} for reserves"), "experience": later("{what} in experience")}
_CHANGES = {"times": later("times {size}"), "plus": later("plus {size}"), "minus": later("minus {size}")}
_TRANSITION_KINDS = {
    "force": later("force: {rate}"),
    "like": later("force: {rate}"),
    "q": later("yearly rate: {rate}"),
    "probability": later("chance at each year's end: {rate}"),
}


def field_name(key: str) -> str:
    """A field, with any life's number. One that has no translation keeps its own name."""
    field = key.rstrip("0123456789")
    name = field.replace("_", " ")
    basis, _, varied = name.partition(" ")
    if name not in _NAMES and basis in _BASES and varied in _NAMES and in_words():
        name = tr(_BASES[basis], what=tr(varied))
    elif name == "elapsed" and in_words():
        name = tr("years since issue")
    return f"{tr(name) if name in _NAMES else name} {key[len(field) :]}".strip()


def written(case: DescribedPolicy, field: str, life: int = 0) -> str:
    """A field's value, in its unit."""
    value, kind = case.given(field, life), FIELDS[field].kind
    if isinstance(value, SpotRates):
        return by_year(value.rates, case.rate)
    if isinstance(value, Shares):
        return tr("{share} of {benefit}", share=by_year(value.values, case.rate), benefit=tr("the benefit"))
    if isinstance(value, WrittenTransitions):
        return ", ".join(f"{item.key} ({transition(case, item)})" for item in value.items)
    if isinstance(value, WrittenPayments):
        return value.json
    if isinstance(value, bool):
        return tr("yes") if value else tr("no")
    if isinstance(value, Relative):
        word_used, size = value.text.split(" ", 1)
        return tr(_CHANGES[word_used], size=word(size, case.style))
    if isinstance(value, tuple) and all(isinstance(item, str) for item in value):
        return ", ".join(value)
    if isinstance(value, StatusValue):
        return word(case.policies.status.label, case.style)
    if not isinstance(kind, Number) or not (isinstance(value, float | tuple) and not hasattr(value, "_fields")):
        return word(str(value), case.style)
    if kind.whole_months and isinstance(value, float) and value % 1:
        return years(value)

    def per_mille(extra: float) -> str:
        return tr("{extra} per mille", extra=case.number(extra))

    show = {"rate": case.rate, "amount": case.money, "per mille": per_mille}.get(kind.unit, case.number)
    return by_year(value if isinstance(value, tuple) else (value,), show, 2 if "renewal" in field else 1)


def transition(case: DescribedPolicy, item: WrittenTransition) -> str:
    """The rate of one move, as it was given."""
    if isinstance(item.value, tuple):
        text = by_year(item.value, case.number)
    elif item.kind == "like":
        text = tr("that of {move}", move=" → ".join(two_states(str(item.value)) or ()))
    else:
        text = tr("the life's own mortality") if item.value == OWN_MORTALITY else word(str(item.value), case.style)
        if isinstance(item.value, Source) and item.value.path and item.kind == "force":
            text = tr("that behind the yearly rates q of {table}", table=text)
        if len(case.lives) > 1:
            text = tr("{what}, for life {life}", what=text, life=item.life)
    if item.times != 1:
        text = times(text, case.number(item.times))
    if item.plus:
        message = later("{what}, plus {amount}") if item.plus > 0 else later("{what}, less {amount}")
        text = tr(message, what=text, amount=case.number(abs(item.plus)))
    return tr(_TRANSITION_KINDS[item.kind], rate=text)
