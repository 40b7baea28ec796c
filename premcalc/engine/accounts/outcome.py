"""What comes of an account at its premium: how long it lasts, and its balance at the end and on the valuation date."""

from typing import NamedTuple

import numpy as np

from premcalc.arrays import Floats, Ints, Mask
from premcalc.contract.account import Account
from premcalc.contract.timing import Years, whole_months
from premcalc.engine.accounts.roll import SHORT, Roll, Step


class Outcome(NamedTuple):
    """The policy is in force for so many `steps`, `until` a time. It has then `run_out`, or has its `final` balance.

    `today` is the balance on the valuation date. Each of those is NaN once the account has run out. `withdrawn` is
    [anniversary, policy]. `history` has each part of a step as [step, policy], where that is asked for.
    """

    steps: Ints
    until: Years
    run_out: Mask
    final: Floats
    today: Floats
    withdrawn: Floats
    history: Step | None

    def withdraws_less(self, account: Account) -> Mask:
        """Where the balance is too small for some withdrawal while the policy is in force."""
        year = np.arange(1, len(self.withdrawn))[:, None]
        return np.asarray(((self.withdrawn[1:] < account.withdrawals.at(year - 1)) & (year <= self.until)).any(axis=0))


def outcome(roll: Roll, premium: Floats, with_history: bool = False) -> Outcome:
    """At a yearly premium."""
    periods, planned = roll.account.periods, np.maximum(roll.steps, 0)
    steps, (final, today), history = planned.copy(), np.full((2, roll.size), np.nan), []
    withdrawn = np.zeros((int(planned.max()) // periods + 2, roll.size))
    ends, dates = set(np.unique(planned).tolist()), set(np.unique(roll.now).tolist())
    for at, step in roll.forward(premium):
        if step.invested.min() < SHORT:
            steps[(step.invested < SHORT) & (at < steps) & (at >= roll.first)] = at
        if at in ends:
            final = np.where(at == planned, step.opening, final)
        if at in dates:
            today = np.where(
                at == roll.now, np.where(roll.part > 0, step.invested * step.by**roll.part, step.opening), today
            )
        if (at + 1) % periods == 0:
            withdrawn[(at + 1) // periods] = step.withdrawn * (at < steps)
        if with_history:
            history.append(step)
    run_out, ended = steps < planned, roll.now + (roll.part > 0) > steps
    parts = (np.array([np.broadcast_to(own, roll.size) for own in part]) for part in zip(*history, strict=True))
    final, today = np.where(run_out, np.nan, final), np.where(ended, np.nan, today)
    return Outcome(
        steps, whole_months(steps / periods), run_out, final, today, withdrawn, Step(*parts) if history else None
    )
