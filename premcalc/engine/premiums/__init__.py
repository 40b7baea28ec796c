"""Premiums by the equivalence principle, and what follows from them alone."""
