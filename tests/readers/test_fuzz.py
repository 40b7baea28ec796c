"""The fuzzer's seeds, and each input that once broke a parser, are read or refused with an `InputError`."""

import fuzz
import pytest

from premcalc import InputError


@pytest.mark.parametrize("target", fuzz.SEEDS, ids=lambda target: target.__name__)
def test_seeds_reach_the_end_of_their_parser(write, target):
    read = 0
    for seed in fuzz.SEEDS[target]:
        try:
            target(seed)
            read += 1
        except InputError as error:
            assert error.problems[0].message
    assert read


@pytest.mark.parametrize(("target", "data"), [(t, data) for t, found in fuzz.FINDINGS.items() for data in found])
def test_a_finding_is_refused_by_name(write, target, data):
    with pytest.raises(InputError):
        target(data)
