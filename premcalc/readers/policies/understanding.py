"""Which field each column of a sheet gives, judged by its header and its values together.

No column that bears on the price is left unread in silence: it is read, warned of, or stops the run.
"""

import re
from collections.abc import Collection, Mapping

from premcalc.book.fields import FIELDS, RIVALS, Key
from premcalc.book.lookups import LOOKUPS_KEY, Lookup
from premcalc.book.product_files import fields_of
from premcalc.book.products import PRODUCTS, Product
from premcalc.book.written_payments import ProductFile
from premcalc.errors import Problem, listed, quoted
from premcalc.readers.notation.conventions import squeezed
from premcalc.readers.policies import lender_words, loan_columns, loan_rates, trade_words, two_readings
from premcalc.readers.policies.column_contents import FITS, Contents
from premcalc.readers.policies.doubtful_columns import doubt_about, is_later, other_meaning, unread_time
from premcalc.readers.policies.field_names import AGES, FieldName, mistyped, unabbreviated, words_of
from premcalc.readers.policies.header_row import Header
from premcalc.readers.policies.translations import compared

_PERSONAL = ("name", "age", "born", "sex")
_AGED = ("age", "born", AGES)
_LABELS = ("id", "notes")
_HOLDS = {
    "product": "products",
    "status": "statuses of lives",
    "frequency": "frequencies",
    "annuity_frequency": "frequencies",
    "annuity_paid": "timings",
    "claims_paid": "timings",
}


def agrees(column: str, field: str) -> bool:
    """Whether a header would suit a field: `Plan code` a product, or `Mode` a frequency."""
    words = set(unabbreviated(words_of(column)))
    cues = set(trade_words.CUES[field].split())
    return bool(words & cues) and words <= {*cues, *trade_words.LABEL_WORDS}


def judged_by_values(header: Header) -> list[str]:
    """The columns whose cells are likely to be consulted: all but those that a plain header settles."""
    named = [found.key for found in header.fields.values()]
    later = {rival for found in header.fields.values() if is_later(found) for rival in RIVALS.get(found.key.field, ())}
    plain = {
        column
        for column, found in header.fields.items()
        if not (found.tentative or found.power == -2 or named.count(found.key) > 1)
        and found.key.field not in ("product", "status", "sex", *later)
    }
    return [column for column in header.names if column not in plain]


