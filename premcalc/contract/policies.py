"""Policies that are checked and ready to price: a contract, the bases that it is valued on, and a request."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from premcalc.arrays import Floats, Ints, Rows, constant
from premcalc.contract.basis import Basis
from premcalc.contract.bonuses import Bonus
from premcalc.contract.contract import Contract
from premcalc.contract.markov_chain import Lapses
from premcalc.contract.per_policy import PerPolicy
from premcalc.contract.request import Request
from premcalc.contract.status import States, Status

PREMIUMS_ALONE = Request()


@dataclass(frozen=True, repr=False, eq=False)
class Policies(PerPolicy):
    """Any number of policies that take the same path through the code.

    The engine values on `basis`, which is at first that of pricing. The bases for `reserving` and of `experience` are
    None where they are the same as that.
    """

    contract: Contract
    basis: Basis
    request: Request = PREMIUMS_ALONE
    reserving: Basis | None = None
    experience: Basis | None = None

    def __len__(self) -> int:
        return len(self.contract.end)

    def take(self, rows: Rows) -> Self:
        whole = isinstance(rows, slice) and rows.indices(len(self)) == (0, len(self), 1)
        return self if whole else super().take(rows)

    def repeated(self, times: int) -> "Policies":
        """The first policy, so many times."""
        return self.take(constant(0, times))

    def with_terms(self, **parts: Any) -> "Policies":
        """These policies, with some parts of the contract replaced."""
        return self.changed(contract=self.contract.changed(**parts))

    def assuming(self, **assumptions: Any) -> "Policies":
        """These policies, with some fields of the basis replaced."""
        return self.changed(basis=self.basis.changed(**assumptions))

    def asking(self, **fields: Any) -> "Policies":
        """These policies, with some fields of the request replaced."""
        return self.changed(request=self.request.changed(**fields))

    def on(self, basis: Basis | None) -> "Policies":
        """The same contract and request on one basis alone. None stands for the present one."""
        return Policies(self.contract, basis or self.basis, self.request)

    def on_each_basis(self, change: Callable[[Basis], Basis]) -> "Policies":
        """The same contract and request, with all of the bases changed alike."""
        reserving, experience = (basis and change(basis) for basis in (self.reserving, self.experience))
        return Policies(self.contract, change(self.basis), self.request, reserving, experience)

    def as_charged(self) -> "Policies":
        """The same policies, whose premiums follow the pattern of those that are charged."""
        premiums = self.contract.premiums
        if not premiums.charged:
            return self
        return self.with_terms(premiums=premiums.changed(pattern=premiums.charged, charged=None))

    @property
    def bases(self) -> list[Basis]:
        """The pricing basis, and the others where they differ from it."""
        return [self.basis, *filter(None, (self.reserving, self.experience))]

    @property
    def bonus(self) -> Bonus | None:
        """The basis's bonuses, if the benefit shares in them."""
        return self.basis.bonus if self.contract.benefit.vests else None

    @property
    def maturity_amount(self) -> Floats:
        """What is paid at the end of the term, with the basis's bonuses."""
        contract, bonus = self.contract, self.bonus
        if not bonus or not contract.maturity:
            return contract.maturity_amount
        added = contract.benefit.amount * bonus.added.at(contract.end)
        return np.asarray((contract.maturity_amount + added) * (1 + bonus.terminal))

    def extra_bonus(self, count: Ints) -> Floats | float:
        """By how much the first so many bonuses, as they were declared, exceed those of the basis."""
        declared, benefit = self.request.declared, self.contract.benefit.amount
        return (
            declared.amount(benefit, count) - benefit * self.bonus.added.at(count) if declared and self.bonus else 0.0
        )

    @property
    def declared_maturity(self) -> Floats:
        """`maturity_amount`, with the bonuses as they were declared."""
        if not self.bonus or not self.contract.maturity:
            return self.maturity_amount
        return np.asarray(self.maturity_amount + self.extra_bonus(self.contract.end) * (1 + self.bonus.terminal))

    @property
    def status(self) -> Status:
        """The contract's status."""
        return self.contract.status

    @property
    def in_force(self) -> States:
        """Every state in which the contract is in force."""
        return self.contract.in_force

    @property
    def lapses(self) -> Lapses:
        """The basis's lapse rates, in the states and on the dates that the contract allows."""
        contract, basis = self.contract, self.basis
        periods, until = contract.lapse_timings.frequency, contract.lapses_until
        return Lapses(contract.surrender.states, basis.lapse, basis.listed.get("lapse"), periods, until)

    @property
    def lapses_by_state(self) -> bool:
        """Whether policies lapse from some of the states in force, and not from others."""
        return self.basis.lapses and self.contract.surrender.states != self.in_force
