"""The manual is true: its commands run, and print what it shows."""

import doctest
import re
import runpy
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
COMMANDS = [
    pytest.param(*example.partition("\n")[::2], id=f"{page.stem}: {example.splitlines()[0][:50]}")
    for page in PAGES
    for block in re.findall(r"```console\n(.*?)```", page.read_text("utf-8"), re.DOTALL)
    for example in re.split(r"(?m)^\$ premcalc ", block)[1:]
]


@pytest.fixture
def clone(write):
    shutil.copytree(ROOT / "examples", "examples")


@pytest.mark.parametrize(("command", "shown"), COMMANDS)
def test_a_command_prints_what_is_shown(run, clone, command, shown):
    done = run(command, status=2 if shown.startswith("--") else 0)
    pattern = "".join("(.*\n)*?" if line == "..." else re.escape(line) + " *\n" for line in shown.splitlines())
    assert not shown or re.fullmatch(pattern, done.out or done.err), done.out


def test_the_python_page(clone):
    assert doctest.testfile(str(ROOT / "docs" / "python.md"), module_relative=False).failed == 0


def test_the_yaml_of_the_manual_prices(run, write):
    (policy,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "fields.md").read_text("utf-8"), re.DOTALL)
    assert "husband dies first" in run("quote", write("policy.yaml", policy)).out


def test_the_fields_and_the_picture_are_current():
    remake = runpy.run_path(str(ROOT / "docs" / "remake.py"))
    assert remake["fields_page"]() == (ROOT / "docs" / "fields.md").read_text("utf-8"), "run make docs"
    assert remake["field_types"]() == remake["TYPES"].read_text("utf-8"), "run make docs"
    made, kept = remake["picture"](), (ROOT / "docs" / "quote.svg").read_text("utf-8")
    assert re.sub(r"<style>.*</style>|<.*?>|\s|&#160;", "", made, flags=re.DOTALL) == re.sub(
        r"<style>.*</style>|<.*?>|\s|&#160;", "", kept, flags=re.DOTALL
    ), "run make docs"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", page.read_text("utf-8")):
        text = (page.parent / target).read_text("utf-8").replace(",", "")
        assert not anchor or f"## {anchor.replace('-', ' ')}\n" in text.lower(), (target, anchor)
