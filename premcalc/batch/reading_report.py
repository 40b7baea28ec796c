"""What was understood of a file of policies: each column's field and unit, and the defaults that decide its prices."""

from collections.abc import Collection, Hashable, Iterable
from functools import partial

from premcalc.batch.open_book import TRIED, OpenBook
from premcalc.book.fields import EXPENSES, FIELDS, RIVALS, Key
from premcalc.book.lookups import LOOKUPS_KEY
from premcalc.book.relative_values import is_relative
from premcalc.book.written_payments import ProductFile
from premcalc.readers.policies.field_names import FieldName
from premcalc.reports.sections.how_read import RUNS_KEY, ColumnRead, FileRead, HowRead

_POWERS = {-4: "basis points", -3: "per mille", -2: "per cent", 3: "thousands", 6: "millions", 9: "billions"}
_POWERS |= {5: "lakhs", 7: "crores"}
_PERIODS = {12: "month", 4: "quarter"}
_EXAMPLES = 3


def described(book: OpenBook, used: Collection[str] = ()) -> HowRead:
    """Each file or sheet of a book, whose run has `used` some columns that give no field.

    Those that are read alike share one description.
    """
    known: dict[Hashable, tuple[list[ColumnRead], dict[str, str], dict[str, list[str]]]] = {}
    files = []
    for file in book.files():
        if (kind := _all_that_tells(file)) not in known:
            known[kind] = _columns(file, used), _defaults(file), _from_files(file)
        files.append(FileRead(file.source.place, *known[kind], partial(_examples, file), _readings(file)))
    return files


def _all_that_tells(file: OpenBook) -> Hashable:
    """Keys leave no doubt, so only a sheet has more to it than its names, its products and its gaps."""
    if not file.source.records:
        return file
    names = file.header.names
    gaps = (cell is None for record in file.source.records for cell in record.cells.values())
    full = all(len(record.cells) == len(names) for record in file.source.records) and not any(gaps)
    products = tuple(file.values("product")) if "product" in names else ()
    if any(_product_files(file)):  # the same name is another file in another folder
        products += (file.source.folder,)
    return tuple(names), products, () if full else tuple(map(file.has_gaps, names))


def _readings(file: OpenBook) -> dict[str, str]:
    """A long file is surveyed only once a cell needs it. If none has yet, the choice is told when it is made."""
    unparsed = not file.source.records and file.sample is not None and len(file.sample.lines) > TRIED
    if file.notation.is_surveyed or (unparsed and file.sample and file.sample.progress >= 1):
        return file.notation.readings()
    file.source.tells_readings = unparsed
    return {}


def _examples(file: OpenBook, column: str) -> str:
    return ", ".join(str(cell) for cell in file.values(column)[:_EXAMPLES])


def _columns(book: OpenBook, used: Collection[str]) -> list[ColumnRead]:
    understood, columns = book.columns.understood, []
    for name in book.header.names:
        if found := book.header.fields.get(name):
            note = "known by its values" if name in understood.by_values else ""
            for key, flag in book.entry.overrides.items():
                if key.field == found.key.field and key.life in (0, found.key.life):
                    done = "changed" if any(map(is_relative, flag.values)) else "overridden"
                    note = f"{done} by {FIELDS[key.field].flag}"
            columns.append(ColumnRead(name, str(found.key), _unit(found), note))
        else:
            note = understood.unread.get(name, "")
            columns.append(ColumnRead(name, "", "", RUNS_KEY if name in used and note != LOOKUPS_KEY else note))
    return columns


def _unit(found: FieldName) -> str:
    words = [_POWERS.get(found.power, f"times 1e{found.power}")] if found.power else []
    if found.until_age:
        words.append("the age at which it ends")
    elif found.periods > 1 and found.number:
        period = _PERIODS[found.periods]
        words.append(f"{period}s" if found.number.unit == "years" else f"a {period}")
    elif found.key.field == "premium":
        words.append("each instalment" if found.per_instalment else "a year")
    return " ".join(words)


