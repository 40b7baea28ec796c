"""States that a user names, in place of those that follow from who is alive."""

from dataclasses import dataclass

from premcalc.contract.status import Moves, State, States, Status


@dataclass(frozen=True)
class NamedStates(Status):
    """The states are numbered from 1, which is that at issue. No death is a claim until a payment says so."""

    names: tuple[str, ...]
    moves: Moves
    ended: States

    @property
    def everyone(self) -> State:
        return 1

    def label_of(self, state: State) -> str:
        return self.names[state - 1]

    def states(self, start: State | None = None) -> list[State]:
        return sorted(super().states(start))

    def after(self, state: State) -> list[State]:
        return sorted(after for before, after in self.moves if before == state and after not in self.ended)

    @property
    def claims(self) -> Moves:
        return frozenset()

    @property
    def exits(self) -> Moves:
        return frozenset(move for move in self.moves if move[1] in self.ended)

    def counts_only(self, state: State) -> bool:
        return False

    @property
    def name(self) -> str:
        return "states"
