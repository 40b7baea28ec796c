"""`--plans FILE`: a whole range of products, each under its code."""

from difflib import get_close_matches
from pathlib import Path

from premcalc import limits
from premcalc.book.written_payments import ProductFile
from premcalc.errors import InputError, Problem, collected, quoted, refusal
from premcalc.readers.files.yaml_tree import Mapping
from premcalc.readers.notation.conventions import Locale
from premcalc.readers.policies.field_columns import product_of
from premcalc.readers.policies.records import Record
from premcalc.readers.policies.translations import compared
from premcalc.readers.policies.yaml_policies import only_document

_FORM = "Write each plan's code, then its fields, as in T20: {product: term, term: 20}."


class Plans:
    """Codes are compared without their case or spacing. Keys that begin with `x-` are free for holding anchors."""

    def __init__(self, path: Path, locale: Locale | None) -> None:
        self.path, self.by_code = path, dict[str, ProductFile]()
        if not isinstance(plans := only_document(path, limits.PLANS), Mapping) or not plans:
            raise refusal(f"this is not one mapping of plans. {_FORM}", "--plans", path)
        problems = [
            Problem("this code is repeated. Keep one.", code, f"{path}:{line}") for code, line in plans.repeated
        ]
        for code, fields in plans.items():
            place = f"{path}:{plans.lines[code]}"
            if code.startswith("x-"):
                continue
            if not isinstance(fields, Mapping):
                problems.append(Problem(f"a plan is a mapping of fields. {_FORM}", code[:60], place))
            elif twin := self.named(code):
                problems.append(Problem(f"a book could not tell it from {twin}. Change one of them.", code, place))
            elif plan := collected(problems, product_of, Record(fields), code, path, locale, str(path)):
                self.by_code[compared(code)] = plan
        if problems or not self.by_code:
            raise InputError(*problems or [Problem(f"there is no plan in it. {_FORM}", "--plans", str(path))])

    def named(self, cell: object) -> ProductFile | None:
        """The plan whose code a cell is."""
        return self.by_code.get(compared(cell))

    def unknown(self, cell: object) -> InputError:
        """The error for a cell that is no code and no other product."""
        (nearest,) = get_close_matches(compared(cell)[:80], self.by_code, n=1, cutoff=0)
        cause = f"{quoted(cell)} is not a plan of {self.path}."
        return InputError(f"{cause} The nearest code is {self.by_code[nearest]}. Correct it, or add the plan.")
