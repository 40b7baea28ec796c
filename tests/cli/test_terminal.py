"""What a person at a terminal types and sees."""

import os
import pty
import re
import shlex
import subprocess
import sys

import pytest

POLICY = "--term 5 --benefit 1000 --interest 5%"
COUPLE = "quote --ages 40,38 --sex male,female --product whole-life --status last-survivor --benefit 1000 --interest 5%"


def on_a_terminal(command):
    """The lines that a terminal of 100 by 30 is sent, without colours."""
    main, child = pty.openpty()
    environment = os.environ | {"COLUMNS": "100", "LINES": "30", "TERM": "xterm", "PYTHONIOENCODING": "utf-8"}
    with subprocess.Popen(
        [sys.executable, "-m", "premcalc", *shlex.split(command)], stdout=child, stderr=child, env=environment
    ):
        os.close(child)
        data = b""
        try:
            while more := os.read(main, 65536):
                data += more
        except OSError:  # the other end has closed
            os.close(main)
    return re.sub(r"\x1b\[[\d;?]*\w", "", data.decode()).splitlines()


def test_a_terminal_thins_long_tables_and_ends_with_the_premium(run):
    lines, piped = on_a_terminal(COUPLE), run(COUPLE, width=100).out.splitlines()
    years = [int(line.split()[0]) for line in lines if re.match(r" +\d+ +\d+ +\d+ ", line)]
    assert years[:7] == [0, 1, 2, 3, 5, 10, 15] and len(lines) < 90 < 170 < len(piped)
    assert lines[-1] == f"Premium to pay: {run(COUPLE, '--format=json').json['summary']['net_premium']:.4f} a year."
    assert on_a_terminal(f"{COUPLE} --full") == piped


def test_a_terminal_groups_the_states_of_many_lives():
    lines = on_a_terminal(
        f"quote --ages 40,41,42,43 --sex male --status last-survivor {POLICY} --show states,reserves,surrender"
    )
    assert "Surrender values: 2 of 4 alive" in lines and not any("1+2" in line for line in lines)


def test_a_terminal_is_told_what_was_written(run, tmp_path):
    command = f"quote --age 40 --sex male {POLICY} -o {tmp_path / 'q.md'}"
    assert on_a_terminal(command)[-1].startswith(f"Wrote {tmp_path / 'q.md'} (")
    assert not run(command).err


@pytest.mark.parametrize(
    "typed",
    [
        "--ages 50,45 --sex male,female --rating 100%,150% --mortality tmi-2019,tmi-2011",
        "--age1 50 --age2=45 --gender M --gender F --rating2 150% --mortality2 tmi-2011",
        "--usia 50 --usia 45 --jenis-kelamin L,P --rating 1 --rating 1.5 --life-table tmi-2019,tmi-2011",
    ],
)
def test_flags_as_people_first_type_them(run, typed):
    plain = (
        "--age 50 --age 45 --sex male --sex female --rating 1 --rating 1.5 --mortality tmi-2019 --mortality tmi-2011"
    )
    assert run(f"quote {typed} {POLICY} --format csv").out == run(f"quote {plain} {POLICY} --format csv").out


def test_a_flag_given_twice_draws_a_warning(run):
    done = run(f"quote --age 40 --sex male {POLICY} --sum-assured 7 --format csv")
    assert "--benefit is given 2 times" in done.err and done.column("benefit") == [7]


def test_an_annuity_leads_with_its_own_value(run):
    lines = run(
        "quote --age 65 --mortality sult --product annuity --benefit 1000 --interest 5% --show summary"
    ).out.splitlines()
    assert [line.split()[-1] for line in lines[lines.index("Premiums") + 1 :][:2]] == ["13,549.79", "13.549790"]  # SULT
