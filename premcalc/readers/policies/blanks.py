"""The cells that give no value."""

from premcalc.book.fields import TEXT, Field
from premcalc.readers.notation.conventions import tidy

_BLANKS = ("", "-", "n/a", "na", "null", "none")
_LONGEST_BLANK = 400  # characters


def is_blank(cell: object, field: Field) -> bool:
    """Whether a cell gives no value."""
    if isinstance(cell, str):
        if field.name == "product" and cell.strip() == "none":
            return False
        return not cell.strip() if field.kind == TEXT else len(cell) < _LONGEST_BLANK and tidy(cell).lower() in _BLANKS
    return cell is None or cell != cell
