"""A couple whose forces of mortality change on the first death, as a Markov chain."""

from premcalc.arrays import constant
from premcalc.mortality.dependence import CommonShock
from premcalc.mortality.listed_force import ListedForce
from premcalc.policy.chain import Chain, Force
from premcalc.policy.policies import Policies
from premcalc.policy.status import Move, State, Status, members


def widowhood(policies: Policies) -> Chain:
    """Each life's own mortality, times its factor, and any common shock on top."""
    basis, status, forces = policies.basis, policies.status, []
    for state in status.states():
        factors = basis.married if state == status.everyone else basis.widowed
        for life in members(state):
            forces.append(Force((state, state ^ 1 << life), basis.mortality[life], basis.ages[life], factors[life]))
        if isinstance(basis.dependence, CommonShock):
            shock, one = ListedForce((basis.dependence.force,)), constant(1.0, len(policies))
            forces.append(Force((state, 0), shock, basis.ages[0], one, counts=_deaths_in_a_shock(status, state)))
    return Chain(tuple(status.states()), tuple(forces))


def _deaths_in_a_shock(status: Status, state: State) -> dict[Move, float]:
    """Those who die together are as likely to count in either order."""
    deaths: dict[Move, float] = {}
    for life in members(state):
        survivor = state ^ 1 << life
        deaths[state, survivor] = 1 / state.bit_count()
        if survivor in status.after(state):
            deaths[survivor, 0] = 1 / state.bit_count()
    return deaths
