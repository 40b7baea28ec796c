"""A life table for a report: lₓ, dₓ, qₓ, μₓ and eₓ, select rates, and commutation columns such as Dₓ and Nₓ.

A table maps each symbol to an array of shape (ages,).
"""

import numpy as np

from premcalc.arrays import Floats
from premcalc.reports.document import Column, Section, Unit

_UNITS: dict[str, Unit] = {
    "q": "chance",
    "force": "chance",
    "e": "years",
    "e_complete": "years",
    "l": "years",
    "d": "years",
}
_BASIC = ("age", "age1", "age2", "lx", "ly", "l", "d", "q", "force", "e", "e_complete")


def _name(symbol: str, lives: int) -> str:
    """`N_bar` of one life is `Nx_bar`, and of two `Nxy_bar`."""
    letter, line, rest = symbol.partition("_")
    return f"{letter}{'xy'[:lives]}{line}{rest}" if len(letter) == 1 else symbol


def _unit(symbol: str) -> Unit:
    if symbol.startswith("age"):
        return "age"
    if symbol.startswith("q"):
        return "chance"
    return _UNITS.get(symbol, "figure")


def life_section(tables: dict[str | None, dict[str, Floats]], lives: int) -> Section:
    """One table, or one for each sex, stacked under a column `sex`."""
    symbols = list(dict.fromkeys(symbol for table in tables.values() for symbol in table))

    def columns(some: list[dict[str, Floats]], wanted: list[str]) -> list[Column]:
        found = []
        for symbol in wanted:
            values = np.concatenate([table.get(symbol, np.full(len(table["l"]), np.nan)) for table in some])
            found.append(Column.of(_name(symbol, lives), _name(symbol, lives).replace("_", " "), _unit(symbol), values))
        return found

    ages = [symbol for symbol in symbols if symbol.startswith("age")]
    radix = "Each life's l starts from 100,000; D = v^((x+y)/2) lxy." if lives > 1 else "lx starts from 100,000."
    parts = {
        "Life table": (
            [s for s in symbols if s in _BASIC],
            f"{radix} e counts whole years, and e complete all the time lived.",
        ),
        "Select rates": (
            [s for s in symbols if s.startswith("q[")],
            "By age at selection and years since. qx is ultimate.",
        ),
        "Commutation columns": (
            [s for s in symbols if s[0].isupper()],
            "A bar marks the continuous form, integrated exactly.",
        ),
    }
    views = [
        Section(
            "table",
            f"{title}: {sex}" if sex else title,
            columns([table], list(dict.fromkeys([*ages, *wanted]))),
            [note],
            len(ages),
        )
        for sex, table in tables.items()
        for title, (wanted, note) in parts.items()
        if wanted
    ]
    stacked = columns(list(tables.values()), symbols)
    if len(tables) > 1:
        stacked.insert(1, Column.of("sex", "Sex", "text", [sex for sex, table in tables.items() for _ in table["l"]]))
    return Section("table", "Life table", stacked, keys=len(ages), view=views)
