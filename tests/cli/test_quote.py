"""`premcalc quote` as a person meets it: files, flags, messages and the terminal."""

import json
import re
import shlex
from pathlib import Path

import jsonschema
import pytest
import yaml
from rich.cells import cell_len

from premcalc import InputError, quote

EXAMPLES = Path(__file__).parents[2] / "examples"
FLAGS = "--age 40 --sex male --term 20 --benefit 100000 --interest 5%"
BASE = {"age": 40, "sex": "male", "term": 20, "benefit": 1000, "interest": 0.05}


def test_the_policy_in_one_sentence():
    assert quote(EXAMPLES / "husband-first.yaml").sentence == (
        "Pays Rp 10,000,000 if the husband dies first within 5 years, or at the end if both are alive."
    )


def test_a_bare_quote_lists_what_is_missing_and_a_command_that_works(run):
    message = run("quote", status=2).err
    assert all(f"--{field}: missing" in message for field in ("age", "sex", "term", "benefit", "interest"))
    assert "Net premium" in run(shlex.join(shlex.split(message.splitlines()[-1])[1:])).out


def test_every_mistake_is_told_at_once_with_its_line(run, write):
    write("p.yaml", "lives:\n  - {name: wife, age: 105, sex: female}\nterm: 10.5\nbenfit: 5\ninterest: 5\nterm: 3\n")
    lines = run("quote p.yaml --mortality tmi-1999 --frequency 3", status=2).err.splitlines()
    assert "p.yaml:2: age1: the wife is 105, and tmi-1999 ends at 103. Try --mortality tmi-2019." in lines
    assert "p.yaml:4: benfit: there is no such field. Did you mean benefit?" in lines
    assert 'p.yaml:5: interest: "5" is ambiguous. Write 5% or 0.05.' in lines
    assert "p.yaml:6: term: this key is repeated from line 3. Keep one of them." in lines
    assert sum(line.startswith("--frequency") for line in lines) == 1


@pytest.mark.parametrize(
    "fields",
    [
        {"product": "whole-life"},
        {"guarantee": 5},
        {"survivor_share": 0.5},
        {"product": "term", "maturity_benefit": 5},
        {"premium_term": 21},
        {"spot_rates": [0.01]},
        {"status": "joint"},
        {"dependence": "frank:2"},
        {"order": [2]},
        {"benefit": [1, 2], "benefit_growth": 0.01},
        {"surrender_charge": 0.1},
        {"alive": "1"},
        {"improvement": 0.01},
        {"mortality": "pareto", "term": None, "product": "whole-life"},
    ],
    ids=str,
)
def test_a_field_that_contradicts_the_policy_is_an_error(fields):
    with pytest.raises(InputError) as caught:
        quote(**BASE | fields)
    assert all(problem.field and problem.message.count(". ") >= 1 for problem in caught.value.problems)


def test_a_field_that_makes_no_difference_is_accepted():
    policy = BASE | {"product": "pure-endowment", "mortality": "sult", "sex": None}
    idle = {"sex": "female", "claims_paid": "immediately", "annuity_frequency": 12, "base_year": 2019}
    assert quote(**policy | idle).net_premium == quote(**policy).net_premium


def test_a_flag_overrides_the_file_and_paths_are_relative_to_it(run, write):
    write("in/rates.csv", "age,qx\n40,0.25\n41,1\n")
    write("in/p.yaml", "age: 40\nproduct: term\nterm: 1\nbenefit: 8\ninterest: 5%\nmortality: rates.csv\n")
    assert run("quote in/p.yaml --interest 0 --format csv").column() == [pytest.approx(2)]


def test_yaml_values_stay_text(write):
    path = write("p.yaml", "id: 007\nname: no\nage: 040\nsex: M\nterm: 010\nbenefit: 1_000\ninterest: 5%\n")
    policy = quote(path).policy
    assert (policy["id"], policy["term"], policy["benefit"]) == ("007", 10, 1000)
    assert policy["lives"] == [{"name": "no", "age": 40, "sex": "male", "mortality": "tmi-2019"}]


@pytest.mark.parametrize("form", ["```yaml\n{}```\n", "\ufeff{}", "---\n{}...\n"])
def test_yaml_as_it_is_pasted(write, form):
    text = (EXAMPLES / "couple.yaml").read_text().replace(": ", ":\u00a0").replace("\n  ", "\n\u00a0\u00a0")
    assert quote(write("p.yaml", form.format(text))).summary == quote(EXAMPLES / "couple.yaml").summary


def test_json_has_the_policy_and_summary_and_csv_one_section(run):
    assert list(run(f"quote {FLAGS} --show reserves --format json").json) == ["policy", "summary", "reserves"]
    assert run(f"quote {FLAGS} --show schedule --format csv --decimals 2").rows[1]["discount"] == "0.95"
    assert "one section" in run(f"quote {FLAGS} --show schedule,reserves --format csv", status=2).err


def test_a_locale_writes_its_separators(run):
    assert "100.000" in run(f"quote {FLAGS} --locale id").out
    assert re.match(r"\d+,\d+;\d+,\d+;", run(f"quote {FLAGS} --locale id --format csv").out.splitlines()[1])


@pytest.mark.parametrize("width", [80, 140])
def test_figures_are_never_wrapped_or_cut(run, width):
    command = ["quote --benefit 98765432100 --show all", EXAMPLES / "couple.yaml"]
    out, data = run(*command, width=width).out, run(*command, "--format", "json").json
    assert max(map(cell_len, out.splitlines())) <= width
    for section, name in (("schedule", "premium_value"), ("accumulation", "cash_value"), ("reserves", "reserve")):
        assert all(f"{row[name]:,.0f}" in out for row in data[section])
    assert "█" in out and "not a surrender value" in " ".join(out.split())


def test_users_text_cannot_command_the_terminal(run):
    out = run(f"quote {FLAGS}", "--name", "[bold red]A\x1b[2J").out
    assert "[bold red]A" in out and "\x1b" not in out


def test_pareto_is_warned_of_once(run):
    assert run("quote", EXAMPLES / "pareto-joint.yaml").err.count("suits teaching") == 1


def test_the_schema_accepts_the_examples_and_refuses_a_mistyped_key(run):
    schema = json.loads(run("schema").out)
    validator = jsonschema.validators.validator_for(schema)(schema)
    validator.check_schema(schema)
    for path in EXAMPLES.glob("*.yaml"):
        validator.validate(json.loads(json.dumps(yaml.safe_load(path.read_text()), default=str)))
    with pytest.raises(jsonschema.ValidationError):
        validator.validate({"benfit": 5})
