"""The first five minutes: `premcalc new`, and the ways from a first guess to a quote."""

import re
import shlex
from pathlib import Path

import pytest
from terminals import on_a_terminal

import premcalc

EXAMPLES = Path(__file__).parents[2] / "examples"
POLICIES = [path.stem for path in sorted(EXAMPLES.glob("*.yaml")) if path.stem != "book"]


def flags_in(text):
    return shlex.split(text.splitlines()[-1])[1:]


def test_questions_check_each_answer_and_make_a_commented_file(run, write):
    answers = [
        "english",
        "9",
        "Term",
        "7",
        "two",
        "200",
        "12/03/1985",
        "40",
        "pria",
        "37",
        "",
        "last",
        "soon",
        "10",
        "100.000",
        "$100,000",
    ]
    lines = on_a_terminal("new", "\n".join([*answers, "12", "5", "5%", "tmi-2091", "sult", ""]))
    text, file = " ".join(lines), Path("policy.yaml").read_text("utf-8")
    assert all(
        said in text
        for said in ("from 1 to 6", "not the date of birth", '"soon"', '"100.000" is ambiguous', "Write 5% or 0.05")
    )
    assert "--locale" not in text and "# How old is person 2 when the policy starts?\nage2: 37\n" in file
    fields = {"ages": [40, 37], "status": "last-survivor", "product": "term", "term": 10, "frequency": 12}
    wanted = premcalc.quote(**fields, benefit=1e5, interest=0.05, mortality="sult").summary
    assert premcalc.quote("policy.yaml").summary == wanted
    assert f"Premium to pay: ${wanted['instalment']:.5f} a month." in lines
    assert run(shlex.join(flags_in("\n".join(lines))), "--format=json").json["summary"] == wanted


@pytest.mark.one_in(2)
@pytest.mark.parametrize("product", range(1, 7))
def test_the_usual_answers_price_in_indonesian_and_so_do_the_files_hints(write, product):
    write("policy.yaml", "mine")
    lines = on_a_terminal("new", f"2\nasuransi jiwa\n{product}\n" + "\n" * 12)
    assert any(line.startswith("Premi yang harus dibayar: Rp ") for line in lines)
    assert Path("policy.yaml").read_text("utf-8") == "mine" and premcalc.quote("policy-2.yaml").net_premium > 0
    hinted = re.sub(r"(?m)^# (?=\w+: \S+  #)", "", Path("policy-2.yaml").read_text("utf-8"))
    assert product != 6 or "term: 36 months" in hinted
    assert product != 1 or premcalc.quote(write("more.yaml", hinted)).summary["expense_premium"] > 0


def test_leaving_the_questions_writes_nothing(write, tmp_path):
    assert "No file was changed" in on_a_terminal("new --lang en", "1\n\x04")[-1] and not list(tmp_path.iterdir())


@pytest.mark.one_in(3)
@pytest.mark.parametrize("name", POLICIES)
def test_an_example_is_copied_quoted_and_given_as_flags(run, write, name):
    out = run(f"new --like {name}").out
    assert Path(f"{name}.yaml").read_bytes() == (EXAMPLES / f"{name}.yaml").read_bytes() and "Premium to pay" in out
    assert run(shlex.join(flags_in(out)), "--format=json").json["summary"] == premcalc.quote(f"{name}.yaml").summary


def test_new_overwrites_nothing_and_says_what_to_do_without_a_terminal(run, write):
    mine = write("mine.yaml", "mine")
    assert "exists already" in run("new mine.yaml --like couple", status=2).err and mine.read_text() == "mine"
    assert "--like couple" in run("new other.yaml", status=2).err and not Path("other.yaml").exists()
    assert "Did you mean couple?" in run("new --like cuple", status=2).err
    assert "premcalc batch loans.csv" in run("new --like loans").out
    run("new --like all")
    assert Path("examples/range/plans.yaml").is_file() and "exists" in run("new --like all", status=2).err


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("quote", "premcalc new"),
        ("policy.yaml --interest 4%", "premcalc quote policy.yaml --interest 4%"),
        ("'my book.xlsx'", 'premcalc batch "my book.xlsx"'),
        ("--age 40 --term 5", "premcalc quote --age 40 --term 5"),
        ("quote --benefit Rp 100.000.000 --age 40", '--benefit "Rp 100.000.000"'),
        ("quote policy.yaml --benefit 100 juta", '--benefit "100 juta"'),
        ("quote --premium-rate card.xlsx", "lookup:card.xlsx"),
        ("quote --reserve-method fpt,illinois", "premcalc grid"),
        ("quote -o my first quote.docx --age 40", '-o "my first quote.docx"'),
        ("quote --benefit '100 JTA'", '"JTA" is no currency and no multiplier'),
        ("grid --term 18 months --vary age=30,40", '--term "18 months"'),
    ],
)
def test_a_first_guess_is_shown_the_way(run, command, advice):
    assert advice in run(command, status=2).err


def test_a_file_takes_each_lifes_value_as_the_flag_does(write):
    policy = write("policy.yaml", "ages: 54,43\nsex: male, female\nmortality: tmi-1999,tmi-2019\nterm: 5\n")
    same = {"ages": [54, 43], "sex": ["male", "female"], "mortality": ["tmi-1999", "tmi-2019"], "term": 5}
    assert (
        premcalc.quote(policy, benefit=1, interest=0.05).summary
        == premcalc.quote(**same, benefit=1, interest=0.05).summary
    )
