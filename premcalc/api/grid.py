"""Rate cards and sensitivities: one policy, with every combination of some fields' values."""

from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from premcalc.engine.summary import summary_names
from premcalc.errors import InputError, Problem, listed, quoted, refusal, suggest
from premcalc.policy.fields import Key
from premcalc.policy.product_files import fields_of
from premcalc.pricing.book_pricing import price_book
from premcalc.pricing.request import Request
from premcalc.pricing.varied_book import VariedBook
from premcalc.readers.notation.conventions import Locale


class Grid(VariedBook):
    """The priced cells."""

    def __init__(self, request: Request, vary: Iterable[tuple[str, object]], locale: Locale | None) -> None:
        if not (vary := list(vary)):
            missing = Problem("missing. Name a field and its values, as in --vary age=25..60:5.", "--vary")
            raise InputError(*request.problems(), missing)
        super().__init__(request, vary, locale)
        columns = self.book.columns
        products = columns[Key("product")].values if Key("product") in columns else ()
        self.results = price_book(self.book, summary_names({key.field for key in columns} | fields_of(products)))
        self.check(self.results.faults)
        self.inputs = request.inputs()

    def figure(self, name: str | None) -> str:
        """The figure that `--value` names; by default the gross premium."""
        known = list(self.results.figures)
        if name is not None and name.replace("-", "_") not in known:
            raise refusal(
                f"there is no figure {quoted(name)} here.{suggest(name, known)} Write {listed(known)}.", "--value"
            )
        return (name or "gross_premium").replace("-", "_")


def grid(
    file: str | PathLike[str] | None = None, *, vary: Mapping[str, object], locale: str | None = None, **fields: Any
) -> dict[str, NDArray[Any]]:
    """Price a policy for every combination of the values in `vary`, each a list or text such as `25..60:5`.

    Returns the varied fields, the summary's columns and `error`, with the last field changing fastest.
    """
    found = Locale.named(locale)
    priced = Grid(Request(None if file is None else Path(file), fields, found), vary.items(), found)
    return priced.varied() | priced.results.columns()
