"""How lives die: tables, laws, selection, improvement, dependence and fitting."""
