"""Read every table of the SOA's collection, and count what becomes of them. Any crash stops the run.

Usage: python benchmarks/soa_census.py
"""

import re
from collections import defaultdict

import premcalc
from premcalc.readers.assumptions import catalog, soa_collection
from premcalc.readers.assumptions.xtbml_tables import SCALE
from premcalc.readers.notation.conventions import Notation

REASON = re.compile(r" is ((?:an?|select|not) [a-z][^.:]*?)(?:, not mortality|[.:])|(survivors rise)")


def outcome(entry: soa_collection.Entry) -> str:
    """How a document loads, or why it is refused."""
    name = f"soa:{entry.number}"
    try:
        if entry.kind == SCALE:
            catalog.scale(name, Notation())
            return "loads: an improvement scale"
        source = catalog.mortality(name, Notation())
    except premcalc.InputError as error:
        if "#" in str(error):
            return "loads with #WORD: several tables"
        found = REASON.findall(str(error))
        return f"refused: {''.join(found[-1]) if found else error}"
    premcalc.table(name, interest=0.05)
    return "loads: a select table" if "select rows" in " ".join(source.understood) else "loads: a table by age"


if __name__ == "__main__":
    outcomes = defaultdict(list)
    for entry in soa_collection.search([]):
        outcomes[outcome(entry)].append(entry.number)
    for what, numbers in sorted(outcomes.items(), key=lambda item: (item[0][0], -len(item[1]))):
        print(f"{len(numbers):5}  {what}", numbers if len(numbers) < 10 else "")
    print(f"{sum(map(len, outcomes.values())):5}  in all")
