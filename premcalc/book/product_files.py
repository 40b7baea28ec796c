"""A product file's fields, as defaults for the rows that name it."""

from collections.abc import Iterable
from typing import Any

from premcalc.book.book import Book, FieldColumn
from premcalc.book.written_payments import ProductFile


def with_product_defaults(book: Book, product: FieldColumn) -> Book:
    """The same book, with what each row's product file gives in the cells that the row leaves empty."""
    for code, value in enumerate(product.values):
        if isinstance(value, ProductFile) and (rows := product.codes == code).any():
            filled = book.with_defaults(value.defaults)
            if rows.all():
                return filled
            empty = FieldColumn.empty(book.size)
            own = {key: filled.columns[key].where(rows, book.columns.get(key, empty)) for key in value.defaults}
            book = Book(book.size, book.columns | own, book.lives + rows * (filled.lives - book.lives))
    return book


def fields_of(products: Iterable[Any]) -> set[str]:
    """The fields that any product files among some values of `product` give."""
    files = [product for product in products if isinstance(product, ProductFile)]
    return {key.field for file in files for key in file.defaults} | ({"payments"} if files else set())