class Understanding:
    """`header` has the columns that are read, `unread` the reason for some of the others, `problems` what stops a run.

    `given` has the values that flags and defaults give, and `overridden` the fields that flags take from the sheet.
    """

    def __init__(
        self, header: Header, contents: Contents, given: Mapping[Key, object], overridden: Collection[Key], place: str
    ) -> None:
        self.header = header._replace(fields=dict(header.fields), warnings=list(header.warnings))
        self.fields, self.contents, self.place = self.header.fields, contents, place
        self._given, self.overridden = given, {key.field for key in overridden}
        self.unread: dict[str, str] = {}
        self.by_values: set[str] = set()
        """The columns that were recognised by what they hold."""
        self.problems: list[Problem] = []
        self.loans: str | None = None
        """The column that shows this to be a book of loans."""
        if not header.keyed:
            self._judge()

    def _judge(self) -> None:
        self.contents.named = self.has("name") or self.has("states") or any(self.product_files())
        if "sex" not in self.overridden and (question := two_readings.settle_sex_letters(self.fields, self.contents)):
            self.problems.append(Problem(question, "sex", self.place))
        self._drop_unfit()
        self._drop_stray_lives()
        self._number_first_life()
        self._settle_repeats(lenders=False)
        self._find_plans()
        self._find("product")
        self._keep_lookups_keys()
        self._settle_lenders_words()
        self._drop_later_fields()
        self._keep_loan_rates_apart()
        for field in self._fields_that_matter():
            self._find(field)
        for column in self._open_columns():
            if doubt := doubt_about(column, self.contents, self.has, self.has_second_life()):
                self._pass(column, *doubt)

    def has(self, field: str) -> bool:
        """Whether a column, a flag or a default gives a field, or another that says the same."""
        keys = [*(found.key for found in self.fields.values()), *self._given]
        same = {field, *RIVALS.get(field, ())}
        return any(key.field in same for key in keys) or bool(same & fields_of([self._given.get(Key("product"))]))

    def given_elsewhere(self) -> set[str]:
        """The fields that flags, defaults and product files give."""
        return {key.field for key in self._given} | self.product_fields()

    def product_files(self) -> list[ProductFile | None]:
        """The file of each different product, or None for a built-in one."""
        return [name if isinstance(name, ProductFile) else None for name in self._named_products()]

    def has_second_life(self) -> bool:
        """Whether some policies may be on several lives."""
        keys = [*(found.key for found in self.fields.values()), *self._given]
        return any(key.field == AGES or (key.life > 1 and key.field in _AGED) for key in keys)

    def products(self) -> list[Product]:
        """The products that the sheet's rows are of."""
        names = (name.base if isinstance(name, ProductFile) else name for name in self._named_products())
        return [PRODUCTS[name] for name in names if isinstance(name, str) and name in PRODUCTS]

    def product_fields(self) -> set[str]:
        """The fields that the product files of those rows give."""
        return fields_of(self._named_products())

    def default_product(self) -> str:
        """The product of a row that names none."""
        return "term" if self.has("loan_rate") else "endowment"

    def _named_products(self) -> list[object]:
        names = [self._given.get(Key("product"), self.default_product())]
        for column, found in self.fields.items():
            if found.key.field == "product" and "product" not in self.overridden:
                names = list(self.contents.read(column, found).values()) or names
        return names

    def candidates(self, field: str) -> list[str]:
        """The unread columns that may hold a field which is missing."""
        if field == "interest" and self.loans:
            return []
        own = {word for name in (field, *FIELDS[field].aliases.split(",")) for word in words_of(name)}
        own -= {*trade_words.IDLE_WORDS, "policy", "rate", "date", "value", "duration"}
        own |= set(trade_words.AMOUNT_WORDS if field == "benefit" else ())
        found = []
        for column in [name for name in self.header.names if name not in (*self.fields, *self.header.settled)]:
            words = set(unabbreviated(words_of(column)))
            heading = FieldName(Key(field))
            fits = self.contents.cells(column) and self.contents.fit(column, heading) >= FITS
            fits = fits and not two_readings.holds_years(column, heading, self.contents)
            named = words & own or mistyped(column) == field
            if fits and (named or field == "sex") and words.isdisjoint(trade_words.OTHER_PEOPLE):
                found.append(column)
        return found

    def _open_columns(self) -> list[str]:
        taken = {*self.fields, *self.header.settled, *self.unread}
        return [column for column in self.header.names if column not in taken]

    def _pass(self, column: str, why: str, advice: str = "") -> None:
        self.fields.pop(column, None)
        self.unread[column] = why
        warning = f"{self.place}: the column {quoted(column)} only passes through: {why}. {advice}"
        self.header.warnings.append(warning.strip())

    def _drop_unfit(self) -> None:
        for column, found in list(self.fields.items()):
            field = found.key.field
            if column in self.header.settled:
                continue
            if found.tentative and self.contents.fit(column, found) < FITS:
                self._pass(column, *self._why_unfit(column, found))
            elif two_readings.holds_years(column, found, self.contents):
                advice = f'If they are amounts, give --column "{column}={found.key}".'
                if field == "premium":
                    advice += f' If they are the years of premiums, give --column "{column}=premium_term".'
                self._pass(column, f"it holds years, and {field} is an amount", advice)
            elif found.periods > 1 and words_of(column)[0] == "duration":
                advice = f'Give --column "{column}=elapsed" for the first, or --column "{column}=term" for the second.'
                self._pass(column, "it could be the time in force or the term", advice)
            elif field == "status" and self._holds_standings(column, found):
                advice = f'It leaves out no row by itself: give --where "{column}=VALUE" for that.'
                self._pass(
                    column,
                    "it says whether a policy is in force, and the field status means joint or last-survivor",
                    advice,
                )

    def _why_unfit(self, column: str, found: FieldName) -> tuple[str, str]:
        if found.key.field == "payments" and (doubt := unread_time(column, self.contents, self.has)):  # `Pay years`
            return doubt
        loans = found.key.field in ("loan_rate", "interest") and loan_columns.sign_of_loans(
            self.header.names, self.fields
        )
        if loans and loan_rates.may_be_loans(column, self.contents):
            return "its values are not plainly rates", loan_rates.advice_on(column, self.contents)
        misfit = next(filter(None, (self.contents.misfit(cell, found) for cell in self.contents.cells(column))))
        advice = f'To read it all the same, give --column "{column}={found.key}".'
        return f"its values are not those of {found.key.field} ({misfit.rstrip('.')})", advice

    def _find_plans(self) -> None:
        """The column that holds most codes of plans is the product, before any that only describes it."""
        plans, contents = self.contents.notation.plans, self.contents
        settled = [c for c in self.header.settled if c in self.fields and self.fields[c].key.field == "product"]
        if not plans or settled or "product" in self.overridden:
            return
        codes = contents.translations.of(Key("product"))

        def claim(column: str) -> tuple[bool, float]:
            counts = contents.counts(column)
            coded = sum(rows for cell, rows in counts.items() if plans.named(codes.get(compared(cell), cell)))
            headed = column in products or agrees(column, "product")
            telling = any(not compared(cell).isdecimal() for cell in counts) and coded >= FITS * contents.filled(column)
            return (headed, coded) if coded and (headed or telling) else (False, 0)

        products = [column for column, found in self.fields.items() if found.key.field == "product"]
        others = [column for column in self.header.names if column not in (*self.fields, *self.header.settled)]
        best = max([*products, *others], key=claim, default=None)
        if best is None or not claim(best)[1]:
            if not products and not self.has("product") and not any(agrees(column, "product") for column in others):
                fix = 'Name the one that does, with --column "HEADER=product", or give --product.'
                self.problems.append(Problem(f"no column holds the codes of {plans.path}. {fix}", place=self.place))
            return
        for column in products:
            if column != best:
                self._pass(column, f"{quoted(best)} gives each row's plan")
        self.fields[best] = FieldName(Key("product"))
        self.unread.pop(best, None)
        self.by_values |= {best} - {*products}

    def _keep_lookups_keys(self) -> None:
        """A column that a lookup is keyed by does bear on the price, and needs no warning."""
        files = (file.defaults.values() for file in self.product_files() if file)
        values = [*self._given.values(), *(column.values[0] for columns in files for column in columns)]
        lookups = [value for value in values if isinstance(value, Lookup)]
        keys = {squeezed(key.header) for lookup in lookups for key in lookup.keys if not key.key}
        for column in self._open_columns():
            if any(key in squeezed(column) for key in keys):
                self.unread[column] = LOOKUPS_KEY

    def _settle_lenders_words(self) -> None:
        """An older sheet may have such a column beside another that says the same, or for no purpose of ours."""
        self.loans = loan_columns.sign_of_loans(self.header.names, self.fields)
        elsewhere = self.given_elsewhere()
        for field in lender_words.SYNONYMS:  # start follows end, which may be all that needs it
            columns = [
                c for c, found in self.fields.items() if found.key.field == field and loan_columns.gives_way(found)
            ]
            for column in columns:
                given = elsewhere | {found.key.field for found in self.fields.values()}
                idle = loan_columns.of_no_use(self.fields[column], self.products(), given)
                if idle and field == "start":
                    del self.fields[column]
                    self.unread[column] = idle
                elif why := loan_columns.older_claim(column, self.fields, self.contents, elsewhere):
                    self._pass(column, *why)
                elif idle:
                    self._pass(column, idle, f'To read it all the same, give --column "{column}={field}".')
        self._settle_repeats(lenders=True)

    def _keep_loan_rates_apart(self) -> None:
        """In a loan book, only its header or `--column` says whose a rate is."""
        tenors = loan_columns.named_by(self.header.names, lender_words.TENORS)
        if not (sign := self.loans or next(iter(tenors), None)):
            return
        for column, found in list(self.fields.items()):
            if found.key.field == "interest" and column not in self.header.settled:
                self._doubt_interest(column, sign)
        for column in self._open_columns():
            if not loan_rates.may_be_loans(column, self.contents):
                continue
            if self.has("loan_rate"):
                self.unread[column] = "something else gives loan_rate"
            else:
                self._pass(column, "it may be the loan's rate", loan_rates.advice_on(column, self.contents))

    def _doubt_interest(self, column: str, sign: str) -> None:
        # Insurers too call a term its tenor, so beside bare years any name is as good as the field's own.
        in_years = not self.loans and self.contents.share(sign, lambda number: number % 1 == 0) == 1
        own_name = squeezed(column) == "interest" or in_years
        if loan_rates.is_insurers(column) or (column == "interest" and self.has("loan_rate")):
            return
        why = f"{quoted(sign)} suggests loans, so it may be the loan's rate"
        advice = loan_rates.advice_on(column, self.contents)
        advice += f" If it is the interest of pricing, give {loan_rates.option_for(column, 'interest', self.contents)}."
        if not self.given_elsewhere().isdisjoint(("interest", "spot_rates")) and (
            not own_name or "interest" in self.overridden or loan_columns.amount_lent(self.fields)
        ):
            self._pass(column, why, advice)
        elif own_name and not loan_columns.amount_lent(self.fields):
            self.header.warnings.append(
                f"{self.place}: the column {quoted(column)} is read as the interest of pricing, though {why}. {advice}"
            )
        else:
            cause = f"the column {quoted(column)} is not taken for the interest of pricing: {why}."
            self.problems.append(Problem(f"{cause} Give --interest. {advice}", "interest", self.place))

    def _drop_later_fields(self) -> None:
        """Dropping one column may leave another without a field that it needs."""
        in_files = self.product_fields()

        def given(field: str) -> bool:
            return self.has(field) or field in in_files

        for column, found in list(self.fields.items()):
            if not is_later(found) or found.key.field in self.overridden:
                continue
            if found.key.field == "premium_rate" and "target_margin" in self.overridden:
                self._pass(column, "--target-margin already gives the premium", "To charge these, leave that out.")
                return self._drop_later_fields()
            if why := other_meaning(column, self.fields, self.contents, given, self.has_second_life()):
                self._pass(column, *why)
                return self._drop_later_fields()
        return None

    def _holds_standings(self, column: str, found: FieldName) -> bool:
        """Whether a status is such as Active or Married, and never such as joint."""
        statuses = set(self.contents.read(column, found)) - {"single"}
        return not statuses and not self.contents.words(column).isdisjoint(trade_words.STANDINGS)

    def _drop_stray_lives(self) -> None:
        """`Partner rating` is not about a second life unless something gives that life's age."""
        aged = {key.life for key in (*(f.key for f in self.fields.values()), *self._given) if key.field in _AGED}
        for column, found in list(self.fields.items()):
            if found.tentative and (life := found.key.life) > 1 and life not in aged:
                advice = f'If the policies are on that life too, give --column "HEADER=age{life}" for its age.'
                self._pass(column, f"nothing gives the age of life {life}", advice)

    def _number_first_life(self) -> None:
        """Beside "spouse age", a plain "age" or "sex" is the first life's, not everyone's."""
        keys = {found.key for found in self.fields.values()}
        paired = {key.field for key in keys if key.life == 2 and Key(key.field, 1) not in keys}
        if not any(Key(field) in keys for field in ("age", "born")):
            paired -= {"age", "born"}
        for column, found in self.fields.items():
            field = found.key.field
            personal = field in _PERSONAL and paired & {field, "age", "born"}
            # "Annuitant rating" beside "Joint rating" is one life's too.
            if not found.key.life and Key(field, 1) not in keys and (personal or (found.tentative and field in paired)):
                self.fields[column] = found._replace(key=Key(field, 1))

    def _settle_repeats(self, lenders: bool) -> None:
        rivals: dict[Key, list[str]] = {}
        for column, found in self.fields.items():
            if loan_columns.gives_way(found) != lenders:
                continue
            key = found.key
            if key.field in (*_PERSONAL, AGES) and key.life <= 1:
                key = Key("age" if key.field == AGES else key.field)
            rivals.setdefault(key, []).append(column)
        for key, columns in rivals.items():
            if len(columns) > 1 and key.field in _LABELS:  # no figure depends on which
                for column in sorted(columns, key=self._label_claim, reverse=True)[1:]:
                    del self.fields[column]
                    self.unread[column] = f"another column gives {key}"
            elif len(columns) > 1:
                self._choose(key, sorted(columns, key=self._claim, reverse=True))

    def _label_claim(self, column: str) -> tuple[bool, bool]:
        """A policy's number is a better id than its holder's."""
        return column in self.header.settled, not {"policy", "polis"}.isdisjoint(unabbreviated(words_of(column)))

    def _claim(self, column: str) -> tuple[bool, ...]:
        """How strong a column's claim to its field is."""
        found = self.fields[column]
        fits = self.contents.fit(column, found) >= FITS and bool(self.contents.cells(column))
        plain = squeezed(column) not in trade_words.VAGUE
        return column in self.header.settled, fits, not found.per_instalment, plain, not found.tentative

    def _choose(self, key: Key, columns: list[str]) -> None:
        best, second = columns[:2]
        if self._claim(best) == self._claim(second):
            fix = f'Pass the wrong one through, with --column "{best}=" or --column "{second}=".'
            cause = f"the columns {quoted(best)} and {quoted(second)} both give it."
            self.problems.append(Problem(f"{cause} {fix}", str(key), self.place))
        for column in columns[1:]:
            advice = f'To read it instead, give --column "{column}={self.fields[column].key}".'
            if self.contents.fit(column, self.fields[column]) < FITS:
                advice = ""
            elif squeezed(column) == "duration":
                advice = f'If it is the years in force, give --column "{column}=elapsed" for the reserve.'
            self._pass(column, f"{quoted(best)} gives {key}", advice)

    def _fields_that_matter(self) -> list[str]:
        """The fields that these policies have a use for, and that a column's values can show."""
        products = self.products()
        fields = ["sex"]
        if self.has_second_life():
            fields.append("status")
        if not all(p.annuity and not p.reversionary for p in products) or self.has("defer") or self.has("premium_term"):
            fields.append("frequency")
        if any(product.annuity for product in products):
            fields += ["annuity_frequency", "annuity_paid"]
        if any(product.on_death for product in products):
            fields.append("claims_paid")
        return fields

    def _find(self, field: str) -> None:
        """Read the column that holds a field's values, or stop if it is not certain which does."""
        defaulted = any(key.field == field for key in self._given) and field not in self.overridden
        in_sheet = any(found.key.field == field for found in self.fields.values())
        if in_sheet or (self.has(field) and not defaulted):
            return
        found, contents = FieldName(Key(field)), self.contents
        columns = [column for column in self._open_columns() if contents.cells(column)]
        if field == "product" and loan_columns.sign_of_loans(self.header.names, self.fields):
            methods = loan_columns.named_by(columns, lender_words.METHODS)  # `Anuitas` is a way to repay a loan
            columns = [column for column in columns if column not in methods]
        headed = [column for column in columns if agrees(column, field)]
        agreeing = [c for c in headed if contents.fit(c, found) >= FITS or self._names_some(c, found)]
        if len(agreeing) > 1:
            agreeing = [column for column in agreeing if contents.telling(column, found.key)] or agreeing
        if len(agreeing) == 1 and not self._either_frequency(agreeing[0], field):
            self.fields[agreeing[0]] = found
            self.by_values.add(agreeing[0])
        elif field != "sex" and not defaulted:  # sex has no default, so a table that needs it says so
            for column in agreeing or [c for c in columns if contents.telling(c, found.key)]:
                self._stop(column, field)
            for column in headed:
                if column not in self.unread and set(words_of(column)) & set(trade_words.PLAIN_CUES.get(field, ())):
                    advice = f'If they are codes for it, give --translate "{field}:{contents.cells(column)[0]}=VALUE".'
                    self._pass(column, f"its values are not those of {field}, which takes its default", advice)

    def _names_some(self, column: str, found: FieldName) -> bool:
        """Whether some cells are plainly a field's values, among others that will need translating."""
        names = " ".join(map(str, self.contents.cells(column)))
        if found.key.field == "product" and re.search(trade_words.PRODUCT_IN_A_NAME, names):
            return True
        return any(word.isalpha() and len(word) > 1 for word in map(squeezed, self.contents.read(column, found)))

    def _either_frequency(self, column: str, field: str) -> bool:
        """Whether `Mode` could be that of a deferred annuity's premiums or of its payments."""
        unset = not self.has("annuity_frequency") and agrees(column, "annuity_frequency")
        return field == "frequency" and unset and all(product.annuity for product in self.products())

    def _stop(self, column: str, field: str) -> None:
        fields = [field, "annuity_frequency"] if self._either_frequency(column, field) else [field]
        options = listed(f'--column "{column}={name}"' for name in fields)
        example = quoted([*self.contents.read(column, FieldName(Key(field))), *self.contents.cells(column)][0])
        message = (
            f"the column {quoted(column)} holds {_HOLDS[field]}, such as {example}, and {field} would fall back on "
            f'its default. To read it give {options}; to pass it through, --column "{column}=".'
        )
        self.problems.append(Problem(message, place=self.place))
        self.unread[column] = f"it may be {listed(fields)}"
