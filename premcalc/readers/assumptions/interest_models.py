"""An `interest` value that names its kind: a force of interest, or a model of the short rate."""

import math

from premcalc.book.fields import INTEREST
from premcalc.contract.curves import SHORT_RATES, ShortRate
from premcalc.errors import InputError, quoted, suggest
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Notation, squeezed, tidy
from premcalc.readers.notation.parameters import parameters

_FORCE = INTEREST._replace(low=-1.38, high=1.38)
_NAMES = {"coxingersollross": "cir", "delta": "force", "δ": "force"}
_RANGES = {"r0": (-0.3, 0.5), "kappa": (0.001, 50), "theta": (-0.3, 0.5), "sigma": (0, 1)}


def interest_model(text: str, notation: Notation) -> numbers.Amount | ShortRate:
    """A force comes as the yearly rate that it equals."""
    prefix, _, rest = tidy(text).partition(":")
    name = _NAMES.get(squeezed(prefix), squeezed(prefix))
    if name == "force":
        forces = numbers.parse(rest, _FORCE, notation).value
        assert forces is not None
        return numbers.Amount(tuple(map(math.expm1, forces)) if isinstance(forces, tuple) else math.expm1(forces))
    if name not in SHORT_RATES:
        hint = suggest(name, ["force", *SHORT_RATES])
        raise InputError(f"{quoted(prefix)} is no kind of interest.{hint} Write a rate, or force:, vasicek: or cir:.")
    usage = f"Write it as in {name}:r0=0.05,kappa=0.3,theta=0.06,sigma=0.02."
    given = parameters(name, rest, [tuple(_RANGES)], usage)
    for parameter, (low, high) in _RANGES.items():
        low = max(low, 0) if name == "cir" else low
        if not low <= given[parameter] <= high:
            raise InputError(f"{name} needs {parameter} from {low:g} to {high:g}, as a fraction. {usage}")
    model = SHORT_RATES[name](**given)
    if model.long_force < _FORCE.low:
        raise InputError(f"sigma is so large beside kappa that the long rate is {model.long_force:.0%}. Check both.")
    return model
