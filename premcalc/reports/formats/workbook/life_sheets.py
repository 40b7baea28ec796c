"""Writes a sheet for each life of a quote workbook: its death rates q_x, any rating of them, and its survivors."""

import numpy as np

from premcalc.engine.tables.schedule import survival
from premcalc.mortality.adjusted import Adjusted
from premcalc.mortality.fractional import Interpolated, Reassessed
from premcalc.reports.formats.workbook.formula_sheet import FormulaSheet
from premcalc.reports.formats.workbook.formulas import Formula, at_most, if_small, in_year, term
from premcalc.reports.formats.workbook.inputs_sheet import Inputs
from premcalc.reports.language import later, tr

# Allowances for rounding error.
_AGE_DECIMALS = 13
_BIRTHDAY_TOLERANCE = 1e-12
_CERTAIN_WITHIN = 1e-17


def is_uniform(model: object) -> bool:
    """Whether survival is a straight line between a birthday and an anniversary."""
    return isinstance(model, Interpolated) and model.linear


class LifeSheet:
    """A life's rates, and its chance of reaching any time. If it is not `live`, nothing depends on it.

    Under uniform deaths a row is a year of age, and otherwise a policy year. A rating by year changes on an
    anniversary, so a year of age can have an `early` rate before that and a `late` one after it.
    """

    def __init__(self, inputs: Inputs, life: int, years: int, live: bool) -> None:
        case = inputs.case
        model, age = case.policies.basis.mortality[life], float(case.policies.basis.ages[life][0])
        self.past_birthday = age % 1 if is_uniform(model) and live else 0.0
        if live:
            note = later("The rates of {who} on {table}. Change a blue rate to reprice the policy.")
        else:
            note = later("The rates of {who} on {table}, as values for reference: changing them changes nothing.")
        note = tr(note, who=case.called[life], table=case.lives[life].source)
        self.sheet = sheet = FormulaSheet(inputs.book, tr("Life {life}", life=life + 1), note)
        sheet.fill(tr("Age"), (age - self.past_birthday + np.arange(years + 1)).tolist(), "age")
        issue = np.array([int(age)])
        if not (live and isinstance(model, Interpolated) and age - self.past_birthday == int(age)):
            alive = survival(case.policies, years + 1)[life]
            rates = 1 - np.divide(alive[1:], alive[:-1], out=np.zeros(years + 1), where=alive[:-1] > 0)
            self.early = self.late = sheet.fill(tr("Death rate q"), rates.tolist(), given=live)
        elif isinstance(model.source, Adjusted):
            rates = model.source.base.rates(issue, years + 1)[0]
            table = sheet.fill(tr("Rate before rating"), rates.tolist(), given=True)
            self._rate(inputs, life, model.source, table, isinstance(model, Reassessed))
        else:
            rates = model.rates(issue, years + 1)[0]
            self.early = self.late = sheet.fill(tr("Death rate q"), rates.tolist(), given=True)
        self.survivors = [sheet.put(tr("Survivors, of 1"), 1)]
        for year in range(years):
            self.survivors.append(sheet.put(tr("Survivors, of 1"), self._reaching(year, 1)))

    def _rate(self, inputs: Inputs, life: int, rated: Adjusted, table: list[Formula], reassessed: bool) -> None:
        """min(1, q × rating + flat extra). A rate of 1 stays 1."""
        who, (by_rating, by_extra) = inputs.case.called[life], rated.by_year
        listed = [rated.rating[0] * share for share in (by_rating.first if by_rating else (1,))]
        ratings = inputs.add(f"rating{life + 1}", listed, "rate", tr("Multiplies the death rates of {who}.", who=who))
        listed = [rated.per_mille[0] * share for share in (by_extra.first if by_extra else (1,))]
        note = tr("Added to the death rates of {who}, per mille.", who=who)
        extras = inputs.add(f"flat_extra{life + 1}", listed, "figure", note)

        def rate(year: int, policy_year: int) -> Formula:
            changed = table[year] * in_year(ratings, policy_year) + in_year(extras, policy_year) / 1000
            return if_small(table[year] - 1, _CERTAIN_WITHIN, 1, at_most(1, changed))

        years = range(len(table))
        self.early = self.late = self.sheet.fill(tr("Death rate q"), (rate(year, year) for year in years))
        if reassessed:
            before = (rate(year, max(year - 1, 0)) for year in years)
            self.early = self.sheet.fill(tr("q before the anniversary"), before)

    def _reaching(self, year: int, part: float) -> Formula:
        """The survivors after a part of a row's year."""
        early, late, start = self.early[year], self.late[year], self.past_birthday
        if early is late or part <= start:
            return self.survivors[year] * (term(1) - early * part)
        return self.survivors[year] * (1 - early * start) / (1 - late * start) * (1 - late * part)

    def alive(self, time: float) -> Formula:
        """The chance of being alive, with deaths uniform in each row's year."""
        year = int(time + self.past_birthday + _BIRTHDAY_TOLERANCE)
        part = round(time + self.past_birthday - year, _AGE_DECIMALS)
        return self._reaching(year, part) / (term(1) - self.early[0] * self.past_birthday)
