"""A `mortality` or `improvement` value once it is read: its models by sex, and where they came from."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Generic, TypeVar

from premcalc.mortality.adjusted import Scale
from premcalc.mortality.base import Rates

ModelT = TypeVar("ModelT")
EITHER = "either"


@dataclass(eq=False, repr=False)
class Source(Generic[ModelT]):
    """Models keyed by `male`, `female` or `EITHER`.

    `understood` says how a file was read. `assumed` is what reading it took for granted, and is shown
    as a warning wherever it is used. `labelled` is the sex that the title of a single table names.
    The rates of a source that is `by_calendar_year` depend on the year in which a policy starts.
    """

    name: str
    models: Mapping[str, ModelT]
    title: str = ""
    understood: tuple[str, ...] = ()
    assumed: tuple[str, ...] = ()
    labelled: str | None = None
    path: Path | None = None
    by_calendar_year: bool = False

    def __str__(self) -> str:
        return self.name

    def for_sex(self, sex: str | None) -> ModelT | None:
        """The model of that sex. With no sex given, the only model there is."""
        if sex is None and len(self.models) == 1:
            return next(iter(self.models.values()))
        return self.models.get(sex or EITHER, self.models.get(EITHER))


MortalitySource = Source[Rates]
ScaleSource = Source[Scale]


def without_selection(source: MortalitySource) -> MortalitySource:
    """A copy with the ultimate rates alone."""
    return replace(source, models={sex: model.without_selection() for sex, model in source.models.items()})
