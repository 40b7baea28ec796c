"""A product file's fields, as defaults for the rows that name it."""

from collections.abc import Iterable
from typing import Any

from premcalc.arrays import constant, is_constant
from premcalc.policy.book import Book, FieldColumn
from premcalc.policy.fields import Key
from premcalc.policy.written_payments import ProductFile


def with_product_defaults(book: Book) -> Book:
    """The same book, with what each row's product file gives in the cells that the row leaves empty."""
    product = book.columns.get(Key("product"))
    for code, value in enumerate(product.values if product else ()):
        if product and isinstance(value, ProductFile):
            rows, filled = product.codes == code, book.with_defaults(value.defaults)
            if is_constant(product.codes) or rows.all():
                book = filled if rows[0] else book
                continue
            empty = FieldColumn([None], constant(0, book.size))
            own = {key: filled.columns[key].where(rows, book.columns.get(key, empty)) for key in value.defaults}
            book = Book(book.size, book.columns | own, book.lives + rows * (filled.lives - book.lives))
    return book


def fields_of(products: Iterable[Any]) -> set[str]:
    """The fields that any product files among some values of `product` give."""
    files = [product for product in products if isinstance(product, ProductFile)]
    return {key.field for file in files for key in file.defaults} | ({"payments"} if files else set())
