"""Sets the steps out as a section: plainly for scripts, and for people with separators and tables of long sums."""

import re
from collections.abc import Sequence

import numpy as np

from premcalc.reports.document import Column, Section, Style
from premcalc.reports.language import tr
from premcalc.reports.sections.working.steps import DIGITS, Step, Terms, number
from premcalc.reports.symbols import (
    as_text,
    in_lines,
    inline,
    plain_sentence,
    powers_of_ten,
    sentence_parts,
    time_symbol,
)

_FIGURE = re.compile(r"⟨(.*?)⟩|\d+(?:\.\d+)?(?:e[-+]\d+)?")
_LINE = 58  # characters
_FEWEST_MONEY_PLACES = 2
_PLACES, _PLACES_IF_WIDE, _WIDE = 9, 8, 5  # decimals in a table, and the columns from which it is wide
_LEAST_TERM = 1e-8  # of the total
_ROWS = {"t": (60, 60, 10), "k": (24, 12, 12), "brief": (12, 4, 10**9)}
"""The most rows that a table shows one by one. A longer one shows so many, and then groups of so many."""


def working_section(steps: Sequence[Step], notes: Sequence[str], style: Style) -> Section:
    """Scripts get every term of each sum, in figures that can be worked again."""
    plain = Section("working", tr("Working"), _columns(steps, _Figures(style.for_data, False)), notes)
    figures = _Figures(style, True)
    tables = {at: _table(step, step.terms, figures) for at, step in enumerate(steps) if step.terms}
    return plain.seen_as(_columns(steps, figures), tables=tables)


class _Figures:
    """Writes the figures in some arithmetic. Those `for_people` have separators, and money its own decimals."""

    def __init__(self, style: Style, for_people: bool) -> None:
        self.for_people = for_people
        self.style = style._replace(money=max(style.money, _FEWEST_MONEY_PLACES))

    def text(self, arithmetic: str) -> str:
        return _FIGURE.sub(self._figure, self._listed(arithmetic))

    def latex(self, arithmetic: str) -> str:
        def braced(found: re.Match[str]) -> str:
            text = self._figure(found).replace(",", "{,}").replace("−", "-")
            return powers_of_ten(re.sub(r"\s", r"\\,", text))

        text = re.sub(r"\^(\([^()]*\)|[\d.]+)", r"^{\1}", self._listed(arithmetic))
        text = re.sub(r"\b(exp|ln|max)\b", r"\\\1", text).replace("×", r"\times").replace("−", "-")
        return _FIGURE.sub(braced, text)

    def _listed(self, text: str) -> str:
        """Where the decimal mark is a comma, a semicolon parts the items of a list."""
        return re.sub(r"(?<!\\), ", "; ", text) if self.style.decimal == "," else text

    def _figure(self, found: re.Match[str]) -> str:
        if found[1] is None:
            whole, mark, rest = found[0].partition(".")
            if self.for_people and whole.isdecimal():
                whole = self.style.figure(int(whole), "whole")
            return whole + (self.style.decimal if mark else "") + rest
        if not self.for_people:
            return number(float(found[1])).replace(".", self.style.decimal)
        value = float(found[1])
        is_whole = abs(value - np.rint(value)) <= 1e-12 * abs(value) and self.style.decimals is None
        text = (self.style._replace(money=0) if is_whole else self.style).figure(value, "money")
        return f"({text})" if text[0] == "-" else text


def _columns(steps: Sequence[Step], figures: _Figures) -> list[Column]:
    digits = max(DIGITS, figures.style.decimals or 0)
    results = [step.figure if step.is_money else number(step.value, digits) for step in steps]
    numbers = [
        "" if figures.for_people and (step.long or figures.text(step.numbers) == figures.text(result)) else step.numbers
        for step, result in zip(steps, results, strict=True)
    ]
    formulas = [figures.style.in_symbols(step.formula) for step in steps]
    sentences = [_with_symbols(step.words, figures.style) for step in steps]
    latex = [_aligned(*parts, figures) for parts in zip(formulas, numbers, results, strict=True)]
    return [
        Column.of("step", tr("Step"), "whole", np.cumsum([bool(step.title) for step in steps])),
        Column.of("title", tr("Title"), "text", [step.title for step in steps]),
        Column.of("words", tr("Words"), "text", [plain_sentence(words) for words in sentences]),
        Column.of("formula", tr("Formula"), "text", map(as_text, formulas)),
        Column.of("numbers", tr("Numbers"), "text", map(figures.text, numbers)),
        Column.of("result", tr("Result"), "text", [figures.text(result).strip("()") for result in results]),
        Column.of("latex", "LaTeX", "text", latex),
        Column.of("value", tr("Value"), "figure", [step.value for step in steps]),
        *[Column.of("sentence", "", "text", sentences)] * figures.for_people,
    ]


def _with_symbols(words: str, style: Style) -> str:
    return "".join(inline(style.in_symbols(part)) if at % 2 else part for at, part in enumerate(sentence_parts(words)))


def _aligned(formula: str, arithmetic: str, result: str, figures: _Figures) -> str:
    """The formula, the arithmetic in lines that fit a page, and the result on a line of its own."""
    broken = in_lines(arithmetic, lambda line: len(figures.text(line)) <= _LINE)
    lines = [formula]
    if arithmetic:
        lines += [rf"\quad = {figures.latex(broken[0])}", *(rf"\qquad {figures.latex(line)}" for line in broken[1:])]
    lines.append(rf"\quad = {figures.latex(result).strip('()')}")
    return r"\begin{aligned} & " + r" \\ & ".join(lines) + r" \end{aligned}"


def _table(step: Step, terms: Terms, figures: _Figures) -> Section:
    """A group of rows shows only its share of the total, or else the last of them."""
    most, first, size = _ROWS["brief" if figures.style.brief else terms.counter]
    count, style = len(terms.rows), figures.style
    starts = [*range(count)] if count <= most else [*range(first), *range(first, count, max(size, count // most))]
    if terms.totalled:  # the terms that would show as 0 go together
        shown = np.flatnonzero(np.abs(terms.columns[-1].values) >= _LEAST_TERM * abs(step.value))
        starts = [start for start in starts if start <= shown.max(initial=0) + 1]
    groups = list(zip(starts, [*starts[1:], count], strict=True))
    if not terms.totalled:
        groups = [(stop - 1, stop) for _, stop in groups]
    rows = [time_symbol(row).replace(".", style.decimal) for row in terms.rows]
    labels = [rows[a] if b == a + 1 else f"{rows[a]}–{rows[b - 1]}" for a, b in groups]
    columns = [Column("index", terms.counter, "text", [*labels, *[tr("Total")] * terms.totalled], symbol=terms.counter)]
    for at, factor in enumerate(terms.columns, 1):
        is_summed = terms.totalled and at == len(terms.columns)
        cells = [factor.values[a:b].sum() if is_summed or b == a + 1 else None for a, b in groups]
        cells += [step.value if is_summed else None] * terms.totalled
        column = Column.of(str(at), "", "money" if factor.is_money else "factor", cells).under(factor.latex, style)
        places = _PLACES if len(terms.columns) < _WIDE else _PLACES_IF_WIDE
        columns.append(column._replace(places=style.places("money") if factor.is_money else places))
    if not terms.totalled:
        return Section("terms", tr("Chances of living, by year"), columns)
    return Section("terms", tr("The terms of"), columns, totals=1, symbol=style.in_symbols(step.symbol))
