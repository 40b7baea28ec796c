"""The questions of `premcalc new`. Each answer is a field's value, and is checked by pricing the policy so far."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

from premcalc import limits
from premcalc.api.quote import Quote
from premcalc.book.fields import FIELDS
from premcalc.book.value_types import Choice
from premcalc.cli.exits import say, wrapped
from premcalc.errors import InputError
from premcalc.intake.entry import Entry
from premcalc.readers.assumptions.catalog import DEFAULT
from premcalc.readers.policies.words import choose
from premcalc.reports.document import Style
from premcalc.reports.language import ENGLISH, spoken, tr

LOAN = "loan"
_ABOUT_FLAGS = re.compile(r",? or give --locale[^.]*| several lives write --ages [^;]*; for")
_SAY_NOTHING = {"asuransi", "jiwa", "life", "insurance", "policy", "polis", "the", "per"}  # of which choice is meant


class Question(NamedTuple):
    """An empty answer is the `usual` one. Where there are `choices`, each with its words, a number picks one."""

    field: str
    words: str
    usual: str
    choices: Mapping[str, str] = {}
    unit: str = ""
    """What a bare number is in."""


def asked(question: Question) -> str:
    """One answer: as it was typed, or the choice that it names by its number or by any of its words."""
    print("", *wrapped(question.words), sep="\n")
    for number, words in enumerate(question.choices.values(), 1):
        print(*wrapped(f"  {number}. {words}"), sep="\n")
    usual = list(question.choices).index(question.usual) + 1 if question.choices else question.usual
    while True:
        answer = input(f"[{usual}] > ").strip().strip("\"'") or str(usual)
        if not question.choices:
            return answer
        if chosen := _chosen(question, answer.lower().rstrip(".")):
            if not answer.isdecimal() and question.choices[chosen].lower() != answer.lower():
                print(*wrapped(f"  = {question.choices[chosen]}"), sep="\n")
            return chosen
        say([tr("Type a number from 1 to {last}.", last=len(question.choices))])


def _chosen(question: Question, answer: str) -> str | None:
    """By its number, by what the field itself would take, or by words that only one choice has."""
    if found := dict(enumerate(question.choices, 1)).get(int(answer) if answer.isdecimal() else 0):
        return found
    if isinstance(kind := getattr(FIELDS.get(question.field.rstrip("0123456789")), "kind", None), Choice):
        for value in question.choices:
            with suppress(InputError):
                if choose(answer, kind.options) == choose(value, kind.options):
                    return value
    typed = set(re.findall(r"\w+", answer)) - _SAY_NOTHING
    names = {
        value: set(re.findall(r"\w+", f"{value} {words.partition(':')[0]}".lower()))
        for value, words in question.choices.items()
    }
    fitting = [value for value, words in names.items() if typed and typed <= words]
    return fitting[0] if len(fitting) == 1 else None


def language_asked() -> str:
    """The first question, which has to be in both."""
    return asked(Question("", "Language? / Bahasa?", ENGLISH, {ENGLISH: "English", "id": "Bahasa Indonesia"}))


def interview() -> list[tuple[Question, str]]:
    """Each question that gives a field, with its answer."""
    products = {
        "endowment": tr("Endowment: pays on a death, or at the end of the term"),
        "term": tr("Term cover: pays only on a death within the term"),
        "whole-life": tr("Whole life: pays on a death at any time"),
        "pure-endowment": tr("Pure endowment: pays only at the end of the term"),
        "annuity": tr("Annuity: pays every year for life"),
        LOAN: tr("Credit life: pays what is still owed on a loan"),
    }
    kind = Question("product", tr("What kind of policy is it?"), "endowment", products)
    product, counts = asked(kind), (tr("one"), tr("two"), tr("three"), tr("four"), tr("five"), tr("six"))
    people = {str(number): words for number, words in enumerate(counts[: limits.LIVES], 1)}
    lives = asked(Question("", tr("How many people does it insure?"), "1", people))
    questions = list(_questions(product, int(lives)))
    given = {"product": "term" if product == LOAN else product}
    usual = {question.field: _with_unit(question, question.usual) for question in questions}
    for question in questions:
        while problems := _problems(usual, given, question.field, answer := _with_unit(question, asked(question))):
            say([*([tr("That answer cannot be used:")] if spoken() != ENGLISH else []), *problems])
        given[question.field] = answer
    return [(question, given[question.field]) for question in (kind, *questions)]


def _with_unit(question: Question, answer: str) -> str:
    return f"{answer} {question.unit}" if question.unit and answer.isdecimal() else answer


def _questions(product: str, lives: int) -> Iterator[Question]:
    for life in range(1, lives + 1):
        number, who = (str(life), tr("person {number}", number=life)) if lives > 1 else ("", tr("the insured"))
        yield Question(f"age{number}", tr("How old is {who} when the policy starts?", who=who), "40")
        sexes = {"male": tr("male"), "female": tr("female")}
        yield Question(
            f"sex{number}", tr("What is the sex of {who}?", who=who), "female" if life == 2 else "male", sexes
        )
    if lives > 1:
        statuses = {
            "joint": tr("The first death (joint life)"),
            "last-survivor": tr("The last death (last survivor)"),
        }
        yield Question(
            "status", tr("Which death ends the policy?"), "last-survivor" if product == "annuity" else "joint", statuses
        )
    if product == LOAN:
        yield Question("term", tr("Over how many months is the loan repaid?"), "36", unit="months")
    elif product not in ("whole-life", "annuity"):
        words = tr("How long does it last? Give years, or months as in 18 months.")
        yield Question("term", words, "20")
    amounts = {LOAN: tr("How much is lent?"), "annuity": tr("How much does it pay in a year?")}
    words = f"{amounts.get(product) or tr('What is the sum insured?')} {tr('For example 100000, or Rp 100.000.000.')}"
    yield Question("benefit", words, "100000" if spoken() == ENGLISH else "Rp 100.000.000")
    if product == LOAN:
        yield Question("loan_rate", tr("What is the loan's yearly rate of interest?"), "12%")
    if product != "annuity":
        often = {"yearly": tr("yearly"), "half-yearly": tr("half-yearly"), "quarterly": tr("quarterly")}
        often |= {"monthly": tr("monthly"), "single": tr("once")}
        yield Question(
            "frequency", tr("How often are premiums paid?"), "single" if product == LOAN else "yearly", often
        )
    yield Question("interest", tr("What yearly rate of interest does the insurer assume?"), "5%")
    words = tr("Which mortality table? Give tmi-2019, tmi-2011, tmi-1999, sult, or the name of a file.")
    yield Question("mortality", words, DEFAULT)


def _problems(usual: Mapping[str, str], given: Mapping[str, str], field: str, answer: str) -> list[str]:
    """What is wrong with an answer, beside the earlier ones. The usual answers stand in for those to come."""
    if field.startswith("age") and re.search(r"\d{4}|\d[-/]\d", answer):
        return [tr("Give the age in years, as in 40, and not the date of birth.")]
    try:
        quote = Quote(Entry(None, {**usual, **given, field: answer}, None), Style())
    except InputError as error:
        to_come = set(usual) - {*given, field}
        return [_ABOUT_FLAGS.sub("", p.message) for p in error.problems if p.field not in to_come]
    if len(quote.policy.get("lives", [None])) > sum(name.startswith("age") for name in usual):
        return [tr("Give the answer for one person only.")]
    return []
