"""Exact life-insurance premiums for any policy on one to six lives.

>>> import premcalc
>>> round(premcalc.quote(age=40, term=20, benefit=1000, mortality="sult", interest="5%").net_premium, 2)
29.34
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from premcalc.api.columns import price
    from premcalc.api.fits import fit
    from premcalc.api.grids import grid
    from premcalc.api.quotes import Quote, quote
    from premcalc.api.tables import table
    from premcalc.errors import InputError

__version__ = "0.1.0"
__all__ = ["InputError", "Quote", "__version__", "fit", "grid", "price", "quote", "table"]

_HOMES = {
    "InputError": "errors",
    "Quote": "api.quotes",
    "fit": "api.fits",
    "grid": "api.grids",
    "price": "api.columns",
    "quote": "api.quotes",
    "table": "api.tables",
}


def __getattr__(name: str) -> Any:
    """Import each name when it is first used, so that a command loads only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'premcalc' has no attribute {name!r}")
    return getattr(import_module(f"premcalc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
