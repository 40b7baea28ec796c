"""Exact life-insurance premiums for any policy on one to six lives.

>>> import premcalc
>>> round(premcalc.quote(age=40, term=20, benefit=1000, mortality="sult", interest="5%").net_premium, 2)
29.34
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from premcalc.version import __version__

if TYPE_CHECKING:
    from premcalc.api.factors import factors
    from premcalc.api.fit import fit
    from premcalc.api.grid import grid
    from premcalc.api.price import price
    from premcalc.api.project import Projection, project
    from premcalc.api.quote import Quote, quote
    from premcalc.api.table import table
    from premcalc.errors import InputError

__all__ = [
    "InputError",
    "Projection",
    "Quote",
    "__version__",
    "factors",
    "fit",
    "grid",
    "price",
    "project",
    "quote",
    "table",
]

_HOMES = {
    "InputError": "errors",
    "Projection": "api.project",
    "project": "api.project",
    "Quote": "api.quote",
    "factors": "api.factors",
    "fit": "api.fit",
    "grid": "api.grid",
    "price": "api.price",
    "quote": "api.quote",
    "table": "api.table",
}


def __getattr__(name: str) -> Any:
    """Import each name when it is first used, so that a command loads only what it needs."""
    if name not in _HOMES:
        raise AttributeError(f"module 'premcalc' has no attribute {name!r}")
    return getattr(import_module(f"premcalc.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
