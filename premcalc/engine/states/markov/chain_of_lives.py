"""Lives as a Markov chain, for when a death changes what follows: a survivor's mortality, or the lapses."""

from premcalc.arrays import constant
from premcalc.contract.markov_chain import Chain, Force
from premcalc.contract.policies import Policies
from premcalc.contract.status import Move, State, Status, members
from premcalc.mortality.dependence import CommonShock
from premcalc.mortality.listed_force import ListedForce


def chain_of_lives(policies: Policies) -> Chain:
    """Each life's own mortality, times any factor for being married or widowed, and any common shock on top."""
    basis, status, forces = policies.basis, policies.status, []
    one = constant(1.0, len(policies))
    for state in status.states():
        factors = (basis.married if state == status.everyone else basis.widowed) or (one,) * status.lives
        for life in members(state):
            forces.append(Force((state, state ^ 1 << life), basis.mortality[life], basis.ages[life], factors[life]))
        if isinstance(basis.dependence, CommonShock):
            shock = ListedForce((basis.dependence.force,))
            forces.append(Force((state, 0), shock, basis.ages[0], one, counts=_deaths_in_a_shock(status, state)))
    return Chain(tuple(status.states()), tuple(forces))


def _deaths_in_a_shock(status: Status, state: State) -> dict[Move, float]:
    """Those who die together are as likely to count in either order."""
    deaths: dict[Move, float] = {}
    for life in members(state):
        survivors = state ^ 1 << life
        later = _deaths_in_a_shock(status, survivors) if survivors in status.after(state) else {}
        for move, count in {(state, survivors): 1.0, **later}.items():
            deaths[move] = deaths.get(move, 0) + count / state.bit_count()
    return deaths
