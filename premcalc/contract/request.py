"""The request: what is asked about some policies, besides their premiums."""

from dataclasses import dataclass
from typing import Any, Literal

from numpy.typing import NDArray

from premcalc.arrays import Floats
from premcalc.contract.bonuses import Declared
from premcalc.contract.per_policy import PerPolicy
from premcalc.contract.status import State
from premcalc.year_lists import YearLists

MODIFIED_YEARS = 20
"""The most years for which the Illinois and New Jersey methods modify the premiums."""


@dataclass(frozen=True, repr=False, eq=False)
class Request(PerPolicy):
    """By default nothing more is asked, and any reserves are net."""

    finds_benefit: bool = False
    """Whether the benefit is that which the given premium buys."""
    reserve_method: str = "net"
    zillmer_rate: float = 0
    zillmer_years: int = 0
    floor: Literal["", "zero", "surrender"] = ""
    """What each policy's reserve is at least, whatever its method."""
    reserve_values: YearLists | None = None
    """Reserves at 0, 1, ... years that take the place of the method's."""
    elapsed: NDArray[Any] | None = None
    """The years from issue to the valuation date, at which a reserve is wanted."""
    alive: State | None = None
    """The state on that date. With none, the reserve is the mean over the states in force."""
    from_valuation: bool = False
    """Whether a market's curve, and inflation, count from that date."""
    declared: Declared | None = None
    """The bonuses that have been added at each time, where some basis would have added others."""
    hurdle_rate: Floats | None = None
    """The rate that discounts profits, where a profit test is wanted."""
    target_margin: Floats | None = None
    """The profit margin that the premium is to earn."""

    @property
    def early_years(self) -> int:
        """The first years, where the reserve method may modify just their premiums; otherwise 0."""
        if self.reserve_method == "zillmer":
            return self.zillmer_years
        return MODIFIED_YEARS if self.reserve_method in ("illinois", "new-jersey") else 0

    @property
    def follows_premium(self) -> bool:
        """Whether the reserves depend on the premium that is paid."""
        return self.reserve_method in ("gross", "zeroized") and not self.reserve_values

    @property
    def is_zeroized(self) -> bool:
        """Whether the reserves are gross ones, raised so that no later year needs capital."""
        return self.reserve_method == "zeroized" and not self.reserve_values
