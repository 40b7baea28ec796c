"""Rate cards and sensitivities: one policy, with every combination of some fields' values."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, Unpack

import numpy as np

from premcalc.api.field_types import Fields
from premcalc.api.frames import Frame, result
from premcalc.api.keywords import file_named, in_keywords, with_field_help
from premcalc.api.option_values import number_option
from premcalc.arrays import distinct, filled
from premcalc.book.book import FieldColumn
from premcalc.book.fields import AMOUNT, FIELDS, VALUATION_TIMES, Key
from premcalc.book.figures import PREMIUMS_PAID, summary_names
from premcalc.book.product_files import fields_of
from premcalc.book.relative_values import is_relative
from premcalc.book.value_types import UntilAge
from premcalc.errors import InputError, Problem, listed, quoted, refusal, suggest
from premcalc.intake.entry import Entry
from premcalc.intake.varied_book import VariedBook
from premcalc.pricing.book_pricing import Advance, price_book, priced_groups
from premcalc.readers.notation.conventions import Locale, Notation
from premcalc.reports.document import Section, Style
from premcalc.reports.language import all_of, tr
from premcalc.reports.quoted_policy import QuotedPolicy
from premcalc.reports.sections.field_words import field_name
from premcalc.reports.sections.rate_card import axis_column, card_basis
from premcalc.reports.sections.summary_headings import COLUMNS

_MOST_WORKED = 10
_OF_A_RESERVE = ("reserve_method", *VALUATION_TIMES)


class Grid(VariedBook):
    """The priced cells, with money `per` so much of the benefit if that is given."""

    def __init__(
        self,
        entry: Entry,
        vary: Iterable[tuple[str, object]],
        locale: Locale | None,
        per: object = None,
        advance: Advance | None = None,
    ) -> None:
        if not (vary := list(vary)):
            missing = Problem("missing. Name a field and its values, as in --vary age=25..60:5.", "--vary")
            raise InputError(*entry.problems(), missing)
        super().__init__(entry, vary, locale)
        self.per = number_option("--per", per, AMOUNT._replace(low=1e-9), Notation(locale, typed=True))
        columns = self.book.columns
        products = columns[Key("product")].values if Key("product") in columns else [None]
        names = summary_names({key.field for key in columns} | fields_of(products))
        self.results = price_book(self.book, names, advance=advance)
        self.check(self.results.faults)
        if any(axis.key.field == "reserve_method" for axis in self.axes) and {"reserve", "npv"}.isdisjoint(names):
            self.results.warnings.append(
                "a reserve needs a time. To compare the methods, put --vary elapsed=0..10 first."
            )
        if self.per:
            self._scale(self.per)

    def _scale(self, per: float) -> None:
        figures = self.results.figures
        if (np.isfinite(figures["net_premium"]) & ~(figures["benefit"] > 0)).any():
            raise refusal("this policy has no first-year benefit to divide by. Give benefit, or drop this.", "--per")
        for name, column in figures.items():
            if COLUMNS[name][1] == "money" and name != "benefit":
                column *= per / figures["benefit"]

    def basis(self, style: Style) -> list[tuple[str, str]]:
        """What all the cells share, in words."""
        row = next((row for row in range(self.book.size) if row not in self.results.faults), None)
        if row is None:
            return []
        plain = {  # a change such as `times 110%` starts from a value that all the cells share
            axis.key: axis.column.take(at[[row]])
            for axis, at in zip(self.axes, self.index, strict=True)
            if FIELDS[axis.key.field].varies or not any(map(is_relative, axis.column.values))
        }
        varied, found = list(plain), next(priced_groups(self.entry.book(plain)))
        if not found.priced:
            varied, found = [axis.key for axis in self.axes], next(priced_groups(self.book.take(np.array([row]))))
        assert found.priced
        named = {axis.key.field for axis in self.axes}  # plans and lookups make other fields differ too
        varied += [key for key, column in self.book.columns.items() if key.field not in named and _differs(column)]
        case = QuotedPolicy(found.priced, found.group, found.lives, style)
        given = {key.field: column.values[column.codes[row]] for key, column in self.book.columns.items()}
        until = {field: str(value) for field, value in given.items() if isinstance(value, UntilAge) and value.age}
        return card_basis(case, list(map(str, varied)), until, self.per)

    def working(self, style: Style) -> Section:
        """That of each value of the last field, with the middle value of any other."""
        from premcalc.reports.sections.working.compared import one_working
        from premcalc.reports.sections.working.derivation import working

        if self.shape[-1] > _MOST_WORKED:
            advice = "Vary a shorter field last, or explain one policy with premcalc quote."
            raise refusal(f"it works through at most {_MOST_WORKED} values of the last field. {advice}", "--explain")
        *others, last = (axis_column(str(axis.key), field_name(str(axis.key)), axis.shown, style) for axis in self.axes)
        middle, workings = [size // 2 for size in self.shape[:-1]], {}
        for at, value in enumerate(last.values):
            found = next(priced_groups(self.book.take(np.array([np.ravel_multi_index((*middle, at), self.shape)]))))
            if found.priced:
                case, label = (
                    QuotedPolicy(found.priced, found.group, found.lives, style),
                    style.figure(value, last.unit),
                )
                with np.errstate(all="ignore"):
                    steps = working(case, case.request.elapsed is not None)
                workings[label if last.unit == "text" else f"{last.heading} {label}"] = steps
        if not workings:
            raise refusal("none of the cells that it would work through can be priced. Mend those first.", "--explain")
        held = [
            f"{own.heading} {style.figure(own.values[at], own.unit)}" for own, at in zip(others, middle, strict=True)
        ]
        note = [tr("This working is for {values}.", values=all_of(held))] if held else []
        return one_working(workings, " ".join([*note, tr("A step that all share is shown once.")]))

    def figure(self, name: str | None) -> str:
        """The figure that `--value` names; by default the premium that is paid, or a reserve that is varied."""
        known = list(self.results.figures)
        if name is None and "reserve" in known and any(axis.key.field in _OF_A_RESERVE for axis in self.axes):
            return "reserve"
        if name is not None and name.replace("-", "_") not in known:
            advice = f"{suggest(name, known)} Write {listed(known)}."
            raise refusal(f"there is no figure {quoted(name)} here.{advice}", "--value")
        return (name or next(paid for paid in PREMIUMS_PAID if paid in known)).replace("-", "_")


def _differs(column: FieldColumn) -> bool:
    return len(distinct(column.codes, filled(column.numbers_or_nan(), 0))[1]) > 1


@with_field_help()
@in_keywords
def grid(
    file: str | PathLike[str] | None = None,
    *,
    vary: Mapping[str, object],
    per: float | None = None,
    plans: str | PathLike[str] | None = None,
    locale: str | None = None,
    frame: Frame = False,
    **fields: Unpack[Fields],
) -> Any:
    """Price a policy for every combination of the values in `vary`, each a list or text such as `25..60:5`.

    Returns the varied fields, the summary's columns and `error`, with the last field changing fastest, as arrays
    or as a `frame`. Money is `per` so much of the benefit, if that is given.
    """
    found = Locale.named(locale)
    priced = Grid(
        Entry(None if file is None else Path(file), fields, found, plans=file_named(plans, "plans")),
        vary.items(),
        found,
        per,
    )
    return result(priced.varied() | priced.results.columns(), frame)
