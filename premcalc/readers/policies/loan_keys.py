"""The keys of a YAML or JSON policy that leave a doubt where a lender's word stands beside them."""

from collections.abc import Iterator, Mapping

from premcalc.readers.notation import numbers
from premcalc.readers.policies import lender_words
from premcalc.readers.policies.field_names import FieldName, is_unit, words_of


def doubtful_keys(keys: Mapping[str, FieldName], cells: Mapping[str, object]) -> Iterator[tuple[str, str]]:
    """Each key that may be the loan's rate or a term in months, with what to write instead."""
    rated = any(found.key.field == "loan_rate" for found in keys.values())
    for name, found in keys.items():
        words = words_of(name)
        if found.key.field == "interest" and set(words).isdisjoint(lender_words.PRICING):
            if not (rated and name == "interest"):
                yield name, "in a loan, this may be the loan's rate. Call it loan_rate, or pricing interest."
        elif found.key.field == "term" and found.as_written and not any(map(is_unit, words)):
            text = numbers.cell_text(cells[name])
            if numbers.plain(text) is not None:
                yield name, f"a loan's {text} could be months or years. Write {text} months or {text} years."
