"""`premcalc.project` against lifelib's BasicTerm_ME, whose basis is read from the installed package.

Run as a script, it projects one side's model points in a process of its own, and prints the time and the totals.
"""

import json
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

Columns = dict[str, Any]
TOTALS = ("premiums", "claims", "expenses", "commission", "net_cash_flow")
_BASIS = """product: term
frequency: 12
fractional: constant-force
claims_paid: start-of-month
mortality: mortality.csv
spot_rates: spot-rates.csv
lapse: 10%; 8%; 6%; 4%; 2%
surrender_values: 0
initial_expense: 300
maintenance_expense: 60
expense_inflation: 1%
initial_commission: 100%
"""
_SELECT_YEARS, _MONTHS = 5, 300


def _model() -> Any:
    import lifelib
    import modelx

    return modelx.read_model(Path(lifelib.__file__).parent / "libraries" / "basiclife" / "BasicTerm_ME").Projection


def write_basis(folder: Path, size: int) -> Columns:
    """Write lifelib's basis as `basis.yaml` with its tables, and draw model points as its own are drawn."""
    model, random = _model(), np.random.default_rng(16)
    rates = model.mort_table
    lines = ["age,q[x]," + ",".join(f"q[x]+{year}" for year in range(1, _SELECT_YEARS)) + f",qx+{_SELECT_YEARS}"]
    for age in rates.index[:-_SELECT_YEARS]:
        lines.append(f"{age}," + ",".join(repr(float(rates.iloc[:, t][age + t])) for t in range(_SELECT_YEARS + 1)))
    (folder / "mortality.csv").write_text("\n".join(lines) + "\n")
    spots = (f"{month},{float(model.disc_rate_ann[month // 12])!r}\n" for month in range(1, _MONTHS + 1))
    (folder / "spot-rates.csv").write_text("months,spot\n" + "".join(spots))
    (folder / "basis.yaml").write_text(_BASIS)
    age, term = random.integers(20, 60, size), random.choice([10, 15, 20], size)
    benefit = random.integers(10, 1001, size) * 1000
    monthly = np.around(benefit * model.premium_table.unstack().to_numpy()[age - 20, term // 5 - 2], 2)
    book = {"age": age, "term": term, "benefit": benefit, "premium": np.around(12 * monthly, 2)}
    return book | {"count": random.integers(0, 101, size), "elapsed_months": random.integers(-36, 12 * term + 1)}


def _lifelib(book: Columns, _: Path) -> tuple[float, list[float]]:
    import pandas as pd

    model = _model()
    names = {"age_at_entry": "age", "policy_term": "term", "policy_count": "count", "sum_assured": "benefit"}
    model.model_point_table = pd.DataFrame(
        {theirs: book[ours] for theirs, ours in (names | {"duration_mth": "elapsed_months"}).items()}
    )
    start = time.perf_counter()
    totals = model.result_pv().sum().tolist()
    return time.perf_counter() - start, totals


def _premcalc(book: Columns, folder: Path) -> tuple[float, list[float]]:
    from premcalc import project

    start = time.perf_counter()
    values = project(book, every="month", defaults=folder / "basis.yaml")["values"]
    return time.perf_counter() - start, [float(values[name][0]) for name in TOTALS]


if __name__ == "__main__":
    side, where = {"lifelib": _lifelib, "premcalc": _premcalc}[sys.argv[1]], Path(sys.argv[2])
    (where / f"{sys.argv[1]}.json").write_text(json.dumps(side(dict(np.load(where / "points.npz")), where)))
