"""Finds the tables of figures by age in a sheet: where the ages are, and where one table ends and the next begins."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from premcalc.errors import quoted, refusal
from premcalc.readers.assumptions.age_tables import AgeTable
from premcalc.readers.assumptions.column_meanings import ROW_NUMBERS
from premcalc.readers.assumptions.table_keys import MOST_TABLES, is_duration, split_by_keys, too_many_tables
from premcalc.readers.assumptions.table_words import age_in, ages_are_reached, bare, is_age_header
from premcalc.readers.files.sheets import Row, Sheet
from premcalc.readers.notation import numbers
from premcalc.readers.notation.conventions import Locale

_SUMS = ("total", "sum", "jumlah")  # a row that adds up every column, even the ages
_HEADER_ROWS = 8
_SEARCHED_ROWS = 400  # enough to show which column holds the ages
_SEARCHED_COLUMNS = 30
_WIDEST_AGE_STEP = 10  # abridged tables go up by 5 or 10 years
_FEWEST_REPEATED_AGES = 5  # fewer are a key's codes
_FEWEST_NUMBERED = 3  # columns, for a row of 1, 2, 3 to be their numbers


def find_age_tables(sheet: Sheet, place: str, locale: Locale | None) -> Iterator[AgeTable]:
    """Each run of rows by age, split by any columns of year, sex or name."""
    column = _age_column(sheet, place)
    if column is None:
        return
    runs: list[tuple[list[Row], list[Row]]] = []
    header: list[Row] = []
    for row in sheet.rows:
        cell = _cell(row, column)
        age, wide = age_in(cell), sum(map(bool, row[1])) > 1
        if header and _numbers_the_columns(row, column):
            continue
        if age is not None and (wide or runs):
            if not runs or (header and not _goes_on(*runs[-1], header, age, column)):
                runs.append((header[-_HEADER_ROWS:], []))
            runs[-1][1].append(row)
            header = []
        elif wide and numbers.plain(cell) is not None and runs and bare(row[1][0]) not in _SUMS:
            raise refusal(f"{quoted(cell)} is not a whole age up to 200. Correct it.", place=f"{place}:{row[0]}")
        else:
            header.append(row)
    if len(runs) > MOST_TABLES:
        raise too_many_tables(place)
    for header, rows in runs:
        table = AgeTable(sheet, place, locale, header, rows, column)
        _check_width(table)
        yield from split_by_keys(table)


def _cell(row: Row, column: int) -> str:
    return row[1][column] if column < len(row[1]) else ""


def _numbers_the_columns(row: Row, column: int) -> bool:
    """Whether a row is the (1), (2), (3) that statistical offices print under their headers."""
    cells = [cell.strip("()") for cell in row[1] if cell]
    counted = [str(number + 1) for number in range(len(cells))]
    return bool(_cell(row, column)) and len(cells) >= _FEWEST_NUMBERED and cells == counted


def _goes_on(header: list[Row], rows: list[Row], between: list[Row], age: int, column: int) -> bool:
    """Whether rows go on from the last age after a page break, and not under headers of their own."""
    known = {cell for _, cells in header for cell in cells} | {""}
    headers = (row[1][column + 1 :] for row in between if is_age_header(_cell(row, column)))
    return age > (age_in(_cell(rows[-1], column)) or 0) and all(map(known.issuperset, headers))


def _counts_no_ages(header: str) -> bool:
    return header[:1].isalpha() and (bare(header) in ROW_NUMBERS or is_duration(header))


def _age_column(sheet: Sheet, place: str) -> int | None:
    """The first column that is headed as ages, or else the only one that counts up in even steps."""
    counts: Counter[int] = Counter()
    steps: Counter[tuple[int, int]] = Counter()
    headed: dict[int, bool] = {}
    last: dict[int, int] = {}
    different: defaultdict[int, set[int]] = defaultdict(set)
    others: set[int] = set()  # headed as durations or row numbers
    for _, cells in sheet.rows[:_SEARCHED_ROWS]:
        for column, cell in enumerate(cells):
            age = age_in(cell)
            if age is None and is_age_header(cell):
                # Beside a column of durations, only the age reached is sure to be given in every row.
                by_duration = any(map(is_duration, cells[:_SEARCHED_COLUMNS]))
                headed[column] = by_duration and bool(ages_are_reached(cell))
            if age is None and not counts[column] and _counts_no_ages(cell):
                others.add(column)
            if age is not None:
                counts[column] += 1
                steps[column, age - last.get(column, age - 1)] += 1
                last[column] = age
                different[column].add(age)
    if named := sorted(column for column in headed if counts[column]):
        return max(named, key=headed.__getitem__)
    most = max(counts.values(), default=0)
    regular = {column for column in _counting_up(steps, counts) if 2 * counts[column] >= most}
    if regular <= others:  # in a long table, each age may stand in several rows running
        changes = Counter({column: count - steps[column, 0] for column, count in counts.items()})
        slow = {at for at in _counting_up(steps, changes) - others if len(different[at]) >= _FEWEST_REPEATED_AGES}
        regular |= slow if len(slow) == 1 else set()
    columns = sorted(regular - others or regular)
    if len(columns) > 1:
        message = f'columns {columns[0] + 1} and {columns[1] + 1} could both be the ages. Head the right one "age".'
        raise refusal(message, place=place)
    return columns[0] if columns else None


def _counting_up(steps: Counter[tuple[int, int]], counts: Counter[int]) -> set[int]:
    """The columns in which most of the `counts` of cells go up by one step."""
    return {at for (at, step), times in steps.items() if 0 < step <= _WIDEST_AGE_STEP and 2 * times > counts[at] > 1}


def _check_width(table: AgeTable) -> None:
    """A decimal comma in a comma-separated file adds a cell, and would leave a rate of 0 behind."""
    if table.sheet.delimiter == "," and table.header and any(table.above(c) for c in range(table.width)):
        widest = max(len(cells) for _, cells in table.header)
        for line, cells in table.rows:
            if any(numbers.plain(cell) is not None for cell in cells[widest:]):
                message = "the row has more cells than the header. Put quotes around numbers that hold commas."
                raise table.wrong(line, message)