def _defaults(book: OpenBook) -> dict[str, str]:
    """The fields that nothing gives, or that are empty in some of the first rows, and that these policies depend on."""
    understood = book.columns.understood
    products, files = understood.products(), _product_files(book)
    annuities = any(product.annuity for product in products)
    regular = not all(product.annuity and not product.reversionary for product in products) or understood.has("defer")
    regular = regular or any(_gives(file, "defer") for file in files)
    by_period = {found.key.field for found in book.header.fields.values() if found.periods > 1}
    applies = {
        "product": True,
        "status": understood.has_second_life(),
        "mortality": True,
        "age_basis": any(found.key.field == "born" for found in book.header.fields.values()),
        "frequency": regular and "premium" not in by_period,
        "premium_term": regular,
        "claims_paid": any(product.on_death for product in products),
        "annuity_frequency": annuities and "benefit" not in by_period,
        "annuity_paid": annuities,
    }
    words = {"status": "joint", "premium_term": "until the annuity begins" if annuities else "while cover lasts"}
    words["product"] = understood.default_product()
    defaults = {}
    for field in (name for name, needed in applies.items() if needed):
        value = words.get(field, FIELDS[field].default)
        if _is_always_given(book, field) or all(_gives(file, field) for file in files):
            continue
        if any(_gives(file, field) for file in files):
            defaults[field] = f"{value} where neither the row nor its product file gives it"
        else:
            defaults[field] = f"{value} where empty" if _columns_of(book, field) else value
    expenses = [name for name, field in FIELDS.items() if field.panel == EXPENSES]
    if not any(understood.has(name) or _gives(file, name) for name in expenses for file in files):
        defaults["expenses"] = "none"
    return defaults


def _from_files(book: OpenBook) -> dict[str, list[str]]:
    """The fields that each product file gives to some row, and beside them those that are left to `--defaults`."""
    files, entry = _product_files(book), book.entry
    flagged = {name for key in entry.overrides for name in _alike(key.field)}

    def left_open(keys: Iterable[Key]) -> list[Key]:
        return [key for key in keys if key.field not in flagged and not _is_filled(book, key.field)]

    given = {file.name: left_open(file.defaults) for file in files if file}
    if entry.defaults_file:
        rest = [key for key in left_open(entry.defaults) if not all(_gives(file, key.field) for file in files)]
        shared = [key for key in rest if any(_gives(file, key.field) for file in files)]
        given[str(entry.defaults_file)] = [key for key in rest if key not in shared]
        given[f"{entry.defaults_file}, for the other products"] = shared
    return {name: list(map(str, keys)) for name, keys in given.items() if keys}


def _product_files(book: OpenBook) -> list[ProductFile | None]:
    """The file of each product that some row has, or None for a built-in one."""
    files, product = book.columns.understood.product_files(), Key("product")
    if any(files) and product not in book.entry.overrides and not _is_filled(book, "product"):
        default = book.entry.given_values().get(product)
        files.append(default if isinstance(default, ProductFile) else None)
    return files


def _alike(field: str) -> tuple[str, ...]:
    return field, *RIVALS.get(field, ())


def _gives(file: ProductFile | None, field: str) -> bool:
    return file is not None and any(key.field in _alike(field) for key in file.defaults)


def _columns_of(book: OpenBook, field: str) -> list[str]:
    return [name for name, found in book.header.fields.items() if found.key.field in _alike(field)]


def _is_filled(book: OpenBook, field: str) -> bool:
    """Whether some column gives a field in all of the first rows."""
    return not all(map(book.has_gaps, _columns_of(book, field)))


def _is_always_given(book: OpenBook, field: str) -> bool:
    return _is_filled(book, field) or any(key.field in _alike(field) for key in book.entry.given_values())
