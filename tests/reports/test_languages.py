"""Every message has a translation with the same places, and a translated report keeps its data."""

import ast
import re
from pathlib import Path
from string import Formatter

import pytest
from babel.messages.pofile import read_po

from premcalc.reports.language import CATALOGUES

ROOT = Path(__file__).parents[2]
ENGLISH = re.compile(r"\b(the|and|of|with|while|years?|premiums?|value|is|for|each)\b", re.IGNORECASE)


def messages():
    found = []
    for path in sorted((ROOT / "premcalc").rglob("*.py")):
        calls = [node for node in ast.walk(ast.parse(path.read_text("utf-8"))) if isinstance(node, ast.Call)]
        for call in sorted(calls, key=lambda call: call.lineno):
            name, texts = getattr(call.func, "id", ""), [getattr(argument, "value", None) for argument in call.args]
            if name == "tr_count":
                found.append(tuple(texts[:2]))
            elif name in ("tr", "later") and isinstance(texts[0], str):
                found.append(texts[0])
    for path in (ROOT / "premcalc").rglob("*.html"):
        found += re.findall(r'\btr\("([^"]+)"', path.read_text("utf-8"))
    return list(dict.fromkeys(found))


def places(text):
    return {name for _, name, _, _ in Formatter().parse(text) if name}


@pytest.mark.parametrize("path", sorted(CATALOGUES.glob("*.po")), ids=lambda path: path.stem)
def test_a_catalogue_has_every_message_and_no_other(path):
    with path.open("rb") as file:
        catalogue = {message.id: message.string for message in read_po(file) if message.id}
    assert set(catalogue) == set(messages())
    for message, translated in catalogue.items():
        for text in translated if isinstance(translated, tuple) else [translated]:
            assert text and places(text) == places(message[1] if isinstance(message, tuple) else message), message


@pytest.mark.parametrize(
    "command",
    [
        "quote examples/couple.yaml --show all --portfolio 100 --elapsed 2 --reserve-method illinois",
        "quote examples/margin.yaml --show all",
        "quote examples/pension.yaml --show all",
        "factors --ages 50,45 --mortality sult --interest 5% --term 10 --frequency 4",
        "table sult --age 20..30 --interest 5%",
        "grid examples/couple.yaml --vary age1=30,40 --vary term=10,20",
        "project examples/in-force.csv --interest 5%",
    ],
)
def test_people_read_indonesian_and_scripts_see_the_same_columns(run, monkeypatch, command):
    monkeypatch.chdir(ROOT)
    assert not ENGLISH.findall(run(command, "--lang=id", "--format=table").out)
    english, indonesian = (run(command, *lang, "--format=json").json for lang in ([], ["--lang=id"]))
    for data in (english, indonesian):
        for part in data if isinstance(data, list) else [data]:
            for words in ("working", "mortality", "basis"):
                part.pop(words, None)
    assert indonesian == english


def test_the_page_and_the_working_follow_the_language_and_the_locale(run, tmp_path):
    policy = ROOT / "examples" / "husband-first.yaml"
    run("quote --lang id --locale id", policy, "-o", tmp_path / "page.html")
    page = re.sub(r"<style.*?</style>|<.*?>", " ", (tmp_path / "page.html").read_text("utf-8"), flags=re.DOTALL)
    assert "suami" in page and not ENGLISH.findall(page)
    steps = run("quote --locale id --show working --format json", policy).json["working"]
    assert steps[0]["title"] == "Survival"
    assert not [step for step in steps if re.search(r"\d\.\d", step["numbers"] + step["result"] + step["latex"])]
