"""The named parameters of a model, as in `A=0.00022,B=2.7e-6,c=1.124`."""

import re
from collections.abc import Sequence

from premcalc.errors import InputError, listed, quoted
from premcalc.readers.notation import numbers

_GREEK = {"θ": "theta", "ω": "omega", "μ": "mu", "σ": "sigma", "κ": "kappa", "τ": "tau", "λ": "lambda", "α": "alpha"}


def parameters(model: str, text: str, forms: Sequence[Sequence[str]], usage: str) -> dict[str, float]:
    """The values by name, in the order of whichever of the model's `forms` they make up. The first is the usual one."""
    wanted = {name.lower(): name for form in forms for name in form}
    given: dict[str, float] = {}
    for item in filter(None, re.split(r"[,; ]+(?=[^\W\d]+0? ?=)", text.strip(",; "))):
        key, equals, figure = (part.strip() for part in item.rpartition("="))
        key = _GREEK.get(key, key.lower()) if equals or len(wanted) > 1 else next(iter(wanted))
        value = numbers.plain(figure.removesuffix("%").strip())
        if key not in wanted or wanted[key] in given or value is None:
            raise InputError(f"{model} takes {listed(forms[0], 'and')}, and {quoted(item)} does not fit. {usage}")
        given[wanted[key]] = value / 100 if figure.endswith("%") else value
    form = next((form for form in forms if given.keys() <= set(form)), None)
    if form is None:
        options = "; or ".join(listed(form, "and") for form in forms)
        raise InputError(f"{model} cannot take {listed(given, 'and')} together. Give {options}.")
    if missing := [name for name in form if name not in given]:
        raise InputError(f"{model} needs {listed(missing, 'and')}. {usage}")
    return {name: given[name] for name in form}
