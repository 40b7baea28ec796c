"""Numbers as Windows PowerShell passes them on when they are not in quotes."""

from types import SimpleNamespace

import pytest

from premcalc.cli import shell_commas

POLICY = "--age 40 --sex male --term 10 --interest 5%"


@pytest.mark.parametrize(
    ("arrived", "meant"),
    [("1,0,0", "1000000"), ("100,0", "100000"), ("1,500,0", "1500000"), ("2,50,0", "2050000"), ("1,0,500", "1000500")],
)
def test_an_amount_without_its_zeros_is_refused(run, arrived, meant):
    err = run(f"quote {POLICY} --benefit {arrived}", status=2).err
    assert "PowerShell" in err and "quotes" in err and f"as in {meant}." in err


@pytest.mark.parametrize(
    "command",
    [
        f"quote {POLICY} --sum-assured=100,0 --locale id",
        f"quote {POLICY} --benefit Rp100,0",
        f"quote {POLICY} --benefit 100,0.5",
        f"quote {POLICY} --benefit 1 --portfolio 10,0",
        "batch a.csv --initial-expense 1,0",
        "project a.csv --premium 12,0",
        "table sult --radix 100,0",
        f"grid {POLICY} --benefit 1 --per 1,0",
        f"grid {POLICY} --vary benefit=100,0,250,0",
        f"grid {POLICY} --vary sum_assured=100,0..500,0:100,0",
    ],
)
def test_in_every_command(run, command):
    assert "PowerShell" in run(command, status=2).err


@pytest.mark.parametrize(
    "command",
    [
        "quote --ages 40,0 --sex male,female --term 10 --interest 5% --benefit 1,000,000",
        f"quote {POLICY} --benefit '100;0'",
        f"quote {POLICY} --benefit 1000,5000,0",
        f"grid {POLICY} --benefit 1 --vary initial_expense=0,100 --vary defer=5,0 --product annuity",
    ],
)
def test_an_honest_list_is_read(run, monkeypatch, command):
    monkeypatch.setattr(shell_commas, "sys", SimpleNamespace(platform="win32"))
    assert "PowerShell" not in run(command).err


@pytest.mark.parametrize("platform", ["win32", "linux"])
@pytest.mark.parametrize("flags", ["--interest 0,25", "--initial-expense 12,50", "--reserve-method zillmer:0,25"])
def test_a_decimal_comma_is_warned_of_on_windows(run, monkeypatch, platform, flags):
    monkeypatch.setattr(shell_commas, "sys", SimpleNamespace(platform=platform))
    assert ("PowerShell" in run(f"quote {POLICY} --benefit 1000 {flags}").err) == (platform == "win32")
