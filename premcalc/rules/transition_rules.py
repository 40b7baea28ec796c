"""The rules for `transitions`: the force that each stands for, and the ages at which one is impossible."""

from collections.abc import Callable
from functools import partial

import numpy as np

from premcalc import limits
from premcalc.arrays import Floats, Ints, constant, distinct, nonzero, slices, take
from premcalc.book.policy_group import PolicyGroup
from premcalc.book.written_transitions import OWN_MORTALITY, WrittenTransition
from premcalc.contract.markov_chain import Chain, Force, Jump
from premcalc.contract.named_states import NamedStates
from premcalc.contract.status import Move
from premcalc.errors import quoted
from premcalc.mortality.adjusted import Adjusted
from premcalc.mortality.base import Mortality
from premcalc.mortality.fractional import Interpolated
from premcalc.mortality.life_table import ByPolicyYear
from premcalc.mortality.listed_force import ListedForce
from premcalc.mortality.source import MortalitySource
from premcalc.rules.death_order import life_named
from premcalc.rules.lives import Insured, insured, on_table, without_mortality
from premcalc.rules.state_rules import move_named, refuse_part

_JUST_INSIDE = 1e-7  # years from a birthday or an anniversary at which a force is checked
_ROUNDING = 1e-12


def lives_of(group: PolicyGroup, default: MortalitySource, end: Ints) -> list[Insured | None]:
    """The lives of a policy with states. One has a mortality of its own only if a transition reads it."""
    items = written.items if (written := group.value("transitions")) else ()
    reading = {life_named(group, item.life, lambda _: None) for item in items if item.value == OWN_MORTALITY}
    lives = []
    for life in range(1, group.lives + 1):
        if life - 1 in reading:
            lives.append(insured(group, life, default, end))
            continue
        lives.append(without_mortality(group, life))
        why = f"no transition reads the life's own mortality. Write a force as {OWN_MORTALITY}, or give it times"
        for field, usual in (("rating", 1), ("flat_extra", 0)):
            changed = (group.floats(field, usual, life) != usual) | bool(group.yearly(field, life))
            group.refuse(group.key(field, life), f"{why}.", changed)
        group.refuse(group.key("improvement", life), f"{why}.", group.given("improvement", life))
        if group.given("mortality", life) and items:
            group.warn(f"mortality has no effect here: {why}.")
    return lives


def chain_of(group: PolicyGroup, states: NamedStates, lives: list[Insured], end: Ints) -> Chain | None:
    """Each row's chain, or None where a transition is wrong in all of them."""
    return _Transitions(group, states, lives, end).chain()


