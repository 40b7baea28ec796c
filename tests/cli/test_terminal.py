"""What a person at a terminal types and sees."""

import re

import pytest
from terminals import on_a_terminal

POLICY = "--term 5 --benefit 1000 --interest 5%"
COUPLE = "quote --ages 40,38 --sex male,female --product whole-life --status last-survivor --benefit 1000 --interest 5%"


def test_a_terminal_thins_long_tables_and_starts_and_ends_with_the_premium(run):
    lines, piped = on_a_terminal(COUPLE), run(COUPLE, width=100).out.splitlines()
    years = [int(line.split()[0]) for line in lines if re.match(r" +\d+ +\d+ +\d+ ", line)]
    assert years[:6] == [1, 2, 3, 5, 10, 15] and len(lines) < 60 < 170 < len(piped)
    net = run(COUPLE, "--format=json").json["summary"]["net_premium"]
    assert lines[0] == lines[-1] == piped[2] == f"Premium to pay: {net:.4f} a year."
    assert on_a_terminal(f"{COUPLE} --full") == piped


def test_term_cover_fits_a_screen_and_names_the_rest():
    lines = on_a_terminal("quote --age 40 --sex male --product term --term 30 --benefit 1000 --interest 5%", width=80)
    assert len(lines) <= 24 and lines[0].startswith("Premium to pay")
    assert "US minimum" not in (text := " ".join(lines)) and "--show with schedule, accumulation" in text


def test_a_message_breaks_between_words_and_a_command_stays_whole(run):
    command = f"quote --age 40 {POLICY}"
    lines = on_a_terminal(command, width=40)
    assert " ".join(lines).split() == run(command, status=2).err.replace("quote", f"quote --age 40 {POLICY}").split()
    assert [len(line) < 40 for line in lines if "premcalc quote" not in line] == [True] * (len(lines) - 1)


def test_the_check_of_a_book_is_one_table_at_80_columns(run, write):
    header = "Policy number of the contract,Issue Age,Gender,Sum Assured (k),Term,Selling branch or agency"
    book = write("book.csv", f"{header}\nPOL-2026-000001,40,M,100,5,North Jakarta\nPOL-2026-000002,41,F,50,5,Bandung\n")
    lines = run("batch --interest 5% --check", book).out.splitlines()
    assert sum(line.startswith("Column") for line in lines) == 1 and max(map(len, lines[3:])) <= 80
    assert "POL-2026-000002" in "\n".join(lines)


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
