"""A status is a sequence of deaths. A state is the set of lives still alive, as bits."""

from collections.abc import Iterable
from dataclasses import dataclass

State = int
States = frozenset[State]
Move = tuple[State, State]
"""A change from one state to another."""
Moves = frozenset[Move]
Order = tuple[int | None, ...]
"""The lives that must die, in sequence, counted from 0. None stands for any life."""


def members(state: State) -> list[int]:
    """The lives in a state, counted from 0."""
    return [life for life in range(state.bit_length()) if state >> life & 1]


def state_of(lives: Iterable[int]) -> State:
    """The state in which just these lives are alive."""
    return sum(1 << life for life in set(lives))


def state_label(state: State) -> str:
    """A state as users write it: `1+2`."""
    return "+".join(str(life + 1) for life in members(state))


@dataclass(frozen=True)
class Status:
    """The policy is in force while `order` can still be completed, and the last death in it claims."""

    lives: int
    order: Order

    @property
    def everyone(self) -> State:
        """The state at issue."""
        return (1 << self.lives) - 1

    def label_of(self, state: State) -> str:
        """A state as users write it."""
        return state_label(state)

    def remaining(self, state: State) -> Order:
        """The deaths still to come."""
        return self.order[self.lives - state.bit_count() :]

    def next_deaths(self, state: State) -> list[int]:
        """The lives whose death now would continue the sequence."""
        following, *later = self.remaining(state)
        if following is not None:
            return [following]
        return [life for life in members(state) if life not in later]

    def states(self, start: State | None = None) -> list[State]:
        """The states in force that can follow `start`, each after all that can lead to it."""
        found = [self.everyone if start is None else start]
        for state in found:
            found += [later for later in self.after(state) if later not in found]
        return found

    def after(self, state: State) -> list[State]:
        """The states in force that one more death can lead to."""
        if len(self.remaining(state)) == 1:
            return []
        return [state ^ 1 << life for life in reversed(self.next_deaths(state))]

    @property
    def claims(self) -> Moves:
        """The deaths that complete the sequence."""
        last = (state for state in self.states() if len(self.remaining(state)) == 1)
        return frozenset((state, state ^ 1 << life) for state in last for life in self.next_deaths(state))

    @property
    def exits(self) -> Moves:
        """Every move that ends the policy, with a claim or without."""
        deaths = ((state, state ^ 1 << life) for state in self.states() for life in members(state))
        return frozenset((before, after) for before, after in deaths if after not in self.after(before))

    def at_most_once(self, moves: Moves) -> Moves:
        """The moves, if no policy can make two of them. Otherwise those of them that end it."""
        in_force = self.states()
        going_on = [after for before, after in moves if after in self.after(before)]
        if any(before in self.states(after) for after in going_on for before, _ in moves):
            return frozenset(move for move in moves if move[1] not in in_force)
        return moves

    def unordered(self, start: State) -> set[State]:
        """The states in force that follow `start` whatever the order in which their dead have died."""
        found: set[State] = set()
        for state in self.states(start):
            before = (state | 1 << life for life in members(start & ~state))
            if all(earlier in found and state in self.after(earlier) for earlier in before):
                found.add(state)
        return found

    def counts_only(self, state: State) -> bool:
        """Whether, from this state, the claim depends only on how many die."""
        return state.bit_count() == 1 or all(life is None for life in self.remaining(state))

    @property
    def name(self) -> str:
        """The `status` field's value."""
        if self.lives == 1:
            return "single"
        if not self.counts_only(self.everyone):
            return "order"
        needed = self.lives - len(self.order) + 1
        return {self.lives: "joint", 1: "last-survivor"}.get(needed, f"at-least:{needed}")

    @property
    def sequence(self) -> list[str]:
        """The `order` field's value."""
        return ["any" if life is None else str(life + 1) for life in self.order]

    @property
    def label(self) -> str:
        """The name, with the sequence where there is one: `order:1,2`."""
        return f"order:{','.join(self.sequence)}" if self.name == "order" else self.name
