"""What policies in force were sold for. A scenario changes their assumptions, and not their premiums."""

import numpy as np

from premcalc.arrays import Ints, Rows, take
from premcalc.book.policy_group import PolicyGroup
from premcalc.contract.policies import Policies
from premcalc.engine.premiums.equivalence import Priced, with_benefit
from premcalc.year_lists import YearLists

_NEW = -1


class KeptPremiums:
    """The base run's premium for each row of a book, with the benefit that it bought and any pattern of charges.

    A new policy is priced again, unless premiums are kept for the `new_too`.
    """

    def __init__(self, size: int, new_too: bool = False) -> None:
        self._new_too = new_too
        self._paid, self._benefit = np.zeros((2, size))
        self._pattern, self._which = np.full(size, _NEW), np.zeros(size, np.int64)
        self._patterns: list[YearLists | None] = [None]

    def note(self, rows: Ints, priced: Priced) -> None:
        """Keep the premiums of those of some rows that are in force."""
        contract, elapsed = priced.policies.contract, priced.policies.request.elapsed
        elapsed = np.zeros(len(rows)) if self._new_too else elapsed
        if elapsed is None:
            return
        self._paid[rows], self._benefit[rows] = priced.paid, contract.benefit.amount
        if charged := contract.premiums.charged:
            self._patterns.append(charged)
            self._which[rows] = charged.which
        self._pattern[rows] = np.where(elapsed >= 0, len(self._patterns) - 1 if charged else 0, _NEW)

    def put_in(self, policies: Policies, group: PolicyGroup, rows: Rows) -> Policies:
        """Some rows of a group, paying what they did in the base run."""
        if (pattern := group.shared(take(self._pattern, group.rows))) == _NEW:
            return policies
        at, lists = group.index[rows], self._patterns[pattern]
        if policies.request.finds_benefit:
            policies = with_benefit(policies, self._benefit[at])
        charged = lists and YearLists(lists.table, lists.lengths, self._which[at])
        premiums = policies.contract.premiums.changed(amount=self._paid[at], charged=charged)
        group.shared(take(self._paid, group.rows) == 0)  # a paid-up policy is valued apart
        return policies.with_terms(premiums=premiums).asking(finds_benefit=False, target_margin=None)
