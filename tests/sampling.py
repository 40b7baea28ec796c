"""Where the environment variable CI is set, every case runs. Elsewhere, slow lists of similar cases are sampled."""

import os

EVERY_CASE = bool(os.environ.get("CI"))


def one_in(step, cases):
    """All the cases in CI. Elsewhere the first case, and one in every `step` after it."""
    return list(cases)[:: 1 if EVERY_CASE else step]
