"""One policy with its names, currency and number style: all that a quote's reports are made from.

The engine prices many policies at once, so each per-policy array here has shape (1,) and is read at index 0.
"""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats
from premcalc.book.fields import Key
from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.named_states import NamedStates
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced
from premcalc.engine.tables.policy_values import PolicyValues
from premcalc.engine.tables.schedule import Schedule
from premcalc.reports.document import Style
from premcalc.reports.language import later, tr
from premcalc.rules.contract_rules import product_name
from premcalc.rules.lives import Insured

if TYPE_CHECKING:
    from premcalc.engine.tables.account_table import AccountTable
    from premcalc.engine.tables.profit_table import ProfitTable

_RELATIONS = (
    *(later("the husband"), later("the wife"), later("the spouse"), later("the partner"), later("the father")),
    *(later("the mother"), later("the child"), later("the son"), later("the daughter")),
)


class DescribedPolicy:
    """`group` holds the fields as they were given, so that a report can tell them from defaults."""

    def __init__(self, policies: Policies, group: PolicyGroup, lives: list[Insured], style: Style) -> None:
        self.policies, self.group, self.lives, self.style = policies, group, lives, style
        self.contract, self.request = policies.contract, policies.request
        self.numbers = range(1, len(lives) + 1)
        self.called = [self._called(life) for life in self.numbers]

    def _called(self, life: int) -> str:
        """A life as a sentence names it: "the wife", "Ani", "life 2"."""
        if name := self.given("name", life):
            relation = f"the {name.lower()}"
            return tr(relation) if relation in _RELATIONS else str(name)
        return tr("life {number}", number=life) if len(self.lives) > 1 else tr("the insured")

    @property
    def states(self) -> NamedStates | None:
        """The states, if they are the user's own."""
        return self.policies.status if isinstance(self.policies.status, NamedStates) else None

    @property
    def product(self) -> str:
        """The built-in product that is named, or that a product file extends."""
        return product_name(self.group)

    @property
    def has_own_surrender_values(self) -> bool:
        """Whether the user has said what leaving pays, or has priced lapses, which are paid something."""
        named = self.given("surrender_values") is not None or self.given("surrender_method") is not None
        return named or self.policies.basis.lapses

    def given(self, field: str, life: int = 0) -> Any:
        """A field's value, number or date as it was given, or None."""
        numbers = self.group.numbers(field, life)
        if numbers is None:
            return self.group.value(field, life=life)
        if field in ("born", "start", "end", "valuation_date"):
            return np.datetime64(int(numbers[0]), "D").item()
        return float(numbers[0])

    @cached_property
    def currency(self) -> str:
        """The label of amounts: the `currency` field, or the sign of the benefit or the premium."""
        columns = (self.group.book.columns.get(Key(field)) for field in ("benefit", "premium"))
        signs = (column.currency.values[column.currency.codes[0]] for column in columns if column and column.currency)
        return str(self.given("currency") or next(signs, None) or "")

    def money(self, amount: float) -> str:
        """An amount in a sentence, without decimals where it is whole."""
        style = self.style._replace(money=0, decimals=None) if amount % 1 == 0 else self.style
        gap = "" if len(self.currency) < 2 and not self.currency.isalpha() else " "
        return f"{self.currency}{gap}{style.figure(amount, 'money')}"

    def number(self, value: float) -> str:
        """A plain number in a sentence."""
        return f"{value:.10g}".replace(".", self.style.decimal)

    def rate(self, rate: float) -> str:
        """A rate in a sentence."""
        return f"{rate * 100:.10g}%".replace(".", self.style.decimal)


class QuotedPolicy(DescribedPolicy):
    """A policy that has been priced. Its tables have so many `periods` a year."""

    def __init__(self, one: Priced, group: PolicyGroup, lives: list[Insured], style: Style, periods: int = 1) -> None:
        super().__init__(
            one.policies,
            group,
            lives,
            style.suited_to(float((one.paid if one.policies.contract.account else one.net)[0])),
        )
        self.one, self.periods = one, periods

    @cached_property
    def as_valued(self) -> "QuotedPolicy":
        """The same policy with the periods and the premiums that it is priced with, for its working and formulas."""
        if self.periods == self.contract.periods and not self.contract.premiums.charged:
            return self
        valued = QuotedPolicy(self.one, self.group, self.lives, self.style, self.contract.periods)
        valued.scheduled = self.one
        return valued

    @cached_property
    def scheduled(self) -> Priced:
        """The policy with the premiums that its tables show, which are those charged."""
        with np.errstate(all="ignore"):
            return self.one.as_charged()

    @cached_property
    def plan(self) -> Schedule:
        """The policy period by period."""
        with np.errstate(all="ignore"):
            return Schedule(self.scheduled, self.periods)

    @cached_property
    def values(self) -> PolicyValues:
        """Its reserves and surrender values. For life, they stop at the limit on years."""
        last = len(self.plan.row) - 1
        last = min(last, limits.YEARS * self.periods) if self.contract.for_life else last
        return PolicyValues(self.one, last, self.periods)

    @cached_property
    def surrender_values(self) -> Floats:
        """In each row of the plan, with all alive. NaN where there is none."""
        with np.errstate(all="ignore"):
            values = self.values.surrender_with_all_alive()
        return np.pad(values, (0, len(self.plan.row) - len(values)), constant_values=np.nan)

    @cached_property
    def profit(self) -> "tuple[ProfitTable, list[float]]":
        """The profit test year by year, and its rates of return."""
        from premcalc.engine.accounts.payouts import for_profit_test
        from premcalc.engine.tables.profit_table import profit_table

        with np.errstate(all="ignore"):
            if not self.contract.account:
                return profit_table(self.one)
            table, rates = profit_table(paid := for_profit_test(self.one))
        payouts = paid.policies.contract.account and paid.policies.contract.account.payouts
        assert payouts
        last = int(payouts.until[0]) + 1 if payouts.run_out[0] else len(table.profit)
        return type(table)(*(column[: last + 1] for column in table)), rates

    @cached_property
    def account(self) -> "AccountTable":
        """The account step by step."""
        from premcalc.engine.tables.account_table import AccountTable

        with np.errstate(all="ignore"):
            return AccountTable(self.one)
