"""Long YAML files in each layout, and the values that hold mappings."""

import json

import pytest

from premcalc.book.fields import Key
from premcalc.errors import InputError
from premcalc.readers.files import packed, text
from premcalc.readers.policies import records
from premcalc.readers.policies.record_book import RecordBook
from premcalc.readers.policies.records import Record
from premcalc.readers.policies.yaml_policies import read_records

SIZE = 2_345


def each(pattern):
    return "".join(pattern.replace("N", str(n)).replace("M", str(n - 1)) for n in range(1, SIZE + 1))


LAYOUTS = {
    "list": (each("- {id: éN, term: 5}\n"), 1),
    "documents": (each("--- {id: éN, term: 5}\n"), 1),
    "defaults": ("defaults: {term: 5}\npolicies:\n" + each("- id: éN\n"), 3),
    "defaults last": ("policies:\n" + each("- id: éN\n") + "defaults: {term: 5}\n", 2),
    "one anchor": ("x-base: &base {term: 5}\npolicies:\n" + each("- {<<: *base, id: éN}\n"), 3),
    "chained anchors": ("x-a: &p0 {term: 5}\npolicies:\n" + each("- &pN {<<: *pM, id: éN}\n"), 3),
    "anchored list": ("x-all: &all\n" + each("- {id: éN, term: 5}\n") + "policies: *all\n", 2),
    "JSON Lines": (each('{"id": "éN", "term": 5}\r\n'), 1),
}


@pytest.mark.one_in(5)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_long_file_keeps_its_order_values_and_lines(write, monkeypatch, layout, encoding):
    monkeypatch.setattr(text, "_BLOCK_BYTES", 1001)
    monkeypatch.setattr(packed, "_LOOSE", 1000)
    content, first_line = LAYOUTS[layout]
    path = write("book.yaml", content, encoding)
    (chunk,) = RecordBook(path, "book.yaml", path.parent, None).chunks()
    assert chunk.frame.rows() == [(f"é{n}", "5") for n in range(1, SIZE + 1)]
    assert [chunk.line(row, "id") for row in range(SIZE)] == list(range(first_line, first_line + SIZE))


def test_a_key_that_comes_late_has_its_column(run, write):
    write("book.yaml", "- {age: 40}\n" * SIZE + "- age: 40\n  rating: lots\n")
    ran = run("batch book.yaml --sex m --term 5 --interest 5% --benefit 1 --format csv", status=1)
    assert [row["rating"] for row in ran.rows] == [""] * SIZE + ["lots"]
    assert f"book.yaml:{SIZE + 2}: rating" in ran.err


def test_a_tab_is_named_in_a_later_block(write, monkeypatch):
    monkeypatch.setattr(text, "_BLOCK_BYTES", 1001)
    monkeypatch.setattr(packed, "_LOOSE", 1000)
    with pytest.raises(InputError, match=r"a:502: .* not tabs"):
        read_records(write("a.yaml", "- age: 40\n" * 501 + "\tsex: m\n"), "a")


@pytest.fixture
def nested(monkeypatch, write):
    """Reads a file in which two fields take nested values."""
    monkeypatch.setattr(records, "NESTED_FIELDS", {"dependence", "order"})
    return lambda content: read_records(write("a.yaml", content), "a.yaml")


NESTED = """\
defaults:
  dependence:
    a -> b: 0.10
    b -> c:
      force: [007, no]
policies:
  - order:
      - {amount: 100,000, paid: }
      - at: 5
        share: 50%
  - dependence: {a -> b: 1}
"""


def test_a_nested_value_is_json_of_what_was_written(nested):
    first, _ = nested(NESTED)
    assert json.loads(first.cells[Key("order")]) == [{"amount": "100,000", "paid": None}, {"at": "5", "share": "50%"}]
    assert first.cells[Key("dependence")] == '{"a -> b": "0.10", "b -> c": {"force": ["007", "no"]}}'
    assert Record({"order": [{"at": (1, 2.5)}]}).cells[Key("order")] == '[{"at": ["1", "2.5"]}]'


def test_each_part_has_its_line(nested):
    first, second = nested(NESTED)
    lines = {"order": 7, "order[1]": 8, "order[2]": 9, "order[2].share": 10, "order[2].absent": 9, "order[3]": 7}
    lines |= {"dependence[a -> b]": 3, "dependence[b->c]": 4, "dependence[b -> c].force": 5}
    assert {name: first.line_of(name) for name in lines} == lines
    assert second.line_of("dependence[a -> b]") == 11


@pytest.mark.parametrize(
    ("content", "line", "message"),
    [("order:\n- at: 1\n  at: 2", 3, "repeated from line 2"), ("order:\n" + "- at: 12345\n" * 9000, 1, "the limit")],
    ids=["repeated", "long"],
)
def test_a_nested_value_is_refused(nested, content, line, message):
    ((found, problem),) = nested(content)[0].problems
    assert found == line
    assert message in problem.message