class _Transitions:
    """Looks up each written transition."""

    def __init__(self, group: PolicyGroup, states: NamedStates, lives: list[Insured], end: Ints) -> None:
        self.group, self.states, self.lives, self.end = group, states, lives, end
        items = group.value("transitions").items
        self.items = {move: item for item in items if (move := move_named(states.names, item.key, self.refuse(item)))}
        self.forces: dict[Move, Force | None] = {}

    def refuse(self, item: WrittenTransition, key: str = "") -> Callable[..., None]:
        return partial(refuse_part, self.group, "transitions", f"[{item.key}]" + (f".{key}" if key else ""))

    def chain(self) -> Chain | None:
        for item in self.items.values():
            for key, message in item.problems:
                self.refuse(item, key)(message)
        if any(item.problems for item in self.items.values()):
            return None
        jumps = [Jump(move, _listed(item)) for move, item in self.items.items() if item.kind == "probability"]
        forces = [self.force(move, ()) for move, item in self.items.items() if item.kind != "probability"]
        self.check_jumps(jumps)
        known = tuple(force for force in forces if force)
        for force in known:
            self.check_sign(force)
        return Chain(tuple(self.states.states()), known, tuple(jumps)) if len(known) == len(forces) else None

    def force(self, move: Move, followed: tuple[Move, ...]) -> Force | None:
        """`followed` are the transitions that are like this one, and wait for it."""
        if move not in self.forces:
            item = self.items[move]
            self.forces[move] = self.like(move, followed) if item.kind == "like" else self.own(move, item)
        return self.forces[move]

    def like(self, move: Move, followed: tuple[Move, ...]) -> Force | None:
        item = self.items[move]
        refuse = self.refuse(item, "like")
        other = move_named(self.states.names, str(item.value), refuse)
        if other is None:
            return None
        if other not in self.items or self.items[other].kind == "probability":
            refuse(f"{quoted(item.value)} is no transition with a force. Name one that is.")
        elif other in (move, *followed):
            refuse("these transitions are only like each other. Give one of them a force.")
        elif force := self.force(other, (*followed, move)):
            return force._replace(move=move, times=force.times * item.times, plus=force.plus * item.times + item.plus)
        return None

    def own(self, move: Move, item: WrittenTransition) -> Force | None:
        life = life_named(self.group, item.life, self.refuse(item, "life"))
        if life is None:
            return None
        size, found = self.group.size, self.lives[life]
        model: Mortality | None = found.model
        if isinstance(item.value, tuple) and item.kind == "q":
            rates = np.array(_listed(item))
            self.check_chances(item, rates, "the rate")
            return Force(move, ListedForce(tuple(-np.log1p(-rates))), found.age, constant(1.0, size))
        if isinstance(item.value, tuple):
            model = ListedForce(item.value)
        elif not isinstance(item.value, str):
            model = on_table(self.group, life + 1, item.value, found, self.end, move[1] in self.states.ended)
        if model is None:
            return None
        age = np.floor(found.rated_age) if _by_policy_year(model) else found.rated_age
        if item.kind == "force":
            return Force(move, model, age, constant(item.times, size), item.plus)
        yearly = model.source if isinstance(model, Interpolated) else model
        yearly = Adjusted(yearly, constant(item.times, size), constant(1000 * item.plus, size))
        return Force(move, Interpolated(yearly, "constant-force"), age, constant(1.0, size))

    def when(self, row: int, time: float, life: int = 0) -> str:
        return f"at age {round(self.lives[life].age[row] + time, 2):g}, in policy year {int(time) + 1}"

    def check_chances(self, item: WrittenTransition, chances: Floats, subject: str) -> None:
        if len(wrong := np.flatnonzero((chances < 0) | (chances > 1 + _ROUNDING))):
            year = int(wrong[0])
            message = "{} is {:.6g} {}, and must be from 0 to 1. Correct it."
            self.refuse(item)(lambda row: message.format(subject, chances[year], self.when(row, year)), year < self.end)

    def check_jumps(self, jumps: list[Jump]) -> None:
        years = np.arange(max((len(jump.chances) for jump in jumps), default=0))
        leaving: dict[int, Floats] = {}
        for move, listed in jumps:
            chances = np.take(listed, years, mode="clip")
            self.check_chances(self.items[move], chances, "the probability")
            if move[0] in leaving and leaving[move[0]].max() <= 1 + _ROUNDING and chances.max() <= 1:
                subject = f"the sum of the probabilities of leaving {self.states.label_of(move[0])}"
                self.check_chances(self.items[move], leaving[move[0]] + chances, subject)
            leaving[move[0]] = leaving.get(move[0], 0) + chances

    def check_sign(self, force: Force) -> None:
        """A force is monotone between birthdays and anniversaries, so it is checked on both sides of each."""
        number, stand_ins = distinct(force.age, *force.model.columns)
        first = np.full(len(stand_ins), np.inf)
        years = np.arange(min(int(np.ceil(self.end.max())), limits.YEARS))[:, None, None]
        for part in slices(len(stand_ins), 512):
            some = force.take(stand_ins[part])
            birthday = np.mod(-some.age, 1)
            parts = np.stack([0 * birthday, birthday - 2 * _JUST_INSIDE, birthday, 1 - 2 * _JUST_INSIDE + 0 * birthday])
            times = (years + np.maximum(parts, 0) + _JUST_INSIDE).reshape(-1, len(birthday))
            first[part] = np.where(some.adjusted(some.unadjusted(times)) < -(_ROUNDING**2), times, np.inf).min(axis=0)
        first = take(first, number)
        if nonzero(negative := first < self.end):
            item = self.items[force.move]
            life = life_named(self.group, item.life, self.refuse(item, "life")) or 0
            message = "the force is negative {}. Correct it, or raise plus."
            self.refuse(item)(lambda row: message.format(self.when(row, first[row], life)), negative)


def _listed(item: WrittenTransition) -> tuple[float, ...]:
    assert isinstance(item.value, tuple)
    return tuple(value * item.times + item.plus for value in item.value)


def _by_policy_year(model: object) -> bool:
    while hasattr(model, "source") or hasattr(model, "base"):
        model = getattr(model, "source", None) or getattr(model, "base", None)
    return isinstance(model, ByPolicyYear)
