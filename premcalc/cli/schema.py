"""`premcalc schema`: print the JSON Schema of a policy file."""

import json

from premcalc.book.json_schema import policy_schema
from premcalc.cli import options
from premcalc.reports.formats.destination import destination

EXAMPLES = ("-o policy.schema.json",)


def command(output: options.Output = None) -> None:
    """Print the JSON Schema of a policy file, so that an editor can complete and check it."""
    with destination(output) as file:
        file.write(json.dumps(policy_schema(), indent=2).encode() + b"\n")
