"""Cells to a book of policies: which column or key gives which field, and each field's value."""
