"""A `dependence` value: a copula by its θ or by Kendall's τ, or a common shock."""

import re

from premcalc.errors import InputError, quoted
from premcalc.mortality.dependence import COPULAS, CommonShock, Dependence
from premcalc.readers.notation.conventions import tidy
from premcalc.readers.notation.parameters import parameters
from premcalc.readers.policies.words import choose

_LARGEST_SHOCK = 10
_SHOCK_NAMES = ("force", "lambda", "mu", "theta")
_THETA_NAMES = ("theta", "alpha")


def dependence_model(text: str) -> Dependence:
    """None where the lives are independent."""
    name, _, rest = tidy(text).partition(":")
    rest, *origin = re.split(r"(?i)[,; ]+from ?= ?", rest, maxsplit=1)
    from_birth = bool(origin) and choose(origin[0], {"birth": (), "issue": ()}) == "birth"
    name = choose(name, {**dict.fromkeys(COPULAS, ()), "common-shock": (), "independent": ("independence",)})
    if name == "independent":
        if rest:
            raise InputError(f"{quoted(text)} has a parameter, and independent lives take none. Remove it.")
        return None
    if name == "common-shock":
        if from_birth:
            raise InputError("only a copula takes from=birth. Remove it.")
        usage = "Write it as in common-shock:0.002."
        (force,) = _one_of(name, rest, _SHOCK_NAMES, usage).values()
        return CommonShock(_within(text, "a parameter", force, (0, _LARGEST_SHOCK), usage))
    copula, usage = COPULAS[name], f"Write it as in {name}:2, or by Kendall's τ as in {name}:tau=0.5."
    ((parameter, value),) = _one_of(name, rest, (*_THETA_NAMES, "tau"), usage).items()
    if parameter == "tau":
        taus = copula(copula.lowest).kendall_tau(), copula(copula.highest).kendall_tau()
        return copula(copula.theta_for(_within(text, "a tau", value, taus, usage)), from_birth)
    return copula(_within(text, "a parameter", value, (copula.lowest, copula.highest), usage), from_birth)


def _one_of(model: str, text: str, names: tuple[str, ...], usage: str) -> dict[str, float]:
    """The one parameter, which is the first of its names if it has none."""
    named = text if "=" in text or not text.strip() else f"{names[0]}={text}"
    return parameters(model, named, [(name,) for name in names], usage)


def _within(text: str, what: str, value: float, bounds: tuple[float, float], usage: str) -> float:
    if not bounds[0] <= value <= bounds[1]:
        raise InputError(f"{quoted(text)} needs {what} from {bounds[0]:.3g} to {bounds[1]:.3g}. {usage}")
    return value
