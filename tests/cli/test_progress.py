"""What the bar of a slow run says."""

from premcalc.cli import progress


def test_the_time_left_is_known_after_one_step(monkeypatch):
    monkeypatch.setattr(progress, "monotonic", iter([100, 130]).__next__)
    bar = progress.Bar("Pricing", "policies")
    assert bar.words() == "policies: 0"
    bar.advance(1500, 6000)
    assert bar.words() == "policies: 1,500, 0:01:30 left"
