"""A column with the name of a field that the first release lacked. An older sheet may mean something else by it."""

from collections.abc import Callable, Mapping

from premcalc.book.fields import FIELDS, RIVALS
from premcalc.errors import listed, quoted
from premcalc.readers.policies.column_contents import Contents
from premcalc.readers.policies.field_names import FieldName

_NEEDS = {
    "valuation_date": ("start",),
    "end": ("start",),
    "states": ("transitions",),
    "transitions": ("states",),
    "lapse": ("surrender_values", "surrender_method"),
    "target_margin": ("hurdle_rate",),
}
"""No policy can have the field without one of these."""
_OF_COUPLES = ("married_force", "widowed_force")


def is_later(found: FieldName) -> bool:
    """Whether a header names such a field, and `--column` does not confirm it."""
    return found.tentative and FIELDS[found.key.field].version > 1


def other_meaning(
    column: str, fields: Mapping[str, FieldName], contents: Contents, given: Callable[[str], bool], couples: bool
) -> tuple[str, str] | None:
    """Why the column is not that field though its cells could be, and what to do if it is; or else None."""
    field = FIELDS[fields[column].key.field]
    for other, found in fields.items():
        if _is_older_rival(found.key.field, field.name) and _mostly_beside(column, other, contents):
            return f"{quoted(other)} already gives {found.key}", f'To read it instead, give --column "{other}=".'
    pricing_field = field.varies or field.name
    needed = _NEEDS.get(pricing_field, ())
    basis = field.name.removesuffix(pricing_field)
    if not contents.besides_zeros(column) or any(given(name) or given(basis + name) for name in needed):
        return None
    if needed:
        return f"{field.name} needs {listed(needed)}, which nothing gives", "To price the column, give that too."
    if pricing_field in _OF_COUPLES and not couples:
        return f"{field.name} is for a couple, and nothing gives a second life", ""
    return None


def _is_older_rival(other: str, field: str) -> bool:
    """Whether a policy cannot have both, and `other` was a field first."""
    if other not in RIVALS.get(field, ()) or field not in RIVALS.get(other, ()):
        return False
    return min(other, field, key=lambda name: (FIELDS[name].version, list(FIELDS).index(name))) == other


def _mostly_beside(column: str, other: str, contents: Contents) -> bool:
    """Whether most of a column's cells must be in rows that fill the other column too. Rows may use one each."""
    filled = contents.filled(column)
    return filled + contents.filled(other) - contents.rows(column) > filled / 2
